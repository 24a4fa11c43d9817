package planner

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

const (
	near          = 2.5 // m within which someone matters to the next step
	mostClearance = 10  // m at which clearance is capped, so that those farther away can be left out
)

// party is the advised group in motion. Its members are particles of their own, so that its spread can change.
type party struct {
	members []sfm.Particle
	next    []sfm.State // of each member, kept aside until all are known
}

func newParty(states []sfm.State) *party {
	p := &party{next: make([]sfm.State, len(states))}
	for _, s := range states {
		p.members = append(p.members, sfm.NewParticle(s, vec{}))
	}
	return p
}

// centre is the mean of the members' positions.
func (p *party) centre() (centre vec) {
	for i, m := range p.members {
		centre = centre.Lerp(m.Position, 1/float64(i+1))
	}
	return centre
}

// advise sets each member's desired velocity: the group's, with a pull on whoever has strayed.
func (p *party) advise(velocity vec) {
	const (
		slack    = 0.5 // m from the centre within which nobody is pulled
		pullRate = 1.0 // m/s of pull for each metre beyond that
		mostPull = 0.5 // m/s
	)
	centre := p.centre()
	for i := range p.members {
		back := centre.Sub(p.members[i].Position)
		strayed := max(0, back.Len()-slack)
		pull := back.Unit().Scale(min(mostPull, pullRate*strayed))
		p.members[i].Desired = velocity.Add(pull)
	}
}

// step moves the members for some seconds, in which other people go from point t of their paths to the next.
func (p *party) step(h *sfm.Helbing, others future, t int, seconds float64, ground *data.Map, rng *rand.Rand) {
	for i := range p.members {
		member := &p.members[i]
		var pushes vec
		for j := range p.members {
			if j != i {
				pushes = pushes.Add(h.Push(member, &p.members[j]))
			}
		}
		for _, path := range others {
			if offset := path[t].Sub(member.Position); offset.Dot(offset) < near*near {
				other := sfm.NewParticle(sfm.State{Position: path[t], Velocity: path.Velocity(t+1, seconds)}, vec{})
				pushes = pushes.Add(h.Push(member, &other))
			}
		}
		p.next[i] = h.Move(member, pushes, ground, seconds, rng)
	}

	for i, s := range p.next {
		p.members[i].State = s
	}
}

// measure describes the party at step t, except for its progress. Clearance from people is the least during
// the step that led there, since two who close at 4 m/s could pass through each other within it.
func (p *party) measure(others future, t int, ground *data.Map, waypoint vec) (m moment) {
	const (
		wallSight = 1   // m from a body within which a wall counts
		farAway   = 100 // m, well past mostClearance; it stands for the nearest person until one is found
	)
	centre := p.centre()
	m[clearance] = mostClearance
	m[distance] = centre.Dist(waypoint)
	for _, member := range p.members {
		m[spread] = max(m[spread], member.Position.Dist(centre))

		nearest := vec{X: farAway}
		for _, path := range others {
			offset := path[t].Sub(member.Position)
			if t > 0 && offset.Dot(offset) < near*near {
				cameFrom := member.Position.Sub(member.Velocity.Scale(dt))
				offset, _ = sfm.Closest(path[t-1].Sub(cameFrom), offset)
			}
			if offset.Dot(offset) < nearest.Dot(nearest) {
				nearest = offset
			}
		}
		m[clearance] = min(m[clearance], nearest.Len()-2*sfm.BodyRadius)

		if wall, found := sfm.NearestObstacle(ground, member.Position, wallSight+sfm.BodyRadius); found {
			m[clearance] = min(m[clearance], wall.Dist(member.Position)-sfm.BodyRadius)
		}
	}
	return m
}
