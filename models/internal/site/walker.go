package site

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/sketch"
)

// strangerSerial is the serial number of someone who is not being followed. Those who are count from 1.
// People of earlier runs have 0 in the memory, and numbers below this one in the lessons.
const strangerSerial = -1

// walker is one person, followed over their whole stay.
type walker struct {
	serial   int
	arrived  float64 // s, when they were first seen
	seen     float64 // s, when they were last seen
	position vec     // where that was

	course  fadingMean // m/s, their velocity
	walking fadingMean // m/s, their speed while they have walked; only X is used
	stood   float64    // s since they last walked

	// misses is a fading sum of what the other levels missed about them, in m along and across their heading.
	misses     outline
	missWeight float64 // the lessons in that sum, faded likewise

	pending    []*lesson   // awaiting their truth, oldest first
	finished   int         // lessons
	counted    familiarity // what they have added to the site's familiarity
	remembered *lesson     // the last of their lessons that went to the memory
	run        sketch.Run  // their latest positions, for Learner.rows
}

// stranger is someone of whom only the observed past is known.
func stranger(o data.Observation, p data.Person) *walker {
	return &walker{
		serial:  strangerSerial,
		arrived: o.Time - float64(len(p.Past)-1)*o.Step,
		seen:    math.Inf(-1),
	}
}

// fadingMean is a mean in which each value fades with time. The mean is sum/weight.
type fadingMean struct {
	sum    vec
	weight float64
}

// add takes a value with its weight. kept is the share of their weight that the earlier values keep.
func (m *fadingMean) add(value vec, weight, kept float64) {
	m.sum = m.sum.Scale(kept).Add(value.Scale(weight))
	m.weight = m.weight*kept + weight
}

// move takes their next position, and their recent speed in m/s. It returns the lessons that this finishes.
func (w *walker) move(now float64, position vec, speed float64, k knots) (finished []*lesson) {
	const (
		courseMemory  = 8     // s, over which their course fades by a factor of e
		walkingMemory = 30    // s, likewise for their walking speed
		strolling     = 0.375 // m/s, at which someone half counts as walking
		sharpness     = 4     // the power with which standing gives way to walking around that speed
		forgetting    = 2     // 1/s: how soon a walk ends the time stood
	)
	elapsed := now - w.seen
	if elapsed <= 0 {
		return nil
	}

	for _, l := range w.pending {
		w.reveal(l, now, position, k)
	}
	for len(w.pending) > 0 && w.pending[0].known == knotCount {
		finished = append(finished, w.pending[0])
		w.pending = w.pending[1:]
	}

	velocity := position.Sub(w.position).Scale(1 / elapsed)
	standing := 1 / (1 + math.Pow(speed/strolling, sharpness)) // 1 at rest, and near 0 at a walk
	w.course.add(velocity, elapsed, math.Exp(-elapsed/courseMemory))
	w.walking.add(vec{X: speed}, elapsed*(1-standing), math.Exp(-elapsed/walkingMemory))
	w.stood = (w.stood + elapsed) * math.Pow(standing, forgetting*elapsed)

	w.seen = now
	w.position = position
	return finished
}

// reveal fills in a lesson's truth up to now, on the straight line from their last position to this one.
func (w *walker) reveal(l *lesson, now float64, position vec, k knots) {
	const slack = 1e-3 // s, for rounding in the times

	for ; l.known < knotCount && l.time+k.seconds[l.known] <= now+slack; l.known++ {
		share := (l.time + k.seconds[l.known] - w.seen) / (now - w.seen)
		l.truth[l.known] = w.position.Lerp(position, share).Sub(l.position)
	}
}

// noteMiss takes what the other levels missed in one of their lessons.
func (w *walker) noteMiss(l *lesson, miss outline, k knots) {
	const (
		kept    = 0.96 // of the earlier misses at each lesson, so about the last 25 count
		largest = 0.4  // m for each second ahead, so that one sharp turn does not become a habit
	)
	w.missWeight = kept*w.missWeight + 1
	for i := range miss {
		own := miss[i].TurnBack(l.ahead()).Limit(largest * k.seconds[i])
		w.misses[i] = w.misses[i].Scale(kept).Add(own)
	}
}

// isNews reports whether a lesson is far enough, in place or in time, from their last one in the memory.
// It keeps someone who stands from filling their cell.
func (w *walker) isNews(l *lesson) bool {
	const (
		apart = 0.6 // m
		later = 5   // s
	)
	last := w.remembered
	return last == nil || l.position.Dist(last.position) > apart || l.time-last.time > later
}

// habits is how a person's whole stay differs from their last few steps.
// With no stay the differences are zero, which leaves the forecast to the site.
type habits struct {
	course vec     // m/s, their usual velocity less their present one
	speed  float64 // m/s, their usual walking speed less their present speed
	miss   outline // their usual miss, along the ground's axes
	age    float64 // s since they arrived
	stood  float64 // s since they last walked
}

// habits compares their stay with the moment of a lesson.
func (w *walker) habits(l *lesson) habits {
	const (
		// A short stay is drawn towards no habit, as though this much had been seen that showed none.
		priorSeconds = 2
		priorLessons = 5

		// The differences are limited to these, in m/s.
		largestCourse = 1
		largestSpeed  = 0.3
	)
	h := habits{age: l.time - w.arrived, stood: w.stood}
	if w.course.weight > 0 {
		usual := w.course.sum.Scale(1 / w.course.weight)
		h.course = usual.Sub(l.longer).Limit(largestCourse)
	}

	faster := (w.walking.sum.X - l.velocity.Len()*w.walking.weight) / (w.walking.weight + priorSeconds)
	h.speed = min(max(faster, -largestSpeed), largestSpeed)
	h.miss = w.misses.turned(l.ahead()).times(1 / (w.missWeight + priorLessons))
	return h
}

// propose has the person return to their own course and speed, and be missed as before.
func (h *habits) propose(l *lesson, k knots) {
	const (
		courseShare = 0.5 // of the way back to their course
		slow        = 0.3 // m/s, below which the change of speed fades out: someone who stands has no heading
	)
	earned := l.earned(peopleForParameters)
	turn := h.course.Scale(earned * courseShare)
	speedUp := l.velocity.Scale(earned * h.speed / (l.velocity.Len() + slow))

	l.proposals[byOwnCourse] = k.drift(turn)
	l.proposals[byOwnSpeed] = k.drift(speedUp)
	l.proposals[byOwnMisses] = h.miss.times(earned)
}
