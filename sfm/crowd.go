package sfm

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
)

// Crowd is particles on a map, with scratch memory for stepping them.
type Crowd struct {
	Particles []Particle
	Map       *data.Map // may be nil

	index     Index
	positions []Vec       // of the particles, for the index
	found     []Neighbour // of the particle in hand
	next      []State     // of each particle, kept aside until all are known
}

// Step finds everyone's force and then moves everyone, by dt seconds in as many parts as stability needs.
func (h *Helbing) Step(c *Crowd, dt float64, rng *rand.Rand) {
	const (
		mostNeighbours = 10   // only the nearest push, which bounds the work in a crush
		rounding       = 1e-9 // keeps an exact multiple of MaxStep from gaining a part
	)
	parts := math.Ceil(dt/MaxStep - rounding)
	for range int(parts) {
		c.positions = c.positions[:0]
		widestRadius := 0.0
		for _, p := range c.Particles {
			c.positions = append(c.positions, p.Position)
			widestRadius = max(widestRadius, p.Radius)
		}
		c.index.Reset(c.positions, 2*widestRadius+fadedRanges*h.Range)

		c.next = c.next[:0]
		for i := range c.Particles {
			var pushes Vec
			p := c.Particles[i] // a copy, so that keeping right does not change the desired velocity for good
			c.found = c.index.Nearest(c.found, c.positions[i], i, mostNeighbours, nil)
			for _, n := range c.found {
				other := &c.Particles[n.Index]
				pushes = pushes.Add(h.Push(&p, other))
				p.Desired = guard.KeepRight(p.Desired, other.Position.Sub(p.Position), other.Velocity)
			}
			c.next = append(c.next, h.Move(&p, pushes, c.Map, dt/parts, rng))
		}

		for i, s := range c.next {
			c.Particles[i].State = s
		}
	}
}

// Predict has everyone keep their last velocity as the desired one. Samples after the first have noise.
func (h Helbing) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return h.PredictToward(o, nil, r)
}

// PredictToward has those with a known goal desire the velocity that gets there on time.
func (h Helbing) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}

	forecast := data.NewForecast(len(o.People), r)
	crowd := &Crowd{Map: o.Map}
	for k := range r.Samples {
		var rng *rand.Rand
		if k > 0 {
			rng = rand.New(rand.NewPCG(r.Seed, uint64(k)))
		}
		crowd.Particles = crowd.Particles[:0]
		for _, s := range States(o) {
			crowd.Particles = append(crowd.Particles, NewParticle(s, Vec{}))
		}

		for t := range r.Steps {
			secondsLeft := float64(r.Steps-t) * o.Step
			for i := range crowd.Particles {
				p := &crowd.Particles[i]
				p.Desired = Desired(o, goals, i, p.Position, secondsLeft)
			}
			h.Step(crowd, o.Step, rng)
			for i, p := range crowd.Particles {
				forecast[i].Samples[k][t] = p.Position
			}
		}
	}

	guard.Apply(o, forecast, 0)
	return forecast, nil
}
