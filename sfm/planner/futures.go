package planner

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// future is everyone outside the group during one run: a path for each, from the present, in steps of dt.
type future []data.Path

// futures simulates the people around. They do not react to the group, so the
// advice does not count on anyone giving way, and every move meets the same futures.
func (d *decision) futures(runs int, seed uint64) ([]future, error) {
	if d.Crowd != nil {
		return d.predictedFutures(runs, seed)
	}
	particles, particleOf := groupParticles(d.others)
	futures := make([]future, runs)
	parallel.Each(0, runs, func(_, run int) {
		rng := rand.New(rand.NewPCG(seed, uint64(run)))
		futures[run] = d.simulatedFuture(particles, particleOf, rng)
	})
	return futures, nil
}

// simulatedFuture draws what each particle intends, and moves them all by the social forces.
func (d *decision) simulatedFuture(particles []sfm.Particle, particleOf []int, rng *rand.Rand) future {
	// Nobody's desired velocity is known exactly, but the slower they go, the less it is in doubt.
	const (
		intentSpread  = 0.15 // m/s, the standard deviation for someone who walks
		standingShare = 0.2  // of that, for someone who stands; it grows by their speed in m/s, up to 1
	)
	crowd := sfm.Crowd{Particles: append([]sfm.Particle(nil), particles...), Map: d.others.Map}
	for i := range crowd.Particles {
		p := &crowd.Particles[i]
		doubt := intentSpread * min(1, standingShare+p.Desired.Len())
		p.Desired = p.Desired.Add(vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(doubt))
	}
	for i, person := range d.others.People {
		if len(person.Past) == 1 {
			p := &crowd.Particles[particleOf[i]]
			p.Desired = newcomersVelocity(d.others, rng)
			p.Velocity = p.Desired
		}
	}

	// Each person keeps their place within their particle.
	paths := d.newFuture()
	for t := 1; t <= d.steps; t++ {
		d.Forces.Step(&crowd, dt, rng)
		for i, path := range paths {
			k := particleOf[i]
			moved := crowd.Particles[k].Position.Sub(particles[k].Position)
			path[t] = path[0].Add(moved)
		}
	}
	return paths
}

// newcomersVelocity draws a velocity for someone who has been seen only once. They are not standing: most
// likely they walk like somebody else in view, or against them.
func newcomersVelocity(o data.Observation, rng *rand.Rand) vec {
	const (
		walking = 0.5 // m/s, below which the person drawn is no example
		usual   = 1.3 // m/s, at which the newcomer then walks in any direction
	)
	example := o.People[rng.IntN(len(o.People))].Velocity(o.Step)
	if example.Len() < walking {
		return data.Heading(2 * math.Pi * rng.Float64()).Scale(usual)
	}
	sign := float64(1 - 2*rng.IntN(2))
	return example.Scale(sign)
}

// newFuture returns paths that hold only the present so far. They share one allocation.
func (d *decision) newFuture() future {
	length := d.steps + 1
	paths := make(future, len(d.others.People))
	points := make(data.Path, len(d.others.People)*length)
	for i, p := range d.others.People {
		paths[i] = points[i*length:][:length]
		paths[i][0] = p.Past.Last()
	}
	return paths
}

// groupParticles makes one particle of each inferred group, and says which particle each person belongs to.
// A particle has its members' mean state, and is wide enough to hold them all.
func groupParticles(o data.Observation) (particles []sfm.Particle, particleOf []int) {
	const smoothing = 2 // steps over which the desired velocity is measured
	groups := sfm.ClusterGroups(o, sfm.Cohesion)
	states := sfm.States(o)
	particleOf = make([]int, len(groups))
	for i, first := range groups {
		if i == first { // a group is named after its first member, so this one is new
			particleOf[i] = len(particles)
			particles = append(particles, sfm.Particle{})
		} else {
			particleOf[i] = particleOf[first]
		}

		// The means are running ones.
		p := &particles[particleOf[i]]
		p.Mass++
		share := 1 / p.Mass
		p.Position = p.Position.Lerp(states[i].Position, share)
		p.Velocity = p.Velocity.Lerp(states[i].Velocity, share)
		p.Desired = p.Desired.Lerp(o.People[i].Past.MeanVelocity(smoothing, o.Step), share)
	}

	for i, s := range states {
		p := &particles[particleOf[i]]
		p.Radius = max(p.Radius, sfm.BodyRadius+s.Position.Dist(p.Position))
	}
	return particles, particleOf
}

// predictedFutures gives each person, in each run, one of a predictor's samples, drawn by weight.
func (d *decision) predictedFutures(runs int, seed uint64) ([]future, error) {
	const samples = 20 // of each person; one forecast serves all the runs
	step := d.others.Step
	request := data.Request{Steps: int(float64(d.steps)*dt/step) + 1, Samples: samples, Seed: seed}
	forecast, err := d.Crowd.Predict(d.others, request)
	if err != nil {
		return nil, err
	}

	futures := make([]future, runs)
	rng := rand.New(rand.NewPCG(seed, 0))
	for run := range futures {
		futures[run] = d.newFuture()
		for i, path := range futures[run] {
			drawn := data.Pick(forecast[i].Weights, rng)
			sample := append(data.Path{path[0]}, forecast[i].Samples[drawn]...)

			// The sample is in the observation's steps, and is interpolated to steps of dt.
			for t := range path {
				at := float64(t) * dt / step
				whole := min(int(at), len(sample)-2)
				path[t] = sample[whole].Lerp(sample[whole+1], at-float64(whole))
			}
		}
	}
	return futures, nil
}
