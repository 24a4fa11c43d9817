package models

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/models/internal/region"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

// Retime returns a checkpoint from which to fine-tune at another step, in s, or another horizon.
// A 0 keeps the checkpoint's own.
//
// The networks of nsp work in velocities, so their weights are a fair start. The other parts that
// depend on the step are left out, and named in dropped; train them again.
func Retime(
	c *checkpoints.Checkpoint, step float64, horizon int,
) (retimed *checkpoints.Checkpoint, dropped []string, err error) {
	config, err := checkpoints.Settings[nsp.Config](c, nsp.Name)
	if err != nil {
		return nil, nil, err
	}
	step = cmp.Or(step, config.Step)
	horizon = cmp.Or(horizon, config.Horizon)
	if step == config.Step && horizon == config.Horizon {
		return c, nil, nil
	}
	if horizon < config.Waypoints {
		return nil, nil, fmt.Errorf("its routes have %d waypoints, so Config.Horizon must be at least that; "+
			"or train without Options.Init", config.Waypoints)
	}

	retimed = &checkpoints.Checkpoint{Metadata: c.Metadata}
	retimed.StepSeconds = step
	retimed.Models = nil
	kept := []string{nsp.Name, sfm.HelbingName, orca.Name}
	for _, m := range c.Models {
		if slices.Contains(kept, m.Name) {
			retimed.Models = append(retimed.Models, m)
		} else {
			dropped = append(dropped, m.Name)
		}
	}

	// Whatever belongs to the dropped parts goes with them.
	retimed.Terms = without(c.Terms, func(t checkpoints.Term) bool { return t.Model != nsp.Name })
	retimed.Tensors = without(c.Tensors, func(t checkpoints.Tensor) bool {
		owner, _, _ := strings.Cut(t.Name, ".")
		return owner == region.Name || owner == site.PriorName
	})
	retimed.Scores = without(c.Scores, func(s checkpoints.Score) bool { return isStageOf(s.Stage, dropped) })
	retimed.Curve = without(c.Curve, func(p checkpoints.Point) bool { return isStageOf(p.Stage, dropped) })

	config.Step = step
	config.Horizon = horizon
	return retimed, dropped, checkpoints.SetSettings(retimed, nsp.Name, config)
}

// without returns a copy of a list, less the unwanted items.
func without[T any](list []T, unwanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), unwanted)
}

// isStageOf reports whether a stage of training belongs to one of some models.
// A stage's name starts with that of its model, unless that is nsp.
func isStageOf(stage string, models []string) bool {
	model, _, _ := strings.Cut(stage, "/")
	return slices.Contains(models, model)
}
