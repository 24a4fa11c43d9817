package textfile

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// wholeDecimal matches the ways to write a whole number as a decimal: with only zeros after the mark,
// or with an exponent. With an exponent, it can match a number that is not whole.
var wholeDecimal = regexp.MustCompile(`^-?\d+[.,](0*|\d*[eE][-+]?\d+)$`)

// NormalID writes an id such as 1.0 or 1.000e+00 as 1, takes off the apostrophe that keeps
// a spreadsheet from running a CSV cell such as '=a, and leaves any other id as it is.
func NormalID(id string) string {
	const exactBelow = 1e15 // a float64 holds every whole number of up to 15 digits

	if len(id) > 1 && id[0] == '\'' && strings.Contains("=+-@", id[1:2]) {
		return id[1:]
	}
	if !wholeDecimal.MatchString(id) {
		return id
	}

	withPoint := strings.Replace(id, ",", ".", 1)
	whole, fraction, _ := strings.Cut(withPoint, ".")
	if !strings.ContainsAny(fraction, "eE") {
		return whole
	}
	value, err := strconv.ParseFloat(withPoint, 64)
	if err == nil && value == math.Trunc(value) && math.Abs(value) < exactBelow {
		return strconv.FormatInt(int64(value), 10)
	}
	return id
}

// IsTotal reports whether an id is the label of a spreadsheet's row of sums.
func IsTotal(id string) bool {
	return strings.EqualFold(id, "total") || strings.EqualFold(id, "grand total")
}

// JSONID is an id that JSON gives as a number or as a string.
type JSONID string

// UnmarshalJSON accepts either form.
func (id *JSONID) UnmarshalJSON(raw []byte) error {
	if raw[0] == '"' {
		return json.Unmarshal(raw, (*string)(id))
	}
	var number json.Number
	err := json.Unmarshal(raw, &number)
	*id = JSONID(NormalID(number.String()))
	return err
}

// MarshalJSON writes a whole number as a number.
func (id JSONID) MarshalJSON() ([]byte, error) {
	onlyDigits := strings.Trim(string(id), "0123456789") == ""
	if onlyDigits && json.Valid([]byte(id)) { // 007 is no number to JSON
		return []byte(id), nil
	}
	return json.Marshal(string(id))
}

// JSONNumber is a number that JSON may also give as a string.
type JSONNumber float64

// UnmarshalJSON accepts either form, and reads null as 0.
func (n *JSONNumber) UnmarshalJSON(raw []byte) error {
	value, ok := Number(strings.Trim(string(raw), `" `), false)
	if !ok && string(raw) != "null" {
		return fmt.Errorf("%.60s is not a finite number", raw)
	}
	*n = JSONNumber(value)
	return nil
}
