package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
)

// openInit returns --init at the step and horizon that are asked for, or nil.
// toTrain names the models that will be trained.
func (t *trainer) openInit(toTrain []string) (*source.Source, error) {
	if t.init == "" {
		return nil, nil
	}
	start, err := t.openCheckpoint(t.init)
	if err != nil {
		return nil, err
	}
	trainsNSP := len(toTrain) == 0 || slices.ContainsFunc(toTrain, func(name string) bool {
		m, _ := models.Lookup(name) // a part of a model trains only itself
		return slices.Contains(m.Trains, nsp.Name)
	})
	if trainsNSP && start.Has(nsp.Name) {
		err = t.retime(start)
	}
	t.Init = start.Checkpoint
	return start, start.Blame(err)
}

// retime carries a checkpoint over to the step and horizon of the flags.
func (t *trainer) retime(start *source.Source) error {
	config, err := checkpoints.Settings[nsp.Config](start.Checkpoint, nsp.Name)
	if err != nil {
		return err
	}
	if t.observed != 0 && t.observed != config.Observed {
		warn(t.cmd, fmt.Sprintf("the networks of %s take %d observed points, so --observed is ignored; "+
			"train without --init to change it", start.Name, config.Observed))
		t.observed = config.Observed
	}
	retimed, dropped, err := models.Retime(start.Checkpoint, t.step, t.horizon)
	if err != nil {
		return err
	}
	if dropped != nil {
		progress.Printf(t.cmd.ErrOrStderr(), "these parts of %s do not carry over to another step or horizon, "+
			"and are left out unless they are trained again: %s", start.Name, strings.Join(dropped, ", "))
	}
	start.Checkpoint = retimed
	return nil
}

// judge prints what fine-tuning has changed on the validation rows.
func (t *trainer) judge(before, after *checkpoints.Checkpoint, trained []string, validation []*data.Recording) error {
	scoring := t.scoring
	scoring.Log = t.cmd.ErrOrStderr()
	verdict, found, err := experiment.JudgeFineTuning(before, after, trained, validation, scoring)
	if err != nil || !found {
		return err
	}
	progress.Printf(t.cmd.OutOrStdout(), "")
	return verdict.Write(t.cmd.OutOrStdout(), table.Text)
}
