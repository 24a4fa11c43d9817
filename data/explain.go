package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// This file puts a layout into words, for messages and for [Inspect].

// ColumnUse says what one column of a file was taken for, and why.
type ColumnUse struct {
	Role   string `json:"role"`
	Column string `json:"column"`
	Why    string `json:"why"`
}

// The usual reasons for a column's role.
const (
	whyFormat = "by its place in the format"
	whyName   = "by its name"
)

// fixedColumn describes a role whose column is fixed by the format.
func fixedColumn(role, column string) ColumnUse {
	return ColumnUse{Role: role, Column: column, Why: whyFormat}
}

// nameAt is what a message calls a column, counted from 0: its heading, or else its number.
func (l *layout) nameAt(column int) string {
	if heading := cellAt(l.header, column); heading != "" {
		return fmt.Sprintf("%q", clip(heading))
	}
	return fmt.Sprint("column ", column+1)
}

// nameOf is what a message calls the column that has a role.
func (l *layout) nameOf(r role) string { return l.nameAt(l.columnOf(r)) }

// inOrder writes the layout as Options.Columns would, such as "frame,id,_,x,y".
func (l *layout) inOrder() string { return l.columns.inOrder(l.sceneColumns) }

// inOrder writes the columns as Options.Columns would. That has room for only one scene column, and for no z.
func (c columns) inOrder(sceneColumns []int) string {
	if len(sceneColumns) > 0 && !c.has(roleScene) {
		c.assign(roleScene, sceneColumns[0])
	}
	c.drop(roleZ)

	words := slices.Repeat([]string{"_"}, c.width())
	for _, r := range allRoles {
		if c.has(r) {
			words[c.columnOf(r)] = r.String()
		}
	}
	return strings.Join(words, ",")
}

// optionFor returns the Options.Columns that gives a column a role, and leaves the rest as it is.
// It has the short form role=heading if the user gave no option before, and the heading is easy to type.
func (l *layout) optionFor(r role, column int) string {
	heading := cellAt(l.header, column)
	isOneWord := heading != "" && strings.EqualFold(bare(heading), strings.ReplaceAll(heading, "_", ""))
	if l.wishes == (wishes{}) && isOneWord {
		return r.String() + "=" + heading
	}

	changed := l.columns
	changed.assign(r, column)
	return changed.inOrder(l.sceneColumns)
}

// explain records why some roles have their columns.
func (l *layout) explain(why string, roles ...role) {
	for _, r := range roles {
		l.why[r] = why
	}
}

// headerErrorf is an error on the header's line, or on the first if there is no header.
func (l *layout) headerErrorf(format string, args ...any) error {
	return lineErrorf(max(l.headerLine, 1), format, args...)
}

// describe lists the columns that are used, in the order of allRoles and then those of the scene.
func (l *layout) describe() []ColumnUse {
	var uses []ColumnUse
	for _, r := range allRoles {
		if l.has(r) {
			uses = append(uses, l.describeColumn(r, l.columnOf(r), l.why[r]))
		}
	}
	for _, column := range l.sceneColumns {
		uses = append(uses, l.describeColumn(roleScene, column, ""))
	}
	return uses
}

// describeColumn takes a column counted from 0, and the reason for its role, which is empty if it is a usual one.
func (l *layout) describeColumn(r role, column int, why string) ColumnUse {
	switch {
	case l.wishes.gives(r):
		why = "it was given"
	case l.header != nil:
		why = cmp.Or(why, whyName)
	default:
		why = cmp.Or(why, whyFormat)
	}

	name := fmt.Sprint(column + 1)
	if heading := cellAt(l.header, column); heading != "" {
		name += ", " + clip(heading)
	}
	return ColumnUse{Role: r.String(), Column: name, Why: why}
}
