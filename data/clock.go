package data

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/footfall/footfall/internal/textfile"
)

const (
	millisecondsPerSecond = 1e3
	microsecondsPerSecond = 1e6
	nanosecondsPerSecond  = 1e9

	// maxTicks bounds a frame number or a time. It leaves room for Unix time in nanoseconds.
	maxTicks = 1e19
	// maxUnixSeconds lies thousands of years ahead, so a larger time must be in a smaller unit.
	// Unix time in milliseconds passed it in 1973.
	maxUnixSeconds = 1e11

	// regularPeriods is the longest interval between two rows of a person, in periods, with no row missed.
	// It lies halfway between one period and two, to allow for uneven timestamps.
	regularPeriods = 1.5
)

// Clock relates a file's own frame numbers or timestamps, its ticks, to seconds.
type Clock struct {
	Rate       float64 // ticks a second; 0 while unknown
	Period     float64 // the usual number of ticks between two rows of one person
	Timestamps bool    // ticks are times, not frame numbers

	zone *time.Location // set when the file writes dates; ticks are then Unix seconds
}

// hasBenchmarkPeriod reports whether rows are as many frames apart as in the benchmarks, where that is 0.4 s.
func (c Clock) hasBenchmarkPeriod() bool {
	const (
		ethUCYPeriod = 10 // frames, at 25 a second
		sddPeriod    = 12 // frames, at 30 a second
	)
	return c.Period == ethUCYPeriod || c.Period == sddPeriod
}

// dateLayouts have T wherever a cell may have a space, since parseDate turns the one into the other.
var dateLayouts = []string{
	time.RFC3339Nano, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07",
	"2006-01-02T15:04:05TZ07:00", "2006-01-02T15:04:05TZ0700", "2006-01-02T15:04:05TUTC",
	"2006/01/02T15:04:05", "20060102T150405Z0700", "20060102T150405", "2.1.2006T15:04:05", "15:04:05",
	"2TJanT2006T15:04:05", "2-Jan-2006T15:04:05",
}

// parseDate reads ISO 8601 and its near relations. A time with no zone is taken as UTC,
// and one with no date as on the first day of Unix time.
func parseDate(cell string) (time.Time, bool) {
	const unixEpochYear = 1970
	if len(cell) < len("1:04:05") || cell[0] < '0' || cell[0] > '9' {
		return time.Time{}, false
	}

	cell = strings.ReplaceAll(strings.ToUpper(cell), " ", "T")
	for _, layout := range dateLayouts {
		if date, err := time.Parse(layout, cell); err == nil {
			if date.Year() == 0 {
				date = date.AddDate(unixEpochYear, 0, 0)
			}
			return date, true
		}
	}

	// With slashes, the order of day and month must show from the date itself.
	dayFirst, dayFirstErr := time.Parse("2/1/2006T15:04:05", cell)
	monthFirst, monthFirstErr := time.Parse("1/2/2006T15:04:05", cell)
	if dayFirstErr == nil {
		return dayFirst, monthFirstErr != nil || dayFirst.Equal(monthFirst)
	}
	return monthFirst, monthFirstErr == nil
}

// Parse reads a frame number, a timestamp or a date as ticks.
func (c Clock) Parse(cell string) (ticks float64, ok bool) {
	ticks, _, ok = parseTime(cell, false)
	return ticks, ok
}

// parseTime reads a number as it is, with no zone, and a date as Unix seconds.
func parseTime(cell string, decimalComma bool) (ticks float64, zone *time.Location, ok bool) {
	if !strings.Contains(cell, ":") {
		if number, ok := textfile.Number(cell, decimalComma); ok {
			return number, nil, math.Abs(number) < maxTicks
		}
	}

	date, ok := parseDate(cell)
	_, offset := date.Zone()
	seconds := float64(date.Unix()) + float64(date.Nanosecond())/nanosecondsPerSecond
	return seconds, time.FixedZone("", offset), ok
}

// Format writes ticks as the file would, to six decimals at most.
func (c Clock) Format(ticks float64) string {
	const decimals = 6
	if c.zone != nil {
		seconds := math.Floor(ticks)
		microseconds := int64(math.Round((ticks - seconds) * microsecondsPerSecond))
		date := time.Unix(int64(seconds), microseconds*int64(time.Microsecond))
		return date.In(c.zone).Format(time.RFC3339Nano)
	}

	padded := strconv.FormatFloat(ticks, 'f', decimals, 64)
	return strings.TrimSuffix(strings.TrimRight(padded, "0"), ".")
}
