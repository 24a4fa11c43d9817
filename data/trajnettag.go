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
	sceneStatic      = 1
	sceneLinear      = 2
	sceneInteracting = 3
	sceneNonLinear   = 4

	// The kinds of interaction.
	leaderFollower     = 1
	collisionAvoidance = 2
	walkingInGroup     = 3
	otherInteraction   = 4
)

const (
	trajNetFuture = 12 // rows
	headingRows   = 3  // over which a heading is taken
)

// tagger sorts scenes by those rules. Where they use a Kalman filter to judge what is linear, it uses a steady walk.
type tagger struct {
	tracks [][]row           // by person, each in order of time
	people map[string]int32  // by id
	frames map[float64][]row // by time, each in order of x
}

func (t *Table) newTagger() *tagger {
	g := &tagger{tracks: make([][]row, len(t.ids)), people: map[string]int32{}, frames: map[float64][]row{}}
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
	rows = rows[sort.Search(len(rows), func(i int) bool { return rows[i].time >= from }):]
	return rows[:sort.Search(len(rows), func(i int) bool { return rows[i].time > to })]
}

func (g *tagger) at(person int32, time float64) (p Vec, seen bool) {
	if rows := g.between(person, time, time); len(rows) > 0 {
		return rows[0].position, true
	}
	return Vec{}, false
}

func tagOf(kind int, interactions ...int) string {
	return fmt.Sprintf("[%d,%s]", kind, strings.ReplaceAll(fmt.Sprint(interactions), " ", ","))
}

func (g *tagger) tag(s Scene) string {
	const staticReach, linearMiss = 1.0, 0.5 // m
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
	stride := own[present].position.Sub(own[present-headingRows].position).Scale(1.0 / headingRows)
	if own[present].position.Add(stride.Scale(trajNetFuture)).Dist(own[last].position) < linearMiss {
		return tagOf(sceneLinear)
	}
	if kinds := g.interactions(own); len(kinds) > 0 {
		return tagOf(sceneInteracting, kinds...)
	}
	return tagOf(sceneNonLinear)
}

// encounter counts the future rows at which a neighbour stands in each relation to the primary person.
type encounter struct{ ahead, leading, oncoming, beside int }

func (g *tagger) interactions(own []row) (kinds []int) {
	const leadingRows = 5 // 2 s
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

// degreesBetween is from 0 to 180.
func degreesBetween(a, b Vec) float64 {
	return math.Abs(math.Atan2(a.Cross(b), a.Dot(b))) * 180 / math.Pi
}

func (g *tagger) encounters(own []row) map[int32]encounter {
	const reach = 5             // m
	const narrow, wide = 15, 45 // degrees to either side
	met := map[int32]encounter{}
	for i := len(own) - trajNetFuture; i < len(own); i++ {
		now := own[i]
		earlier := own[i-headingRows]
		heading := now.position.Sub(earlier.position)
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
	const near, steady = 0.8, 0.2 // m: the mean and the standard deviation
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
