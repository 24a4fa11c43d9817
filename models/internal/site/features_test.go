package site

import (
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestTheNetworkCanTellStandingFromWalking(t *testing.T) {
	const standingAt = 1 // among the scalars
	standing := func(speed float64) float64 {
		l := lesson{velocity: vec{X: speed}}
		return l.scalars(pastSteps+1, &recollection{}, &habits{})[standingAt]
	}
	if still := standing(0); still < 1 || standing(0.05) < still/2 {
		t.Errorf("someone still scores %v, and someone who sways %v", still, standing(0.05))
	}
	testkit.Near(t, "a walker's score", standing(1.2), 0, 0.01)
}
