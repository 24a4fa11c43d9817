package nsp

import (
	"math"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// Each force gives one vector for each walker: an acceleration in m/s², in their own frame.

// bounds is the range into which a sigmoid maps a network's output.
type bounds struct{ low, high float64 }

// tauRange is in s, and kRange in m/s².
func (c *Config) tauRange() bounds { return bounds{low: c.TauMin * c.Step, high: c.TauMax * c.Step} }
func (c *Config) kRange() bounds   { return bounds{low: 0, high: c.KMax} }

// at returns the value for a logit, and its derivative by that logit.
func (b bounds) at(logit float32) (value, slope float64) {
	s := float64(kernel.Logistic(logit))
	return b.low + (b.high-b.low)*s, (b.high - b.low) * s * (1 - s)
}

// The columns of an aim, which is where a walker is heading during one step.
const (
	goalAt    = 0 // the waypoint, in m
	secondsAt = 2 // the time that is left to reach it
	aimWidth  = 3
)

// goalForce takes states, aims and the logits of τ. It gives (desired velocity − velocity)/τ,
// where the desired velocity reaches the waypoint just in time.
type goalForce struct{ tau bounds }

func (f goalForce) Forward(out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	aims := &in[1]
	logits := &in[2]
	for i := range out.Rows {
		state := states.Row(i)
		aim := aims.Row(i)
		tau, _ := f.tau.at(logits.Data[i])
		desired := get(aim, goalAt).Sub(get(state, positionAt)).Scale(1 / float64(aim[secondsAt]))
		put(out.Row(i), vectorAt, sfm.GoalForce(get(state, velocityAt), desired, tau))
	}
}

func (f goalForce) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	aims := &in[1]
	logits := &in[2]
	dStates := &grads[0]
	dAims := &grads[1]
	dLogits := &grads[2]
	for i := range out.Rows {
		tau, slope := f.tau.at(logits.Data[i])
		dVelocity := get(dOut.Row(i), vectorAt).Scale(-1 / tau)
		dPosition := dVelocity.Scale(1 / float64(aims.Row(i)[secondsAt]))
		dTau := dVelocity.Dot(get(out.Row(i), vectorAt))

		put(dStates.Row(i), velocityAt, dVelocity)
		put(dStates.Row(i), positionAt, dPosition)
		put(dAims.Row(i), goalAt, dPosition.Scale(-1))
		dLogits.Data[i] = float32(dTau * slope)
	}
}

// collisionForce takes states, pairs and the logits of k. It pushes a walker away from
// a neighbour by k·exp(−distance/Config.Reach) and, by up to Config.Sidestep times as much, round them.
type collisionForce struct{ *crowd }

const (
	// keepRight is the angle, in radians, by which people who meet head-on are taken to be right of each other already.
	keepRight = 0.08
	// undecidedSpin is the spin, in m²/s, at which the choice of side is 70% made.
	// A sharper choice makes gradients explode.
	undecidedSpin = 0.4
)

// passingSide is 1 if two people will pass on their right, −1 on their left, and between while that is open.
// It follows their spin, the angular momentum of the one around the other. slope is its derivative by that spin.
// offset and closing are the walker's position and velocity less the neighbour's.
func passingSide(offset, closing vec) (side, slope float64) {
	spin := offset.Cross(closing) - keepRight*offset.Dot(closing)
	length := math.Sqrt(spin*spin + undecidedSpin*undecidedSpin)
	return spin / length, undecidedSpin * undecidedSpin / (length * length * length)
}

// fade is such that k·fade·offset is [sfm.Repulsion].
func (f collisionForce) fade(distance float64) float64 {
	return kernel.Exp(-distance/f.config.Reach) / distance
}

func (f collisionForce) Forward(out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	pairs := &in[1]
	logits := &in[2]
	strength := f.config.kRange()
	out.Zero()
	for i := range pairs.Rows {
		p := f.pair(*pairs, i)
		k, _ := strength.at(logits.Data[i])
		offset := p.difference(states.Data, positionAt)
		closing := p.difference(states.Data, velocityAt)
		side, _ := passingSide(offset, closing)

		away := offset.Scale(k * f.fade(sfm.SoftLength(offset)))
		round := away.Left().Scale(f.config.Sidestep * side)
		addTo(out.Row(p.walker), vectorAt, away.Add(round))
	}
}

func (f collisionForce) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	pairs := &in[1]
	logits := &in[2]
	dStates := &grads[0]
	dLogits := &grads[2]
	strength := f.config.kRange()
	for i := range pairs.Rows {
		p := f.pair(*pairs, i)
		k, slope := strength.at(logits.Data[i])
		offset := p.difference(states.Data, positionAt)
		closing := p.difference(states.Data, velocityAt)
		side, sideSlope := passingSide(offset, closing)
		distance := sfm.SoftLength(offset)
		fade := f.fade(distance)

		// One part of the gradient flows through the push away, k·fade·offset.
		dForce := get(dOut.Row(p.walker), vectorAt)
		dAway := dForce.Sub(dForce.Left().Scale(f.config.Sidestep * side))
		along := dAway.Dot(offset)
		dLogits.Data[i] = float32(fade * along * slope)
		fadeRate := 1/f.config.Reach + 1/distance // the share of the fade that is lost for each metre
		dOffset := dAway.Sub(offset.Scale(along * fadeRate / distance)).Scale(k * fade)

		// The other flows through the choice of side.
		dSpin := k * fade * f.config.Sidestep * offset.Cross(dForce) * sideSlope
		dOffset = dOffset.Sub(closing.Left().Add(closing.Scale(keepRight)).Scale(dSpin))
		dClosing := offset.Left().Sub(offset.Scale(keepRight)).Scale(dSpin)

		p.addGradient(*dStates, positionAt, dOffset)
		p.addGradient(*dStates, velocityAt, dClosing)
	}
}

// A row of obstacles has these columns for each of two sightings: the obstacle in view, and then the weak obstacle.
const (
	centreAt      = 0 // its centre, in m
	kEnvShareAt   = 2 // the share of k_env with which it pushes; 0 if none is in view
	sightingWidth = 3
	sightings     = 2
)

// obstacles adds a row of what each walker sees of the ground ahead.
func (c *crowd) obstacles(g *nn.Graph, state *nn.Value) *nn.Value {
	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		states := &in[0]
		shares := [sightings]float32{1, float32(c.config.WeakShare)}
		out.Zero()
		for _, s := range c.scenes {
			if s.ground == nil {
				continue
			}
			for i := s.from; i < s.to; i++ {
				obstacle, weak := sfm.LookAhead(s.ground, c.worldState(*states, i), c.config.ViewField)
				for j, sighting := range [sightings]sfm.Sighting{obstacle, weak} {
					if sighting.Seen {
						put(out.Row(i), sightingWidth*j+centreAt, c.frames[i].local(sighting.Centre))
						out.Row(i)[sightingWidth*j+kEnvShareAt] = shares[j]
					}
				}
			}
		}
	}, c.rows, sightings*sightingWidth, state)
}

// kEnvOf returns k_env, in m²/s². It is learned as a logarithm, which keeps it positive.
func kEnvOf(logK float32) float64 {
	const highest = 5 // caps the logarithm, so that the force cannot overflow
	return math.Exp(min(float64(logK), highest))
}

// environmentForce takes states, obstacles and the logarithm of k_env.
// It pushes a walker away from the centre of each sighting, by its share of k_env over the distance.
type environmentForce struct{}

func (environmentForce) Forward(out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	obstacles := &in[1]
	kEnv := kEnvOf(in[2].Data[0])
	out.Zero()
	for i := range out.Rows {
		for seen := obstacles.Row(i); len(seen) > 0; seen = seen[sightingWidth:] {
			offset := get(states.Row(i), positionAt).Sub(get(seen, centreAt))
			strength := kEnv * float64(seen[kEnvShareAt])
			addTo(out.Row(i), vectorAt, sfm.ObstacleForce(offset, strength))
		}
	}
}

func (environmentForce) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	obstacles := &in[1]
	kEnv := kEnvOf(in[2].Data[0])
	dStates := &grads[0]
	dLogK := &grads[2]
	for i := range out.Rows {
		// The force is in proportion to k_env, so it is its own derivative by the logarithm.
		dForce := get(dOut.Row(i), vectorAt)
		dLogK.Data[0] += float32(dForce.Dot(get(out.Row(i), vectorAt)))

		// Each push is strength·offset/squared.
		for seen := obstacles.Row(i); len(seen) > 0; seen = seen[sightingWidth:] {
			offset := get(states.Row(i), positionAt).Sub(get(seen, centreAt))
			strength := kEnv * float64(seen[kEnvShareAt])
			squared := offset.Dot(offset) + sfm.ObstacleCore*sfm.ObstacleCore
			dOffset := dForce.Sub(offset.Scale(2 * dForce.Dot(offset) / squared)).Scale(strength / squared)
			addTo(dStates.Row(i), positionAt, dOffset)
		}
	}
}

// integrate takes states and then any number of forces, and gives the states dt seconds later.
// It is semi-implicit: the forces change the velocity, and the new velocity moves the position.
type integrate struct{ dt float64 }

func (f integrate) Forward(out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	forces := in[1:]
	for i := range out.Rows {
		var total vec
		for _, force := range forces {
			total = total.Add(get(force.Data, 2*i))
		}

		row := states.Row(i)
		now := sfm.State{Position: get(row, positionAt), Velocity: get(row, velocityAt)}
		next := now.Advance(total, f.dt)
		put(out.Row(i), positionAt, next.Position)
		put(out.Row(i), velocityAt, next.Velocity)
	}
}

func (f integrate) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	dStates := &grads[0]
	dForces := grads[1:]
	for i := range dOut.Rows {
		dPosition := get(dOut.Row(i), positionAt)
		dVelocity := get(dOut.Row(i), velocityAt).Add(dPosition.Scale(f.dt))
		put(dStates.Row(i), positionAt, dPosition)
		put(dStates.Row(i), velocityAt, dVelocity)
		for _, dForce := range dForces {
			put(dForce.Data, 2*i, dVelocity.Scale(f.dt))
		}
	}
}
