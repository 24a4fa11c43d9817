package energy

import (
	"math"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestTheSpreadIsHowFarPeopleDifferInLogarithms(t *testing.T) {
	own := known
	own.Speed *= 4
	broad := &Prior{Centre: known, Spread: Params{1.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1}, Noise: 0.01}
	deviations := (&offlineLoss{}).fitEachPerson(movesOf(own, 1, 20, 2), broad, 1)
	testkit.Near(t, "the spread of the speed's weight", deviations[speedIndex], math.Log(4), 0.15)
}

func TestARouteReplacesTheSlopesByItsOwnShift(t *testing.T) {
	prior := &Prior{
		Centre:  known,
		Slopes:  &Slopes{Offset: Params{Speed: 0.5}, Speed: Params{Direction: -0.4}},
		OnRoute: &Shift{Params: Params{Speed: math.Log(2)}},
	}
	var none terms
	moves := movesOf(known, 1, 4, 1)[0]
	fitted := none.weightingAt(prior.centreFor(moves, none))
	testkit.Near(t, "the speed's weight off a route", fitted.Speed, known.Speed*math.Exp(0.5), 1e-4)

	got := prior.onRoute(fitted, traitsOf(moves), none)
	testkit.Near(t, "the speed's weight on a route", got.Speed, 2*known.Speed, 1e-4)
	testkit.Near(t, "the direction's weight on a route", got.Direction, known.Direction, 1e-4)
}
