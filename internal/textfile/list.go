package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Entry is one row of a list: an id and its numbers.
type Entry struct {
	ID     string
	Line   int       // of the file, from 1
	Values []float64 // in the order of the names that were asked for
}

// ReadList reads a small table whose columns are id and then names, in that order or in a header's.
// The names are among x, y, goal_x and goal_y. codePage is as for [Read].
func ReadList(path, codePage string, names ...string) ([]Entry, error) {
	text, _, err := Read(path, codePage)
	if err != nil {
		return nil, err
	}
	return parseList(path, text, names)
}

// listLayout is how the rows of a list are laid out.
type listLayout struct {
	names     []string // id, and then those of the values
	columns   []int    // the column of each name
	separator byte
}

// parseList is ReadList for a file's text. path is only for messages.
func parseList(path, text string, valueNames []string) (entries []Entry, err error) {
	noHeader := func([]string) bool { return false }
	layout := listLayout{
		names:     append([]string{"id"}, valueNames...),
		separator: FindSeparator(text, len(valueNames), noHeader),
	}
	for column := range layout.names {
		layout.columns = append(layout.columns, column)
	}

	lines := NewScanner(text)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		cells, closed := Split(nil, line, layout.separator)
		isEmpty := closed && strings.Join(cells, "") == ""
		if IsComment(strings.TrimSpace(line)) || isEmpty {
			continue
		}
		if columns := columnsNamed(cells, layout.names); columns != nil {
			layout.columns = columns
			continue
		}

		// Above the first row, a line without numbers is a title, or a header that was not understood.
		afterID := cells[min(1, len(cells)):]
		if len(entries) == 0 && !slices.ContainsFunc(afterID, isNumber) {
			if layout.looksLikeHeader(cells) {
				return nil, fmt.Errorf("%s:%d: the header does not say which column is which; name them %s",
					path, lines.Number, strings.Join(layout.names, ","))
			}
			continue
		}

		entry, err := layout.entry(cells, closed)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, lines.Number, err)
		}
		entry.Line = lines.Number
		entries = append(entries, entry)
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s holds no rows; %s", path, layout.advice())
	}
	return entries, nil
}

// advice ends a message about a row that cannot be read.
func (l listLayout) advice() string { return "each row is " + strings.Join(l.names, ",") }

// looksLikeHeader tells a header from a title, for a line that has no numbers.
func (l listLayout) looksLikeHeader(cells []string) bool {
	if len(cells) < len(l.names) || slices.Contains(cells, "") {
		return false
	}
	// Blanks split a title into cells too, so there one of the words must be a known heading.
	isKnown := func(heading string) bool { return meaning(heading) != "" }
	return l.separator != Blanks || slices.ContainsFunc(cells, isKnown)
}

// entry reads one row, from what Split returned for it.
func (l listLayout) entry(cells []string, closed bool) (Entry, error) {
	if !closed || len(cells) <= slices.Max(l.columns) {
		return Entry{}, fmt.Errorf("too few cells; %s", l.advice())
	}
	idColumn := l.columns[0]
	valueColumns := l.columns[1:]

	entry := Entry{ID: cells[idColumn]}
	if IsTotal(entry.ID) {
		return Entry{}, errors.New("this looks like a row of sums; remove it")
	}
	for _, column := range valueColumns {
		decimalComma := UsesDecimalComma(cells[column : column+1])
		value, ok := Number(cells[column], decimalComma)
		if !ok {
			return Entry{}, fmt.Errorf("%.40q is not a finite number; %s", cells[column], l.advice())
		}
		entry.Values = append(entry.Values, value)
	}
	return entry, nil
}

// goalPrefix turns the name of a coordinate into that of a goal's.
const goalPrefix = "goal_"

var (
	notLetters = regexp.MustCompile(`[^a-z]+`)
	// idWords are headings of the id, beside those that end in "id".
	idWords = []string{"person", "pedestrian", "agent", "track", "walker", "name"}
	// goalWords mark a coordinate as a goal's.
	goalWords = regexp.MustCompile(`goal|target|dest(ination)?|end|final|^g|^to`)
	// otherWords can stand beside x or y without changing its meaning.
	otherWords = regexp.MustCompile(`start|from|origin|pos(ition)?|world|coord(inate)?|met(re|er)s?|m$`)
)

// meaning reduces a heading to id, x, y, goal_x or goal_y, or returns "".
func meaning(heading string) string {
	name := notLetters.ReplaceAllString(strings.ToLower(heading), "")
	if strings.HasSuffix(name, "id") || slices.Contains(idWords, name) {
		return "id"
	}

	withoutGoal := goalWords.ReplaceAllString(name, "")
	axis := otherWords.ReplaceAllString(withoutGoal, "")
	switch {
	case axis != "x" && axis != "y":
		return ""
	case withoutGoal != name:
		return goalPrefix + axis
	}
	return axis
}

// columnsNamed returns where a header has each name, or nil if it lacks one.
// A list with only one position is a list of goals, so there a column goal_x is taken for x, even if x is there too.
func columnsNamed(header, names []string) (columns []int) {
	find := func(name string) int {
		return slices.IndexFunc(header, func(heading string) bool { return meaning(heading) == name })
	}
	for _, name := range names {
		column := find(goalPrefix + name)
		if column < 0 || slices.Contains(names, goalPrefix+name) {
			column = find(name)
		}
		if column < 0 {
			return nil
		}
		columns = append(columns, column)
	}
	return columns
}
