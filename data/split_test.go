package data

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// stroll is the text of one person's rows, 10 frames apart from a first frame.
func stroll(id, first, rows int) (text string) {
	for i := range rows {
		text += fmt.Sprintln(first+10*i, id, 0.5*float64(i), id)
	}
	return text
}

// wantTracks takes the tracks as idsOf names them, with spaces between.
func wantTracks(t *testing.T, what string, recordings []*Recording, want string) {
	t.Helper()
	if got := strings.Join(idsOf(recordings), " "); got != want {
		t.Errorf("%s has %q, want %q", what, got, want)
	}
}

func TestAFoldTestsOnItsSceneAndValidatesOnTheLateRowsOfTheOthers(t *testing.T) {
	folder := t.TempDir()
	for _, p := range ethUCY { // person 1 leaves just before the cut, and person 2 comes exactly at it
		cut := int(p.validationFrom)
		testkit.Write(t, folder, p.path, stroll(1, cut-50, 5)+stroll(2, cut, 5)+stroll(3, cut+10, 5))
	}
	d := testkit.Must(Open(folder, Options{}))
	for fold, files := range map[string][]string{
		"eth":   {"biwi_eth"},
		"hotel": {"biwi_hotel"},
		"univ":  {"students001", "students003"},
		"zara1": {"crowds_zara01"},
		"zara2": {"crowds_zara02"},
		"":      nil,
	} {
		var train, validation, test []string
		for _, p := range ethUCY {
			if name := stem(p.path); slices.Contains(files, name) {
				test = append(test, name+"/1", name+"/2", name+"/3")
			} else {
				train = append(train, name+"/1")
				validation = append(validation, name+"/2", name+"/3")
			}
		}
		wantTracks(t, fold+" training", testkit.Must(d.Learning(fold, 0.4)).Train, strings.Join(train, " "))
		wantTracks(t, fold+" validation", testkit.Must(d.Validation(fold, 0.4)), strings.Join(validation, " "))
		if fold != "" {
			wantTracks(t, fold+" test", testkit.Must(d.Test(fold, 0.4)), strings.Join(test, " "))
			wantTracks(t, fold+" experiment", testkit.Must(d.Experiment(fold, 0.4)).Test, strings.Join(test, " "))
		}
		if d.HoldsOutTests(fold) != (fold != "") {
			t.Errorf("the fold %q holds out tests: %v", fold, d.HoldsOutTests(fold))
		}
	}
}

func TestValidationIsTakenOutOfTheTrainingFolder(t *testing.T) {
	for _, c := range []struct {
		files, people int
		validation    string
	}{
		{files: 12, people: 2, validation: "f02/0 f02/1 f08/0 f08/1"}, // every sixth file
		{files: 2, people: 6, validation: "f00/5 f01/5"},              // the last people of each
		{files: 7, people: 1, validation: "f05/0 f06/0"},              // the last files, as none can spare anyone
	} {
		folder := t.TempDir()
		testkit.Write(t, folder, "test/z.txt", procession(1))
		for i := range c.files {
			testkit.Write(t, folder, fmt.Sprintf("train/f%02d.txt", i), procession(c.people))
		}
		s := testkit.Must(testkit.Must(Open(folder, Options{})).Experiment("", 0.4))
		wantTracks(t, "validation", s.Validation, c.validation)
		wantTracks(t, "the test", s.Test, "z/0")
		learning := len(idsOf(s.Train)) + len(idsOf(s.Validation))
		testkit.Near(t, "the people to learn from", float64(learning), float64(c.files*c.people), 0)
	}
}

func TestPeopleAreHeldOutByArrivalAndCountOnlyIfTheyStayForAWindow(t *testing.T) {
	text := stroll(7, 600, 19) + stroll(8, 700, 19) // each is a row short of a window
	for id := 1; id <= 6; id++ {
		text += stroll(id, 600-100*id, 20) // person 1 is the last of these to come
	}
	d := testkit.Must(Open(testkit.Write(t, t.TempDir(), "a.txt", text), Options{}))
	wantTracks(t, "validation", testkit.Must(d.Validation("", 0.4)), "a/1 a/7 a/8")
	wantTracks(t, "the file scored whole", testkit.Must(d.Test("", 0.4)), "a/1 a/2 a/3 a/4 a/5 a/6 a/7 a/8")
}

func TestEveryPartOfADatasetHasItsOptionsAndStep(t *testing.T) {
	d := testkit.Must(Open(testkit.Write(t, t.TempDir(), "a.txt", procession(6)), Options{Unit: "0.5"}))
	s := testkit.Must(d.Experiment("", 0.8))
	for _, r := range slices.Concat(s.Train, s.Validation, s.Test, testkit.Must(d.Test("", 0.8))) {
		testkit.Near(t, "x after two rows, each of 0.25 m", r.Truth(0, 0, 1)[0].X, 0.5, 1e-9)
	}
}

func TestCrossValidationRotatesEqualStretchesOfTime(t *testing.T) {
	table := testkit.Must(read(t, stroll(1, 200, 20)+stroll(2, 0, 20), Options{}))
	for i, s := range testkit.Must(table.CrossValidation(4, 0.4)) {
		for j, r := range slices.Concat(s.Test, s.Validation, s.Train) {
			first, last := r.Table.Span()
			testkit.Near(t, "a stretch's first frame", first, float64((i+j)%4*100), 0)
			testkit.Near(t, "its last frame", last, first+90, 0)
		}
	}
}
