package eval

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Mean is the plain mean of one or more results from Score, such as the folds of a benchmark. Counts are summed.
// The settings and the unit are those of the first result. An optional metric is nil if any result lacks it.
func Mean(results ...Result) Result {
	share := 1 / float64(len(results))
	mean := func(of func(Result) float64) (total float64) {
		for _, r := range results {
			total += share * of(r)
		}
		return total
	}
	optional := func(of func(Result) *float64) *float64 {
		if slices.ContainsFunc(results, func(r Result) bool { return of(r) == nil }) {
			return nil
		}
		return new(mean(func(r Result) float64 { return *of(r) }))
	}

	m := results[0]
	m.ByDensity = nil
	m.ByPeriod = nil
	m.ByWindow = nil

	m.Windows = 0
	m.People = 0
	m.KDEWindows = 0
	m.ByStep = make([]float64, m.Horizon)
	m.Replicates[ofADE] = make([]float64, replicates)
	m.Replicates[ofFDE] = make([]float64, replicates)
	for _, r := range results {
		m.Windows += r.Windows
		m.People += r.People
		m.KDEWindows += r.KDEWindows
		floats.AddScaled(m.ByStep, share, r.ByStep)
		floats.AddScaled(m.Replicates[ofADE], share, r.Replicates[ofADE])
		floats.AddScaled(m.Replicates[ofFDE], share, r.Replicates[ofFDE])
	}
	m.ADEInterval = interval(m.Replicates[ofADE])
	m.FDEInterval = interval(m.Replicates[ofFDE])

	m.ADE = mean(func(r Result) float64 { return r.ADE })
	m.FDE = mean(func(r Result) float64 { return r.FDE })
	m.JointADE = mean(func(r Result) float64 { return r.JointADE })
	m.JointFDE = mean(func(r Result) float64 { return r.JointFDE })
	m.JADE = mean(func(r Result) float64 { return r.JADE })
	m.JFDE = mean(func(r Result) float64 { return r.JFDE })
	m.CRMean = mean(func(r Result) float64 { return r.CRMean })
	m.CRJADE = mean(func(r Result) float64 { return r.CRJADE })
	m.TruthCR = mean(func(r Result) float64 { return r.TruthCR })
	m.CollisionRate = mean(func(r Result) float64 { return r.CollisionRate })
	m.TruthCollisionRate = mean(func(r Result) float64 { return r.TruthCollisionRate })
	m.Milliseconds = mean(func(r Result) float64 { return r.Milliseconds })

	m.KDENLL = optional(func(r Result) *float64 { return r.KDENLL })
	m.DrawnADE = optional(func(r Result) *float64 { return r.DrawnADE })
	m.DrawnFDE = optional(func(r Result) *float64 { return r.DrawnFDE })
	m.OnObstacles = optional(func(r Result) *float64 { return r.OnObstacles })
	m.TruthOnObstacles = optional(func(r Result) *float64 { return r.TruthOnObstacles })
	m.LogLikelihood = optional(func(r Result) *float64 { return r.LogLikelihood })
	m.Coverage = optional(func(r Result) *float64 { return r.Coverage })
	m.FinalCoverage = optional(func(r Result) *float64 { return r.FinalCoverage })
	m.FinalArea = optional(func(r Result) *float64 { return r.FinalArea })
	return m
}

// Difference is one result's ADE less another's, with its paired 95% interval.
type Difference struct {
	ADE      float64    `json:"ade"`
	Interval [2]float64 `json:"interval"`
}

// Subtract compares two results on the same windows. Their bootstraps drew the same people, so subtracting them
// replicate by replicate cancels the luck of the draw.
func Subtract(a, b Result) Difference {
	differences := make([]float64, replicates)
	floats.SubTo(differences, a.Replicates[ofADE], b.Replicates[ofADE])
	return Difference{ADE: a.ADE - b.ADE, Interval: interval(differences)}
}

// Real reports whether the interval excludes zero.
func (d Difference) Real() bool { return d.Interval[lowerEnd] > 0 || d.Interval[upperEnd] < 0 }
