package brvo

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// member is one guess at a person's state.
type member [dimensions]float64

// The columns of a member.
const (
	positionX = iota // m
	positionY
	velocityX // m/s
	velocityY
	preferredX // m/s, of the velocity that they would take if nothing were in the way
	preferredY
	dimensions // the number of columns
)

func memberOf(s sfm.State, preferred data.Vec) member {
	return member{
		positionX:  s.Position.X,
		positionY:  s.Position.Y,
		velocityX:  s.Velocity.X,
		velocityY:  s.Velocity.Y,
		preferredX: preferred.X,
		preferredY: preferred.Y,
	}
}

func (m *member) position() data.Vec  { return data.Vec{X: m[positionX], Y: m[positionY]} }
func (m *member) preferred() data.Vec { return data.Vec{X: m[preferredX], Y: m[preferredY]} }
func (m *member) state() sfm.State {
	return sfm.State{Position: m.position(), Velocity: data.Vec{X: m[velocityX], Y: m[velocityY]}}
}

// ensemble is one person's filter. Its random draws come in opposite pairs, for an even
// member and the one after it, so that they spread the members and leave the mean where it is.
type ensemble struct {
	members      []member
	mean         member
	observations int     // taken in since the first
	time         float64 // s, that the members have been advanced to
	seen         float64 // s, of the last observation
	unsureUntil  float64 // s, until which a newcomer has been watched for less than a step
	rng          *rand.Rand
}

// normal draws a vector whose coordinates each have the standard deviation sigma.
func normal(rng *rand.Rand, sigma float64) data.Vec {
	return data.Vec{X: sigma * rng.NormFloat64(), Y: sigma * rng.NormFloat64()}
}

// newEnsemble starts a filter at a first sighting. The members' velocities are spread
// around the person's own if they already have one, and otherwise widely around zero.
func newEnsemble(s Settings, p data.Person, time, step float64, seed uint64) *ensemble {
	// These are the standard deviations of each coordinate of the velocity, in m/s.
	const (
		knownSpread   = 0.2
		unknownSpread = 1.5 // wide enough for any walk
	)
	e := &ensemble{members: make([]member, s.Members), time: time, seen: time, rng: p.Random(seed)}
	observed := p.Velocity(step)
	spread := knownSpread
	if len(p.Past) == 1 {
		spread = unknownSpread
		e.unsureUntil = time + step
	}

	var positionError, velocityError data.Vec
	for i := range e.members {
		if i%2 == 0 {
			positionError = normal(e.rng, s.SensorNoise)
			velocityError = normal(e.rng, spread)
		} else {
			positionError = positionError.Scale(-1)
			velocityError = velocityError.Scale(-1)
		}
		state := sfm.State{Position: p.Past.Last().Add(positionError), Velocity: observed.Add(velocityError)}
		e.members[i] = memberOf(state, state.Velocity)
	}
	e.mean = meanOf(e.members)
	return e
}

// startOf returns the state and the preferred velocity from which a sample of a forecast sets out.
// The first sample is the mean, and the others are members.
func (e *ensemble) startOf(sample int, time, step float64) (state sfm.State, preferred data.Vec) {
	const rounding = 1e-6 // of a step
	if sample > 0 {
		m := &e.members[(sample-1)%len(e.members)]
		return m.state(), m.preferred()
	}

	state = e.mean.state()
	preferred = e.mean.preferred()
	// A newcomer's velocity is mostly noise, so it counts only for the share of a step that they have been watched.
	if unwatched := (e.unsureUntil - time) / step; unwatched > rounding {
		state.Velocity = state.Velocity.Scale(1 - unwatched)
		preferred = preferred.Scale(1 - unwatched)
	}
	return state, preferred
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

// advance is the filter's prediction step, over dt seconds. Each member takes on error, whose variance
// is scale times the first guess at Q, and moves by ORCA among the others' means.
// The error comes first, so that a change of mind shows in the next observation.
func (e *ensemble) advance(dt, scale float64, work *scratch) {
	spread := math.Sqrt(scale * dt / data.StandardStep) // the variance grows in proportion to the time
	// However fast the sensor is, people who overlap are given a standard step in which to part.
	partingTime := max(dt, data.StandardStep)

	var drawn member
	for i := range e.members {
		m := &e.members[i]
		for d, sigma := range firstError {
			if i%2 == 0 {
				drawn[d] = spread * sigma * e.rng.NormFloat64()
			} else {
				drawn[d] = -drawn[d]
			}
			m[d] += drawn[d]
		}

		velocity := work.solver.Velocity(m.state(), m.preferred(), work.around.Others, work.around.Walls, partingTime)
		moved := sfm.State{Position: m.position(), Velocity: velocity}.Advance(data.Vec{}, dt)
		*m = memberOf(moved, m.preferred())
	}
	e.mean = meanOf(e.members)
}

// correct is the filter's update step. It takes in an observed position, and returns how surprising that was.
func (e *ensemble) correct(observed data.Vec, sensorNoise float64, work *scratch) (surprise float64) {
	var noise data.Vec
	work.misses = work.misses[:0]
	for i := range e.members {
		if i%2 == 0 {
			noise = normal(e.rng, sensorNoise)
		} else {
			noise = noise.Scale(-1)
		}
		reading := e.members[i].position().Add(noise)
		work.misses = append(work.misses, observed.Sub(reading))
	}

	surprise = shift(e.members, work.misses)
	e.mean = meanOf(e.members)
	e.observations++
	return surprise
}

// shift moves each member by the Kalman gain times its miss: Σ·Z⁻¹·miss. Z is the 2×2 covariance of what
// the sensor would read of the members, and Σ is the covariance of their columns with those readings.
//
// It returns the surprise: the squared mean miss over the one that Z
// leads one to expect, which is 1 on average if Q is right.
func shift(members []member, misses []data.Vec) (surprise float64) {
	const leastDeterminant = 1e-24 // m⁴, which keeps Z⁻¹ finite if the readings lie on a line
	var meanMiss data.Vec
	for _, miss := range misses {
		meanMiss = meanMiss.Add(miss.Scale(1 / float64(len(misses))))
	}
	mean := meanOf(members)

	// Both covariances are left as sums, since the number of members cancels in the gain.
	var (
		cross      [dimensions]data.Vec // Σ
		xx, xy, yy float64              // Z
	)
	for i, miss := range misses {
		deviation := meanMiss.Sub(miss) // of this member's reading from the mean reading
		xx += deviation.X * deviation.X
		xy += deviation.X * deviation.Y
		yy += deviation.Y * deviation.Y
		for k := range cross {
			cross[k] = cross[k].Add(deviation.Scale(members[i][k] - mean[k]))
		}
	}

	determinant := max(xx*yy-xy*xy, leastDeterminant)
	overZ := func(miss data.Vec) data.Vec {
		return data.Vec{X: yy*miss.X - xy*miss.Y, Y: xx*miss.Y - xy*miss.X}.Scale(1 / determinant)
	}
	for i, miss := range misses {
		scaled := overZ(miss)
		for k := range cross {
			members[i][k] += cross[k].Dot(scaled)
		}
	}

	// Here the number of members does not cancel, and each of the two coordinates is expected to add 1.
	return meanMiss.Dot(overZ(meanMiss)) * float64(len(misses)) / 2
}
