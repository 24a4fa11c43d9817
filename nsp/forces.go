package nsp

import (
	"math"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// bounds is the range into which a sigmoid maps a network's output.
type bounds struct{ low, high float64 }

func (c *Config) tauRange() bounds { return bounds{c.TauMin * c.Step, c.TauMax * c.Step} }
func (c *Config) kRange() bounds   { return bounds{0, c.KMax} }

// at returns the value and its derivative.
func (b bounds) at(logit float32) (value, slope float64) {
	s := float64(kernel.Logistic(logit))
	return b.low + (b.high-b.low)*s, (b.high - b.low) * s * (1 - s)
}

func kEnvOf(logK float32) float64 { return math.Exp(min(float64(logK), 5)) }

// goalForce takes states, aims [x, y, seconds left] and the logits of τ.
type goalForce struct{ tau bounds }

const (
	secondsAt = 2
	aimWidth  = 3
)

func (f goalForce) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		state, aim := in[0].Row(i), in[1].Row(i)
		tau, _ := f.tau.at(in[2].Data[i])
		desired := get(aim, 0).Sub(get(state, positionAt)).Scale(1 / float64(aim[secondsAt]))
		put(out.Row(i), 0, sfm.GoalForce(get(state, velocityAt), desired, tau))
	}
}

func (f goalForce) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		tau, slope := f.tau.at(in[2].Data[i])
		dVelocity := get(dOut.Row(i), 0).Scale(-1 / tau)
		put(grads[0].Row(i), velocityAt, dVelocity)
		dPosition := dVelocity.Scale(1 / float64(in[1].Row(i)[secondsAt]))
		put(grads[0].Row(i), positionAt, dPosition)
		put(grads[1].Row(i), 0, dPosition.Scale(-1))
		grads[2].Data[i] = float32(dVelocity.Dot(get(out.Row(i), 0)) * slope)
	}
}

// collisionForce takes states, pairs and the logits of k. It pushes a walker
// away from a neighbour and, by Config.Sidestep times as much, round them.
type collisionForce struct{ *crowd }

const (
	keepRight     = 0.08 // rad by which people who meet head-on are taken to be right of each other already
	undecidedSpin = 0.4  // m²/s of spin at which the choice of side is 70% made; a sharper choice makes gradients explode
)

// passingSide is 1 if two people will pass on their right, −1 on their left, and between while that is open.
// It follows the spin of the one around the other. slope is its derivative by that spin.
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
	out.Zero()
	strength := f.config.kRange()
	for i := range in[1].Rows {
		p := f.pair(in[1], i)
		k, _ := strength.at(in[2].Data[i])
		offset := p.difference(in[0].Data, positionAt)
		side, _ := passingSide(offset, p.difference(in[0].Data, velocityAt))
		away := offset.Scale(k * f.fade(sfm.SoftLength(offset)))
		addTo(out.Row(p.walker), 0, away.Add(away.Left().Scale(f.config.Sidestep*side)))
	}
}

func (f collisionForce) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	strength := f.config.kRange()
	for i := range in[1].Rows {
		p := f.pair(in[1], i)
		k, slope := strength.at(in[2].Data[i])
		offset, closing := p.difference(in[0].Data, positionAt), p.difference(in[0].Data, velocityAt)
		side, sideSlope := passingSide(offset, closing)
		distance := sfm.SoftLength(offset)
		fade := f.fade(distance)

		dForce := get(dOut.Row(p.walker), 0)
		dAway := dForce.Sub(dForce.Left().Scale(f.config.Sidestep * side))
		along := dAway.Dot(offset)
		grads[2].Data[i] = float32(fade * along * slope)
		dOffset := dAway.Sub(offset.Scale(along * (1/f.config.Reach + 1/distance) / distance)).Scale(k * fade)

		dSpin := k * fade * f.config.Sidestep * offset.Cross(dForce) * sideSlope
		dOffset = dOffset.Sub(closing.Left().Add(closing.Scale(keepRight)).Scale(dSpin))
		p.addGradient(grads[0], positionAt, dOffset)
		p.addGradient(grads[0], velocityAt, offset.Left().Sub(offset.Scale(keepRight)).Scale(dSpin))
	}
}

// obstacles adds rows of [x, y, weight] for the obstacle and the weak obstacle in view; weight 0 is none.
func (c *crowd) obstacles(g *nn.Graph, state *nn.Value) *nn.Value {
	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		out.Zero()
		weights := [...]float32{1, float32(c.config.WeakShare)}
		for _, s := range c.scenes {
			for i := s.from; i < s.to && s.ground != nil; i++ {
				obstacle, weak := sfm.LookAhead(s.ground, c.worldState(in[0], i), c.config.ViewField)
				for j, sighting := range [...]sfm.Sighting{obstacle, weak} {
					if sighting.Seen {
						put(out.Row(i), 3*j, c.frames[i].local(sighting.Centre))
						out.Row(i)[3*j+2] = weights[j]
					}
				}
			}
		}
	}, c.rows, 6, state)
}

// environmentForce takes states, obstacles and the logarithm of k_env.
type environmentForce struct{}

func (environmentForce) Forward(out nn.Matrix, in []nn.Matrix) {
	out.Zero()
	k := kEnvOf(in[2].Data[0])
	for i := range out.Rows {
		for seen := in[1].Row(i); len(seen) > 0; seen = seen[3:] {
			addTo(out.Row(i), 0, sfm.ObstacleForce(get(in[0].Row(i), positionAt).Sub(get(seen, 0)), k*float64(seen[2])))
		}
	}
}

func (environmentForce) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	k := kEnvOf(in[2].Data[0])
	for i := range out.Rows {
		dForce := get(dOut.Row(i), 0)
		grads[2].Data[0] += float32(dForce.Dot(get(out.Row(i), 0)))
		for seen := in[1].Row(i); len(seen) > 0; seen = seen[3:] {
			offset := get(in[0].Row(i), positionAt).Sub(get(seen, 0))
			squared := offset.Dot(offset) + sfm.ObstacleCore*sfm.ObstacleCore
			addTo(grads[0].Row(i), positionAt, dForce.Sub(offset.Scale(2*dForce.Dot(offset)/squared)).Scale(k*float64(seen[2])/squared))
		}
	}
}

// integrate takes states and then any number of forces.
type integrate struct{ dt float64 }

func (f integrate) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		var total vec
		for _, force := range in[1:] {
			total = total.Add(get(force.Data, 2*i))
		}
		next := sfm.State{Position: get(in[0].Row(i), positionAt), Velocity: get(in[0].Row(i), velocityAt)}.Advance(total, f.dt)
		put(out.Row(i), positionAt, next.Position)
		put(out.Row(i), velocityAt, next.Velocity)
	}
}

func (f integrate) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	for i := range dOut.Rows {
		dPosition := get(dOut.Row(i), positionAt)
		dVelocity := get(dOut.Row(i), velocityAt).Add(dPosition.Scale(f.dt))
		put(grads[0].Row(i), positionAt, dPosition)
		put(grads[0].Row(i), velocityAt, dVelocity)
		for _, dForce := range grads[1:] {
			put(dForce.Data, 2*i, dVelocity.Scale(f.dt))
		}
	}
}
