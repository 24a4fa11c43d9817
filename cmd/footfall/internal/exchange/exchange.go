// Package exchange lets a model that lives elsewhere be scored. It writes the
// observations of a protocol's trials, and reads the forecasts that answer them.
// Positions are in metres, and frames are the recording's own.
package exchange

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

// Exam is what a protocol asks of some recordings.
type Exam struct {
	recordings []*data.Recording
	settings   eval.Settings
	trials     []eval.Trial
	names      map[*data.Recording]string
}

// New takes settings in which Observed and Horizon are filled in.
func New(recordings []*data.Recording, s eval.Settings) (*Exam, error) {
	trials, err := eval.Trials(recordings, s)
	return &Exam{recordings, s, trials, uniqueNames(recordings)}, err
}

// Windows counts the forecasts that are scored.
func (e *Exam) Windows() (count int) {
	for _, t := range e.trials {
		count += len(t.Scored)
	}
	return count
}

// uniqueNames tells files of one name apart by their folders and, failing that, by their order.
func uniqueNames(recordings []*data.Recording) map[*data.Recording]string {
	sharing := map[string]int{}
	for _, r := range recordings {
		sharing[r.Table.Name]++
	}
	names := map[*data.Recording]string{}
	taken := map[string]bool{}
	for _, r := range recordings {
		stem := r.Table.Name
		if sharing[stem] > 1 {
			path, _ := filepath.Abs(r.Table.Path) // so that the name does not depend on the working folder
			stem = filepath.Base(filepath.Dir(path)) + "/" + stem
		}
		name := stem
		for n := 2; taken[name]; n++ {
			name = fmt.Sprint(stem, "~", n)
		}
		names[r] = name
		taken[name] = true
	}
	return names
}

// decimal keeps micrometres.
func decimal(v float64) string { return strconv.FormatFloat(v, 'f', 6, 64) }

// WriteErrors writes each window of a result on some recordings as a row of CSV.
func WriteErrors(w io.Writer, recordings []*data.Recording, r eval.Result) error {
	names := uniqueNames(recordings)
	rows := table.NewCSV(w, "recording", "frame", "id", "ade", "fde", "unit")
	for _, own := range r.ByWindow {
		frame := own.Recording.Table.Clock.Format(own.Time)
		rows.Add(names[own.Recording], frame, own.ID, decimal(own.ADE), decimal(own.FDE), r.Unit)
	}
	return rows.Close()
}
