package site

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// surroundings is what a person's neighbours suggest.
type surroundings struct {
	flow     vec     // m/s, how those who move alike differ from the person's velocity
	push     outline // away from where others will be, for a personal space of 1
	crowding float64 // about the number of people within 2 m
	company  float64 // from 0 for a lone walker, towards 1 for someone with close companions

	// These are means over the companions, less the person's own.
	theirOffset   vec // m, of their positions
	theirVelocity vec // m/s
	theirRoute    vec // m/s, of the mean velocities along their best guesses
}

// crowd is everyone in a frame, with the goal sampler's best guess for them.
type crowd struct {
	knots  knots
	people []lesson // with only their own motion and best guess filled in
	index  sfm.Index
}

func newCrowd(o data.Observation, guesses data.Forecast, k knots) *crowd {
	const radius = 4 // m, within which someone is a neighbour

	c := &crowd{knots: k, people: make([]lesson, len(o.People))}
	for i, p := range o.People {
		l := &c.people[i]
		l.time = o.Time
		l.position = p.Past.Last()
		l.latest = p.Past.MeanVelocity(latestSteps, o.Step)
		l.velocity = p.Past.MeanVelocity(velocitySteps, o.Step)
		l.longer = p.Past.MeanVelocity(longerSteps, o.Step)
		l.guess = k.outlineOf(l.position, guesses[i].Samples[0])
	}
	c.index.Reset(sfm.Present(o.People), radius)
	return c
}

// lessonOf returns the start of a person's lesson, with their surroundings. found is scratch memory.
func (c *crowd) lessonOf(person int, found *[]sfm.Neighbour) *lesson {
	const mostNeighbours = 10 // which bounds the work in a dense crowd

	l := c.people[person]
	*found = c.index.Nearest(*found, l.position, person, mostNeighbours, nil)
	c.addFlow(&l, *found)
	c.addCompany(&l, *found)
	c.addPush(&l, *found)
	return &l
}

// bell is a Gaussian bump of height 1, whose standard deviation is width.
func bell(distance, width float64) float64 {
	return math.Exp(-distance * distance / (2 * width * width))
}

// addFlow sets a lesson's flow and crowding. A neighbour counts for more the nearer they are, and the more alike.
func (c *crowd) addFlow(l *lesson, neighbours []sfm.Neighbour) {
	const (
		reach         = 2          // m
		likeness      = 0.5        // paces by which velocities may differ
		ownWeight     = 0.5        // of the person themself, which draws the flow to zero among few neighbours
		crowdingReach = math.Sqrt2 // m; such a bell has the volume of a disc of radius 2 m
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

// addCompany sets what a lesson knows of companions: neighbours who are close, and have long moved alike.
func (c *crowd) addCompany(l *lesson, neighbours []sfm.Neighbour) {
	const (
		reach     = 1   // m
		likeness  = 0.3 // paces by which velocities may differ
		ownWeight = 0.3 // of the person themself, which draws the means to zero for a lone walker
	)
	total := ownWeight
	var offset, velocity, route vec
	for _, n := range neighbours {
		other := &c.people[n.Index]
		weight := bell(n.Distance, reach) * bell(other.longer.Dist(l.longer), likeness*l.pace())
		parting := other.guess[lateKnot].Sub(l.guess[lateKnot])

		offset = offset.Add(other.position.Sub(l.position).Scale(weight))
		velocity = velocity.Add(other.velocity.Sub(l.velocity).Scale(weight))
		route = route.Add(parting.Scale(weight / c.knots.seconds[lateKnot]))
		total += weight
	}

	l.company = 1 - ownWeight/total
	l.theirOffset = offset.Scale(1 / total)
	l.theirVelocity = velocity.Scale(1 / total)
	l.theirRoute = route.Scale(1 / total)
}

// addPush sums, along the best guess, a step away from everyone whose own best guess comes near.
func (c *crowd) addPush(l *lesson, neighbours []sfm.Neighbour) {
	const (
		reach  = 0.6 // m
		stride = 0.3 // the share of the offset between the two that is stepped away, at each knot
	)
	for _, n := range neighbours {
		other := &c.people[n.Index]
		var pushed vec // so far: someone who has stepped aside stays there
		for knot := range l.push {
			offset := l.position.Sub(other.position).Add(l.guess[knot]).Sub(other.guess[knot])
			pushed = pushed.Add(offset.Scale(stride * bell(offset.Len(), reach)))
			l.push[knot] = l.push[knot].Add(pushed)
		}
	}
}
