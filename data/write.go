package data

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/table"
)

// decimal writes a number with up to six decimals, and no exponent.
func decimal(v float64) string { return strconv.FormatFloat(round(v), 'f', -1, 64) }

// round keeps six decimals, which for a position are micrometres.
func round(v float64) float64 {
	const million = 1e6
	v = math.Round(v*million) / million
	if v == 0 {
		return 0 // not −0
	}
	return v
}

// stamp writes a time so that it reads back with no option: a date, seconds or a frame number.
func (c Clock) stamp(ticks float64) string {
	if c.Timestamps {
		return c.Format(ticks / c.Rate)
	}
	return c.Format(ticks)
}

// WriteText writes rows as `frame id x y`, in metres. Unless they follow the
// benchmarks' convention, comments above them state the columns and rate.
func WriteText(w io.Writer, c Clock, rows []Row) error {
	out := bufio.NewWriter(w)
	if c.Timestamps {
		_, _ = out.WriteString("# time id x/m y/m\n")
	} else if breaksConvention(c, rows) {
		_, _ = fmt.Fprintf(out, "# fps: %s\n# frame id x/m y/m\n", decimal(c.Rate))
	}

	for _, r := range rows {
		if strings.ContainsAny(r.ID, " \t\n\"") {
			r.ID = `"` + strings.ReplaceAll(r.ID, `"`, `""`) + `"`
		}
		_, _ = fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", c.stamp(r.Time), r.ID, decimal(r.Position.X), decimal(r.Position.Y))
	}
	return out.Flush() // which reports any earlier error
}

// breaksConvention reports whether rows differ from the benchmarks' in their frames, their step or their ids.
func breaksConvention(c Clock, rows []Row) bool {
	const rounding = 1e-9 // s
	isNamed := func(r Row) bool { return strings.Trim(r.ID, "0123456789") != "" }
	hasOtherStep := math.Abs(c.Period/c.Rate-StandardStep) > rounding
	return !c.hasBenchmarkPeriod() || hasOtherStep || slices.ContainsFunc(rows, isNamed)
}

// WriteCSV writes rows as frame,id,x,y,time in metres and seconds, or as time,id,x,y.
func WriteCSV(w io.Writer, c Clock, rows []Row) error {
	header := []string{"frame", "id", "x", "y", "time"}
	if c.Timestamps {
		header = []string{"time", "id", "x", "y"}
	}

	out := table.NewCSV(w, header...)
	for _, r := range rows {
		seconds := r.Time / c.Rate
		cells := []string{c.stamp(r.Time), r.ID, decimal(r.Position.X), decimal(r.Position.Y), decimal(seconds)}
		out.Add(cells[:len(header)]...)
	}
	return out.Close()
}

// AtStep returns the table resampled to a step in seconds, with frame numbers that start at 0 and lie 10 apart.
func (t *Table) AtStep(step float64) (*Table, error) {
	const (
		period = 10 // frame numbers in a step
		// After a pause the steps may lie halfway between the first ones, where rounding could give two of them
		// one number. This share of a step makes them all round the same way.
		nudge = 1e-6
	)
	r, err := t.Resample(step)
	if err != nil {
		return nil, err
	}

	frames := make([]float64, len(r.times))
	for i := 1; i < len(frames); i++ {
		steps := (r.times[i] - r.times[0]) / t.Clock.Rate / step
		frames[i] = max(frames[i-1]+period, period*math.Round(steps+nudge))
	}

	var rows []Row
	for _, track := range r.tracks {
		for i, p := range track.points {
			if track.quality[i]&measured != 0 {
				rows = append(rows, Row{Time: frames[track.first+i], ID: track.id, Position: p})
			}
		}
	}
	return NewTable(t.Path, period/step, rows)
}
