package brvo

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// member is one hypothesis: position, velocity and preferred velocity, each as x and y.
type member [dimensions]float64

const dimensions = 6

func memberOf(s sfm.State, preferred data.Vec) member {
	return member{s.Position.X, s.Position.Y, s.Velocity.X, s.Velocity.Y, preferred.X, preferred.Y}
}

func (m *member) position() data.Vec  { return data.Vec{X: m[0], Y: m[1]} }
func (m *member) preferred() data.Vec { return data.Vec{X: m[4], Y: m[5]} }
func (m *member) state() sfm.State {
	return sfm.State{Position: m.position(), Velocity: data.Vec{X: m[2], Y: m[3]}}
}

// Before any is learned, the model's error Q has these standard deviations for 0.4 s.
var firstError = member{0.01, 0.01, 0.05, 0.05, 0.05, 0.05}

// ensemble is one person's filter.
type ensemble struct {
	members      []member
	mean         member
	observations int     // taken in since the first
	time         float64 // s, of the members
	seen         float64 // s, of the last observation
	unsure       float64 // s, until which the velocity rests on less than a step
	rng          *rand.Rand
}

func normal(rng *rand.Rand, sigma float64) data.Vec {
	return data.Vec{X: sigma * rng.NormFloat64(), Y: sigma * rng.NormFloat64()}
}

// newEnsemble starts at a first sighting, with any walking velocity equally likely either way,
// or around the person's own if they already have one.
func newEnsemble(s Settings, p data.Person, time, step float64, seed uint64) *ensemble {
	const anySpeed, knownSpeed = 1.5, 0.2 // m/s, standard deviations
	e := &ensemble{members: make([]member, s.Members), time: time, seen: time, rng: p.Random(seed)}
	known, spread := p.Velocity(step), knownSpeed
	if len(p.Past) == 1 {
		spread, e.unsure = anySpeed, time+step
	}
	var offset, velocity data.Vec
	for i := range e.members {
		if offset, velocity = offset.Scale(-1), velocity.Scale(-1); i%2 == 0 {
			offset, velocity = normal(e.rng, s.SensorNoise), normal(e.rng, spread)
		}
		e.members[i] = memberOf(sfm.State{Position: p.Past.Last().Add(offset), Velocity: known.Add(velocity)}, known.Add(velocity))
	}
	e.mean = meanOf(e.members)
	return e
}

func meanOf(members []member) (mean member) {
	for i := range members {
		for d, x := range &members[i] {
			mean[d] += x
		}
	}
	for d := range mean {
		mean[d] /= float64(len(members))
	}
	return mean
}

// scratch is one goroutine's memory for updates.
type scratch struct {
	solver orca.Solver
	around orca.Surroundings
	misses []data.Vec // the observation less what the sensor would read of each member
}

// advance is the prediction step: each member takes on error, which is scale times the first guess at Q,
// and moves by ORCA among the others' means. The error comes first so that a change of mind shows in the next observation.
func (e *ensemble) advance(dt, scale float64, w *scratch) {
	spread := math.Sqrt(scale * dt / data.StandardStep)
	var drawn member
	for i := range e.members {
		m := &e.members[i]
		for d, sigma := range firstError {
			// Draws come in opposite pairs, so they leave the mean where it is.
			if i%2 == 0 {
				drawn[d] = spread * sigma * e.rng.NormFloat64()
			} else {
				drawn[d] = -drawn[d]
			}
			m[d] += drawn[d]
		}
		v := w.solver.Velocity(m.state(), m.preferred(), w.around.Others, w.around.Walls, max(dt, data.StandardStep))
		*m = memberOf(sfm.State{Position: m.position(), Velocity: v}.Advance(data.Vec{}, dt), m.preferred())
	}
	e.mean = meanOf(e.members)
}

// correct takes in an observation, and returns how surprising it was.
func (e *ensemble) correct(z data.Vec, sensorNoise float64, w *scratch) (surprise float64) {
	var noise data.Vec
	w.misses = w.misses[:0]
	for i := range e.members {
		if noise = noise.Scale(-1); i%2 == 0 {
			noise = normal(e.rng, sensorNoise)
		}
		w.misses = append(w.misses, z.Sub(e.members[i].position().Add(noise)))
	}
	surprise = shift(e.members, w.misses)
	e.mean = meanOf(e.members)
	e.observations++
	return surprise
}

// shift moves each member by Σ·Z⁻¹·(z − ẑ), given the misses z − ẑ. It returns the surprise:
// the squared mean miss over the one that Z leads one to expect, which is 1 on average if Q is right.
func shift(members []member, misses []data.Vec) (surprise float64) {
	var (
		cross      [dimensions]data.Vec // Σ, unscaled like Z
		xx, xy, yy float64              // Z
		usual      data.Vec
	)
	for _, miss := range misses {
		usual = usual.Add(miss.Scale(1 / float64(len(misses))))
	}
	mean := meanOf(members)
	for i, miss := range misses {
		d := usual.Sub(miss)
		xx, xy, yy = xx+d.X*d.X, xy+d.X*d.Y, yy+d.Y*d.Y
		for k := range cross {
			cross[k] = cross[k].Add(d.Scale(members[i][k] - mean[k]))
		}
	}
	determinant := max(xx*yy-xy*xy, 1e-24)
	overZ := func(miss data.Vec) data.Vec {
		return data.Vec{X: yy*miss.X - xy*miss.Y, Y: xx*miss.Y - xy*miss.X}.Scale(1 / determinant)
	}
	for i, miss := range misses {
		scaled := overZ(miss)
		for k := range cross {
			members[i][k] += cross[k].Dot(scaled)
		}
	}
	return usual.Dot(overZ(usual)) * float64(len(misses)) / 2
}
