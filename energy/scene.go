package energy

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// scene is an observation, prepared for fitting.
type scene struct {
	data.Observation
	groups      []int      // each person's, as the index of a member
	intents     []intent   // each person's, as their whole past suggests
	groupSpeeds []float64  // m/s, by group: the mean desired speed
	groupSizes  []int      // by group
	history     []snapshot // history[k] is the crowd k steps ago

	// causal gives each observed step the intent that was known before it, as a forecast has.
	// Otherwise it has the intent that hindsight suggests, as in the paper.
	causal bool
}

func newScene(o data.Observation, groups []int, causal bool) *scene {
	sc := &scene{Observation: o, groups: groups, causal: causal, intents: make([]intent, len(o.People))}
	longest := 1 // steps in any past; the present always has a snapshot
	for i, p := range o.People {
		sc.intents[i] = observedIntent(p.Past, o.Step)
		longest = max(longest, len(p.Past)-1)
	}
	sc.groupSpeeds, sc.groupSizes = groupSpeeds(groups, sc.intents)

	sc.history = make([]snapshot, longest)
	for ago := range sc.history {
		s := &sc.history[ago]
		*s = snapshot{
			positions:  make([]vec, len(o.People)),
			velocities: make([]vec, len(o.People)),
			groups:     groups,
			ground:     o.Map,
		}
		for i, p := range o.People {
			if at := len(p.Past) - 1 - ago; at >= 0 {
				s.positions[i] = p.Past[at]
				s.velocities[i] = p.Past.Velocity(at, o.Step)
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

// intent is where a person wants to go and how fast.
type intent struct {
	heading vec     // unit, or zero for someone who has not moved
	speed   float64 // m/s
}

// recency is the weight of an observed step in the intent, as a share of that of the step after it.
// A smaller one follows a turn sooner, and a larger one averages away more noise.
const recency = 0.7

// observedIntent is the weighted mean of the past velocities (equations 20 and 30). step is in s.
// Averaging vectors, not speeds, keeps the jitter of someone standing from becoming a walk.
func observedIntent(past data.Path, step float64) intent {
	var sum vec
	totalWeight := tiny
	weight := 1.0
	for i := len(past) - 1; i > 0; i-- {
		sum = sum.Add(past.Velocity(i, step).Scale(weight))
		totalWeight += weight
		weight *= recency
	}
	return intent{heading: sum.Unit(), speed: sum.Len() / totalWeight}
}

// recallIntents sets the intents of some steps ago. Someone with no velocity yet takes the first that they showed.
func (s *snapshot) recallIntents(o data.Observation, ago int) {
	const pointsForVelocity = 2
	s.intents = make([]intent, len(o.People))
	for i, p := range o.People {
		known := max(len(p.Past)-ago, min(pointsForVelocity, len(p.Past)))
		s.intents[i] = observedIntent(p.Past[:known], o.Step)
	}
	s.groupSpeeds, _ = groupSpeeds(s.groups, s.intents)
}

// groupSpeeds returns, by group, the mean desired speed (equation 21) and the number of members.
func groupSpeeds(groups []int, intents []intent) (speeds []float64, sizes []int) {
	speeds = make([]float64, len(groups))
	sizes = make([]int, len(groups))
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

// move is one observed step: a situation, and the velocity that the person then took.
type move struct {
	situation
	bodies []body // what the situation's others were made from
	taken  vec    // m/s
}

// moves returns a person's observed steps, oldest first. Each starts from where the person really was, not from
// where the steps before it would have been predicted to lead (equation 22), so its situation is worked out only once.
// A move needs a velocity before it, so a past of n points has n − 2.
func (sc *scene) moves(person int) []move {
	const room = mostOthers + 1 // around holds one more for a moment, while it sorts
	past := sc.People[person].Past
	group := sc.groups[person]

	moves := make([]move, max(0, len(past)-2))
	bodies := make([]body, len(moves)*room)
	others := make([]other, len(moves)*room)
	found := make([]sfm.Neighbour, 0, room)
	for i := range moves {
		m := &moves[i]
		at := past[i+1]
		then := &sc.history[len(past)-2-i]

		// With hindsight, the goal is where the person is at present.
		m.situation = situation{
			heading:    past.Last().Sub(at).Unit(),
			speed:      sc.intents[person].speed,
			groupSpeed: sc.groupSpeeds[group],
			inGroup:    sc.groupSizes[group] > 1,
			others:     others[i*room:][:0:room],
		}
		if sc.causal {
			wish := then.intents[person]
			m.heading = wish.heading
			m.speed = wish.speed
			m.groupSpeed = then.groupSpeeds[group]
		}

		m.bodies = then.around(bodies[i*room:][:0:room], person, at, &found)
		m.place(at, past.Velocity(i+1, sc.Step), m.bodies)
		m.taken = past.Velocity(i+2, sc.Step)
	}
	return moves
}
