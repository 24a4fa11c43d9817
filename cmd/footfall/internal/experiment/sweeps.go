package experiment

import (
	"context"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
)

// swarmSizes are the budgets that are tried for the fit of each person. The third is the predictor's default.
var swarmSizes = []struct{ salps, rounds int }{
	{salps: 2, rounds: 1},
	{salps: 6, rounds: 4},
	{salps: 12, rounds: 10},
	{salps: 24, rounds: 20},
}

// wholeHistory, as eval.Settings.History, hides none of the observed points.
const wholeHistory = 0

// sweeps returns curves of ADE: against the salp swarm's budget for the online predictors, and against the number
// of points observed for those and for NSP.
func (s *Study) sweeps(ctx context.Context, l lineUp) (budget, history []report.Series, err error) {
	// Every point of every curve is a pass over the data, so they are all scored on the same share of its frames.
	const sweptWindows = 3000
	every := s.strideFor(sweptWindows)
	if s.Scoring.Protocol == eval.Rolling { // which itself forecasts only once in Observed frames
		every = 1 + every/s.Scoring.Observed
	}

	for _, c := range []contender{
		{label: report.RowCold, predictor: l.cold},
		{label: report.RowPrior, predictor: l.withPrior},
		{label: report.RowOnline, predictor: l.online},
		{label: report.RowNSP, predictor: l.network},
	} {
		if p, hasSwarm := c.predictor.(energy.Predictor); hasSwarm {
			curve, err := s.sweepBudget(ctx, p, every)
			if err != nil {
				return nil, nil, err
			}
			budget = append(budget, report.Series{Name: c.label, Points: curve})
		}

		curve, err := s.sweepHistory(ctx, c.predictor, every)
		if err != nil {
			return nil, nil, err
		}
		history = append(history, report.Series{Name: c.label, Points: curve})
	}
	return budget, history, nil
}

// sweepBudget returns the ADE against the number of fits that the swarm tries for each person.
func (s *Study) sweepBudget(ctx context.Context, p energy.Predictor, every int) (curve [][2]float64, err error) {
	for _, size := range swarmSizes {
		p.Salps = size.salps
		p.Rounds = size.rounds
		ade, err := s.sweptADE(ctx, p, every, wholeHistory)
		if err != nil {
			return nil, err
		}

		tries := size.salps * (size.rounds + 1) // each salp is tried where it starts, and after each round
		curve = append(curve, [2]float64{float64(tries), ade})
	}
	return curve, nil
}

// sweepHistory returns the ADE against the number of points observed. That number grows by about half each time,
// as 2, 3, 5, 8, 12 and so on, and ends at all of them.
func (s *Study) sweepHistory(ctx context.Context, p eval.Predictor, every int) (curve [][2]float64, err error) {
	const fewestPoints = 2 // that give a velocity

	for points := fewestPoints; points < s.Scoring.Observed; points += (points + 1) / 2 {
		ade, err := s.sweptADE(ctx, p, every, points)
		if err != nil {
			return nil, err
		}
		curve = append(curve, [2]float64{float64(points), ade})
	}

	ade, err := s.sweptADE(ctx, p, every, wholeHistory)
	if err != nil {
		return nil, err
	}
	return append(curve, [2]float64{float64(s.Scoring.Observed), ade}), nil
}

// sweptADE scores one point of a curve, with no progress bar. every and history are as in eval.Settings.
func (s *Study) sweptADE(ctx context.Context, p eval.Predictor, every, history int) (float64, error) {
	adjust := func(e *eval.Settings) {
		e.Every = every
		e.History = history
		e.Log = nil
	}
	rows, err := s.score(ctx, contender{predictor: p, adjust: adjust})
	if err != nil {
		return 0, err
	}
	return rows[0].ADE, nil
}
