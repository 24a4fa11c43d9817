package checkpoints

import (
	"fmt"
	"slices"
)

// Term names a force or energy term that a program added to one of the models.
// The checkpoint holds its weights, and only that program has its formula.
type Term struct {
	Model string `json:"model"`
	Name  string `json:"name"`
}

// SetTerms records the terms that a model was trained with, in place of those recorded for it before.
//
// Deprecated: It is exported only for Footfall's own packages.
func (c *Checkpoint) SetTerms(model string, names []string) {
	// The clone leaves alone any copy of the Metadata that shares the slice.
	c.Terms = slices.DeleteFunc(slices.Clone(c.Terms), func(t Term) bool { return t.Model == model })
	for _, name := range names {
		c.Terms = append(c.Terms, Term{Model: model, Name: name})
	}
}

// FindTerms looks among the names of the terms that a program offers for each one that a model was trained with.
// It returns their indices in offered, or an error that names one that is missing.
//
// Deprecated: It is exported only for Footfall's own packages.
func (c *Checkpoint) FindTerms(model string, offered []string) (indices []int, err error) {
	for _, term := range c.Terms {
		if term.Model != model {
			continue
		}
		i := slices.Index(offered, term.Name)
		if i < 0 {
			return nil, fmt.Errorf("its %s model needs the term %q, which this program lacks; "+
				"open it from a Go program that defines that term, as in docs/extending.md", model, term.Name)
		}
		indices = append(indices, i)
	}
	return indices, nil
}
