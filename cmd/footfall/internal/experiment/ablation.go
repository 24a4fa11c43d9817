package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/nsp"
)

// manySamples is how many samples the CVAE, NSP's conditional variational autoencoder, is judged on. It leaves the
// goal sampler's own routes alone and varies only the samples beyond them, so it takes many to show what it does.
const manySamples = 200

// ablate switches the parts of NSP on one by one, and then scores some alternatives and oracles.
// whole is its score with all its parts, which is already known.
func (s *Study) ablate(ctx context.Context, l lineUp, whole report.Row) ([]report.Row, error) {
	unguarded := func(v nsp.Variant) eval.Predictor {
		return nsp.Predictor{Model: l.network, Variant: v, NoGuard: true}
	}
	parts, err := s.score(ctx,
		contender{label: "straight lines to the goals", predictor: unguarded(nsp.Straight)},
		contender{label: "straight lines through the waypoints", predictor: unguarded(nsp.Waypoints)},
		contender{label: "sfm: constant parameters", predictor: unguarded(nsp.Constant)},
		contender{label: "goal force", predictor: unguarded(nsp.GoalOnly)},
		contender{label: "with collisions", predictor: unguarded(nsp.NoEnvironment)},
		contender{label: "with the environment, no guard", predictor: unguarded(nsp.Full)},
	)
	if err != nil {
		return nil, err
	}
	parts = append(parts, report.NewRow("with the environment (nsp)", whole.Whole()))

	// So many samples are slow, so their rows are scored on a share of the frames.
	const sampledWindows = 1500
	every := s.strideFor(sampledWindows)
	many := func(e *eval.Settings) {
		e.Samples = manySamples
		e.Every = every
	}

	// These two read the truth. NSP's paper calls the first ultra-sampling: each step is scored by its best sample.
	bestSteps := func(e *eval.Settings) { e.Oracle = eval.BestSteps }
	givenGoals := func(e *eval.Settings) {
		e.Oracle = eval.GivenGoals
		e.Samples = 1
	}

	noForces := nsp.Predictor{Model: l.network, Variant: nsp.Waypoints}
	scattered := nsp.Predictor{Model: l.network, NoCVAE: true}
	others, err := s.score(ctx,
		contender{label: "waypoints and the guard, no forces", predictor: noForces},
		contender{label: "online", predictor: l.online},
		contender{label: fmt.Sprint(manySamples, " samples, scattered"), predictor: scattered, adjust: many},
		contender{label: "with the CVAE", predictor: l.network, adjust: many},
		contender{label: "oracle: ultra-sampling", predictor: l.network, adjust: bestSteps},
		contender{label: "oracle: given goals", predictor: nsp.Predictor{Model: l.network}, adjust: givenGoals},
	)
	return slices.Concat(parts, others), err
}
