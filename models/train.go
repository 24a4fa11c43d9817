package models

import (
	"context"
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Train is [train.Run] as the command calls it. s.Models may name any model of the
// catalogue that has something to train, or one of their parts; see [Model.Trains].
// Training nsp drops a learned site from o.Init, since that corrects the routes as they were.
func Train(ctx context.Context, split data.Split, s train.Settings, o train.Options) (*checkpoints.Checkpoint, error) {
	parts, err := partsOfAll(s.Models)
	if err != nil {
		return nil, err
	}
	if o.Init != nil && o.Init.Has(site.LearnedName) && slices.Contains(parts, nsp.Name) {
		progress.Printf(o.Log, "the learned site is left out, since the goal sampler that it corrects is trained again")
		o.Init = site.Without(o.Init)
	}

	// A part that package train does not know is handed to it as a fitter, in place of a name.
	var fitters []train.Fitter
	for _, m := range catalogue {
		if m.fitter != nil && slices.Contains(parts, m.lastPart()) {
			fitters = append(fitters, *m.fitter)
			parts = slices.DeleteFunc(parts, func(part string) bool { return part == m.lastPart() })
		}
	}
	s.Models = parts
	s.Fitters = append(fitters, s.Fitters...)
	return train.Run(ctx, split, s, o)
}

// partsOfAll lists the parts of a checkpoint that some names stand for, each once, in the order of first mention.
func partsOfAll(names []string) (parts []string, err error) {
	for _, name := range names {
		own, err := partsOf(name)
		if err != nil {
			return nil, err
		}
		for _, part := range own {
			if !slices.Contains(parts, part) {
				parts = append(parts, part)
			}
		}
	}
	return parts, nil
}

// partsOf returns the parts that one name stands for. The name of a part stands for itself alone.
func partsOf(name string) ([]string, error) {
	if slices.ContainsFunc(catalogue, func(m Model) bool { return slices.Contains(m.Trains, name) }) {
		return []string{name}, nil
	}
	m, err := Lookup(name)
	if err == nil && len(m.Trains) == 0 {
		err = fmt.Errorf("%s has nothing to train; leave it out", name)
	}
	return m.Trains, err
}
