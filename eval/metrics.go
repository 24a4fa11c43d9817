package eval

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// The units of a result.
const (
	metres = "m"
	pixels = "px"
)

// windowScore is one person's errors at one frame, in metres.
type windowScore struct {
	id       string
	steps    int     // how many were scored: under the rolling protocol, it can be fewer than the horizon
	band     int     // index in densityBands
	ade, fde float64 // each of its own best sample
	// drawnADE and drawnFDE are what as many draws by weight would score, on average.
	drawnADE, drawnFDE float64
}

// frameScore holds sums over the people scored at one frame. Distances are in metres.
type frameScore struct {
	recording *data.Recording
	ticks     float64 // the present, by the clock of the recording's table
	watched   float64 // s since the recording began, under the live protocol
	windows   []windowScore

	byStep  []float64 // the error at each step, of each person's sample with the best ADE
	reached []float64 // how many people stay until each step

	// jointADE and jointFDE are each of the one sample that is best for everyone together.
	jointADE, jointFDE float64

	logLikelihood float64
	kdeNLL        float64
	kdeWindows    int  // the windows for which kdeNLL is defined
	weighted      bool // someone's samples differ in weight

	pairs          float64 // of people who stay for the whole horizon
	collisions     float64 // pairs whose bodies overlap, on average over the samples
	trueCollisions float64 // pairs whose bodies overlap in the truth
	colliding      collidingShares

	positions        float64 // true positions, counted only where there is a map
	onObstacles      float64 // forecast positions on obstacles, each counted by its sample's weight
	trulyOnObstacles float64 // true positions on obstacles

	regions regionScore
	elapsed time.Duration // in the predictor
}

// scale returns the factor that turns the frame's metres into a result's unit.
func (f *frameScore) scale(unit string) float64 {
	if unit == pixels {
		return 1 / f.recording.Table.MetresPerPixel
	}
	return 1
}

// truth is where one person of an observation really went.
type truth struct {
	person int       // index in the observation's people
	path   data.Path // from one step after the present, for the horizon or until they leave
}

// measure scores the forecast of one frame, whose time is in the recording's ticks.
func (s *Settings) measure(
	r *data.Recording, ticks float64, o data.Observation, scored []truth, forecast data.Forecast,
) frameScore {
	score := frameScore{
		recording: r,
		ticks:     ticks,
		byStep:    make([]float64, s.Horizon),
		reached:   make([]float64, s.Horizon),
	}
	var index sfm.Index
	index.Reset(sfm.Present(o.People), densityRadius)

	// These are by sample: one person's errors, and their sums over everyone.
	ades := make([]float64, s.Samples)
	fdes := make([]float64, s.Samples)
	jointADE := make([]float64, s.Samples)
	jointFDE := make([]float64, s.Samples)
	for _, own := range scored {
		prediction := forecast[own.person]
		for k, path := range prediction.Samples {
			ades[k], fdes[k] = path.Error(own.path)
		}
		floats.Add(jointADE, ades)
		floats.Add(jointFDE, fdes)

		window := windowScore{
			id:       o.People[own.person].ID,
			steps:    len(own.path),
			band:     densityBand(&index, o, own.person),
			ade:      slices.Min(ades),
			fde:      slices.Min(fdes),
			drawnADE: bestOfDraws(ades, prediction.Weights),
			drawnFDE: bestOfDraws(fdes, prediction.Weights),
		}
		best := prediction.Samples[floats.MinIdx(ades)]
		if s.Oracle == BestSteps {
			best = bestSteps(prediction.Samples, own.path)
			window.ade, _ = best.Error(own.path) // FDE already has the best last step
		}

		score.windows = append(score.windows, window)
		score.addSteps(best, own.path)
		score.addObstacles(o.Map, prediction, own.path)
		score.addLikelihood(prediction, own.path)
	}

	score.jointADE = slices.Min(jointADE)
	score.jointFDE = slices.Min(jointFDE)
	s.measureCollisions(&score, scored, forecast, floats.MinIdx(jointADE))
	return score
}

func (f *frameScore) addSteps(best, truth data.Path) {
	for step, point := range truth {
		f.byStep[step] += point.Dist(best[step])
		f.reached[step]++
	}
}

func (f *frameScore) addObstacles(m *data.Map, p data.Prediction, truth data.Path) {
	if m == nil {
		return
	}
	for k, path := range p.Samples {
		f.onObstacles += onObstacles(m, path[:len(truth)]) * p.Weights[k]
	}
	f.positions += float64(len(truth))
	f.trulyOnObstacles += onObstacles(m, truth)
}

func (f *frameScore) addLikelihood(p data.Prediction, truth data.Path) {
	f.weighted = f.weighted || slices.Min(p.Weights) != slices.Max(p.Weights)
	if len(p.Samples) < fewestForKDE {
		return
	}
	f.logLikelihood += logLikelihood(p, truth)
	if nll, defined := kdeNLL(p.Samples, truth); defined {
		f.kdeNLL += nll
		f.kdeWindows++
	}
}

// bestOfDraws is the expected least error among as many draws as there are samples, by weight and with replacement.
//
// It passes the samples from best to worst. One of them is the best that is drawn if every draw
// is that sample or a worse one, but not every draw is a worse one.
func bestOfDraws(errors, weights []float64) (expected float64) {
	sorted := slices.Clone(errors)
	order := make([]int, len(errors))
	floats.Argsort(sorted, order)

	weightLeft := 1.0 // of the samples not yet passed
	noneBetter := 1.0 // the chance that every draw is one of those
	for rank, k := range order {
		weightLeft = max(weightLeft-weights[k], 0)
		allWorse := math.Pow(weightLeft, float64(len(errors)))
		expected += (noneBetter - allWorse) * sorted[rank]
		noneBetter = allWorse
	}
	return expected
}

// densityRadius, in m, is how far around a person the others are counted.
const densityRadius = 1.0

// densityBands are the lowest densities of each band, in other people for each m² around a person.
var densityBands = [...]float64{0, 1, 3}

// densityBand returns the index in densityBands of the crowd around a person. index holds everyone's present position.
func densityBand(index *sfm.Index, o data.Observation, person int) (band int) {
	const (
		area        = math.Pi * densityRadius * densityRadius // m²
		mostCounted = 16                                      // people; enough to reach the last band
	)
	neighbours := index.Nearest(nil, o.People[person].Past.Last(), person, mostCounted, nil)
	density := float64(len(neighbours)) / area
	for band+1 < len(densityBands) && density >= densityBands[band+1] {
		band++
	}
	return band
}

// onObstacles counts the points of a path that lie on an obstacle.
func onObstacles(m *data.Map, path data.Path) (count float64) {
	for _, p := range path {
		if m.At(p) == data.Obstacle {
			count++
		}
	}
	return count
}

// bestSteps pieces a path together from whichever sample is nearest to the truth at each step.
func bestSteps(samples []data.Path, truth data.Path) data.Path {
	best := slices.Clone(samples[0])
	for _, path := range samples {
		for t, p := range truth {
			if p.Dist(path[t]) < p.Dist(best[t]) {
				best[t] = path[t]
			}
		}
	}
	return best
}
