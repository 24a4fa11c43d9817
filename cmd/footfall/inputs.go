package main

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/safefile"
)

// warnAbout prints what was doubtful in reading some tables, each thing once.
func (s *settings) warnAbout(tables ...*data.Table) {
	const sparse = 1.25 // steps between rows, beyond which interpolation deserves a warning
	var notes []string
	for _, t := range tables {
		notes = append(notes, t.Notes...)
		apart := t.Clock.Period / t.Clock.Rate // s
		if s.step > 0 && apart > sparse*s.step {
			notes = append(notes, fmt.Sprintf(
				"%s: rows are %.3g s apart and the model's step is %g s, so points between them are interpolated; "+
					"`footfall train --step %.3[2]g` fits the data's own step", t.Path, apart, s.step))
		}
	}
	slices.Sort(notes)
	warn(s.cmd, slices.Compact(notes)...)
}

func (s *settings) warnAboutRecordings(lists ...[]*data.Recording) {
	var tables []*data.Table
	for _, r := range slices.Concat(lists...) {
		tables = append(tables, r.Table)
	}
	s.warnAbout(tables...)
}

// readTable reads one track file as the flags describe it.
func (s *settings) readTable(path string) (*data.Table, error) {
	s.reading.Present = s.at
	t, err := data.Read(path, s.reading)
	if err != nil {
		return nil, err
	}
	t.SensorNoise = s.options.SensorNoise
	s.warnAbout(t)
	return t, nil
}

// present returns --at, or else the table's last moment, in the table's own frame numbers or times.
func (s *settings) present(t *data.Table) (float64, error) {
	_, last := t.Span()
	if s.at == "" {
		return last, nil
	}
	at, ok := t.Clock.Parse(s.at)
	if !ok {
		return 0, misusef("--at %q is not a frame number or time; the file's last is %s", s.at, t.Clock.Format(last))
	}
	return at, nil
}

// observe returns the present of a table, and who is there.
func (s *settings) observe(t *data.Table) (at float64, o data.Observation, err error) {
	at, err = s.present(t)
	if err != nil {
		return 0, o, err
	}
	o, err = t.Observe(at, s.step, s.observed)
	if err != nil {
		return 0, o, err
	}
	_, err = data.Request{Steps: 1}.Resolve(o) // not everything that takes an observation checks it
	return at, o, err
}

// openDataset counts every file of a data set as an input, which no output may replace.
// That includes one that this command will not read, such as a fold's test file.
func openDataset(path string, o data.Options) (*data.Dataset, error) {
	d, err := data.Open(path, o)
	if err != nil {
		return nil, err
	}
	files, _ := d.Files() // a folder without any is reported when it is read
	safefile.NoteInput(files...)
	return d, nil
}

// openData opens --data. A wrong or missing fold is wrong usage.
func (s *settings) openData(needFold bool) (*data.Dataset, error) {
	d, err := openDataset(s.data, s.reading)
	if err != nil {
		return nil, err
	}
	if err := d.CheckFold(s.fold, needFold); err != nil {
		return nil, misuse{err}
	}
	return d, nil
}

// dataName names the data in a title.
func (s *settings) dataName(d *data.Dataset) string {
	if s.fold != "" {
		return d.Version + ", fold " + s.fold
	}
	return d.Version
}
