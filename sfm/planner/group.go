package planner

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// near, in m, is how far away someone can be and still matter to the next step.
const near = 2.5

// party is the advised group in motion. Its members are particles of their own, so that its spread can change.
type party struct {
	members []sfm.Particle
	next    []sfm.State
}

func newParty(states []sfm.State) *party {
	p := &party{next: make([]sfm.State, len(states))}
	for _, s := range states {
		p.members = append(p.members, sfm.NewParticle(s, vec{}))
	}
	return p
}

func (p *party) centre() (centre vec) {
	for i, m := range p.members {
		centre = centre.Lerp(m.Position, 1/float64(i+1))
	}
	return centre
}

// advise sets each member's desired velocity: the group's, with a pull on whoever has strayed.
func (p *party) advise(velocity vec) {
	const close, pull, most = 0.5, 1.0, 0.5 // m; 1/s; m/s
	centre := p.centre()
	for i := range p.members {
		back := centre.Sub(p.members[i].Position)
		p.members[i].Desired = velocity.Add(back.Unit().Scale(min(most, pull*max(0, back.Len()-close))))
	}
}

// step moves the members by dt among other people, who go from where they are to where they will be.
func (p *party) step(h *sfm.Helbing, others future, t int, ground *data.Map, rng *rand.Rand) {
	for i := range p.members {
		m, pushes := &p.members[i], vec{}
		for j := range p.members {
			if j != i {
				pushes = pushes.Add(h.Push(m, &p.members[j]))
			}
		}
		for _, path := range others {
			if offset := path[t].Sub(m.Position); offset.Dot(offset) < near*near {
				other := sfm.NewParticle(sfm.State{Position: path[t], Velocity: path.Velocity(t+1, dt)}, vec{})
				pushes = pushes.Add(h.Push(m, &other))
			}
		}
		p.next[i] = h.Move(m, pushes, ground, dt, rng)
	}
	for i, s := range p.next {
		p.members[i].State = s
	}
}

// measure describes the party at step t. Clearance is the least during the step that led there, since two
// who close at 4 m/s could pass through each other within it. It is capped at 10 m, and sees walls within 1 m.
func (p *party) measure(others future, t int, ground *data.Map, waypoint vec) (m moment) {
	centre := p.centre()
	m[clearance], m[distance] = 10, centre.Dist(waypoint)
	for _, member := range p.members {
		m[spread] = max(m[spread], member.Position.Dist(centre))
		nearest := vec{X: 100}
		for _, path := range others {
			offset := path[t].Sub(member.Position)
			if t > 0 && offset.Dot(offset) < near*near {
				offset, _ = sfm.Closest(path[t-1].Sub(member.Position.Sub(member.Velocity.Scale(dt))), offset)
			}
			if offset.Dot(offset) < nearest.Dot(nearest) {
				nearest = offset
			}
		}
		m[clearance] = min(m[clearance], nearest.Len()-2*sfm.BodyRadius)
		if wall, found := sfm.NearestObstacle(ground, member.Position, 1+sfm.BodyRadius); found {
			m[clearance] = min(m[clearance], wall.Dist(member.Position)-sfm.BodyRadius)
		}
	}
	return m
}
