package data

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/internal/textfile"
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

// TrajNetWriter writes TrajNet++ ndjson.
type TrajNetWriter struct {
	out *bufio.Writer
	err error
}

// NewTrajNetWriter starts a file. Call Close to finish it.
func NewTrajNetWriter(w io.Writer) *TrajNetWriter { return &TrajNetWriter{out: bufio.NewWriter(w)} }

func (w *TrajNetWriter) write(line trajNetLine) {
	if w.err == nil {
		w.err = json.NewEncoder(w.out).Encode(line)
	}
}

// Scene writes a scene whose people have the given rows a second.
func (w *TrajNetWriter) Scene(s Scene, rowsPerSecond float64) {
	w.write(trajNetLine{Scene: &trajNetScene{*jsonNumber(float64(s.ID)), textfile.JSONID(s.Primary), *jsonNumber(s.From), *jsonNumber(s.To), *jsonNumber(rowsPerSecond)}})
}

func jsonNumber(v float64) *textfile.JSONNumber { return new(textfile.JSONNumber(round(v))) }

func trackOf(r Row) *trajNetTrack {
	return &trajNetTrack{Frame: jsonNumber(r.Time), Person: textfile.JSONID(r.ID), X: jsonNumber(r.Position.X), Y: jsonNumber(r.Position.Y)}
}

// Prediction writes a row of one sample of a scene's forecast.
func (w *TrajNetWriter) Prediction(r Row, sample, scene int) {
	track := trackOf(r)
	track.Prediction, track.Scene = jsonNumber(float64(sample)), jsonNumber(float64(scene))
	w.write(trajNetLine{Track: track})
}

// Absent writes a row of a scene's forecast for someone who has left. Its position is NaN, as Python writes and reads it.
func (w *TrajNetWriter) Absent(time float64, id string, sample, scene int) {
	person, err := json.Marshal(textfile.JSONID(id))
	if w.err = cmp.Or(w.err, err); w.err == nil {
		_, w.err = fmt.Fprintf(w.out, `{"track":{"f":%s,"p":%s,"x":NaN,"y":NaN,"prediction_number":%d,"scene_id":%d}}`+"\n", decimal(time), person, sample, scene)
	}
}

// Close flushes, and returns the first error.
func (w *TrajNetWriter) Close() error {
	if w.err != nil {
		return w.err
	}
	return w.out.Flush()
}

// WriteTrajNet writes the table with its own scenes or, if it has none, with one
// for every other window of 9 + 12 rows, as TrajNet++ cuts them.
func (t *Table) WriteTrajNet(w io.Writer) error {
	const length, stride = 21, 2
	out, scenes := NewTrajNetWriter(w), t.scenes
	if len(scenes) == 0 {
		for rows := range runs(t.rows, func(a, b row) bool { return a.person == b.person && b.time-a.time < 1.5*t.Clock.Period }) {
			for ; len(rows) >= length; rows = rows[stride:] {
				scenes = append(scenes, Scene{len(scenes), t.ids[rows[0].person], rows[0].time, rows[length-1].time})
			}
		}
	}
	if first, last := t.Span(); len(scenes) == 0 { // only a scene can state the rate
		scenes = []Scene{{0, t.ids[0], first, last}}
	}
	for _, s := range scenes {
		out.Scene(s, t.Clock.Rate/t.Clock.Period)
	}
	for _, r := range t.Rows() {
		out.write(trajNetLine{Track: trackOf(r)})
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
