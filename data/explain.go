package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// ColumnUse says what one column of a file was taken for, and why.
type ColumnUse struct {
	Role   string `json:"role"`
	Column string `json:"column"`
	Why    string `json:"why"`
}

const byFormat = "by its place in the format"

// find returns the first column, counted from 0, whose heading is one of some bare names, or −1.
func (l *layout) find(names ...string) int {
	return slices.IndexFunc(l.header, func(heading string) bool { return slices.Contains(names, bare(heading)) })
}

func (l *layout) uses(column int) bool {
	return slices.Contains(l.at[:], column+1) || slices.Contains(l.sceneColumns, column)
}

// nameAt is how a message calls a column, counted from 0.
func (l *layout) nameAt(column int) string {
	if heading := cellAt(l.header, column); heading != "" {
		return fmt.Sprintf("%q", clip(heading))
	}
	return fmt.Sprint("column ", column+1)
}

func (l *layout) nameOf(r role) string { return l.nameAt(l.at[r] - 1) }

// inOrder writes the layout as Options.Columns would.
func (l *layout) inOrder() string { return l.columns.inOrder(l.sceneColumns) }

func (c columns) inOrder(sceneColumns []int) string {
	if len(sceneColumns) > 0 && !c.has(roleScene) {
		c.at[roleScene] = sceneColumns[0] + 1
	}
	c.drop(roleZ)
	words := slices.Repeat([]string{"_"}, c.width())
	for r := range roleCount {
		if c.has(r) {
			words[c.at[r]-1] = r.String()
		}
	}
	return strings.Join(words, ",")
}

// optionFor returns the Options.Columns that gives a column a role, and leaves the rest as it is.
func (l *layout) optionFor(r role, column int) string {
	heading := cellAt(l.header, column)
	if l.wishes == (wishes{}) && heading != "" && strings.EqualFold(bare(heading), strings.ReplaceAll(heading, "_", "")) {
		return r.String() + "=" + heading
	}
	changed := l.columns
	changed.at[r] = column + 1
	return changed.inOrder(l.sceneColumns)
}

func (l *layout) explain(why string, roles ...role) {
	for _, r := range roles {
		l.why[r] = why
	}
}

func (l *layout) headerErrorf(format string, args ...any) error {
	return lineErrorf(max(l.headerLine, 1), format, args...)
}

// describe lists the columns that are used, in the order of the roles.
func (l *layout) describe() (uses []ColumnUse) {
	add := func(r role, column int, why string) {
		switch {
		case l.wishes.gives(r):
			why = "it was given"
		case l.header != nil:
			why = cmp.Or(why, "by its name")
		default:
			why = cmp.Or(why, byFormat)
		}
		name := fmt.Sprint(column + 1)
		if heading := cellAt(l.header, column); heading != "" {
			name += ", " + clip(heading)
		}
		uses = append(uses, ColumnUse{r.String(), name, why})
	}
	for r := range roleCount {
		if l.has(r) {
			add(r, l.at[r]-1, l.why[r])
		}
	}
	for _, column := range l.sceneColumns {
		add(roleScene, column, "")
	}
	return uses
}
