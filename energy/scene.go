package energy

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// snapshot is a crowd at one moment.
type snapshot struct {
	positions, velocities []vec
	groups                []int
	ground                *data.Map
	index                 sfm.Index
	// In a causal scene, these are what the pasts up to that moment suggest. The speeds are by group.
	intents     []intent
	groupSpeeds []float64
}

// absent is where a snapshot puts someone who had not yet appeared: far from everyone, and from each other.
func absent(i int) vec { return vec{X: 1e10 + 100*float64(i)} }

// body is someone near a person, or a point of an obstacle.
type body struct {
	position, velocity  vec
	person              int32
	companion, obstacle bool
}

// around appends the bodies that a person at a place senses: people, and then obstacles.
func (s *snapshot) around(bodies []body, person int, at vec, found *[]sfm.Neighbour) []body {
	*found = s.index.Nearest(*found, at, person, mostPeople, nil)
	for _, n := range *found {
		bodies = append(bodies, body{
			position: s.positions[n.Index], velocity: s.velocities[n.Index],
			person: int32(n.Index), companion: s.groups[n.Index] == s.groups[person],
		})
	}
	const obstacleRadius = 1.5 // m
	first := len(bodies)
	for edge := range s.ground.Edges(at, obstacleRadius) {
		bodies = append(bodies, body{position: edge, obstacle: true})
		for i := len(bodies) - 1; i > first && edge.Dist(at) < bodies[i-1].position.Dist(at); i-- {
			bodies[i], bodies[i-1] = bodies[i-1], bodies[i]
		}
		bodies = bodies[:min(len(bodies), first+mostObstacles)]
	}
	return bodies
}

// place sets the parts of a situation that depend on where the person is and how they move.
func (s *situation) place(at, velocity vec, bodies []body) {
	s.position, s.velocity = at, velocity
	s.attraction, s.others, s.people = vec{}, s.others[:0], 0
	for i := range bodies {
		b := &bodies[i]
		offset := at.Sub(b.position)
		distance := offset.Len()
		away := offset.Scale(1 / (distance + 1e-9))
		s.others = append(s.others, other{away, distance, b.velocity, b.person, b.companion})
		if !b.obstacle {
			s.people++
		}
		if b.companion {
			alignment := velocity.Dot(b.velocity) / (math.Sqrt(velocity.Dot(velocity)*b.velocity.Dot(b.velocity)) + 1e-9)
			s.attraction = s.attraction.Add(away.Scale(alignment))
		}
	}
}

// intent is where a person wants to go and how fast.
type intent struct {
	heading vec
	speed   float64
}

// groupSpeeds returns, by group, the mean desired speed (equation 21) and the number of members.
func groupSpeeds(groups []int, intents []intent) (speeds []float64, sizes []int) {
	speeds, sizes = make([]float64, len(groups)), make([]int, len(groups))
	averageSpeeds(speeds, sizes, groups, intents)
	return speeds, sizes
}

// averageSpeeds is groupSpeeds in the caller's memory.
func averageSpeeds(speeds []float64, sizes, groups []int, intents []intent) {
	clear(speeds)
	clear(sizes)
	for i, g := range groups {
		sizes[g]++
		speeds[g] += (intents[i].speed - speeds[g]) / float64(sizes[g])
	}
}

// scene is an observation, prepared for fitting.
type scene struct {
	data.Observation
	groups  []int
	intents []intent // as the pasts suggest
	// Both by group.
	groupSpeeds []float64
	groupSizes  []int
	// history[k] is the crowd k steps ago.
	history []snapshot
	// causal gives each observed step the intent that was known before it, as a forecast has.
	// Otherwise it has the intent that hindsight suggests, as in the paper.
	causal bool
}

func newScene(o data.Observation, groups []int, causal bool) *scene {
	sc, longest := &scene{Observation: o, groups: groups, causal: causal, intents: make([]intent, len(o.People))}, 1
	for i, p := range o.People {
		sc.intents[i], longest = observedIntent(p.Past, o.Step), max(longest, len(p.Past)-1)
	}
	sc.groupSpeeds, sc.groupSizes = groupSpeeds(groups, sc.intents)
	sc.history = make([]snapshot, longest)
	for ago := range sc.history {
		s := &sc.history[ago]
		*s = snapshot{positions: make([]vec, len(o.People)), velocities: make([]vec, len(o.People)), groups: groups, ground: o.Map}
		for i, p := range o.People {
			if at := len(p.Past) - 1 - ago; at >= 0 {
				s.positions[i], s.velocities[i] = p.Past[at], p.Past.Velocity(at, o.Step)
			} else {
				s.positions[i] = absent(i)
			}
		}
		s.index.Reset(s.positions, senseRadius)
		if causal {
			s.recallIntents(o, ago)
		}
	}
	return sc
}

// recallIntents sets the intents of some steps ago. Someone with no velocity yet takes the first that they showed.
func (s *snapshot) recallIntents(o data.Observation, ago int) {
	s.intents = make([]intent, len(o.People))
	for i, p := range o.People {
		known := max(len(p.Past)-ago, min(2, len(p.Past)))
		s.intents[i] = observedIntent(p.Past[:known], o.Step)
	}
	s.groupSpeeds, _ = groupSpeeds(s.groups, s.intents)
}

// recency is how much less each earlier step counts towards the observed intent.
const recency = 0.7

// observedIntent is the weighted mean of the past velocities: equations 20 and 30.
// Averaging vectors, not speeds, keeps the jitter of someone standing from becoming a walk.
func observedIntent(past data.Path, step float64) intent {
	var sum vec
	total := 1e-9
	for i, weight := len(past)-1, 1.0; i > 0; i, weight = i-1, weight*recency {
		sum, total = sum.Add(past.Velocity(i, step).Scale(weight)), total+weight
	}
	return intent{sum.Unit(), sum.Len() / total}
}

// move is one observed step: a situation, and the velocity that the person then took.
type move struct {
	situation
	bodies []body
	taken  vec
}

// moves returns a person's observed steps, each from its true state (equation 22).
func (sc *scene) moves(person int) []move {
	past, group := sc.People[person].Past, sc.groups[person]
	const most = mostPeople + mostObstacles + 1
	moves := make([]move, max(0, len(past)-2))
	bodies, others, found := make([]body, len(moves)*most), make([]other, len(moves)*most), make([]sfm.Neighbour, 0, most)
	for i := range moves {
		m, at := &moves[i], past[i+1]
		m.situation = situation{
			heading: past.Last().Sub(at).Unit(), speed: sc.intents[person].speed,
			groupSpeed: sc.groupSpeeds[group], inGroup: sc.groupSizes[group] > 1, others: others[i*most:][:0:most],
		}
		then := &sc.history[len(past)-2-i]
		if sc.causal {
			m.heading, m.speed = then.intents[person].heading, then.intents[person].speed
			m.groupSpeed = then.groupSpeeds[group]
		}
		m.bodies = then.around(bodies[i*most:][:0:most], person, at, &found)
		m.place(at, past.Velocity(i+1, sc.Step), m.bodies)
		m.taken = past.Velocity(i+2, sc.Step)
	}
	return moves
}
