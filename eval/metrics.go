package eval

import (
	"math"
	"slices"
	"time"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// windowScore is one person's errors at one frame, in metres.
type windowScore struct {
	id       string
	steps    int
	density  int // index in densityBands
	ade, fde float64
}

// frameScore holds sums over the people scored at one frame.
type frameScore struct {
	recording *data.Recording
	watched   float64 // s since the recording began, under the live protocol
	windows   []windowScore
	// byStep is the error at each step of the sample with the best ADE, and reached how many people stay that long.
	byStep, reached                          []float64
	jointADE, jointFDE, logLikelihood        float64
	pairs, collisions, trueCollisions        float64
	positions, onObstacles, trulyOnObstacles float64
	regions                                  regionScore
	elapsed                                  time.Duration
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

func (s *Settings) measure(r *data.Recording, o data.Observation, scored []truth, forecast data.Forecast) frameScore {
	score := frameScore{recording: r, byStep: make([]float64, s.Horizon), reached: make([]float64, s.Horizon)}
	jointADE, jointFDE := make([]float64, s.Samples), make([]float64, s.Samples)
	var index sfm.Index
	index.Reset(sfm.Present(o.People), densityRadius)
	var complete []int
	var truths []data.Path
	for _, own := range scored {
		person, truth, p := own.person, own.path, forecast[own.person]
		w, best := windowScore{o.People[person].ID, len(truth), densityBand(&index, o, person), math.Inf(1), math.Inf(1)}, p.Samples[0]
		for k, path := range p.Samples {
			ade, fde := path.Error(truth)
			if jointADE[k], jointFDE[k] = jointADE[k]+ade, jointFDE[k]+fde; ade < w.ade {
				w.ade, best = ade, path
			}
			w.fde = min(w.fde, fde)
			score.onObstacles += onObstacles(o.Map, path[:len(truth)]) * p.Weights[k]
		}
		if s.Oracle == BestSteps {
			best = bestSteps(p.Samples, truth)
			w.ade, _ = best.Error(truth)
		}
		for step, point := range truth {
			score.byStep[step] += point.Dist(best[step])
			score.reached[step]++
		}
		if o.Map != nil {
			score.positions, score.trulyOnObstacles = score.positions+float64(len(truth)), score.trulyOnObstacles+onObstacles(o.Map, truth)
		}
		if s.Samples >= fewestForKDE {
			score.logLikelihood += logLikelihood(p, truth)
		}
		if score.windows = append(score.windows, w); len(truth) == s.Horizon {
			complete, truths = append(complete, person), append(truths, truth)
		}
	}
	score.jointADE, score.jointFDE = slices.Min(jointADE), slices.Min(jointFDE)
	score.pairs, score.trueCollisions = float64(len(truths)*(len(truths)-1)/2), float64(sfm.Collisions(truths))
	paths := make([]data.Path, len(complete))
	for k := range s.Samples {
		for i, person := range complete {
			paths[i] = forecast[person].Samples[k]
		}
		score.collisions += float64(sfm.Collisions(paths)) / float64(s.Samples)
	}
	return score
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

const fewestForKDE = 3

// logLikelihood is the mean over steps of the truth's log density, per m², under a
// weighted Gaussian kernel estimate with Scott's bandwidth (Ivanovic and Pavone, 2019).
func logLikelihood(p data.Prediction, truth data.Path) (mean float64) {
	const floor, leastVariance = -20, 1e-4 // an outlier's cost; m², for samples that coincide
	squares := 0.0
	for _, w := range p.Weights {
		squares += w * w
	}
	bandwidth := math.Cbrt(squares) / max(1-squares, 1e-3) // n_eff^(−1/3), and Bessel's correction
	for t, point := range truth {
		var centre data.Vec
		for k, path := range p.Samples {
			centre = centre.Add(path[t].Sub(point).Scale(p.Weights[k]))
		}
		xx, xy, yy := leastVariance, 0.0, leastVariance
		for k, path := range p.Samples {
			d, w := path[t].Sub(point).Sub(centre), bandwidth*p.Weights[k]
			xx, xy, yy = xx+w*d.X*d.X, xy+w*d.X*d.Y, yy+w*d.Y*d.Y
		}
		determinant, density := max(xx*yy-xy*xy, leastVariance*leastVariance), 0.0
		for k, path := range p.Samples {
			d := path[t].Sub(point)
			density += p.Weights[k] * math.Exp(-max(0, yy*d.X*d.X-2*xy*d.X*d.Y+xx*d.Y*d.Y)/(2*determinant))
		}
		mean += max(floor, math.Log(density/(2*math.Pi*math.Sqrt(determinant)))) / float64(len(truth))
	}
	return mean
}
