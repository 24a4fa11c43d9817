package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// classFilter keeps the rows of some classes: those that the user asks for or, in a format that is mostly traffic, those of people.
type classFilter struct {
	wanted  []string // in lower case; empty keeps all
	asked   bool     // by the user
	names   []string // of the classes that a format numbers, from 0
	dropped []string // some of the labels that were left out, for a message
}

func newClassFilter(option string, people, names []string) *classFilter {
	asked := strings.FieldsFunc(strings.ToLower(option), func(c rune) bool { return c == ',' || c == ' ' })
	if len(asked) == 0 {
		return &classFilter{wanted: people, names: names}
	}
	for _, pair := range [][2]string{{"person", "pedestrian"}, {"pedestrian", "person"}} {
		if names != nil && slices.Contains(asked, pair[0]) {
			asked = append(asked, pair[1])
		}
	}
	return &classFilter{wanted: asked, asked: true, names: names}
}

// nameOf returns the name of a numbered class, and any other label as it is.
func (f *classFilter) nameOf(label string) string {
	if f.names == nil {
		return label
	}
	if n, err := strconv.Atoi(textfile.NormalID(label)); err == nil && n >= 0 && n < len(f.names) && bare(f.names[n]) != "" {
		return f.names[n]
	}
	return label
}

func (f *classFilter) keeps(label string) bool {
	const mostListed = 10
	if len(f.wanted) == 0 {
		return true
	}
	name := f.nameOf(label)
	if slices.Contains(f.wanted, strings.ToLower(name)) || slices.Contains(f.wanted, textfile.NormalID(label)) {
		return true
	}
	if len(f.dropped) < mostListed && !slices.Contains(f.dropped, clip(name)) {
		f.dropped = append(f.dropped, strings.Clone(clip(name)))
	}
	return false
}

// report says what was left out without the user's asking, and fails if that was everything.
func (f *classFilter) report(t *Table) error {
	wanted, dropped := strings.Join(f.wanted, ","), strings.Join(f.dropped, ",")
	switch {
	case len(f.dropped) == 0:
	case len(t.rows) == 0 && f.asked:
		return fmt.Errorf("no row has the class %s that Options.Classes asks for; its classes include %s", wanted, strings.Join(f.dropped, ", "))
	case len(t.rows) == 0:
		return fmt.Errorf("it holds no pedestrian; to read the others, give Options.Classes %s", dropped)
	case !f.asked:
		t.notef("only pedestrians are read; for the others too, give Options.Classes %s,%s", f.wanted[0], dropped)
	}
	return nil
}
