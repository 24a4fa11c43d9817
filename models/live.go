package models

import (
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/data/link"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/models/internal/intake"
	"github.com/footfall/footfall/models/internal/region"
	"github.com/footfall/footfall/models/internal/site"
)

// Live turns a sensor's frames into forecasts, and learns from what then happens. It is not safe for concurrent use.
type Live struct {
	options LiveOptions  // with the checkpoint and the window filled in
	request data.Request // what is asked of the predictor in each frame

	// A frame passes through these in turn.
	clock     intake.Clock
	linker    link.Linker
	units     intake.Units
	tracks    intake.Tracks
	stream    data.Stream
	learner   *site.Learner // nil if there is no site
	predictor eval.Predictor
	regions   *region.Watcher // nil without a coverage

	mindsWalls         bool // whether paths that were steered must be kept out of walls
	warnedOfUnmeasured bool // of a position that is not finite
}

// Predict takes the next frame and forecasts everyone in it. A frame that is refused, such as a late one, is left out.
func (l *Live) Predict(f Frame) (Answer, error) {
	m, err := l.admit(f)
	if err != nil {
		return Answer{}, err
	}
	regions, best, err := l.drawRegions(m, f.Robot)
	if err != nil {
		return Answer{}, err
	}

	// If the regions needed the single best forecast, and no more is asked for, it is not made twice.
	forecast := best
	if forecast == nil || l.request.Samples > 1 {
		forecast, err = l.forecast(m, f.Robot, l.request)
		if err != nil {
			return Answer{}, err
		}
	}

	a := Answer{Step: m.seen.Step, People: make([]Person, len(forecast)), Warnings: m.warnings}
	for i, track := range m.tracks {
		p := &a.People[i]
		p.Sighting = data.Sighting{ID: track.ID, Position: track.Position}
		p.Prediction = forecast[i]
		p.Regions = regions[i]
		p.Age = f.Time - track.Began
		p.Hidden = f.Time - track.Seen
		if p.Hidden > 0 {
			p.Position = m.seen.People[i].Past.Last()
		}
	}
	if l.options.Explain {
		l.explain(m.seen, a.People)
	}
	return a, nil
}

// drawRegions returns everyone's regions, and the single best forecast that they lie around.
// Without a coverage, both are empty.
func (l *Live) drawRegions(m moment, robot *Robot) (regions [][]data.Region, best data.Forecast, err error) {
	if l.regions == nil {
		return make([][]data.Region, len(m.tracks)), nil, nil
	}

	single := l.request
	single.Samples = 1
	best, err = l.forecast(m, robot, single)
	if err != nil {
		return nil, nil, err
	}
	regions, err = l.regions.Around(m.seen, best)
	return regions, best, err
}

// forecast runs the predictor towards any goals, and then moves its paths clear of the robot, which may be nil.
func (l *Live) forecast(m moment, robot *Robot, r data.Request) (data.Forecast, error) {
	goals := goalsOf(m, float64(r.Steps)*m.seen.Step)
	forecast, err := predictToward(l.predictor, m.seen, goals, r)
	if err != nil {
		return nil, err
	}

	if robot != nil {
		robot.clear(m.seen, forecast)
	}
	steered := robot != nil || goals != nil
	if l.mindsWalls && steered { // steering may have bent a path through a wall
		guard.Walls(m.seen, forecast)
	}
	return forecast, nil
}

// explain adds each person's group and, for an energy model, their fit.
func (l *Live) explain(seen data.Observation, people []Person) {
	var groups []int // for each person, the index of a member
	if l.options.Group != nil {
		groups = l.options.Group(seen)
	} else {
		groups = energy.Groups(seen.People, energy.GroupThreshold)
	}

	tracker, hasFits := l.predictor.(*energy.Tracker)
	for i := range people {
		people[i].Group = people[groups[i]].ID
		if hasFits {
			people[i].Fit = &tracker.Fits[i]
		}
	}
}

// Watch takes a frame whose answer is not wanted, for a reader who has fallen behind. It is quicker than
// Predict, and the site learns just the same. It returns what would have been the answer's warnings.
func (l *Live) Watch(f Frame) (warnings []string, err error) {
	m, err := l.admit(f)
	if err == nil && l.learner != nil {
		err = l.learner.Rehearse(m.seen)
	}
	return m.warnings, err
}

// Reset forgets the time and everyone in view, as after a sensor has restarted. What was learned is kept.
func (l *Live) Reset() {
	l.clock = intake.Clock{}
	l.tracks = intake.Tracks{}
	l.linker.Forget()
	l.stream.Forget()
	if follower, follows := l.predictor.(eval.Follower); follows {
		follower.Forget()
	}
	if l.learner != nil {
		l.learner.Forget()
	}
	if l.regions != nil {
		l.regions.Forget()
	}
}

// Play is Predict as an [eval.Player]. ground replaces the map.
func (l *Live) Play(time float64, people []data.Sighting, ground *data.Map) (played eval.Answer, err error) {
	l.stream.Map = ground
	a, err := l.Predict(Frame{Time: time, People: people})

	// Hidden people come last, and are not scored. After an error there is nobody.
	measured := a.People[:min(len(a.People), len(people))]
	for _, p := range measured {
		played.Forecast = append(played.Forecast, p.Prediction)
		if p.Regions != nil {
			played.Regions = append(played.Regions, p.Regions)
		}
	}
	return played, err
}

// Learns reports whether the predictor is learning the place. That needs online, a goal sampler, and no NoAdapt.
func (l *Live) Learns() bool { return l.learner != nil && !l.options.NoAdapt }

// Site returns what has been learned about the place, or the zero value if the predictor has no site.
func (l *Live) Site() Site {
	if l.learner == nil {
		return Site{}
	}
	return summarise(l.learner.Site)
}

// Checkpoint returns the checkpoint that the predictor started from, with all that it has learned
// since, and no ids. Later frames do not change it, so another goroutine may save it.
func (l *Live) Checkpoint() (*checkpoints.Checkpoint, error) {
	if !l.Learns() {
		return l.options.Checkpoint, nil
	}
	c, err := l.learner.Store(l.options.Checkpoint)
	if err == nil && l.regions != nil {
		err = l.regions.Store(c)
	}
	return c, err
}
