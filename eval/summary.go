package eval

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/data"
)

// summarise averages the scores of one or more frames into a result.
func (s *Settings) summarise(scores []frameScore) Result {
	r := Result{
		Protocol:    s.Protocol,
		Observed:    s.Observed,
		Horizon:     s.Horizon,
		StepSeconds: scores[0].recording.Step,
		Oracle:      s.Oracle,
		Noise:       s.Noise,
		SocialGAN:   s.SocialGAN,
		Samples:     s.Samples,
		Unit:        unitOf(scores),
	}

	// The later steps divide by the count of windows, which the first one sets.
	r.takeWindows(scores)
	r.bootstrap(r.byPerson(scores))
	r.takeTotals(scores)
	r.takeFrameMeans(scores)
	r.takeDrawn(scores)
	if s.Protocol == Live {
		r.ByPeriod = periods(scores, r.Windows, r.Unit)
	}
	return r
}

// unitOf returns pixels if every recording is of a benchmark that is reported in them, and otherwise metres.
func unitOf(scores []frameScore) string {
	if slices.ContainsFunc(scores, func(f frameScore) bool { return f.recording.Table.MetresPerPixel == 0 }) {
		return metres
	}
	return pixels
}

// takeWindows counts the windows, lists their errors, and sorts them into bands of density.
func (r *Result) takeWindows(scores []frameScore) {
	for _, density := range densityBands {
		r.ByDensity = append(r.ByDensity, Band{Density: density})
	}
	for _, f := range scores {
		scale := f.scale(r.Unit)
		for _, w := range f.windows {
			r.ByWindow = append(r.ByWindow, WindowError{
				Recording: f.recording,
				Time:      f.ticks,
				ID:        w.id,
				ADE:       scale * w.ade,
				FDE:       scale * w.fde,
			})
			band := &r.ByDensity[w.band]
			band.Windows++
			band.ADE += (scale*w.ade - band.ADE) / float64(band.Windows) // a running mean
		}
		r.Windows += len(f.windows)
	}
}

// personScore is one person's share of ADE and FDE: weighted sums in the result's unit, and the weight that they hold.
type personScore struct{ ade, fde, weight float64 }

// byPerson sums each person's windows, and returns the people in order of their first.
//
// Each window has a weight of 1, except under the rolling protocol. There a person's windows
// are averaged by their scored steps, and each person then has a weight of 1.
func (r *Result) byPerson(scores []frameScore) (people []personScore) {
	type identity struct {
		recording *data.Recording
		id        string
	}
	index := map[identity]int{} // in people
	for _, f := range scores {
		scale := f.scale(r.Unit)
		for _, w := range f.windows {
			who := identity{recording: f.recording, id: w.id}
			if _, known := index[who]; !known {
				index[who] = len(people)
				people = append(people, personScore{})
			}

			weight := 1.0
			if r.Protocol == Rolling {
				weight = float64(w.steps)
			}
			person := &people[index[who]]
			person.ade += weight * scale * w.ade
			person.fde += weight * scale * w.fde
			person.weight += weight
		}
	}

	if r.Protocol == Rolling {
		for i, p := range people {
			people[i] = personScore{ade: p.ade / p.weight, fde: p.fde / p.weight, weight: 1}
		}
	}
	return people
}

// add adds another frame's sums to a total. scale is the factor from that frame's metres to the result's unit.
func (f *frameScore) add(other frameScore, scale float64) {
	floats.AddScaled(f.byStep, scale, other.byStep)
	floats.Add(f.reached, other.reached)
	f.jointADE += scale * other.jointADE
	f.jointFDE += scale * other.jointFDE
	f.logLikelihood += other.logLikelihood
	f.kdeNLL += other.kdeNLL
	f.kdeWindows += other.kdeWindows
	f.pairs += other.pairs
	f.collisions += other.collisions
	f.trueCollisions += other.trueCollisions
	f.positions += other.positions
	f.onObstacles += other.onObstacles
	f.trulyOnObstacles += other.trulyOnObstacles
	f.elapsed += other.elapsed
	f.regions.add(other.regions, scale)
}

// takeTotals fills in the metrics that are one sum over all frames divided by another.
func (r *Result) takeTotals(scores []frameScore) {
	const millisecondsASecond = 1e3

	total := frameScore{byStep: make([]float64, r.Horizon), reached: make([]float64, r.Horizon)}
	for _, f := range scores {
		total.add(f, f.scale(r.Unit))
	}

	windows := float64(r.Windows)
	r.JointADE = total.jointADE / windows
	r.JointFDE = total.jointFDE / windows

	pairs := max(total.pairs, 1)
	r.CollisionRate = total.collisions / pairs
	r.TruthCollisionRate = total.trueCollisions / pairs

	r.ByStep = total.byStep
	for t, people := range total.reached {
		r.ByStep[t] /= max(people, 1)
	}
	r.Milliseconds = total.elapsed.Seconds() * millisecondsASecond / float64(len(scores))

	r.takeRegions(total.regions)
	if total.positions > 0 {
		r.OnObstacles = new(total.onObstacles / total.positions)
		r.TruthOnObstacles = new(total.trulyOnObstacles / total.positions)
	}
	if r.Samples >= fewestForKDE {
		r.LogLikelihood = new(total.logLikelihood / windows)
	}
	if total.kdeWindows > 0 {
		r.KDENLL = new(total.kdeNLL / float64(total.kdeWindows))
		r.KDEWindows = total.kdeWindows
	}
}

// takeFrameMeans fills in the metrics in which each frame counts equally, however many people it has.
func (r *Result) takeFrameMeans(scores []frameScore) {
	share := 1 / float64(len(scores))
	for _, f := range scores {
		perPerson := f.scale(r.Unit) / float64(len(f.windows))
		r.JADE += share * perPerson * f.jointADE
		r.JFDE += share * perPerson * f.jointFDE
		r.CRMean += share * f.colliding.mean
		r.CRJADE += share * f.colliding.atBest
		r.TruthCR += share * f.colliding.inTruth
	}
}

// takeDrawn fills in DrawnADE and DrawnFDE, if any samples differ in weight.
// It averages over windows, so it leaves out the rolling protocol, whose ADE is averaged over people.
func (r *Result) takeDrawn(scores []frameScore) {
	if r.Protocol == Rolling || !slices.ContainsFunc(scores, func(f frameScore) bool { return f.weighted }) {
		return
	}

	var ade, fde float64
	for _, f := range scores {
		share := f.scale(r.Unit) / float64(r.Windows)
		for _, w := range f.windows {
			ade += share * w.drawnADE
			fde += share * w.drawnFDE
		}
	}
	r.DrawnADE = &ade
	r.DrawnFDE = &fde
}
