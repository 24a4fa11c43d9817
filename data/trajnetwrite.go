package data

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"github.com/footfall/footfall/internal/textfile"
)

// TrajNetWriter writes TrajNet++ ndjson.
type TrajNetWriter struct {
	out *bufio.Writer
	err error // the first, after which nothing more is written
}

// NewTrajNetWriter starts a file. Call Close to finish it.
func NewTrajNetWriter(w io.Writer) *TrajNetWriter { return &TrajNetWriter{out: bufio.NewWriter(w)} }

func (w *TrajNetWriter) write(line trajNetLine) {
	if w.err == nil {
		w.err = json.NewEncoder(w.out).Encode(line)
	}
}

// Scene writes a scene whose people have the given rows a second.
// With no tag it gets 0, as TrajNet++'s test scenes have.
func (w *TrajNetWriter) Scene(s Scene, rowsPerSecond float64) {
	w.write(trajNetLine{Scene: &trajNetScene{
		ID:      *jsonNumber(float64(s.ID)),
		Primary: textfile.JSONID(s.Primary),
		From:    *jsonNumber(s.From),
		To:      *jsonNumber(s.To),
		FPS:     *jsonNumber(rowsPerSecond),
		Tag:     json.RawMessage(cmp.Or(s.Tag, "0")),
	}})
}

// jsonNumber rounds a number to the decimals that are written.
func jsonNumber(v float64) *textfile.JSONNumber { return new(textfile.JSONNumber(round(v))) }

func trackOf(r Row) *trajNetTrack {
	return &trajNetTrack{
		Frame:  jsonNumber(r.Time),
		Person: textfile.JSONID(r.ID),
		X:      jsonNumber(r.Position.X),
		Y:      jsonNumber(r.Position.Y),
	}
}

// Prediction writes a row of one sample of a scene's forecast.
func (w *TrajNetWriter) Prediction(r Row, sample, scene int) {
	track := trackOf(r)
	track.Prediction = jsonNumber(float64(sample))
	track.Scene = jsonNumber(float64(scene))
	w.write(trajNetLine{Track: track})
}

// Absent writes a row of a scene's forecast for someone who has left.
// Its position is NaN, as Python writes and reads it.
func (w *TrajNetWriter) Absent(time float64, id string, sample, scene int) {
	// NaN is not JSON, so package json cannot write this line.
	const line = `{"track":{"f":%s,"p":%s,"x":NaN,"y":NaN,"prediction_number":%d,"scene_id":%d}}` + "\n"

	person, err := json.Marshal(textfile.JSONID(id))
	w.err = cmp.Or(w.err, err)
	if w.err == nil {
		_, w.err = fmt.Fprintf(w.out, line, decimal(time), person, sample, scene)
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
// for every other window of 9 + 12 rows, as TrajNet++ cuts them. A scene without a tag is given one.
func (t *Table) WriteTrajNet(w io.Writer) error {
	scenes := t.scenes
	if len(scenes) == 0 {
		scenes = t.cutScenes()
	}
	if len(scenes) == 0 { // only a scene can state the rate
		first, last := t.Span()
		scenes = []Scene{{Primary: t.ids[0], From: first, To: last}}
	}

	out := NewTrajNetWriter(w)
	tagger := sync.OnceValue(t.newTagger) // made only if a scene needs it
	for _, s := range scenes {
		if s.Tag == "" {
			s.Tag = tagger().tag(s)
		}
		out.Scene(s, t.Clock.Rate/t.Clock.Period)
	}
	for _, r := range t.Rows() {
		out.write(trajNetLine{Track: trackOf(r)})
	}
	return out.Close()
}

// cutScenes makes a scene of every other window in which its person misses no row.
func (t *Table) cutScenes() []Scene {
	const (
		length = trajNetPast + trajNetFuture // rows
		stride = 2                           // rows from the start of one scene to that of the next
	)
	unbroken := func(a, b row) bool { return a.person == b.person && b.time-a.time < regularPeriods*t.Clock.Period }

	var scenes []Scene
	for rows := range runs(t.rows, unbroken) {
		for ; len(rows) >= length; rows = rows[stride:] {
			scenes = append(scenes, Scene{
				ID:      len(scenes),
				Primary: t.ids[rows[0].person],
				From:    rows[0].time,
				To:      rows[length-1].time,
			})
		}
	}
	return scenes
}
