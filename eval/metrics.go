package eval

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// windowScore is one person's errors at one frame, in metres.
type windowScore struct {
	id       string
	steps    int
	density  int // index in densityBands
	ade, fde float64
	// drawnADE and drawnFDE are what as many draws by weight would score, on average.
	drawnADE, drawnFDE float64
}

// frameScore holds sums over the people scored at one frame.
type frameScore struct {
	recording *data.Recording
	time      float64 // ticks
	watched   float64 // s since the recording began, under the live protocol
	windows   []windowScore
	// byStep is the error at each step of the sample with the best ADE, and reached how many people stay that long.
	byStep, reached                          []float64
	jointADE, jointFDE, logLikelihood        float64
	pairs, collisions, trueCollisions        float64
	positions, onObstacles, trulyOnObstacles float64
	// kdeNLL is summed over the kdeWindows for which it is defined.
	kdeNLL     float64
	kdeWindows int
	weighted   bool // someone's samples differ in weight
	colliding  collidingShares
	regions    regionScore
	elapsed    time.Duration
}

// scale turns metres into a result's unit.
func (f *frameScore) scale(unit string) float64 {
	if unit == "px" {
		return 1 / f.recording.Table.MetresPerPixel
	}
	return 1
}

// truth is where one person of an observation really went.
type truth struct {
	person int
	path   data.Path
}

// measure scores the forecast of one frame, whose time is in the recording's ticks.
func (s *Settings) measure(r *data.Recording, time float64, o data.Observation, scored []truth, forecast data.Forecast) frameScore {
	score := frameScore{recording: r, time: time, byStep: make([]float64, s.Horizon), reached: make([]float64, s.Horizon)}
	var index sfm.Index
	index.Reset(sfm.Present(o.People), densityRadius)
	// By sample: one person's errors, and their sums over everyone.
	ades := make([]float64, s.Samples)
	fdes := make([]float64, s.Samples)
	jointADE := make([]float64, s.Samples)
	jointFDE := make([]float64, s.Samples)
	for _, own := range scored {
		p := forecast[own.person]
		for k, path := range p.Samples {
			ades[k], fdes[k] = path.Error(own.path)
		}
		floats.Add(jointADE, ades)
		floats.Add(jointFDE, fdes)
		w := windowScore{
			id: o.People[own.person].ID, steps: len(own.path), density: densityBand(&index, o, own.person),
			ade: slices.Min(ades), fde: slices.Min(fdes),
			drawnADE: bestOfDraws(ades, p.Weights), drawnFDE: bestOfDraws(fdes, p.Weights),
		}
		best := p.Samples[floats.MinIdx(ades)]
		if s.Oracle == BestSteps {
			best = bestSteps(p.Samples, own.path)
			w.ade, _ = best.Error(own.path)
		}
		score.windows = append(score.windows, w)
		score.addSteps(best, own.path)
		score.addObstacles(o.Map, p, own.path)
		score.addLikelihood(p, own.path)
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
func bestOfDraws(errors, weights []float64) (expected float64) {
	sorted := slices.Clone(errors)
	order := make([]int, len(errors))
	floats.Argsort(sorted, order)
	worse := 1.0    // the weight of the samples not yet passed
	allWorse := 1.0 // the chance that every draw is one of those
	for rank, k := range order {
		worse = max(worse-weights[k], 0)
		next := math.Pow(worse, float64(len(errors)))
		expected += (allWorse - next) * sorted[rank]
		allWorse = next
	}
	return expected
}

const densityRadius = 1.0 // m

// densityBands are the lowest densities of each band, in other people for each m² around a person.
var densityBands = [...]float64{0, 1, 3}

func densityBand(index *sfm.Index, o data.Observation, person int) (band int) {
	const most = 16
	density := float64(len(index.Nearest(nil, o.People[person].Past.Last(), person, most, nil))) / (math.Pi * densityRadius * densityRadius)
	for band+1 < len(densityBands) && density >= densityBands[band+1] {
		band++
	}
	return band
}

func onObstacles(m *data.Map, path data.Path) (count float64) {
	for _, p := range path {
		if m.At(p) == data.Obstacle {
			count++
		}
	}
	return count
}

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
