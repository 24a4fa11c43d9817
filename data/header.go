package data

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	nameAndUnit = regexp.MustCompile(`^(.+?)(?: in |[\s_/(\[]+)(\pL+)[)\]]?$`)
	// spacedUnit is a unit after a name, as in "x [m]" or "x[in m]", which blanks would otherwise cut from it.
	spacedUnit = regexp.MustCompile(`([\pL\d])\s*[(\[]\s*(?:in\s+)?(\pL+)\s*[)\]]`)
	// processorSuffix is what Vadere adds to the name of a column.
	processorSuffix = regexp.MustCompile(`-PID\d+$`)
)

// joinUnits writes each unit of a header line as x[m].
func joinUnits(line string) string { return spacedUnit.ReplaceAllString(line, "$1[$2]") }

func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func timeUnitRate(word string) float64 {
	switch strings.ToLower(word) {
	case "s", "sec", "secs", "seconds", "utc":
		return 1
	case "ms", "msec", "millis", "milliseconds":
		return 1e3
	case "us", "µs", "usec", "microseconds":
		return 1e6
	case "ns", "nsec", "nanoseconds":
		return 1e9
	}
	return 0
}

// splitUnit takes a known unit off a name such as "x (cm)" or "time_ms".
func splitUnit(heading string) (name, unit string) {
	heading = processorSuffix.ReplaceAllString(joinUnits(heading), "")
	if name, nested := messageField(heading); nested {
		return name, ""
	}
	if m := nameAndUnit.FindStringSubmatch(heading); m != nil {
		if length, _ := lengthUnit(m[2]); length != "" || timeUnitRate(m[2]) > 0 {
			return bare(m[1]), m[2]
		}
	}
	return bare(heading), ""
}

// messageField names a field of a ROS message, such as field.pose.position.x or /people/header/stamp/sec, by its end.
func messageField(heading string) (name string, nested bool) {
	parts := strings.FieldsFunc(heading, func(r rune) bool { return r == '.' || r == '/' })
	if len(parts) < 2 {
		return "", false
	}
	parent, last := bare(parts[len(parts)-2]), bare(parts[len(parts)-1])
	switch {
	case parent == "position" || parent == "translation" || parent == "point":
		return parent + last, true
	case parent == "stamp" || parent == "header" || parent == "field" || len(parts) > 2 && strings.HasSuffix(last, "id"):
		return last, true
	}
	return "", false
}

// namedColumns reads a header. renamed holds the user's own name for any role.
func namedColumns(header []string, renamed [roleCount]string) (c columns, err error) {
	names, units := make([]string, len(header)), make([]string, len(header))
	for i, heading := range header {
		names[i], units[i] = splitUnit(heading)
	}
	isGiven := func(i int) bool {
		return slices.ContainsFunc(renamed[:], func(own string) bool { return own != "" && bare(own) == bare(header[i]) })
	}
	for r := range roleCount {
		if renamed[r] != "" {
			c.at[r] = 1 + slices.IndexFunc(header, func(h string) bool { return bare(h) == bare(joinUnits(renamed[r])) })
			continue
		}
		if r == roleFrame && renamed[roleTime] != "" {
			continue
		}
		for _, name := range roleNames[r] {
			i := slices.Index(names, name)
			if i < 0 || isGiven(i) {
				continue
			}
			c.at[r] = i + 1
			if essential := r <= roleY; essential && slices.Contains(names[i+1:], name) {
				err = fmt.Errorf("two columns are named %q; give each column's role in order with Options.Columns", name)
			}
			break
		}
	}
	c.chooseTime(names, renamed)
	if c.has(roleX) {
		name := c.cell(names, roleX)
		c.centred = namesCentre(name)
		if strings.HasPrefix(name, "lon") || name == "lng" {
			c.unit = unitDegree
		}
	}
	if problem := c.takeUnits(units); problem != nil {
		err = problem
	}
	return c, err
}

// chooseTime settles which of several columns tell the time.
func (c *columns) chooseTime(names []string, renamed [roleCount]string) {
	// A ROS message has the time of its measurement as a stamp, and the time when it was received before that.
	seconds := slices.IndexFunc(names, func(name string) bool { return name == "secs" || name == "sec" || name == "seconds" })
	switch stamp := slices.Index(names, "stamp"); {
	case renamed[roleTime] != "" || renamed[roleNanoseconds] != "":
		if renamed[roleNanoseconds] == "" && c.at[roleTime] != seconds+1 {
			c.drop(roleNanoseconds)
		}
	case c.has(roleNanoseconds) && seconds >= 0:
		c.at[roleTime] = seconds + 1
	case stamp >= 0 && slices.Contains(names, "frameid"):
		c.at[roleTime] = stamp + 1
		c.drop(roleNanoseconds)
	case c.has(roleNanoseconds) && !c.has(roleTime):
		c.move(roleNanoseconds, roleTime)
		c.timeRate = 1e9
	default:
		c.drop(roleNanoseconds)
	}
	if !c.has(roleTime) {
		c.move(roleDate, roleTime)
	}
	// A column called step may well count each person's own steps, so a time beside it wins.
	if c.has(roleFrame, roleTime) && renamed[roleFrame] == "" && !strings.HasPrefix(c.cell(names, roleFrame), "fr") {
		c.drop(roleFrame)
	}
}

func (c *columns) takeUnits(units []string) error {
	unitOf := func(r role) string {
		if !c.has(r) || c.at[r] > len(units) {
			return ""
		}
		return bare(c.cell(units, r))
	}
	c.timeRate = max(c.timeRate, timeUnitRate(unitOf(roleTime)))
	for _, r := range []role{roleX, roleY} {
		unit, _ := lengthUnit(unitOf(r))
		if unit != "" && c.unit != "" && unit != c.unit {
			return fmt.Errorf("x is in %s and y in %s; convert one of them", c.unit, unit)
		}
		if unit != "" {
			c.unit = unit
		}
	}
	return nil
}
