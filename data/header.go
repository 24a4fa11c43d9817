package data

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// This file gives columns their roles by the names in a header.

var (
	// nameAndUnit splits a heading such as "x in m", "time_ms" or "x/cm" before its last word, which may be a unit.
	nameAndUnit = regexp.MustCompile(`^(.+?)(?: in |[\s_/(\[]+)(\pL+)[)\]]?$`)
	// spacedUnit is a unit after a name, as in "x [m]" or "x[in m]", which blanks would otherwise cut from it.
	spacedUnit = regexp.MustCompile(`([\pL\d])\s*[(\[]\s*(?:in\s+)?(\pL+)\s*[)\]]`)
	// processorSuffix is what the Vadere simulator adds to the name of a column.
	processorSuffix = regexp.MustCompile(`-PID\d+$`)
)

// joinUnits writes each unit of a header line as x[m].
func joinUnits(line string) string { return spacedUnit.ReplaceAllString(line, "$1[$2]") }

// bare keeps a name's letters and digits, in lower case, so that Track_ID and "track id" are the same.
func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// timeUnitRate returns how many of a unit make a second, or 0 if the word is no unit of time.
func timeUnitRate(word string) float64 {
	switch strings.ToLower(word) {
	case "s", "sec", "secs", "seconds", "utc":
		return 1
	case "ms", "msec", "millis", "milliseconds":
		return millisecondsPerSecond
	case "us", "µs", "usec", "microseconds":
		return microsecondsPerSecond
	case "ns", "nsec", "nanoseconds":
		return nanosecondsPerSecond
	}
	return 0
}

// splitUnit takes a known unit off a heading such as "x (cm)" or "time_ms", and returns the bare name that is left.
func splitUnit(heading string) (name, unit string) {
	heading = processorSuffix.ReplaceAllString(joinUnits(heading), "")
	if name, nested := messageField(heading); nested {
		return name, ""
	}

	if match := nameAndUnit.FindStringSubmatch(heading); match != nil {
		start := match[1]
		lastWord := match[2]
		if length, _ := lengthUnit(lastWord); length != "" || timeUnitRate(lastWord) > 0 {
			return bare(start), lastWord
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

	parent := bare(parts[len(parts)-2])
	last := bare(parts[len(parts)-1])
	switch parent {
	case "position", "translation", "point":
		return parent + last, true
	case "stamp", "header", "field":
		return last, true
	}
	if len(parts) > 2 && strings.HasSuffix(last, "id") {
		return last, true
	}
	return "", false
}

// namedColumns reads a header. renamed holds the user's own heading for any role.
// The columns are returned even with an error, since the caller may not yet know whether the line is a header.
func namedColumns(header []string, renamed [roleCount]string) (c columns, err error) {
	names := make([]string, len(header))
	units := make([]string, len(header))
	for i, heading := range header {
		names[i], units[i] = splitUnit(heading)
	}

	err = c.findRoles(header, names, renamed)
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

// findRoles gives each role the column that the user has named, or else the one with the surest of its usual names.
// names are the headings, bare and without units. Every role is looked for, even after an error.
func (c *columns) findRoles(header, names []string, renamed [roleCount]string) (err error) {
	isGiven := func(heading string) bool {
		return slices.ContainsFunc(renamed[:], func(own string) bool { return own != "" && bare(own) == bare(heading) })
	}

	for _, r := range allRoles {
		if renamed[r] != "" {
			wanted := bare(joinUnits(renamed[r]))
			c.assign(r, slices.IndexFunc(header, func(heading string) bool { return bare(heading) == wanted }))
			continue
		}
		if r == roleFrame && renamed[roleTime] != "" { // a frame would be preferred to the time that the user chose
			continue
		}

		for _, name := range roleNames[r] {
			column := slices.Index(names, name)
			if column < 0 || isGiven(header[column]) {
				continue
			}
			c.assign(r, column)
			if r.isEssential() && slices.Contains(names[column+1:], name) {
				err = fmt.Errorf("two columns are named %q; give each column's role in order with Options.Columns",
					name)
			}
			break
		}
	}
	return err
}

// chooseTime settles which of several columns tell the time.
func (c *columns) chooseTime(names []string, renamed [roleCount]string) {
	// A ROS message has the time of its measurement as a stamp, or as seconds and nanoseconds.
	// A column called time comes before those, but says only when the message was received.
	isSeconds := func(name string) bool { return name == "secs" || name == "sec" || name == "seconds" }
	seconds := slices.IndexFunc(names, isSeconds)
	stamp := slices.Index(names, "stamp")

	switch {
	case renamed[roleTime] != "" || renamed[roleNanoseconds] != "":
		// Nanoseconds that the user did not ask for belong only with the column of seconds.
		if renamed[roleNanoseconds] == "" && c.columnOf(roleTime) != seconds {
			c.drop(roleNanoseconds)
		}
	case c.has(roleNanoseconds) && seconds >= 0:
		c.assign(roleTime, seconds)
	case stamp >= 0 && slices.Contains(names, "frameid"): // the two fields of a ROS header
		c.assign(roleTime, stamp)
		c.drop(roleNanoseconds)
	case c.has(roleNanoseconds) && !c.has(roleTime):
		c.move(roleNanoseconds, roleTime)
		c.timeRate = nanosecondsPerSecond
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

// takeUnits sets the units of the time and the position, from a word for each column.
func (c *columns) takeUnits(units []string) error {
	unitOf := func(r role) string { return bare(cellAt(units, c.columnOf(r))) }
	c.timeRate = max(c.timeRate, timeUnitRate(unitOf(roleTime)))

	for _, r := range []role{roleX, roleY} {
		unit, _ := lengthUnit(unitOf(r))
		if unit == "" {
			continue
		}
		if c.unit != "" && unit != c.unit {
			return fmt.Errorf("x is in %s and y in %s; convert one of them", c.unit, unit)
		}
		c.unit = unit
	}
	return nil
}
