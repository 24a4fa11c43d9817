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
	names      map[*data.Recording]string // as the files give them
}

// New sets an exam on some recordings. Observed and Horizon must be filled in, since they get no defaults here.
func New(recordings []*data.Recording, s eval.Settings) (*Exam, error) {
	trials, err := eval.Trials(recordings, s)
	return &Exam{recordings: recordings, settings: s, trials: trials, names: uniqueNames(recordings)}, err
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
	sharing := map[string]int{} // how many recordings have each name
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

// decimal writes a length for CSV.
func decimal(v float64) string {
	const places = 6 // which keep micrometres
	return strconv.FormatFloat(v, 'f', places, 64)
}

// WriteErrors writes each window of a result on some recordings as a row of CSV.
func WriteErrors(w io.Writer, recordings []*data.Recording, r eval.Result) error {
	names := uniqueNames(recordings)
	rows := table.NewCSV(w, "recording", "frame", "id", "ade", "fde", "unit")
	for _, scored := range r.ByWindow {
		frame := scored.Recording.Table.Clock.Format(scored.Time)
		rows.Add(names[scored.Recording], frame, scored.ID, decimal(scored.ADE), decimal(scored.FDE), r.Unit)
	}
	return rows.Close()
}
