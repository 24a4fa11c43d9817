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
	c.Terms = slices.DeleteFunc(slices.Clone(c.Terms), func(t Term) bool { return t.Model == model })
	for _, name := range names {
		c.Terms = append(c.Terms, Term{model, name})
	}
}

// FindTerms returns the index in offered of each term that a model was trained with, or an error that names one that is not there.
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
