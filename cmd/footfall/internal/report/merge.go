package report

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/eval"
)

// MeanRows averages lists that have the same models in the same order. There must be at least one list.
func MeanRows(lists ...[]Row) (mean []Row) {
	for i, row := range lists[0] {
		results := make([]eval.Result, len(lists))
		for k, list := range lists {
			results[k] = list[i].Whole()
		}
		mean = append(mean, NewRow(row.Model, eval.Mean(results...)))
	}
	return mean
}

// Merge is the plain mean of the folds' comparisons, under the name data.
// Curves of training and convergence are the first fold's.
func Merge(data string, folds []Comparison) Comparison {
	const picturesKept = 2 // from the end of each fold's: a scene, and the energy of someone in it

	merged := folds[0]
	merged.Data = data
	merged.Pictures = nil

	var (
		rows               [][]Row
		budgets, histories [][]Series
	)
	for _, fold := range folds {
		rows = append(rows, fold.Rows)
		budgets = append(budgets, fold.Budget)
		histories = append(histories, fold.History)

		merged.Seen = merged.Seen || fold.Seen
		firstKept := max(0, len(fold.Pictures)-picturesKept)
		merged.Pictures = append(merged.Pictures, fold.Pictures[firstKept:]...)
	}
	merged.Rows = MeanRows(rows...)
	merged.Budget = meanSeries(budgets)
	merged.History = meanSeries(histories)

	merged.Parameters = slices.Clone(merged.Parameters) // the first fold keeps its own
	for i := range merged.Parameters {
		merged.Parameters[i] = mergeParameter(folds, i)
	}

	merged.Conclude()
	return merged
}

// meanSeries averages the y of lists that have the same curves, with points at the same x.
func meanSeries(lists [][]Series) (mean []Series) {
	const (
		x = 0
		y = 1
	)

	share := 1 / float64(len(lists))
	for i, first := range lists[0] {
		points := make([][2]float64, len(first.Points))
		for _, list := range lists {
			for j, p := range list[i].Points {
				points[j][x] = p[x]
				points[j][y] += share * p[y]
			}
		}
		mean = append(mean, Series{Name: first.Name, Points: points})
	}
	return mean
}

// mergeParameter gathers every fold's learned values of one parameter, and averages the rest of what is known of it.
func mergeParameter(folds []Comparison, index int) Parameter {
	first := folds[0].Parameters[index]
	p := Parameter{Name: first.Name, Unit: first.Unit, Low: first.Low, High: first.High}
	for _, h := range first.Histograms {
		p.Histograms = append(p.Histograms, p.NewHistogram(h.Name, nil))
	}

	share := 1 / float64(len(folds))
	for _, fold := range folds {
		own := fold.Parameters[index]
		p.Autodiff = append(p.Autodiff, own.Autodiff...)
		p.SSA = append(p.SSA, own.SSA...)
		p.InformedShare += share * own.InformedShare
		p.Sensitivity += share * own.Sensitivity
		for k, h := range own.Histograms {
			floats.AddScaled(p.Histograms[k].Shares, share, h.Shares)
		}
	}
	return p
}
