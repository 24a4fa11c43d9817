package train

import (
	"math"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/synthetic"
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

func TestNoisyValidationRowsHoldPeopleNearerToThePriorsCentre(t *testing.T) {
	r := &run{Settings: tiny()}
	noisy := synthetic.Record(synthetic.Corner{Noise: 0.05}.Frames(0, 1, 1))
	r.validation = corpus.New([]*data.Recording{noisy}, r.Model.Observed, r.Model.Horizon)
	prior := energy.Prior{
		Centre: energy.Params{
			Speed: 6, Direction: 6, Attraction: 0.01, Group: 0.1, Collision: 0.02, Distance: 1, Smoothing: 0.1,
		},
		Spread: energy.Params{Speed: 2, Direction: 2, Attraction: 1, Group: 1, Collision: 1, Distance: 1, Smoothing: 1},
		Noise:  0.05, // m/s, far less than these tracks have

		RolloutSteps: r.Model.Horizon,
	}
	if noise := r.validated(prior).Noise; noise < 2*prior.Noise {
		t.Errorf("the noise goes from %g to %g m/s", prior.Noise, noise)
	}
}
