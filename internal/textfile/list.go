package textfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Entry is one row of a list: an id and its numbers.
type Entry struct {
	ID     string
	Line   int
	Values []float64
}

// ReadList reads a small table whose columns are id and then names, in that order or in a header's.
func ReadList(path, codePage string, names ...string) ([]Entry, error) {
	text, _, err := Read(path, codePage)
	if err != nil {
		return nil, err
	}
	return parseList(path, text, names)
}

func parseList(path, text string, names []string) (entries []Entry, err error) {
	names = append([]string{"id"}, names...)
	order, separator := make([]int, len(names)), FindSeparator(text, len(names)-1, func([]string) bool { return false })
	for i := range order {
		order[i] = i
	}
	lines, fix := NewScanner(text), "each row is "+strings.Join(names, ",")
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		cells, closed := Split(nil, line, separator)
		if IsComment(strings.TrimSpace(line)) || closed && strings.Join(cells, "") == "" {
			continue
		}
		if found := columnsNamed(cells, names); found != nil {
			order = found
			continue
		}
		if len(entries) == 0 && !slices.ContainsFunc(cells[min(1, len(cells)):], isNumber) { // a title, or a header
			if len(cells) >= len(names) && (separator != Blanks || slices.ContainsFunc(cells, func(h string) bool { return meaning(h) != "" })) && !slices.Contains(cells, "") {
				return nil, fmt.Errorf("%s:%d: the header does not say which column is which; name them %s", path, lines.Number, strings.Join(names, ","))
			}
			continue
		}
		if !closed || len(cells) <= slices.Max(order) {
			return nil, fmt.Errorf("%s:%d: too few cells; %s", path, lines.Number, fix)
		}
		e := Entry{ID: cells[order[0]], Line: lines.Number}
		if IsTotal(e.ID) {
			return nil, fmt.Errorf("%s:%d: this looks like a row of sums; remove it", path, e.Line)
		}
		for _, column := range order[1:] {
			value, ok := Number(cells[column], UsesDecimalComma(cells[column:column+1]))
			if !ok {
				return nil, fmt.Errorf("%s:%d: %.40q is not a finite number; %s", path, e.Line, cells[column], fix)
			}
			e.Values = append(e.Values, value)
		}
		entries = append(entries, e)
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s holds no rows; %s", path, fix)
	}
	return entries, nil
}

func isNumber(cell string) bool {
	_, ok := Number(cell, false)
	return ok
}

var (
	notLetters = regexp.MustCompile(`[^a-z]+`)
	goalWords  = regexp.MustCompile(`goal|target|dest(ination)?|end|final|^g|^to`)
	otherWords = regexp.MustCompile(`start|from|origin|pos(ition)?|world|coord(inate)?|met(re|er)s?|m$`)
)

// meaning reduces a heading to id, x, y, goal_x or goal_y, or returns "".
func meaning(heading string) string {
	name := notLetters.ReplaceAllString(strings.ToLower(heading), "")
	if strings.HasSuffix(name, "id") || slices.Contains(strings.Fields("person pedestrian agent track walker name"), name) {
		return "id"
	}
	prefix, rest := "", goalWords.ReplaceAllString(name, "")
	if rest != name {
		prefix = "goal_"
	}
	if rest = otherWords.ReplaceAllString(rest, ""); rest == "x" || rest == "y" {
		return prefix + rest
	}
	return ""
}

// columnsNamed returns where a header has each name, or nil if it lacks one. In a list with only one position, that is a goal.
func columnsNamed(header, names []string) (order []int) {
	for _, name := range names {
		find := func(name string) int {
			return slices.IndexFunc(header, func(h string) bool { return meaning(h) == name })
		}
		if goal := find("goal_" + name); goal >= 0 && !slices.Contains(names, "goal_"+name) {
			order = append(order, goal)
		} else {
			order = append(order, find(name))
		}
	}
	if slices.Contains(order, -1) {
		return nil
	}
	return order
}

// FindSeparator picks the one under which most of the first lines hold at least
// fewest numbers or times. A line that isHeader accepts counts double.
func FindSeparator(text string, fewest int, isHeader func(cells []string) bool) byte {
	const mostLines, headerLines, mostBytes = 300, 20, 4096
	best, bestScore := byte(Blanks), 0
	for _, separator := range []byte{'\t', ';', '|', ',', Blanks} {
		score, lines := 0, NewScanner(text)
		for line, ok := lines.Next(); ok && (lines.Number < mostLines || score+bestScore == 0 && lines.Number < 20*mostLines); line, ok = lines.Next() {
			cells, _ := Split(nil, line[:min(len(line), mostBytes)], separator)
			if lines.Number < headerLines && isHeader(cells) {
				score += 2
			} else if len(slices.DeleteFunc(cells, func(cell string) bool { return !isNumber(cell) && !looksLikeTime(cell) })) >= fewest {
				score++
			}
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

func looksLikeTime(cell string) bool {
	return strings.Count(cell, ":") >= 2 && len(cell) < 40 && cell[0] >= '0' && cell[0] <= '9' && !strings.ContainsAny(cell, ";|\t") && strings.Count(cell, ",") < 2
}
