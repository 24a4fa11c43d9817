package site

import "github.com/footfall/footfall/data"

// study does a frame's share of the slow work: refitting, and training the network.
//
// With several frames to a step, it leaves alone the frame that takes
// lessons, which has the most to do already, and shares the work among the rest.
func (l *Learner) study(o data.Observation) error {
	const (
		peoplePerStep = 4   // in view, for each step of training that is allowed; it keeps up with their lessons
		fast          = 0.3 // of a step between frames, below which the work is shared
	)
	allowed := 1 + len(o.People)/peoplePerStep
	interval := (o.Time - l.watchedAt) / o.Step // in steps
	l.watchedAt = o.Time

	if interval < fast {
		if l.lessonsDue(o) {
			return nil
		}
		// A step has 1/interval frames, and all but one of them share its allowance.
		allowed = 1 + int(float64(allowed)*interval/(1-interval))
	}

	l.refit()
	return l.train(allowed)
}

// refit runs the next refit that is due. They all become due once the
// lessons have grown by a twentieth: often at first, and then at a steady pace.
func (l *Learner) refit() {
	const (
		lessonsPerNew = 20  // recent lessons, for each new one that is waited for
		fewestNew     = 4   // lessons
		mostNew       = 100 // lessons
	)
	enough := min(max(len(l.recent)/lessonsPerNew, fewestNew), mostNew)
	if l.kept-l.keptAtRefit >= enough {
		// In a crowd the lessons can come so fast that the last refits have not each had their frame.
		for l.refitsDue > 0 {
			l.runRefit()
		}
		l.keptAtRefit = l.kept
		l.refitsDue = len(refits)
	}
	if l.refitsDue > 0 {
		l.runRefit()
	}
}

func (l *Learner) runRefit() {
	next := refits[len(refits)-l.refitsDue]
	next(l.Site, l.rng)
	l.refitsDue--
}

// train takes the steps that are owed, up to those allowed in one frame.
func (l *Learner) train(allowed int) error {
	for ; allowed > 0 && l.owedSteps >= 1; allowed-- {
		if err := l.trainer.step(l.seed); err != nil {
			return err
		}
		l.owedSteps--
	}
	return nil
}
