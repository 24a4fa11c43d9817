package textfile

import (
	"slices"
	"strings"
)

// FindSeparator picks the separator under which most of the first lines hold at least
// fewest numbers or times. A line that isHeader accepts counts double. With no such line, it picks Blanks.
func FindSeparator(text string, fewest int, isHeader func(cells []string) bool) byte {
	const (
		usualLines  = 300             // how far the search reads
		mostLines   = 20 * usualLines // how far it reads while no line has counted, as under a long preamble
		headerLines = 20              // how far down a header is looked for
		headerScore = 2               // what a header counts, where a line of numbers counts 1
		mostBytes   = 4096            // how much of each line is split
	)
	best := byte(Blanks)
	bestScore := 0
	for _, separator := range []byte{'\t', ';', '|', ',', Blanks} { // the earlier wins a tie
		score := 0
		lines := NewScanner(text)
		for line, ok := lines.Next(); ok; line, ok = lines.Next() {
			anyCounted := score > 0 || bestScore > 0
			if lines.Number >= mostLines || anyCounted && lines.Number >= usualLines {
				break
			}

			cells, _ := Split(nil, line[:min(len(line), mostBytes)], separator)
			if lines.Number < headerLines && isHeader(cells) {
				score += headerScore
			} else if values := slices.DeleteFunc(cells, isNoValue); len(values) >= fewest {
				score++
			}
		}
		if score > bestScore {
			best = separator
			bestScore = score
		}
	}
	return best
}

// isNoValue reports whether a cell is neither a number nor a time.
func isNoValue(cell string) bool { return !isNumber(cell) && !looksLikeTime(cell) }

// looksLikeTime accepts a cell such as 12:30:05,25, with or without a date. It refuses a whole line that starts with
// one, which is what the wrong separator gives.
func looksLikeTime(cell string) bool {
	const tooLong = 40 // bytes; a date with nanoseconds and a zone has 35
	if strings.Count(cell, ":") < 2 || len(cell) >= tooLong {
		return false
	}
	startsWithDigit := cell[0] >= '0' && cell[0] <= '9'
	holdsSeparators := strings.ContainsAny(cell, ";|\t") || strings.Count(cell, ",") > 1 // one may be a decimal comma
	return startsWithDigit && !holdsSeparators
}
