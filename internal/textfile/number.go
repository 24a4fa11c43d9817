package textfile

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

var (
	// typography replaces typeset minus signs, spaces and apostrophes with those of ASCII.
	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "’", "'")
	// thousandsMarks can stand between groups of three digits.
	thousandsMarks = []string{",", ".", " ", "'"}
	// groupedBy has a pattern for each of those marks, of a number whose thousands it separates.
	groupedBy = map[string]*regexp.Regexp{}
)

// groupDecimals is the group of a pattern in groupedBy that captures the decimal mark and what follows it.
const groupDecimals = 2

func init() {
	for _, mark := range thousandsMarks {
		groupedBy[mark] = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([` + mark + `]\d{3})+([.,]\d*)?$`)
	}
}

// Number reads a finite number. decimalComma says which mark the file uses for
// decimals, and so settles 1,234 and 1.234; any other spelling is read either way.
func Number(cell string, decimalComma bool) (value float64, ok bool) {
	if !decimalComma {
		value, ok = plainNumber(cell)
		if ok {
			return value, true
		}
	}

	cell = width.Fold.String(cell) // full-width digits, as in East Asian text
	cell = typography.Replace(cell)
	cell = strings.TrimPrefix(cell, "'") // a spreadsheet's mark of a number kept as text
	cell = withLeadingMinus(cell)
	cell = withoutThousands(cell, decimalComma)
	return plainNumber(strings.Replace(cell, ",", ".", 1))
}

// withLeadingMinus rewrites (5) and 5-, as accountants write negatives, to -5.
func withLeadingMinus(cell string) string {
	n := len(cell)
	switch {
	case n > 2 && cell[0] == '(' && cell[n-1] == ')':
		return "-" + cell[1:n-1]
	case n > 1 && cell[n-1] == '-':
		return "-" + cell[:n-1]
	}
	return cell
}

// withoutThousands removes the marks between groups of three digits.
func withoutThousands(cell string, decimalComma bool) string {
	for _, mark := range thousandsMarks {
		if !strings.Contains(cell, mark) {
			continue
		}
		// The file's decimal mark separates thousands only in a cell that has the other mark too.
		isDecimal := mark == "," && decimalComma || mark == "." && !decimalComma
		if isDecimal && !hasCommaAndPoint(cell) {
			continue
		}
		grouped := groupedBy[mark]
		if !grouped.MatchString(cell) {
			continue
		}
		// One mark cannot do both jobs, as it would in 1,234,5.
		if decimals := grouped.FindStringSubmatch(cell)[groupDecimals]; !strings.HasPrefix(decimals, mark) {
			return strings.ReplaceAll(cell, mark, "")
		}
	}
	return cell
}

func hasCommaAndPoint(cell string) bool {
	return strings.Contains(cell, ",") && strings.Contains(cell, ".")
}

// plainNumber reads a number as Go does, but refuses what no table means as one: NaN, infinities, 0x1p2 and 1_0.
func plainNumber(cell string) (float64, bool) {
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return value, false
	}
	return value, !isHexadecimal(cell) && strings.IndexByte(cell, '_') < 0
}

// isHexadecimal looks for the x of 0x, with or without a sign before it, in a number that strconv has accepted.
func isHexadecimal(number string) bool {
	const lowerCase = 0x20 // the bit that turns X into x
	return len(number) > 3 && (number[1]|lowerCase == 'x' || number[2]|lowerCase == 'x')
}

func isNumber(cell string) bool {
	_, ok := Number(cell, false)
	return ok
}

// UsesDecimalComma reports whether the last mark is a comma in most of the cells that have a comma or a point.
func UsesDecimalComma(cells []string) bool {
	votes := 0
	for _, cell := range cells {
		last := strings.LastIndexAny(cell, ",.")
		if last < 0 {
			continue
		}
		if cell[last] == ',' {
			votes++
		} else {
			votes--
		}
	}
	return votes > 0
}

// HasBothMarks reports whether a cell is a number with thousands and decimals, as in 1,650.2 or 1.650,2.
func HasBothMarks(cell string) bool {
	return hasCommaAndPoint(cell) && (groupedBy[","].MatchString(cell) || groupedBy["."].MatchString(cell))
}

// IsMissing reports whether a cell is one of the usual ways to write "no value".
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "?", "-", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none":
		return true
	}
	return false
}
