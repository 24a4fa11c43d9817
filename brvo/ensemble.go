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

type covariance [dimensions]member

func memberOf(s sfm.State, preferred data.Vec) member {
	return member{s.Position.X, s.Position.Y, s.Velocity.X, s.Velocity.Y, preferred.X, preferred.Y}
}

func (m *member) position() data.Vec  { return data.Vec{X: m[0], Y: m[1]} }
func (m *member) preferred() data.Vec { return data.Vec{X: m[4], Y: m[5]} }
func (m *member) state() sfm.State {
	return sfm.State{Position: m.position(), Velocity: data.Vec{X: m[2], Y: m[3]}}
}

// Before any is learned, Q has these standard deviations for 0.4 s, and counts as one observed step.
var firstError = member{0.01, 0.01, 0.05, 0.05, 0.05, 0.05}

// ensemble is one person's filter.
type ensemble struct {
	members []member
	mean    member
	q       covariance // the model's error in one second
	weight  float64    // observations behind q
	time    float64    // s, of the members
	seen    float64    // s, of the last observation
	unsure  float64    // s, until which the velocity rests on less than a step
	rng     *rand.Rand
}

func normal(rng *rand.Rand, sigma float64) data.Vec {
	return data.Vec{X: sigma * rng.NormFloat64(), Y: sigma * rng.NormFloat64()}
}

// newEnsemble starts at a first sighting, with any walking velocity equally likely either way,
// or around the person's own if they already have one.
func newEnsemble(s Settings, p data.Person, time, step float64, seed uint64) *ensemble {
	const anySpeed, knownSpeed = 1.5, 0.2 // m/s, standard deviations
	e := &ensemble{members: make([]member, s.Members), weight: 1, time: time, seen: time, rng: p.Random(seed)}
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
	for d, sigma := range firstError {
		e.q[d][d] = sigma * sigma / data.StandardStep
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

// root returns the lower Cholesky factor of c·scale, allowing for a c that is nearly singular.
func (c *covariance) root(scale float64) (l covariance) {
	for i := range l {
		for j := 0; j <= i; j++ {
			rest := c[i][j] * scale
			for k := range j {
				rest -= l[i][k] * l[j][k]
			}
			if i == j {
				l[i][i] = math.Sqrt(max(rest, 1e-10))
			} else {
				l[i][j] = rest / l[j][j]
			}
		}
	}
	return l
}

// scratch is one goroutine's memory for updates.
type scratch struct {
	solver orca.Solver
	around orca.Surroundings
	errors []member   // the draws from Q
	misses []data.Vec // the observation less what the sensor would read of each member
}

// advance is the prediction step: each member takes on error, and moves by ORCA
// among the others' means. The error comes first so that all of it, a change of
// mind included, shows in the next observation and can be learned from it.
func (e *ensemble) advance(dt float64, w *scratch) {
	root := e.q.root(dt)
	w.errors = w.errors[:0]
	var drawn member
	for i := range e.members {
		// Draws come in opposite pairs, so they leave the mean where it is.
		var unit member
		for d := range drawn {
			if drawn[d] = -drawn[d]; i%2 == 0 {
				unit[d], drawn[d] = e.rng.NormFloat64(), 0
				for k := 0; k <= d; k++ {
					drawn[d] += root[d][k] * unit[k]
				}
			}
			e.members[i][d] += drawn[d]
		}
		m := &e.members[i]
		v := w.solver.Velocity(m.state(), m.preferred(), w.around.Others, w.around.Walls, max(dt, data.StandardStep))
		*m, w.errors = memberOf(sfm.State{Position: m.position(), Velocity: v}.Advance(data.Vec{}, dt), m.preferred()), append(w.errors, drawn)
	}
	e.mean = meanOf(e.members)
}

// correct takes in an observation.
func (e *ensemble) correct(z data.Vec, sensorNoise float64, w *scratch) {
	var noise data.Vec
	w.misses = w.misses[:0]
	for i := range e.members {
		if noise = noise.Scale(-1); i%2 == 0 {
			noise = normal(e.rng, sensorNoise)
		}
		w.misses = append(w.misses, z.Sub(e.members[i].position().Add(noise)))
	}
	shift(e.members, w.misses)
	e.mean = meanOf(e.members)
}

// shift moves each member by Σ·Z⁻¹·(z − ẑ), given the misses z − ẑ.
func shift(members []member, misses []data.Vec) {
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
	for i, miss := range misses {
		scaled := data.Vec{X: yy*miss.X - xy*miss.Y, Y: xx*miss.Y - xy*miss.X}.Scale(1 / determinant)
		for k := range cross {
			members[i][k] += cross[k].Dot(scaled)
		}
	}
}

// learnError is the M step: Q is the running mean of the outer products of the
// members' errors, as the observation corrects them. The paper takes corrected
// state less f(previous state), which also counts ignorance of that state as error.
func (e *ensemble) learnError(dt float64, w *scratch) {
	const longestMemory = 50 // steps, so that a long track still adapts
	var sum covariance
	shift(w.errors, w.misses)
	for _, miss := range w.errors {
		for d := range miss {
			for k := 0; k <= d; k++ {
				sum[d][k] += miss[d] * miss[k]
			}
		}
	}
	e.weight = min(e.weight+1, longestMemory)
	for d := range sum {
		for k := 0; k <= d; k++ {
			e.q[d][k] += (sum[d][k]/float64(len(e.members))/dt - e.q[d][k]) / e.weight
		}
	}
}
