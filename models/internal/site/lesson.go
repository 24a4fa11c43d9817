package site

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// The proposals, in the order of trust.
const (
	byParameters = iota
	byNetwork
	byMemory
	byOwnCourse
	byOwnSpeed
	byOwnMisses
	proposalCount
)

// lesson is one forecast, with what it was made from and, in the end, what really happened.
// Velocities are m/s along the ground's axes.
type lesson struct {
	time     float64 // s
	person   int     // their serial number, which is not their id
	position vec
	// The mean velocities over the last 2, 4 and 7 steps.
	latest, velocity, longer vec
	surroundings
	// familiar is how many people have been seen who moved like this.
	familiar float64
	features features
	newcomer bool // with less than a full past

	guess outline   // the sampler's single best route
	modes []outline // its other routes
	// The proposals are changes to the guess, and the correction is the blend of them that was used.
	proposals  [proposalCount]outline
	correction outline

	truth outline
	known int // knots of the truth
	// weight is less for someone who has stayed long, so that one person cannot outweigh a crowd.
	weight float64
}

// surroundings is what the neighbours suggest.
type surroundings struct {
	flow     vec     // how those who move alike differ from the person's velocity
	push     outline // away from where others will be, for a personal space of 1
	crowding float64 // about the number of people within 2 m
	// company runs from 0 for a lone walker to 1. The next three are means over the companions, relative to the person.
	company                            float64
	theirOffset, theirPace, theirRoute vec
}

// pace is the unit in which changes of velocity are measured, in m/s: faster people stray farther.
func (l *lesson) pace() float64 { return 0.4 + 0.6*l.velocity.Len() }

// ahead is the person's heading.
func (l *lesson) ahead() vec {
	if heading := l.velocity.Unit(); heading != (vec{}) {
		return heading
	}
	return vec{X: 1}
}

// A level's proposal is half faded in once this many people have moved like the one who is forecast.
const (
	peopleForParameters = 2
	peopleForNetwork    = 6
)

func (l *lesson) earned(half float64) float64 { return l.familiar / (l.familiar + half) }

// crowd is everyone in a frame, with the sampler's guess for them.
type crowd struct {
	knots  knots
	people []lesson
	index  sfm.Index
}

func newCrowd(o data.Observation, guesses data.Forecast, k knots) *crowd {
	const radius = 4 // m
	c := &crowd{knots: k, people: make([]lesson, len(o.People))}
	for i, p := range o.People {
		l := &c.people[i]
		l.time, l.position = o.Time, p.Past.Last()
		l.latest = p.Past.MeanVelocity(2, o.Step)
		l.velocity = p.Past.MeanVelocity(4, o.Step)
		l.longer = p.Past.MeanVelocity(7, o.Step)
		l.guess = k.outlineOf(l.position, guesses[i].Samples[0])
	}
	c.index.Reset(sfm.Present(o.People), radius)
	return c
}

// lessonOf returns the start of a person's lesson. found is scratch memory.
func (c *crowd) lessonOf(person int, found *[]sfm.Neighbour) *lesson {
	const mostNeighbours = 10
	l := c.people[person]
	*found = c.index.Nearest(*found, l.position, person, mostNeighbours, nil)
	c.addFlow(&l, *found)
	c.addCompany(&l, *found)
	c.addPush(&l, *found)
	return &l
}

// bell is a Gaussian bump of height 1.
func bell(distance, width float64) float64 {
	return math.Exp(-distance * distance / (2 * width * width))
}

func (c *crowd) addFlow(l *lesson, neighbours []sfm.Neighbour) {
	const (
		reach, crowdingReach = 2, math.Sqrt2 // m
		likeness             = 0.5           // paces
		ownWeight            = 0.5
	)
	total := ownWeight
	for _, n := range neighbours {
		difference := c.people[n.Index].velocity.Sub(l.velocity)
		weight := bell(n.Distance, reach) * bell(difference.Len(), likeness*l.pace())
		l.flow = l.flow.Add(difference.Scale(weight))
		l.crowding += bell(n.Distance, crowdingReach)
		total += weight
	}
	l.flow = l.flow.Scale(1 / total)
}

func (c *crowd) addCompany(l *lesson, neighbours []sfm.Neighbour) {
	const (
		reach     = 1   // m
		likeness  = 0.3 // paces
		ownWeight = 0.3
		knot      = 3 // at which routes are compared
	)
	total := ownWeight
	var offset, pace, route vec
	for _, n := range neighbours {
		other := &c.people[n.Index]
		weight := bell(n.Distance, reach) * bell(other.longer.Dist(l.longer), likeness*l.pace())
		offset = offset.Add(other.position.Sub(l.position).Scale(weight))
		pace = pace.Add(other.velocity.Sub(l.velocity).Scale(weight))
		route = route.Add(other.guess[knot].Sub(l.guess[knot]).Scale(weight / c.knots.seconds[knot]))
		total += weight
	}
	l.company = 1 - ownWeight/total
	l.theirOffset = offset.Scale(1 / total)
	l.theirPace = pace.Scale(1 / total)
	l.theirRoute = route.Scale(1 / total)
}

// addPush sums, along the guess, a step away from everyone whose own guess comes near.
func (c *crowd) addPush(l *lesson, neighbours []sfm.Neighbour) {
	const reach, stride = 0.6, 0.3 // m; a share of the offset
	for _, n := range neighbours {
		other := &c.people[n.Index]
		var pushed vec
		for k := range l.push {
			offset := l.position.Sub(other.position).Add(l.guess[k]).Sub(other.guess[k])
			pushed = pushed.Add(offset.Scale(stride * bell(offset.Len(), reach)))
			l.push[k] = l.push[k].Add(pushed)
		}
	}
}
