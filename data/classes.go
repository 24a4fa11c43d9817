package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// classFilter keeps the rows of some classes: those that the user asks for or, in a format that is mostly
// traffic, those of people.
type classFilter struct {
	wanted  []string // in lower case; empty keeps all
	asked   bool     // the user chose the wanted classes
	names   []string // of the classes that a format numbers, from 0
	dropped []string // some of the labels that were left out, for a message
}

// newClassFilter takes Options.Classes, the classes to keep if that is empty, and the names of numbered classes.
// Unless names is nil, the labels are a format's own words, so "person" and "pedestrian" stand for each other.
func newClassFilter(option string, people, names []string) *classFilter {
	asked := strings.FieldsFunc(strings.ToLower(option), func(c rune) bool { return c == ',' || c == ' ' })
	if len(asked) == 0 {
		return &classFilter{wanted: people, names: names}
	}

	if names != nil && slices.Contains(asked, "person") {
		asked = append(asked, "pedestrian")
	}
	if names != nil && slices.Contains(asked, "pedestrian") {
		asked = append(asked, "person")
	}
	return &classFilter{wanted: asked, asked: true, names: names}
}

// nameOf returns the name of a numbered class, and any other label as it is.
func (f *classFilter) nameOf(label string) string {
	if f.names == nil {
		return label
	}
	number, err := strconv.Atoi(textfile.NormalID(label))
	if err == nil && number >= 0 && number < len(f.names) && bare(f.names[number]) != "" {
		return f.names[number]
	}
	return label
}

// keeps reports whether a label is wanted, by its name or its number. If not, it remembers the label for report.
func (f *classFilter) keeps(label string) bool {
	const mostListed = 10 // labels in a message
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

// report notes what was left out without the user's asking, and fails if nothing was kept.
func (f *classFilter) report(t *Table) error {
	if len(f.dropped) == 0 {
		return nil
	}

	dropped := strings.Join(f.dropped, ",")
	switch {
	case len(t.rows) == 0 && f.asked:
		return fmt.Errorf("no row has the class %s that Options.Classes asks for; its classes include %s",
			strings.Join(f.wanted, ","), strings.Join(f.dropped, ", "))
	case len(t.rows) == 0:
		return fmt.Errorf("it holds no pedestrian; to read the others, give Options.Classes %s", dropped)
	case !f.asked:
		t.notef("only pedestrians are read; for the others too, give Options.Classes %s,%s", f.wanted[0], dropped)
	}
	return nil
}
