package train

import (
	"math"
	"testing"

	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
)

func TestOnlySlopesThatHelpOnValidationRowsAreKept(t *testing.T) {
	r := &run{Settings: tiny()}
	r.validation = corpus.New(crowd.Validation, r.Model.Observed, r.Model.Horizon)
	prior := energy.Prior{
		Centre: energy.Params{Attraction: 0.01, Group: 0.1, Collision: 0.02, Distance: 1, Smoothing: 0.1},
		Spread: energy.Params{
			Speed: 0.1, Direction: 0.1, Attraction: 0.1, Group: 0.1, Collision: 0.1, Distance: 0.1, Smoothing: 0.1,
		},
		Noise: 100, // so that nobody leaves the centre
	}
	// These walkers keep to their goals, so firm weights suit them. The slopes lead from weak to firm, or back.
	const (
		weak = 0.3
		firm = 6
	)
	for _, c := range []struct {
		from, to float64
		kept     bool
	}{{weak, firm, true}, {firm, weak, false}} {
		shift := math.Log(c.to / c.from)
		prior.Centre.Speed = c.from
		prior.Centre.Direction = c.from
		prior.Slopes = &energy.Slopes{Offset: energy.Params{Speed: shift, Direction: shift}}
		if kept := r.validated(prior).Slopes != nil; kept != c.kept {
			t.Errorf("whether slopes from %g to %g are kept: %v", c.from, c.to, kept)
		}
	}
}
