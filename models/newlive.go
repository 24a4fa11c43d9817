package models

import (
	"cmp"
	"fmt"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/data/link"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/models/internal/region"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
)

// LiveOptions describe a live predictor. The zero value is `footfall predict --stream` with no flags.
type LiveOptions struct {
	// Model is a name from [All]. The default is online, the only one that learns the place.
	Model string
	// Checkpoint is the built-in one by default.
	Checkpoint *checkpoints.Checkpoint
	Options
	// Window has its zero fields filled in by [Model.Window].
	Window Window
	// Samples is the paths for each person, from 1 to 10,000. The default is one, the single best forecast.
	// More show more of where someone may go, and take longer.
	Samples int
	// Seed, 1 by default, fixes the samples and the learning: the same frames then give the same answers.
	Seed *uint64
	// Map holds the walls and obstacles. Without one, all the ground is walkable.
	Map *data.Map

	// Coverage, if set, adds regions that hold a person with this probability, from 0.05 to 0.999.
	// A higher one gives larger regions.
	Coverage float64
	// KeepHidden goes on forecasting someone who is out of view, for 0 (the default) to 2 s.
	// Longer bridges more gaps, and keeps someone who has left for longer too.
	KeepHidden float64

	// Gate, in m, is how far a detection may be from where a track is expected, and still be linked to it.
	// It is positive, and 1.5 by default. Wider follows faster people, and confuses more. See [link.Linker].
	Gate float64
	// MaxAge, in s, is how long a track outlives its last detection. It is positive, and 1.3 by default.
	// Longer bridges more gaps, and lets an old track take a newcomer's detections.
	MaxAge float64

	// Explain adds each person's group and fit to the answers.
	Explain bool
	// NoAdapt learns nothing, of the place or of the regions. A site that the checkpoint has learned is still used.
	NoAdapt bool

	// These each leave out a level of online's learning, to measure what it adds.
	NoNetwork bool // the network, which learns from motion and neighbours
	NoMemory  bool // the memory of what was missed at each spot
	NoPerson  bool // each person's own habits, over their whole stay
}

// NewLive returns a live predictor.
func NewLive(o LiveOptions) (*Live, error) {
	const defaultSeed = 1

	m, c, err := resolve(cmp.Or(o.Model, "online"), o.Checkpoint)
	if err != nil {
		return nil, err
	}
	o.Checkpoint = c
	o.Window, err = m.Window(c, o.Window)
	if err != nil {
		return nil, err
	}
	seed := uint64(defaultSeed)
	if o.Seed != nil {
		seed = *o.Seed
	}

	l := &Live{
		options: o,
		request: data.Request{Steps: o.Window.Horizon, Samples: o.Samples, Seed: seed},
		linker:  link.Linker{Gate: o.Gate, MaxAge: o.MaxAge},
		stream: data.Stream{
			Step:        o.Window.Step,
			Observed:    o.Window.Observed,
			Map:         o.Map,
			SensorNoise: o.SensorNoise,
		},
		mindsWalls: !m.ignoresMap,
	}
	if err := l.checkOptions(); err != nil {
		return nil, err
	}
	if err := l.assemble(m); err != nil {
		return nil, err
	}
	return l, nil
}

// checkOptions tries an empty frame on a copy of the stream, so that a mistake shows now and not in every answer.
// It also fills in the request's defaults.
func (l *Live) checkOptions() error {
	if hidden := l.options.KeepHidden; !(hidden >= 0 && hidden <= data.MaxHidden) {
		return fmt.Errorf("hidden people can be kept for 0 to %v s, not %v", data.MaxHidden, hidden)
	}

	trial := l.stream
	nobody, err := trial.Observe(0, nil)
	if err != nil {
		return err
	}
	l.request, err = l.request.Resolve(nobody)
	return err
}

// assemble builds the model's predictor, and whatever learns beside it.
func (l *Live) assemble(m Model) (err error) {
	l.predictor, err = m.build(l.options.Checkpoint, l.options.Options)
	if err != nil {
		return err
	}
	if m.Adapts {
		if err := l.watchSite(); err != nil {
			return err
		}
	}
	if l.options.Coverage != 0 {
		if err := l.watchRegions(); err != nil {
			return err
		}
	}
	if m.follow != nil {
		l.predictor = m.follow(l.predictor)
	}
	return nil
}

// watchSite puts a learner between the goal sampler and the energy, if there is a goal sampler.
func (l *Live) watchSite() (err error) {
	p := l.predictor.(energy.Predictor)
	o := l.options

	var learned *site.Site
	switch sampler := p.Guide.(type) {
	case nil:
		return nil
	case *site.Site: // the checkpoint has learned one already
		learned = sampler
	case nsp.Predictor:
		if o.NoAdapt {
			return nil
		}
		learned, err = site.Load(o.Checkpoint, siteSampler(sampler), l.request.Seed)
		if err != nil {
			return err
		}
	}

	levels := site.Levels{NoNetwork: o.NoNetwork, NoMemory: o.NoMemory, NoPerson: o.NoPerson}
	l.learner, err = site.NewLearner(learned, levels, o.NoAdapt, l.request.Seed)
	p.Guide = l.learner
	l.predictor = p
	return err
}

// watchRegions sets up the drawing of regions, from the checkpoint's calibration.
func (l *Live) watchRegions() error {
	o := l.options
	if err := region.CheckCoverage(o.Coverage); err != nil {
		return err
	}
	calibration, err := loadCalibration(o.Checkpoint, o.Window.Step)
	if err != nil {
		return err
	}
	l.regions = region.NewWatcher(calibration, o.Coverage, o.NoAdapt)
	return nil
}
