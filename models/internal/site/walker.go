package site

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/sketch"
)

// strangerSerial is for someone who is not being followed. The memory has 0 for people of earlier runs.
const strangerSerial = -1

// walker is one person, followed over their whole stay.
type walker struct {
	serial        int
	arrived, seen float64 // s
	position      vec     // when last seen

	// course is their mean velocity over the last 8 s or so, and walking their mean speed while they have walked.
	course  fadingMean
	walking fadingMean // in X
	stood   float64    // s since they last walked
	// misses sums what the other levels missed about them, along and across their heading.
	misses     outline
	missWeight float64

	pending  []*lesson // oldest first
	finished int       // lessons
	counted  familiarity
	// remembered is the last of their lessons that went to the memory.
	remembered *lesson
	run        sketch.Run
}

// stranger is someone of whom only the observed past is known.
func stranger(o data.Observation, p data.Person) *walker {
	return &walker{serial: strangerSerial, arrived: o.Time - float64(len(p.Past)-1)*o.Step, seen: math.Inf(-1)}
}

// fadingMean is a mean in which each value fades with time.
type fadingMean struct {
	sum    vec
	weight float64
}

func (m *fadingMean) add(value vec, weight, kept float64) {
	m.sum = m.sum.Scale(kept).Add(value.Scale(weight))
	m.weight = m.weight*kept + weight
}

// move takes their next position, and their recent speed in m/s. It returns the lessons that this finishes.
func (w *walker) move(now float64, position vec, speed float64, k knots) (finished []*lesson) {
	const (
		courseMemory, walkingMemory = 8, 30 // s
		strolling                   = 0.375 // m/s, at which someone half counts as walking
		forgetting                  = 2     // 1/s: how soon a walk ends the time stood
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
	standing := 1 / (1 + math.Pow(speed/strolling, 4))
	w.course.add(position.Sub(w.position).Scale(1/elapsed), elapsed, math.Exp(-elapsed/courseMemory))
	w.walking.add(vec{X: speed}, elapsed*(1-standing), math.Exp(-elapsed/walkingMemory))
	w.stood = (w.stood + elapsed) * math.Pow(standing, forgetting*elapsed)
	w.seen, w.position = now, position
	return finished
}

// reveal fills in the truth up to now, on the straight line from the last position.
func (w *walker) reveal(l *lesson, now float64, position vec, k knots) {
	const slack = 1e-3 // s
	for ; l.known < knotCount && l.time+k.seconds[l.known] <= now+slack; l.known++ {
		share := (l.time + k.seconds[l.known] - w.seen) / (now - w.seen)
		l.truth[l.known] = w.position.Lerp(position, share).Sub(l.position)
	}
}

// noteMiss takes what the other levels missed in one of their lessons.
func (w *walker) noteMiss(l *lesson, miss outline, k knots) {
	const kept, largest = 0.96, 0.4 // a lesson; m/s
	w.missWeight = kept*w.missWeight + 1
	for i := range miss {
		own := miss[i].TurnBack(l.ahead()).Limit(largest * k.seconds[i])
		w.misses[i] = w.misses[i].Scale(kept).Add(own)
	}
}

// habits is how a person's whole stay differs from their last few steps. The site is its prior: with no stay, it is zero.
type habits struct {
	course     vec     // m/s, less their present course
	speed      float64 // m/s, less their present speed
	miss       outline // along the ground's axes
	age, stood float64 // s
}

func (w *walker) habits(l *lesson) habits {
	const (
		priorSeconds, priorLessons  = 2, 5
		largestCourse, largestSpeed = 1, 0.3 // m/s
	)
	h := habits{age: l.time - w.arrived, stood: w.stood}
	if w.course.weight > 0 {
		h.course = w.course.sum.Scale(1 / w.course.weight).Sub(l.longer).Limit(largestCourse)
	}
	h.speed = (w.walking.sum.X - l.velocity.Len()*w.walking.weight) / (w.walking.weight + priorSeconds)
	h.speed = min(max(h.speed, -largestSpeed), largestSpeed)
	h.miss = w.misses.turned(l.ahead()).times(1 / (w.missWeight + priorLessons))
	return h
}

// propose has the person return to their own course and speed, and be missed as before.
func (h *habits) propose(l *lesson, k knots) {
	const courseShare, slow = 0.5, 0.3 // slow is in m/s: someone who stands has no way to speed up along
	earned := l.earned(peopleForParameters)
	l.proposals[byOwnCourse] = k.drift(h.course.Scale(earned * courseShare))
	l.proposals[byOwnSpeed] = k.drift(l.velocity.Scale(earned * h.speed / (l.velocity.Len() + slow)))
	l.proposals[byOwnMisses] = h.miss.times(earned)
}
