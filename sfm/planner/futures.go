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
	others := d.others
	particles, of := groupParticles(others)
	futures := make([]future, runs)
	parallel.Each(0, runs, func(_, run int) {
		const intentSpread = 0.15 // m/s: nobody's desired velocity is known exactly
		rng := rand.New(rand.NewPCG(seed, uint64(run)))
		crowd := sfm.Crowd{Particles: append([]sfm.Particle(nil), particles...), Map: others.Map}
		for i := range crowd.Particles {
			p := &crowd.Particles[i]
			p.Desired = p.Desired.Add(vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(intentSpread * min(1, 0.2+p.Desired.Len())))
		}
		for i, person := range others.People {
			if p := &crowd.Particles[of[i]]; len(person.Past) == 1 {
				p.Desired = newcomersVelocity(others, rng)
				p.Velocity = p.Desired
			}
		}
		futures[run] = d.newFuture()
		for t := 1; t <= d.steps; t++ {
			d.Forces.Step(&crowd, dt, rng)
			for i, path := range futures[run] {
				path[t] = path[0].Add(crowd.Particles[of[i]].Position.Sub(particles[of[i]].Position))
			}
		}
	})
	return futures, nil
}

// newcomersVelocity draws a velocity for someone who has been seen only once. They are not standing: most
// likely they walk like somebody else in view, or against them.
func newcomersVelocity(o data.Observation, rng *rand.Rand) vec {
	const walking, usual = 0.5, 1.3 // m/s
	velocity := o.People[rng.IntN(len(o.People))].Velocity(o.Step)
	if velocity.Len() < walking {
		return data.Heading(2 * math.Pi * rng.Float64()).Scale(usual)
	}
	return velocity.Scale(float64(1 - 2*rng.IntN(2)))
}

func (d *decision) newFuture() future {
	f, points := make(future, len(d.others.People)), make(data.Path, len(d.others.People)*(d.steps+1))
	for i, p := range d.others.People {
		f[i] = points[i*(d.steps+1):][:d.steps+1]
		f[i][0] = p.Past.Last()
	}
	return f
}

// groupParticles makes one particle of each inferred group, and says which each person rides on.
func groupParticles(o data.Observation) (particles []sfm.Particle, of []int) {
	groups, states := sfm.ClusterGroups(o, sfm.Cohesion), sfm.States(o)
	of = make([]int, len(groups))
	for i, first := range groups {
		if of[i] = of[first]; i == first {
			of[i], particles = len(particles), append(particles, sfm.Particle{})
		}
		p := &particles[of[i]]
		p.Mass++
		p.Position, p.Velocity = p.Position.Lerp(states[i].Position, 1/p.Mass), p.Velocity.Lerp(states[i].Velocity, 1/p.Mass)
		p.Desired = p.Desired.Lerp(o.People[i].Past.MeanVelocity(2, o.Step), 1/p.Mass)
	}
	for i, s := range states {
		p := &particles[of[i]]
		p.Radius = max(p.Radius, sfm.BodyRadius+s.Position.Dist(p.Position))
	}
	return particles, of
}

// predictedFutures gives each person, in each run, one of a predictor's samples, drawn by weight.
func (d *decision) predictedFutures(runs int, seed uint64) ([]future, error) {
	const samples = 20
	step := d.others.Step
	forecast, err := d.Crowd.Predict(d.others, data.Request{Steps: int(float64(d.steps)*dt/step) + 1, Samples: samples, Seed: seed})
	if err != nil {
		return nil, err
	}
	futures, rng := make([]future, runs), rand.New(rand.NewPCG(seed, 0))
	for run := range futures {
		futures[run] = d.newFuture()
		for i, path := range futures[run] {
			sample := append(data.Path{path[0]}, forecast[i].Samples[data.Pick(forecast[i].Weights, rng)]...)
			for t := range path {
				at := float64(t) * dt / step
				whole := min(int(at), len(sample)-2)
				path[t] = sample[whole].Lerp(sample[whole+1], at-float64(whole))
			}
		}
	}
	return futures, nil
}
