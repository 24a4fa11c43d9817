package maxent

import (
	"math"

	"github.com/footfall/footfall/data"
)

// core, in m, keeps the features of closeness finite where people touch: 1/d² is taken as 1/(d² + core²).
const core = 0.2

// agent is one person with a goal.
type agent struct {
	person    int             // their index in the observation
	group     int             // the same for companions
	origin    vec             // m: where they are
	velocity  vec             // m/s, as observed
	alone     spline          // their likeliest path with nobody and nothing around, relative to origin
	path      [instants]vec   // m: that lone path, in the world
	obstacles [instants][]vec // m: the points on the edges of obstacles that count at each instant
}

func (s *space) newAgent(o data.Observation, person, group int, goal vec) *agent {
	const (
		// An obstacle counts within this many m of the lone path. Farther walls would push those who walk along them.
		obstacleRadius = 0.5
		// It does not count within this many m of the start or the goal. Nobody shuns what they stand by or head for.
		exemptRadius = 2 * obstacleRadius
	)
	p := o.People[person]
	a := &agent{person: person, group: group, origin: p.Past.Last(), velocity: p.Velocity(o.Step)}
	a.alone = s.likeliest(a.velocity, goal.Sub(a.origin))
	for t := range a.path {
		a.path[t] = a.origin.Add(a.alone.at(&s.positions[t]))
		for edge := range o.Map.Edges(a.path[t], obstacleRadius) {
			if min(edge.Dist(a.origin), edge.Dist(goal)) > exemptRadius {
				a.obstacles[t] = append(a.obstacles[t], edge)
			}
		}
	}
	return a
}

// joint is a few agents who interact. It is not safe for concurrent use.
//
// A point z gives all their paths. It holds the space's whitened coordinates, free of them for each agent in turn.
type joint struct {
	*space
	agents   []*agent
	branches []branch // the pairs who may pass on either side

	// These are by agent and instant, for the point that was last placed.
	positions  [][instants]vec // m
	dPositions [][instants]vec // the cost's gradient with respect to them
}

func (s *space) newJoint(agents []*agent) *joint {
	j := &joint{
		space:      s,
		agents:     agents,
		positions:  make([][instants]vec, len(agents)),
		dPositions: make([][instants]vec, len(agents)),
	}
	j.findBranches()
	return j
}

// origin returns a new point at which every agent takes their lone path.
func (j *joint) origin() []vec { return make([]vec, free*len(j.agents)) }

// place sets the positions to those of a point, and clears their gradient.
func (j *joint) place(z []vec) {
	for i, a := range j.agents {
		own := z[i*free:][:free]
		for t, p := range &a.path {
			for k, weight := range &j.whitened[t] {
				p = p.Add(own[k].Scale(weight))
			}
			j.positions[i][t] = p
			j.dPositions[i][t] = vec{}
		}
	}
}

// closeness returns the obstacle and distance features of the placed agents,
// and adds the gradient of their cost to dPositions.
func (j *joint) closeness() (f features) {
	dt := j.duration / instants
	// inverseSquare returns one instant's part in a feature, and its gradient times the feature's weight.
	inverseSquare := func(offset vec, weight float64) (float64, vec) {
		value := 1 / (offset.Dot(offset) + core*core)
		return dt * value, offset.Scale(-2 * weight * dt * value * value)
	}

	for i, a := range j.agents {
		for t, p := range &j.positions[i] {
			if len(a.obstacles[t]) > 0 {
				fromNearest := p.Sub(a.obstacles[t][0])
				for _, edge := range a.obstacles[t][1:] {
					if offset := p.Sub(edge); offset.Dot(offset) < fromNearest.Dot(fromNearest) {
						fromNearest = offset
					}
				}
				value, slope := inverseSquare(fromNearest, j.weights.Obstacle)
				f[obstacleFeature] += value
				j.dPositions[i][t] = j.dPositions[i][t].Add(slope)
			}

			for k, other := range j.agents[:i] {
				if other.group == a.group { // companions choose to be close
					continue
				}
				value, slope := inverseSquare(p.Sub(j.positions[k][t]), j.weights.Distance)
				f[distanceFeature] += value
				j.dPositions[i][t] = j.dPositions[i][t].Add(slope)
				j.dPositions[k][t] = j.dPositions[k][t].Sub(slope)
			}
		}
	}
	return f
}

// cost returns θ·f at a point, less the agents' least costs alone, and stores its gradient.
// sides, if set, holds each branch to one side by a stiff penalty: +1 for anticlockwise, and −1 for clockwise.
func (j *joint) cost(z, gradient []vec, sides []float64) float64 {
	const (
		margin    = 0.1 // m: how far to their side a pair must be, as they pass, to go unpenalised
		stiffness = 200 // the penalty for each m² of the squared shortfall
	)
	j.place(z)
	total := j.weights.cost(j.closeness())

	for i, side := range sides {
		b := j.branches[i]
		across := b.across.Scale(side)
		apart := j.positions[b.second][b.time].Sub(j.positions[b.first][b.time])
		if short := margin - apart.Dot(across); short > 0 {
			total += stiffness * short * short
			slope := across.Scale(2 * stiffness * short)
			j.dPositions[b.first][b.time] = j.dPositions[b.first][b.time].Add(slope)
			j.dPositions[b.second][b.time] = j.dPositions[b.second][b.time].Sub(slope)
		}
	}

	// The agents' own features add ½|z|², whose gradient is z. The rest of the gradient comes through the positions.
	for i, coordinate := range z {
		total += coordinate.Dot(coordinate) / 2
		slope := coordinate
		for t, dPosition := range &j.dPositions[i/free] {
			slope = slope.Add(dPosition.Scale(j.whitened[t][i%free]))
		}
		gradient[i] = slope
	}
	return total
}

// spline returns an agent's path at a point, relative to their origin.
func (j *joint) spline(z []vec, agent int) spline {
	s := j.agents[agent].alone
	for i := range free {
		for k, weight := range j.root[i] {
			s[i] = s[i].Add(z[agent*free+k].Scale(weight))
		}
	}
	return s
}

// features returns f at a point, summed over the agents.
func (j *joint) features(z []vec) features {
	j.place(z)
	total := j.closeness()
	for i, a := range j.agents {
		s := j.spline(z, i)
		for k, value := range j.ownFeatures(&s, a.velocity) {
			total[k] += value
		}
	}
	return total
}

// trace fills path with an agent's positions at even steps, the last of which is at their goal.
func (j *joint) trace(path data.Path, z []vec, agent int) {
	s := j.spline(z, agent)
	for t := range path {
		position, _, _ := hermite(float64(t+1)/float64(len(path)), j.duration)
		path[t] = j.agents[agent].origin.Add(s.at(&position))
	}
}

// winding is κ: the angle, in rad and anticlockwise, through which the line from one placed agent to another turns.
func (j *joint) winding(from, to int) (angle float64) {
	before := j.agents[to].origin.Sub(j.agents[from].origin)
	for t, p := range &j.positions[to] {
		now := p.Sub(j.positions[from][t])
		angle += math.Atan2(before.Cross(now), before.Dot(now))
		before = now
	}
	return angle
}
