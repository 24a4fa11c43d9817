package data

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/parallel"
)

// Dataset is a file or folder of tracks, with the way it divides into training, validation and test rows.
type Dataset struct {
	Path    string
	Version string   // a known benchmark and its edition, or the file's or folder's name
	Folds   []string // none if there is only one division
	Options Options

	divide         func(fold string) ([]part, error)
	tables         map[string][]*Table
	isOneRecording bool
}

// use is what a file's rows are for.
type use int

const (
	forTraining use = iota
	forValidation
	forTesting
	forLearning // training and validation
	forAnything // learning, and scoring whole
)

type part struct {
	path  string
	scene string
	use   use
	// validationFrom is the first frame of the validation rows; 0 divides by person.
	validationFrom float64
}

// Split is the recordings of one fold.
type Split struct{ Train, Validation, Test []*Recording }

// Open recognises the layout of a file or folder. It reads no tracks yet.
func Open(path string, o Options) (*Dataset, error) {
	info, err := os.Stat(path)
	if os.IsNotExist(err) {
		return nil, fmt.Errorf("%s: no such file or folder; check the path", path)
	} else if err != nil {
		return nil, err
	}
	d := &Dataset{Path: path, Options: o, Version: filepath.Base(path), tables: map[string][]*Table{}}
	d.isOneRecording = !info.IsDir() || personFiles(path, o) != nil
	if !d.isOneRecording {
		d.recogniseLayout()
	} else {
		d.divide = func(string) ([]part, error) { return []part{{path: path, use: forAnything}}, nil }
	}
	return d, nil
}

// CheckFold reports a fold that the data set does not have, or the lack of one that is needed.
func (d *Dataset) CheckFold(fold string, needFold bool) error {
	switch {
	case fold != "" && len(d.Folds) == 0:
		return fmt.Errorf("%s has no folds, so no fold %q; leave out the fold argument", d.Path, fold)
	case fold != "" && !slices.Contains(d.Folds, fold):
		return fmt.Errorf("%s has no fold %q; give the fold argument one of: %s", d.Path, fold, strings.Join(d.Folds, ", "))
	case fold == "" && len(d.Folds) > 0 && needFold:
		return fmt.Errorf("%s has folds; give the fold argument one of: %s", d.Path, strings.Join(d.Folds, ", "))
	}
	return nil
}

// HoldsOutTests reports whether a fold has test rows that are apart from those of [Dataset.Learning].
//
// Deprecated: It is exported only for Footfall's own packages.
func (d *Dataset) HoldsOutTests(fold string) bool {
	parts, _ := d.parts(fold, false) // with an error there are none
	return slices.ContainsFunc(parts, func(p part) bool { return p.use == forTesting })
}

func (d *Dataset) parts(fold string, needFold bool) ([]part, error) {
	if err := d.CheckFold(fold, needFold); err != nil {
		return nil, err
	}
	return d.divide(fold)
}

// Learning returns a fold's training and validation recordings, without opening
// its test files. With no fold, a benchmark holds no scene out.
func (d *Dataset) Learning(fold string, step float64) (Split, error) {
	return d.split(fold, step, false, func(p part) bool { return p.use != forTesting })
}

// Validation returns the validation recordings of Learning.
func (d *Dataset) Validation(fold string, step float64) ([]*Recording, error) {
	s, err := d.Learning(fold, step)
	return s.Validation, err
}

// Test returns a fold's test recordings; for a data set that has none, every row.
func (d *Dataset) Test(fold string, step float64) ([]*Recording, error) {
	parts, err := d.parts(fold, true)
	if err != nil {
		return nil, err
	}
	tables, _, err := d.read(slices.DeleteFunc(parts, func(p part) bool { return p.use != forTesting && p.use != forAnything }))
	if err != nil {
		return nil, err
	}
	return resampleAll(tables, step)
}

// Experiment returns all three parts of a fold. A data set with no test
// recordings gives up its last people for that.
func (d *Dataset) Experiment(fold string, step float64) (Split, error) {
	return d.split(fold, step, true, func(part) bool { return true })
}

func (d *Dataset) split(fold string, step float64, withTest bool, wanted func(part) bool) (s Split, err error) {
	parts, err := d.parts(fold, withTest)
	if err != nil {
		return s, err
	}
	parts = slices.DeleteFunc(parts, func(p part) bool { return !wanted(p) })
	tables, parts, err := d.read(parts)
	if err != nil {
		return s, err
	}
	var by [forTesting + 1][]*Table
	for i, t := range tables {
		p, late := parts[i], (*Table)(nil)
		if p.use == forAnything && withTest {
			t, late = t.holdOutPeople(step)
			by[forTesting] = append(by[forTesting], late)
		}
		switch {
		case p.use <= forTesting:
			by[p.use] = append(by[p.use], t)
			continue
		case p.validationFrom > 0:
			t, late = t.partition(func(r row) bool { return r.time < p.validationFrom })
		default:
			t, late = t.holdOutPeople(step)
		}
		by[forTraining], by[forValidation] = append(by[forTraining], t), append(by[forValidation], late)
	}
	if !slices.ContainsFunc(by[forValidation], func(t *Table) bool { return len(t.rows) > 0 }) && len(by[forTraining]) > 1 {
		last := len(by[forTraining]) - 1 // a file for each person
		by[forTraining], by[forValidation] = by[forTraining][:last-last/6], by[forTraining][last-last/6:]
	}
	for i, into := range []*[]*Recording{&s.Train, &s.Validation, &s.Test} {
		if *into, err = resampleAll(by[i], step); err != nil {
			return s, err
		}
	}
	return s, nil
}

// CrossValidation cuts the table into k stretches of time with equally many rows.
// Split i tests on stretch i, validates on the next, and trains on the others.
func (t *Table) CrossValidation(k int, step float64) ([]Split, error) {
	if k < 3 || k > len(t.rows) {
		return nil, fmt.Errorf("%s: cross-validation needs 3 or more folds, and as many rows", t.Path)
	}
	rows, rest := t.Rows(), t
	stretches := make([]*Recording, k)
	for i := range stretches {
		var part *Table
		part, rest = rest.partition(func(r row) bool { return i == k-1 || r.time < rows[(i+1)*len(rows)/k].Time })
		var err error
		if stretches[i], err = part.Resample(step); err != nil {
			return nil, err
		}
	}
	splits := make([]Split, k)
	for i := range splits {
		turned := slices.Concat(stretches[i:], stretches[:i])
		splits[i] = Split{Test: turned[:1], Validation: turned[1:2], Train: turned[2:]}
	}
	return splits, nil
}

// holdOutPeople sets aside the last sixth of the people to appear, counted among those who stay for a window.
func (t *Table) holdOutPeople(step float64) (kept, heldOut *Table) {
	var arrivals []row
	order := func(a, b row) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.person, b.person)) }
	arrival := make([]row, len(t.ids))
	for rows := range t.people() {
		arrival[rows[0].person] = rows[0]
		if rows[len(rows)-1].time-rows[0].time >= (StandardObserved+StandardHorizon-1.01)*step*t.Clock.Rate {
			arrivals = append(arrivals, rows[0])
		}
	}
	if len(arrivals) == 0 { // the user may have asked for shorter windows
		for rows := range t.people() {
			arrivals = append(arrivals, rows[0])
		}
	}
	slices.SortFunc(arrivals, order)
	return t.partition(func(r row) bool {
		return len(arrivals) < 2 || order(arrival[r.person], arrivals[len(arrivals)*5/6]) < 0
	})
}

func resampleAll(tables []*Table, step float64) (recordings []*Recording, err error) {
	for _, t := range tables {
		if len(t.rows) == 0 {
			continue
		}
		r, err := t.Resample(step)
		if err != nil {
			return nil, err
		}
		recordings = append(recordings, r)
	}
	return recordings, nil
}

// read returns a table for each scene of each part's file, and beside each its part.
func (d *Dataset) read(parts []part) (tables []*Table, owners []part, err error) {
	scenes := make([][]*Table, len(parts))
	err = parallel.For(0, len(parts), func(_, i int) (err error) {
		if scenes[i] = d.tables[parts[i].path]; scenes[i] != nil {
			return nil
		}
		scenes[i], err = readScenes(parts[i].path, d.Options)
		for _, t := range scenes[i] {
			t.Scene = parts[i].scene
			if t.Format == formatObsmat {
				t.Name = cmp.Or(t.Scene, t.Name)
			}
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	for i, p := range parts {
		d.tables[p.path] = scenes[i]
		tables = append(tables, scenes[i]...)
		owners = append(owners, slices.Repeat([]part{p}, len(scenes[i]))...)
	}
	return tables, owners, nil
}

// Files lists every track file of the data set. A folder with one file for each person counts as one.
func (d *Dataset) Files() ([]string, error) {
	if d.isOneRecording {
		return []string{d.Path}, nil
	}
	return trackFiles(d.Path)
}
