package nsp

import (
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestInventedPeopleWalkAtHumanSpeedsWhateverTheStep(t *testing.T) {
	const (
		people = 2000
		usual  = 0.85 * 1.2 // m/s: 15% stand, and the others' speeds centre on 1.2
	)
	for _, step := range []float64{0.1, 0.4, 1} {
		c := Config{Step: step, Observed: 8}
		rng := rand.New(rand.NewPCG(1, 1))
		mean := 0.0
		for range people {
			mean += c.inventWalk(rng).MeanVelocity(1, step).Len() / people
		}
		testkit.Near(t, "the mean speed at the present", mean, usual, 0.06)
	}
}

func TestInventedPeopleChangeSpeedGently(t *testing.T) {
	const hardest = 1.5 // m/s², five times the largest standard deviation
	c := Config{Step: 0.4, Observed: 8}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		past := c.inventWalk(rng)
		earlier := past.Velocity(len(past)-2, c.Step).Len()
		latest := past.Velocity(len(past)-1, c.Step).Len()
		testkit.Near(t, "the acceleration", (latest-earlier)/c.Step, 0, hardest)
	}
}
