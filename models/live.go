package models

import (
	"cmp"
	"fmt"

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

// LiveOptions describe a live predictor. The zero value is `footfall predict --stream` with no flags.
type LiveOptions struct {
	Model      string                  // online by default
	Checkpoint *checkpoints.Checkpoint // the built-in one by default
	Options
	Window  Window
	Samples int     // for each person; by default one, the single best forecast
	Seed    *uint64 // 1 by default
	Map     *data.Map
	// Coverage, if set, adds regions that hold a person with this probability, from 0.05 to 0.999.
	Coverage float64
	// KeepHidden goes on forecasting someone who is out of view, for up to 2 s.
	KeepHidden float64
	// Gate and MaxAge steer the linking of detections, as in [link.Linker].
	Gate, MaxAge float64
	// Explain adds each person's group and fit to the answers.
	Explain bool
	// NoAdapt learns nothing, of the place or of the regions. A site that the checkpoint has learned is still used.
	NoAdapt bool
	// NoNetwork, NoMemory and NoPerson each leave out a level of online's learning, to measure what it adds.
	NoNetwork, NoMemory, NoPerson bool
}

// Live turns a sensor's frames into forecasts, and learns from what then happens. It is not safe for concurrent use.
type Live struct {
	options LiveOptions
	request data.Request

	// A frame passes through these in turn.
	clock     intake.Clock
	linker    link.Linker
	units     intake.Units
	tracks    intake.Tracks
	stream    data.Stream
	learner   *site.Learner // nil if there is no site
	predictor eval.Predictor
	regions   *region.Watcher // nil without a coverage

	mindsWalls         bool
	warnedOfUnmeasured bool
}

// NewLive returns a live predictor.
func NewLive(o LiveOptions) (*Live, error) {
	m, c, err := resolve(cmp.Or(o.Model, "online"), o.Checkpoint)
	if err != nil {
		return nil, err
	}
	o.Checkpoint = c
	o.Window, err = m.Window(c, o.Window)
	if err != nil {
		return nil, err
	}
	l := &Live{
		options: o, mindsWalls: !m.ignoresMap,
		request: data.Request{Steps: o.Window.Horizon, Samples: o.Samples, Seed: *cmp.Or(o.Seed, new(uint64(1)))},
		linker:  link.Linker{Gate: o.Gate, MaxAge: o.MaxAge},
		stream:  data.Stream{Step: o.Window.Step, Observed: o.Window.Observed, Map: o.Map, SensorNoise: o.SensorNoise},
	}
	if err := l.checkOptions(); err != nil {
		return nil, err
	}
	l.predictor, err = m.build(c, o.Options)
	if err == nil && m.Adapts {
		err = l.watchSite()
	}
	if err == nil && o.Coverage != 0 {
		err = l.watchRegions()
	}
	if err != nil {
		return nil, err
	}
	if m.follow != nil {
		l.predictor = m.follow(l.predictor)
	}
	return l, nil
}

// checkOptions tries an empty frame on a copy of the stream, so that a mistake shows now and not in every answer.
func (l *Live) checkOptions() error {
	if hidden := l.options.KeepHidden; !(hidden >= 0 && hidden <= data.MaxHidden) {
		return fmt.Errorf("hidden people can be kept for 0 to %v s, not %v", data.MaxHidden, hidden)
	}
	trial := l.stream
	nobody, err := trial.Observe(0, nil)
	if err == nil {
		l.request, err = l.request.Resolve(nobody)
	}
	return err
}

func (l *Live) watchRegions() error {
	o := l.options
	if err := region.CheckCoverage(o.Coverage); err != nil {
		return err
	}
	calibration, err := loadCalibration(o.Checkpoint, o.Window.Step)
	if err == nil {
		l.regions = region.NewWatcher(calibration, o.Coverage, o.NoAdapt)
	}
	return err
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
	forecast := best
	if forecast == nil || l.request.Samples > 1 {
		forecast, err = l.forecast(m, f.Robot, l.request)
	}
	if err != nil {
		return Answer{}, err
	}
	a := Answer{Step: m.seen.Step, People: make([]Person, len(forecast)), Warnings: m.warnings}
	for i, track := range m.tracks {
		p := &a.People[i]
		p.Sighting = data.Sighting{ID: track.ID, Position: track.Position}
		p.Prediction, p.Regions = forecast[i], regions[i]
		p.Age, p.Hidden = f.Time-track.Began, f.Time-track.Seen
		if p.Hidden > 0 {
			p.Position = m.seen.People[i].Past.Last()
		}
	}
	if l.options.Explain {
		l.explain(m.seen, a.People)
	}
	return a, nil
}

// drawRegions returns everyone's regions, and the single best forecast that they lie around. Without a coverage, both are empty.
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

func (l *Live) forecast(m moment, robot *Robot, r data.Request) (data.Forecast, error) {
	goals := goalsOf(m, float64(r.Steps)*m.seen.Step)
	forecast, err := predictToward(l.predictor, m.seen, goals, r)
	if err != nil {
		return nil, err
	}
	if robot != nil {
		robot.clear(m.seen, forecast)
	}
	if l.mindsWalls && (robot != nil || goals != nil) { // either may have bent a path through one
		guard.Walls(m.seen, forecast)
	}
	return forecast, nil
}

func (l *Live) explain(seen data.Observation, people []Person) {
	var groups []int
	if l.options.Group != nil {
		groups = l.options.Group(seen)
	} else {
		groups = energy.Groups(seen.People, energy.GroupThreshold)
	}
	tracker, fits := l.predictor.(*energy.Tracker)
	for i := range people {
		people[i].Group = people[groups[i]].ID
		if fits {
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
	for _, p := range a.People[:min(len(a.People), len(people))] {
		played.Forecast = append(played.Forecast, p.Prediction)
		if p.Regions != nil {
			played.Regions = append(played.Regions, p.Regions)
		}
	}
	return played, err
}
