package textfile

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

var (
	typography = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "’", "'")
	groupedBy  = map[string]*regexp.Regexp{}
)

func init() {
	for _, mark := range []string{",", ".", " ", "'"} {
		groupedBy[mark] = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([` + mark + `]\d{3})+([.,]\d*)?$`)
	}
}

// Number reads a finite number. decimalComma says which mark the file uses for
// decimals, and so settles 1,234 and 1.234; any other spelling is read either way.
func Number(cell string, decimalComma bool) (value float64, ok bool) {
	if !decimalComma {
		if value, ok = plainNumber(cell); ok {
			return value, true
		}
	}
	cell = strings.TrimPrefix(typography.Replace(width.Fold.String(cell)), "'")
	if n := len(cell); n > 2 && cell[0] == '(' && cell[n-1] == ')' { // as accountants write negatives
		cell = "-" + cell[1:n-1]
	} else if n > 1 && cell[n-1] == '-' {
		cell = "-" + cell[:n-1]
	}
	for _, mark := range []string{",", ".", " ", "'"} {
		if !strings.Contains(cell, mark) {
			continue
		}
		isDecimal := mark == "," && decimalComma || mark == "." && !decimalComma
		bothMarks := strings.Contains(cell, ",") && strings.Contains(cell, ".")
		if m := groupedBy[mark]; (!isDecimal || bothMarks) && m.MatchString(cell) && !strings.HasPrefix(m.FindStringSubmatch(cell)[2], mark) {
			cell = strings.ReplaceAll(cell, mark, "")
			break
		}
	}
	return plainNumber(strings.Replace(cell, ",", ".", 1))
}

func plainNumber(cell string) (float64, bool) {
	value, err := strconv.ParseFloat(cell, 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) && !isHexadecimal(cell) && strings.IndexByte(cell, '_') < 0
}

func isHexadecimal(number string) bool {
	return len(number) > 3 && (number[1]|0x20 == 'x' || number[2]|0x20 == 'x')
}

// UsesDecimalComma reports whether most of the cells that have a mark end on a comma.
func UsesDecimalComma(cells []string) bool {
	votes := 0
	for _, cell := range cells {
		if i := strings.LastIndexAny(cell, ",."); i >= 0 && cell[i] == ',' {
			votes++
		} else if i >= 0 {
			votes--
		}
	}
	return votes > 0
}

// HasBothMarks reports whether a cell is a number with thousands and decimals, as in 1,650.2 or 1.650,2.
func HasBothMarks(cell string) bool {
	return strings.Contains(cell, ",") && strings.Contains(cell, ".") && (groupedBy[","].MatchString(cell) || groupedBy["."].MatchString(cell))
}

// IsMissing reports whether a cell is one of the usual ways to write "no value".
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "?", "-", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none":
		return true
	}
	return false
}
