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

func decimal(v float64) string { return strconv.FormatFloat(round(v), 'f', -1, 64) }

// round keeps micrometres.
func round(v float64) float64 {
	if v = math.Round(v*1e6) / 1e6; v == 0 {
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
	} else if c.Period != 10 && c.Period != 12 || math.Abs(c.Period/c.Rate-StandardStep) > 1e-9 ||
		slices.ContainsFunc(rows, func(r Row) bool { return strings.Trim(r.ID, "0123456789") != "" }) {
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

// WriteCSV writes rows as frame,id,x,y,time in metres and seconds, or as time,id,x,y.
func WriteCSV(w io.Writer, c Clock, rows []Row) error {
	header := []string{"frame", "id", "x", "y", "time"}
	if c.Timestamps {
		header = []string{"time", "id", "x", "y"}
	}
	out := table.NewCSV(w, header...)
	for _, r := range rows {
		out.Add([]string{c.stamp(r.Time), r.ID, decimal(r.Position.X), decimal(r.Position.Y), decimal(r.Time / c.Rate)}[:len(header)]...)
	}
	return out.Close()
}

// AtStep returns the table resampled to a step in seconds, with frame numbers that start at 0 and lie 10 apart.
func (t *Table) AtStep(step float64) (*Table, error) {
	r, err := t.Resample(step)
	if err != nil {
		return nil, err
	}
	// After a pause the steps may lie halfway between the first ones, where rounding could give two of them one number.
	const nudge = 1e-6
	frames := make([]float64, len(r.times))
	for i := 1; i < len(frames); i++ {
		frames[i] = max(frames[i-1]+10, 10*math.Round((r.times[i]-r.times[0])/t.Clock.Rate/step+nudge))
	}
	var rows []Row
	for _, track := range r.tracks {
		for i, p := range track.points {
			if track.quality[i]&measured != 0 {
				rows = append(rows, Row{frames[track.first+i], track.id, p})
			}
		}
	}
	return NewTable(t.Path, 10/step, rows)
}
