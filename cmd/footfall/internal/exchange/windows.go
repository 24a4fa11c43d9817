package exchange

import (
	"errors"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/npz"
	"github.com/footfall/footfall/internal/table"
)

// track is the part of one person's track that a trial shows.
type track struct {
	recording *data.Recording
	time      float64 // of the present, in ticks
	id        string
	scored    bool // whether they must be forecast
	firstStep int  // of points[0]; the present is step 0
	points    data.Path
}

// tracks yields everyone in view, scored or not, with as much of their past and future as there is.
func (e *Exam) tracks(withFutures bool) iter.Seq[track] {
	return func(yield func(track) bool) {
		for _, t := range e.trials {
			for i, person := range t.Observe().People {
				_, scored := slices.BinarySearch(t.Scored, i)
				own := track{
					recording: t.Recording,
					time:      t.Recording.Time(t.Frame),
					id:        person.ID,
					scored:    scored,
					firstStep: 1 - len(person.Past),
					points:    person.Past,
				}
				if withFutures {
					own.points = slices.Concat(person.Past, t.Recording.Truth(t.Frame, i, e.settings.Horizon))
				}
				if !yield(own) {
					return
				}
			}
		}
	}
}

// WriteCSV writes a row for each position.
func (e *Exam) WriteCSV(w io.Writer, withFutures bool) error {
	rows := table.NewCSV(w, "recording", "frame", "id", "scored", "step", "x", "y")
	for t := range e.tracks(withFutures) {
		frame := t.recording.Table.Clock.Format(t.time)
		scored := "0"
		if t.scored {
			scored = "1"
		}
		for i, p := range t.points {
			step := strconv.Itoa(t.firstStep + i)
			rows.Add(e.names[t.recording], frame, t.id, scored, step, decimal(p.X), decimal(p.Y))
		}
	}
	return rows.Close()
}

// WriteNPZ writes the same columns as arrays: x and y are [tracks, steps], with NaN where nobody was seen.
func (e *Exam) WriteNPZ(w io.Writer, withFutures bool) error {
	const longestID = 256 // characters; NumPy gives every id the room of the longest

	firstStep := 1 - e.settings.Observed
	lastStep := 0
	if withFutures {
		lastStep = e.settings.Horizon
	}
	var steps []int64
	for step := firstStep; step <= lastStep; step++ {
		steps = append(steps, int64(step))
	}

	var (
		recordings, ids []string
		frames, xs, ys  []float64
		scored          []bool
	)
	for t := range e.tracks(withFutures) {
		if utf8.RuneCountInString(t.id) > longestID {
			return errors.New("an id of over 256 characters would make the arrays huge; write CSV instead")
		}
		recordings = append(recordings, e.names[t.recording])
		frames = append(frames, t.time)
		ids = append(ids, t.id)
		scored = append(scored, t.scored)

		for step := firstStep; step <= lastStep; step++ {
			p := data.Vec{X: math.NaN(), Y: math.NaN()}
			if i := step - t.firstStep; i >= 0 && i < len(t.points) {
				p = t.points[i]
			}
			xs = append(xs, p.X)
			ys = append(ys, p.Y)
		}
	}

	return npz.Write(w,
		npz.Texts("recording", recordings),
		npz.Float64s("frame", frames, len(frames)),
		npz.Texts("id", ids),
		npz.Bools("scored", scored),
		npz.Ints("step", steps),
		npz.Float64s("x", xs, len(ids), len(steps)),
		npz.Float64s("y", ys, len(ids), len(steps)),
	)
}
