package eval

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/data"
)

const replicates = 500

// Result is a predictor's scores. Distances are in Unit.
type Result struct {
	Protocol    Protocol `json:"protocol"`
	Observed    int      `json:"observed"`
	Horizon     int      `json:"horizon"`
	StepSeconds float64  `json:"step_seconds"`
	Oracle      Oracle   `json:"oracle,omitempty"`
	Noise       float64  `json:"noise,omitempty"`
	SocialGAN   bool     `json:"social_gan_filter,omitempty"`
	Windows     int      `json:"windows"`
	People      int      `json:"people"`
	Samples     int      `json:"samples"`
	Unit        string   `json:"unit"`

	ADE float64 `json:"ade"`
	FDE float64 `json:"fde"`
	// The intervals hold 95% of bootstrap replicates over people.
	ADEInterval [2]float64 `json:"ade_interval"`
	FDEInterval [2]float64 `json:"fde_interval"`
	// DrawnADE and DrawnFDE are what as many draws by weight would score, on average. They are nil if all weights are equal.
	DrawnADE *float64 `json:"drawn_ade,omitempty"`
	DrawnFDE *float64 `json:"drawn_fde,omitempty"`

	// JADE and JFDE are the joint errors of Weng et al. (2023): one sample for everyone in a frame, averaged over frames.
	JADE float64 `json:"jade"`
	JFDE float64 `json:"jfde"`
	// Their collision rates are the share of a frame's people who come within 0.2 m of another, averaged over frames:
	// in the mean sample, in the one that gives JADE, and in the truth.
	CRMean  float64 `json:"cr_mean"`
	CRJADE  float64 `json:"cr_jade"`
	TruthCR float64 `json:"truth_cr"`
	// KDENLL is the negative log-likelihood, per m², of Trajectron++. It is the mean of KDEWindows windows, those
	// whose samples never lie all on one line, and is nil if there are none.
	KDENLL     *float64 `json:"kde_nll,omitempty"`
	KDEWindows int      `json:"kde_nll_windows,omitempty"`

	// Footfall's own joint errors take one sample for everyone in a frame, and are averaged over windows.
	JointADE float64 `json:"joint_ade"`
	JointFDE float64 `json:"joint_fde"`
	// CollisionRate, Footfall's own, is the share of pairs of scored people who come within 0.4 m, averaged over samples.
	CollisionRate      float64 `json:"collision_rate"`
	TruthCollisionRate float64 `json:"truth_collision_rate"`
	// OnObstacles is a share of positions; both are nil without a map.
	OnObstacles      *float64 `json:"on_obstacles,omitempty"`
	TruthOnObstacles *float64 `json:"truth_on_obstacles,omitempty"`
	// For a predictor with regions: the share of true positions inside them, the same at the last step, and that step's mean area.
	Coverage      *float64 `json:"coverage,omitempty"`
	FinalCoverage *float64 `json:"final_coverage,omitempty"`
	FinalArea     *float64 `json:"final_area,omitempty"`
	// LogLikelihood, Footfall's own, is by weighted kernel density, per m², and is nil for fewer than 3 samples.
	LogLikelihood *float64  `json:"log_likelihood,omitempty"`
	ByStep        []float64 `json:"error_by_step"`
	ByDensity     []Band    `json:"by_density,omitempty"`
	ByPeriod      []Period  `json:"by_period,omitempty"` // under the live protocol

	// ByWindow has every window's errors, by recording and then by time. A [Mean] has none.
	ByWindow []WindowError `json:"-"`
	// Milliseconds is the mean time to forecast a frame, while other frames keep the other cores busy.
	Milliseconds float64 `json:"-"`
	// Replicates are the bootstrap's ADE and FDE. Results on the same windows
	// resample the same people, so their replicates can be subtracted.
	Replicates [2][]float64 `json:"-"`
}

// WindowError is one person's best errors at one frame, in the result's unit.
type WindowError struct {
	Recording *data.Recording
	Time      float64 // of the present, in the ticks of the recording's table
	ID        string
	ADE, FDE  float64
}

// Band is the windows at which a person has at least Density others for each m² within 1 m, and fewer than the next band's.
type Band struct {
	Density float64 `json:"density"`
	Windows int     `json:"windows"`
	ADE     float64 `json:"ade"`
}

// personScore is one person's share of ADE and FDE, as sums and their weight.
type personScore struct{ ade, fde, weight float64 }

func (s *Settings) summarise(scores []frameScore) Result {
	r := Result{
		Protocol: s.Protocol, Observed: s.Observed, Horizon: s.Horizon, StepSeconds: scores[0].recording.Step,
		Oracle: s.Oracle, Noise: s.Noise, SocialGAN: s.SocialGAN, Samples: s.Samples, Unit: "px", ByStep: make([]float64, s.Horizon),
	}
	if slices.ContainsFunc(scores, func(f frameScore) bool { return f.recording.Table.MetresPerPixel == 0 }) {
		r.Unit = "m"
	}
	for _, density := range densityBands {
		r.ByDensity = append(r.ByDensity, Band{Density: density})
	}
	type identity struct {
		recording *data.Recording
		id        string
	}
	var people []personScore
	index, total := map[identity]int{}, frameScore{reached: make([]float64, s.Horizon)}
	for _, f := range scores {
		scale := f.scale(r.Unit)
		for _, w := range f.windows {
			key, weight := identity{f.recording, w.id}, 1.0
			if _, known := index[key]; !known {
				index[key], people = len(people), append(people, personScore{})
			}
			if s.Protocol == Rolling {
				weight = float64(w.steps)
			}
			p, band := &people[index[key]], &r.ByDensity[w.density]
			r.ByWindow = append(r.ByWindow, WindowError{f.recording, f.time, w.id, scale * w.ade, scale * w.fde})
			band.Windows++
			band.ADE += (scale*w.ade - band.ADE) / float64(band.Windows)
			*p = personScore{p.ade + weight*scale*w.ade, p.fde + weight*scale*w.fde, p.weight + weight}
		}
		r.Windows += len(f.windows)
		floats.AddScaled(r.ByStep, scale, f.byStep)
		total.add(f, scale)
	}
	for i, p := range people {
		if s.Protocol == Rolling {
			people[i] = personScore{p.ade / p.weight, p.fde / p.weight, 1}
		}
	}
	r.bootstrap(people)
	r.takeTotals(total, len(scores))
	r.takeFrameMeans(scores)
	r.takeDrawn(scores)
	if s.Protocol == Live {
		r.ByPeriod = periods(scores, r.Windows, r.Unit)
	}
	return r
}

func (f *frameScore) add(g frameScore, scale float64) {
	floats.Add(f.reached, g.reached)
	f.jointADE += scale * g.jointADE
	f.jointFDE += scale * g.jointFDE
	f.logLikelihood += g.logLikelihood
	f.kdeNLL += g.kdeNLL
	f.kdeWindows += g.kdeWindows
	f.pairs += g.pairs
	f.collisions += g.collisions
	f.trueCollisions += g.trueCollisions
	f.positions += g.positions
	f.onObstacles += g.onObstacles
	f.trulyOnObstacles += g.trulyOnObstacles
	f.elapsed += g.elapsed
	f.regions.add(g.regions, scale)
}

func (r *Result) takeTotals(total frameScore, frames int) {
	windows, pairs := float64(r.Windows), max(total.pairs, 1)
	r.JointADE, r.JointFDE = total.jointADE/windows, total.jointFDE/windows
	r.CollisionRate, r.TruthCollisionRate = total.collisions/pairs, total.trueCollisions/pairs
	r.Milliseconds = total.elapsed.Seconds() * 1e3 / float64(frames)
	for t, n := range total.reached {
		r.ByStep[t] /= max(n, 1)
	}
	r.takeRegions(total.regions)
	if total.positions > 0 {
		r.OnObstacles, r.TruthOnObstacles = new(total.onObstacles/total.positions), new(total.trulyOnObstacles/total.positions)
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

// takeDrawn averages over windows, so it leaves out the rolling protocol, whose ADE is averaged over people.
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

func (r *Result) bootstrap(people []personScore) {
	mean := func(pick func(i int) int) (ade, fde float64) {
		var sum personScore
		for i := range people {
			p := people[pick(i)]
			sum = personScore{sum.ade + p.ade, sum.fde + p.fde, sum.weight + p.weight}
		}
		return sum.ade / sum.weight, sum.fde / sum.weight
	}
	r.People = len(people)
	r.ADE, r.FDE = mean(func(i int) int { return i })
	rng := rand.New(rand.NewPCG(uint64(r.Windows), uint64(r.People)))
	for range replicates {
		ade, fde := mean(func(int) int { return rng.IntN(len(people)) })
		r.Replicates[0], r.Replicates[1] = append(r.Replicates[0], ade), append(r.Replicates[1], fde)
	}
	r.ADEInterval, r.FDEInterval = interval(r.Replicates[0]), interval(r.Replicates[1])
}

func interval(values []float64) [2]float64 {
	sorted := slices.Sorted(slices.Values(values))
	return [2]float64{sorted[len(sorted)/40], sorted[len(sorted)-1-len(sorted)/40]}
}
