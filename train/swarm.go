package train

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy/ssa"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// forecaster is the PredictToward of some model.
type forecaster func(data.Observation, []data.Goal, data.Request) (data.Forecast, error)

// scene is a frame with the truth of those whose future is complete.
type scene struct {
	data.Observation
	goals  []data.Goal // the true end of each complete future
	truths []data.Path // nil unless the past is complete too
}

type scenes []scene

// drawScenes returns a fixed draw of frames from a corpus.
func (r *run) drawScenes(windows *corpus.Corpus) scenes {
	const mostScenes = 200 // all are forecast for each candidate of a search, so more take longer

	rng := rand.New(rand.NewPCG(0, 0))
	all := make(scenes, min(mostScenes, windows.Len()))
	for k := range all {
		recording, window := windows.Draw(rng)
		all[k] = r.sceneAt(recording, int(window.Frame))
	}
	return all
}

func (r *run) sceneAt(recording *data.Recording, frame int) scene {
	o := recording.Observe(frame, r.Model.Observed)
	s := scene{
		Observation: o,
		goals:       make([]data.Goal, len(o.People)),
		truths:      make([]data.Path, len(o.People)),
	}
	for i, person := range o.People {
		truth := recording.Truth(frame, i, r.Model.Horizon)
		if len(truth) != r.Model.Horizon {
			continue
		}
		s.goals[i] = data.Goal{Position: truth.Last(), Known: true}
		if len(person.Past) == r.Model.Observed {
			s.truths[i] = truth
		}
	}
	return s
}

// meanError is the mean distance, in m, of single forecasts from the truth (ADE), with every frame counting the same.
// A model that fails gets the worst score there is.
func (all scenes) meanError(predict forecaster) (total float64) {
	means := make([]float64, len(all))
	err := parallel.For(0, len(all), func(_, k int) (err error) {
		means[k], err = all[k].meanError(predict)
		return err
	})
	if err != nil {
		return math.MaxFloat64
	}

	for _, mean := range means {
		total += mean / float64(len(means))
	}
	return total
}

// meanError is the ADE of those in the scene who have a truth.
func (s *scene) meanError(predict forecaster) (mean float64, err error) {
	steps := 0
	for _, truth := range s.truths {
		steps = max(steps, len(truth))
	}
	forecast, err := predict(s.Observation, s.goals, data.Request{Steps: steps})
	if err != nil {
		return 0, err
	}

	scored := 0.0
	for i, truth := range s.truths {
		if truth != nil {
			ade, _ := forecast[i].Samples[0].Error(truth)
			scored++
			mean += (ade - mean) / scored
		}
	}
	return mean, nil
}

// swarmJob fits a model that has a few parameters and no gradient by salp swarm, to walk from each window's start
// to its true end. The swarm searches the unit box of so many dimensions, and at maps a point of that to a model.
func swarmJob[M sfm.Steerer](r *run, name string, at func(x []float64) M, dimensions int) job {
	return job{name: name, do: func(ctx context.Context) error {
		r.store = nil
		training := r.drawScenes(r.training)
		cost := func(x []float64) float64 {
			if ctx.Err() != nil { // the search then runs out quickly
				return math.Inf(1)
			}
			return training.meanError(at(x).PredictToward)
		}

		swarm := ssa.Settings{Salps: 12, Rounds: 20}
		best, _ := ssa.Minimise(cost, dimensions, swarm, rand.New(rand.NewPCG(r.Seed, 0)))
		if ctx.Err() != nil {
			return r.interrupted(r.save(true))
		}

		loss := r.drawScenes(r.validation).meanError(at(best).PredictToward)
		r.record(checkpoints.Score{Stage: name, Value: loss})
		return checkpoints.SetSettings(r.checkpoint, name, at(best))
	}}
}

// logRange is the values that a parameter is searched over, evenly in their logarithm.
type logRange struct{ low, high float64 }

// at takes 0 to the low end and 1 to the high one.
func (r logRange) at(x float64) float64 { return r.low * math.Pow(r.high/r.low, x) }

// The coordinates of the search for [sfm.Helbing].
const (
	helbingTauAt = iota
	helbingStrengthAt
	helbingRangeAt
	helbingBehindAt
	helbingDimensions
)

// helbingAt leaves contact and noise at their defaults, since walkers hardly ever touch.
func helbingAt(x []float64) sfm.Helbing {
	h := sfm.DefaultHelbing()
	h.Tau = logRange{low: 0.2, high: 3}.at(x[helbingTauAt])            // s
	h.Strength = logRange{low: 0.02, high: 5}.at(x[helbingStrengthAt]) // m/s²
	h.Range = logRange{low: 0.08, high: 1}.at(x[helbingRangeAt])       // m
	h.Behind = x[helbingBehindAt]                                      // a share
	return h
}

// The coordinates of the search for [orca.Params].
const (
	orcaRadiusAt = iota
	orcaHorizonAt
	orcaWallHorizonAt
	orcaDimensions
)

func orcaAt(x []float64) orca.Params {
	return orca.Params{
		Radius:      logRange{low: 0.05, high: 0.4}.at(x[orcaRadiusAt]),   // m
		Horizon:     logRange{low: 0.4, high: 5}.at(x[orcaHorizonAt]),     // s
		WallHorizon: logRange{low: 0.4, high: 3}.at(x[orcaWallHorizonAt]), // s
	}
}
