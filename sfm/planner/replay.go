package planner

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// Errand sends a simulated group through a recorded crowd, which cannot react to it.
type Errand struct {
	// Recording holds the crowd. Once it has ended, the group walks on alone.
	Recording *data.Recording
	// Frame is the one at which the group sets out, counted from 0.
	Frame int
	// Start and Waypoint, in m, are where the group's centre begins and where it is going.
	Start, Waypoint data.Vec
	// Members is the size of the group, 1 to 20. They start abreast, 0.7 m apart,
	// so a large group is wider than the default constraints allow.
	Members int
	// Seed fixes every random draw of the walk, in place of the planner's own.
	Seed uint64
}

// Outcome is how an errand went.
type Outcome struct {
	Paths []data.Path // of the members, a point for each frame
	// Collisions counts the pairs of a member and a recorded person who came within 0.4 m.
	Collisions int
	// Together says that the group reached the waypoint in time, with everyone within 1.5 m of its centre.
	Together bool
	// Seconds is how long the group walked, until it arrived or its time ran out.
	Seconds float64
}

// Drawing an errand and walking it take separate streams of random numbers from its one seed.
const (
	drawStream = 2
	walkStream = 3
)

// DrawErrand follows the way of a recorded person who covered 6 m or more, at
// another moment with three or more people in view and room at the start.
func DrawErrand(r *data.Recording, members int, seed uint64) (Errand, error) {
	const (
		tries    = 20000 // draws before giving up
		shortest = 6.0   // m from the start to the waypoint
		room     = 1.5   // m around the start that must be empty
		crowded  = 3     // people who must be in view when the group sets out
	)
	rng := rand.New(rand.NewPCG(seed, drawStream))
	for range tries {
		wayFrame := rng.IntN(r.Frames())
		startFrame := rng.IntN(r.Frames())
		walkers := r.Observe(wayFrame, 1).People
		crowd := r.Observe(startFrame, 1).People
		if len(walkers) == 0 || len(crowd) < crowded {
			continue
		}

		person := rng.IntN(len(walkers))
		start := walkers[person].Past.Last()
		way := r.Truth(wayFrame, person, data.MaxSteps)
		longEnough := len(way) > 0 && way.Last().Dist(start) >= shortest
		atStart := func(p data.Person) bool { return p.Past.Last().Dist(start) < room }
		if longEnough && !slices.ContainsFunc(crowd, atStart) {
			return Errand{
				Recording: r,
				Frame:     startFrame,
				Start:     start,
				Waypoint:  way.Last(),
				Members:   members,
				Seed:      seed,
			}, nil
		}
	}
	return Errand{}, errors.New("the recording has no walk of 6 m, or no frame with three people, " +
		"to build an errand from; use a busier one")
}

// Walk runs the errand, with a decision at each frame. If advised is false the
// group heads straight for the waypoint. Either way its members move by the same social forces.
func (p Planner) Walk(e Errand, advised bool) (out Outcome, err error) {
	const (
		mostMembers = 20
		arrival     = 1.0 // m from the waypoint within which the group's centre has arrived
		together    = 1.5 // m from that centre within which every member must then be

		// The time allowed is patience times that of a straight walk, and graceSeconds more.
		patience     = 3
		graceSeconds = 10

		frameBits = 20 // the low bits of a decision's seed, which hold its frame
	)
	p, err = p.withDefaults()
	if err != nil {
		return out, err
	}
	if e.Members < 1 || e.Members > mostMembers {
		return out, errors.New("a group has 1 to 20 members")
	}

	group := e.lineUp()
	for _, m := range group.members {
		out.Paths = append(out.Paths, data.Path{m.Position})
	}
	rng := rand.New(rand.NewPCG(e.Seed, walkStream))
	collided := map[collision]bool{}
	allowed := graceSeconds + patience*e.Start.Dist(e.Waypoint)/p.Speed
	substep := e.Recording.Step / float64(e.substeps()) // s

	for frame := e.Frame; out.Seconds < allowed; frame++ {
		if now := group.measure(nil, 0, nil, e.Waypoint); now[distance] < arrival {
			out.Together = now[spread] <= together
			break
		}

		o, others := e.crowdAt(frame)
		group.advise(e.Waypoint.Sub(group.centre()).Unit().Scale(p.Speed))
		if advised {
			p.Seed = e.Seed<<frameBits + uint64(frame)
			if err := p.adviseParty(group, o, out.Paths, e.Waypoint); err != nil {
				return out, err
			}
		}

		for t := range e.substeps() {
			before := slices.Clone(group.members)
			group.step(&p.Forces, others, t, substep, o.Map, rng)
			for i, m := range group.members {
				for j, path := range others {
					gap, _ := sfm.Closest(before[i].Position.Sub(path[t]), m.Position.Sub(path[t+1]))
					if gap.Len() < 2*sfm.BodyRadius {
						collided[collision{member: i, person: o.People[j].ID}] = true
					}
				}
			}
		}

		for i, m := range group.members {
			out.Paths[i] = append(out.Paths[i], m.Position)
		}
		out.Seconds += e.Recording.Step
	}
	out.Collisions = len(collided)
	return out, nil
}

// collision is a member of the group, by index, and a recorded person whom they touched, by ID.
type collision struct {
	member int
	person string
}

// lineUp returns the group at rest, side by side across the line to the waypoint.
func (e Errand) lineUp() *party {
	const abreast = 0.7 // m between neighbours
	left := e.Waypoint.Sub(e.Start).Unit().Left()
	middle := float64(e.Members-1) / 2
	states := make([]sfm.State, e.Members)
	for i := range states {
		states[i].Position = e.Start.Add(left.Scale(abreast * (float64(i) - middle)))
	}
	return newParty(states)
}

// substeps is how many equal steps, of at most dt, the group takes in one frame of the recording.
func (e Errand) substeps() int {
	const rounding = 1e-9
	return max(1, int(math.Ceil(e.Recording.Step/dt-rounding)))
}

// crowdAt returns what the planner may see at a frame, and what the crowd really does until the next.
func (e Errand) crowdAt(frame int) (data.Observation, future) {
	if frame >= e.Recording.Frames() {
		return data.Observation{Step: e.Recording.Step, Map: e.Recording.Table.Map}, nil
	}

	o := e.Recording.Observe(frame, data.StandardObserved)
	others := make(future, len(o.People))
	substeps := e.substeps()
	for i, person := range o.People {
		here := person.Past.Last()
		next := here.Add(person.Velocity(1)) // someone whose track ends here repeats their last stride
		if truth := e.Recording.Truth(frame, i, 1); len(truth) > 0 {
			next = truth[0]
		}
		for t := range substeps + 1 {
			others[i] = append(others[i], here.Lerp(next, float64(t)/float64(substeps)))
		}
	}
	return o, others
}

// adviseParty adds the members, who have walked these paths, to an observation,
// and sets their desired velocities by a decision on it.
func (p Planner) adviseParty(group *party, o data.Observation, paths []data.Path, waypoint vec) error {
	var members []int
	for i, path := range paths {
		lastStride := path[max(0, len(path)-2):]
		members = append(members, len(o.People))
		o.People = append(o.People, data.Person{ID: "member " + strconv.Itoa(i), Past: lastStride})
	}

	d, err := p.Decide(o, members, waypoint)
	if err != nil {
		return err
	}
	for i, v := range d.Velocities {
		group.members[i].Desired = v
	}
	return nil
}
