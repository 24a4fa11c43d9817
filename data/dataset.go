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
	Options Options  // for reading each of its files

	divide         func(fold string) ([]part, error) // lists the files, with what each is for in a fold
	tables         map[string][]*Table               // by path, the scenes of each file that has been read
	isOneRecording bool                              // Path is a file, or a folder with one file for each person
}

// use is what a file's rows are for.
type use int

const (
	forTraining use = iota
	forValidation
	forTesting
	forLearning // divided between training and validation
	forAnything // divided as forLearning is, or scored whole, or divided three ways for an experiment
)

// part is one file of a data set.
type part struct {
	path  string
	scene string // the fold that tests on it, in a known benchmark
	use   use
	// validationFrom is the first frame of the validation rows; 0 divides by person.
	validationFrom float64
}

// Open recognises the layout of a file or folder. It reads no tracks yet.
func Open(path string, o Options) (*Dataset, error) {
	info, err := os.Stat(path)
	if os.IsNotExist(err) {
		return nil, fmt.Errorf("%s: no such file or folder; check the path", path)
	}
	if err != nil {
		return nil, err
	}

	d := &Dataset{
		Path:           path,
		Version:        filepath.Base(path),
		Options:        o,
		tables:         map[string][]*Table{},
		isOneRecording: !info.IsDir() || personFiles(path, o) != nil,
	}
	if d.isOneRecording {
		d.divide = func(string) ([]part, error) { return []part{{path: path, use: forAnything}}, nil }
	} else {
		d.recogniseLayout()
	}
	return d, nil
}

// CheckFold reports a fold that the data set does not have, or the lack of one that is needed.
func (d *Dataset) CheckFold(fold string, needFold bool) error {
	folds := strings.Join(d.Folds, ", ")
	switch {
	case fold != "" && len(d.Folds) == 0:
		return fmt.Errorf("%s has no folds, so no fold %q; leave out the fold argument", d.Path, fold)
	case fold != "" && !slices.Contains(d.Folds, fold):
		return fmt.Errorf("%s has no fold %q; give the fold argument one of: %s", d.Path, fold, folds)
	case fold == "" && len(d.Folds) > 0 && needFold:
		return fmt.Errorf("%s has folds; give the fold argument one of: %s", d.Path, folds)
	}
	return nil
}

// HoldsOutTests reports whether a fold has test rows that are apart from those of [Dataset.Learning].
//
// Deprecated: It is exported only for Footfall's own packages.
func (d *Dataset) HoldsOutTests(fold string) bool {
	parts, _ := d.parts(fold, false) // with an error there are none
	return slices.ContainsFunc(parts, part.isForTesting)
}

func (p part) isForTesting() bool { return p.use == forTesting }

func (d *Dataset) parts(fold string, needFold bool) ([]part, error) {
	if err := d.CheckFold(fold, needFold); err != nil {
		return nil, err
	}
	return d.divide(fold)
}

// Learning returns a fold's training and validation recordings, on a step in seconds, without opening
// its test files. With no fold, a benchmark holds no scene out.
func (d *Dataset) Learning(fold string, step float64) (Split, error) {
	return d.split(fold, step, false)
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
	parts = slices.DeleteFunc(parts, func(p part) bool { return p.use != forTesting && p.use != forAnything })

	tables, _, err := d.read(parts)
	if err != nil {
		return nil, err
	}
	return resampleAll(tables, step)
}

// Experiment returns all three parts of a fold. A data set with no test
// recordings gives up its last people for that.
func (d *Dataset) Experiment(fold string, step float64) (Split, error) {
	return d.split(fold, step, true)
}

// split reads and divides a fold's files. Without withTest, it opens no test file and sets no test rows aside.
func (d *Dataset) split(fold string, step float64, withTest bool) (Split, error) {
	parts, err := d.parts(fold, withTest)
	if err != nil {
		return Split{}, err
	}
	if !withTest {
		parts = slices.DeleteFunc(parts, part.isForTesting)
	}
	tables, owners, err := d.read(parts)
	if err != nil {
		return Split{}, err
	}

	var divided tableSplit
	for i, t := range tables {
		divided.add(t, owners[i], step, withTest)
	}
	divided.ensureValidation()
	return divided.resample(step)
}

// read returns a table for each scene of each part's file, and at the same index of owners its part.
// A file is read only once, whatever the fold.
func (d *Dataset) read(parts []part) (tables []*Table, owners []part, err error) {
	scenes := make([][]*Table, len(parts))
	err = parallel.For(0, len(parts), func(_, i int) (err error) {
		scenes[i] = d.tables[parts[i].path]
		if scenes[i] != nil {
			return nil
		}

		scenes[i], err = readScenes(parts[i].path, d.Options)
		for _, t := range scenes[i] {
			t.Scene = parts[i].scene
			if t.Format == formatObsmat { // every such file is called obsmat.txt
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
