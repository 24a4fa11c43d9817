package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// TrajNet++ sorts scenes by what their primary person does (Kothari, Kreiss and Alahi, 2021). The numbers are theirs.
const (
	sceneStatic      = 1 // they hardly move
	sceneLinear      = 2 // they go on as they were going
	sceneInteracting = 3 // they do not, and someone near may be the reason
	sceneNonLinear   = 4 // they do not, for no reason that shows

	// The kinds of interaction.
	leaderFollower     = 1
	collisionAvoidance = 2
	walkingInGroup     = 3
	otherInteraction   = 4
)

const (
	trajNetPast   = 9  // rows of a scene that are observed
	trajNetFuture = 12 // rows of a scene that are predicted
	headingRows   = 3  // rows over which a heading is taken
)

// tagger sorts scenes by those rules. Where they use a Kalman filter to judge what is linear, it uses a steady walk.
type tagger struct {
	tracks [][]row           // by person, each in order of time
	people map[string]int32  // by id
	frames map[float64][]row // by time, each in order of x
}

func (t *Table) newTagger() *tagger {
	g := &tagger{
		tracks: make([][]row, len(t.ids)),
		people: map[string]int32{},
		frames: map[float64][]row{},
	}
	for rows := range t.people() {
		person := rows[0].person
		g.tracks[person] = rows
		g.people[t.ids[person]] = person
	}

	for _, r := range t.rows {
		g.frames[r.time] = append(g.frames[r.time], r)
	}
	for _, rows := range g.frames {
		slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.position.X, b.position.X) })
	}
	return g
}

// between returns a person's rows from one time to another, both included.
func (g *tagger) between(person int32, from, to float64) []row {
	rows := g.tracks[person]
	start := sort.Search(len(rows), func(i int) bool { return rows[i].time >= from })
	rows = rows[start:]
	end := sort.Search(len(rows), func(i int) bool { return rows[i].time > to })
	return rows[:end]
}

// at returns a person's position, if they have a row at exactly that time.
func (g *tagger) at(person int32, time float64) (p Vec, seen bool) {
	if rows := g.between(person, time, time); len(rows) > 0 {
		return rows[0].position, true
	}
	return Vec{}, false
}

// tagOf writes a tag as JSON, such as [3,[1,2]].
func tagOf(kind int, interactions ...int) string {
	return fmt.Sprintf("[%d,%s]", kind, strings.ReplaceAll(fmt.Sprint(interactions), " ", ","))
}

// tag returns the kind of a scene, as Scene.Tag has it.
func (g *tagger) tag(s Scene) string {
	const (
		staticReach = 1.0 // m; someone who ends nearer than this to their start is static
		linearMiss  = 0.5 // m; someone who ends nearer than this to where a steady walk leads is linear
	)
	var own []row
	if person, known := g.people[s.Primary]; known {
		own = g.between(person, s.From, s.To)
	}
	last := len(own) - 1
	present := last - trajNetFuture
	if last < 0 || own[last].position.Dist(own[0].position) < staticReach {
		return tagOf(sceneStatic)
	}
	if present < headingRows {
		return tagOf(sceneNonLinear) // too short to tell
	}

	here := own[present].position
	stride := here.Sub(own[present-headingRows].position).Scale(1.0 / headingRows)
	steadyEnd := here.Add(stride.Scale(trajNetFuture))
	if steadyEnd.Dist(own[last].position) < linearMiss {
		return tagOf(sceneLinear)
	}
	if kinds := g.interactions(own); len(kinds) > 0 {
		return tagOf(sceneInteracting, kinds...)
	}
	return tagOf(sceneNonLinear)
}

// encounter counts the future rows at which a neighbour stands in each relation to the primary person.
type encounter struct {
	ahead    int // in front of them
	leading  int // in front, and going the same way
	oncoming int // in front, and coming towards them
	beside   int // to their left or right
}

// interactions returns the kinds of interaction, in order, that the person with these rows has with anyone.
func (g *tagger) interactions(own []row) (kinds []int) {
	const leadingRows = 5 // for which someone must lead to count as a leader: 2 s at the standard step
	anyoneAhead := false
	for other, e := range g.encounters(own) {
		anyoneAhead = anyoneAhead || e.ahead > 0
		if e.leading >= leadingRows {
			kinds = append(kinds, leaderFollower)
		}
		if e.oncoming > 0 {
			kinds = append(kinds, collisionAvoidance)
		}
		if e.beside > 0 && g.keepsClose(own, other) {
			kinds = append(kinds, walkingInGroup)
		}
	}

	if kinds == nil && anyoneAhead {
		return []int{otherInteraction}
	}
	slices.Sort(kinds)
	return slices.Compact(kinds)
}

// degreesBetween returns the angle between two directions, from 0 to 180.
func degreesBetween(a, b Vec) float64 {
	return math.Abs(math.Atan2(a.Cross(b), a.Dot(b))) * 180 / math.Pi
}

// encounters returns one for each neighbour, over the future part of the primary person's rows.
func (g *tagger) encounters(own []row) map[int32]encounter {
	const (
		reach  = 5  // m, within which someone is a neighbour
		narrow = 15 // degrees to either side, within which a direction is straight ahead or straight back
		wide   = 45 // degrees to either side of a right angle, within which someone is beside
	)
	met := map[int32]encounter{}
	for i := len(own) - trajNetFuture; i < len(own); i++ {
		now := own[i]
		earlier := own[i-headingRows]
		heading := now.position.Sub(earlier.position)

		// The crowd is in order of x, so only a strip of it has to be searched.
		crowd := g.frames[now.time]
		first := sort.Search(len(crowd), func(j int) bool { return crowd[j].position.X > now.position.X-reach })
		for _, other := range crowd[first:] {
			offset := other.position.Sub(now.position)
			if offset.X > reach {
				break
			}
			if other.person == now.person || offset.Len() >= reach {
				continue
			}

			e := met[other.person]
			bearing := degreesBetween(heading, offset)
			if math.Abs(bearing-90) < wide {
				e.beside++
			}
			if bearing < narrow {
				e.ahead++
				before, seen := g.at(other.person, earlier.time)
				turn := degreesBetween(heading, other.position.Sub(before))
				if seen && turn < narrow {
					e.leading++
				} else if seen && turn > 180-narrow {
					e.oncoming++
				}
			}
			met[other.person] = e
		}
	}
	return met
}

// keepsClose reports whether someone is at a small and steady distance throughout.
func (g *tagger) keepsClose(own []row, other int32) bool {
	const (
		near   = 0.8 // m; the mean distance must be below this
		steady = 0.2 // m; and its standard deviation below this
	)
	var distances []float64
	for _, r := range own {
		p, seen := g.at(other, r.time)
		if !seen {
			return false
		}
		distances = append(distances, p.Dist(r.position))
	}

	mean, deviation := stat.PopMeanStdDev(distances, nil)
	return mean < near && deviation < steady
}
