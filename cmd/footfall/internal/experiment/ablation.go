package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/nsp"
)

// manySamples is how many the CVAE is judged on, since it leaves the first ones alone.
const manySamples = 200

// ablate switches the parts of nsp on one by one. whole is its score with all of them.
func (s *Study) ablate(ctx context.Context, network *nsp.Model, guided eval.Predictor, whole report.Row) ([]report.Row, error) {
	unguarded := func(v nsp.Variant) eval.Predictor { return nsp.Predictor{Model: network, Variant: v, NoGuard: true} }
	parts, err := s.score(ctx,
		contender{"straight lines to the goals", unguarded(nsp.Straight), nil},
		contender{"straight lines through the waypoints", unguarded(nsp.Waypoints), nil},
		contender{"sfm: constant parameters", unguarded(nsp.Constant), nil},
		contender{"goal force", unguarded(nsp.GoalOnly), nil},
		contender{"with collisions", unguarded(nsp.NoEnvironment), nil},
		contender{"with the environment, no guard", unguarded(nsp.Full), nil})
	if err != nil {
		return nil, err
	}
	const sampledWindows = 1500
	every := 1 + data.CountWindows(s.Split.Test, s.Scoring.Observed, s.Scoring.Horizon)/sampledWindows
	many := func(e *eval.Settings) { e.Samples, e.Every = manySamples, every }
	others, err := s.score(ctx,
		contender{"waypoints and the guard, no forces", nsp.Predictor{Model: network, Variant: nsp.Waypoints}, nil},
		contender{"online", guided, nil},
		contender{fmt.Sprint(manySamples, " samples, scattered"), nsp.Predictor{Model: network, NoCVAE: true}, many},
		contender{"with the CVAE", network, many},
		contender{"oracle: ultra-sampling", network, func(e *eval.Settings) { e.Oracle = eval.BestSteps }},
		contender{"oracle: given goals", nsp.Predictor{Model: network}, func(e *eval.Settings) { e.Oracle, e.Samples = eval.GivenGoals, 1 }})
	return slices.Concat(parts, []report.Row{report.NewRow("with the environment (nsp)", whole.Whole())}, others), err
}
