package models

import (
	"context"
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/train"
)

// Train is [train.Run] as the command calls it: s.Models may name any model of
// the catalogue that has something to train, and all of its parts are trained.
func Train(ctx context.Context, split data.Split, s train.Settings, o train.Options) (*checkpoints.Checkpoint, error) {
	var parts []string
	for _, name := range s.Models {
		m, err := Lookup(name)
		if err != nil {
			return nil, err
		}
		if len(m.Trains) == 0 {
			return nil, fmt.Errorf("%s has nothing to train; leave it out", name)
		}
		for _, part := range m.Trains {
			if !slices.Contains(parts, part) {
				parts = append(parts, part)
			}
		}
	}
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
