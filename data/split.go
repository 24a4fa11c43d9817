package data

import (
	"cmp"
	"fmt"
	"slices"
)

// holdOutOneIn says that one person or file in six is set aside, where a data set has no division of its own.
const holdOutOneIn = 6

// Split is the recordings of one fold.
type Split struct{ Train, Validation, Test []*Recording }

// tableSplit is a Split before its tables are resampled.
type tableSplit struct{ train, validation, test []*Table }

// add puts a table where its part says, or divides it. withTest makes one that is for anything give up test rows.
func (s *tableSplit) add(t *Table, p part, step float64, withTest bool) {
	switch p.use {
	case forTraining:
		s.train = append(s.train, t)
	case forValidation:
		s.validation = append(s.validation, t)
	case forTesting:
		s.test = append(s.test, t)
	case forLearning:
		s.addForLearning(t, p, step)
	case forAnything:
		if withTest {
			var test *Table
			t, test = t.holdOutPeople(step)
			s.test = append(s.test, test)
		}
		s.addForLearning(t, p, step)
	}
}

// addForLearning gives a table's late rows or its last people to validation, and the rest to training.
func (s *tableSplit) addForLearning(t *Table, p part, step float64) {
	var train, validation *Table
	if p.validationFrom > 0 {
		train, validation = t.partition(func(r row) bool { return r.time < p.validationFrom })
	} else {
		train, validation = t.holdOutPeople(step)
	}
	s.train = append(s.train, train)
	s.validation = append(s.validation, validation)
}

// ensureValidation validates on the last sixth of the training tables, and on one at least, if no table could
// give up any rows. That happens where each file holds one person.
func (s *tableSplit) ensureValidation() {
	hasRows := func(t *Table) bool { return len(t.rows) > 0 }
	if slices.ContainsFunc(s.validation, hasRows) || len(s.train) < 2 {
		return
	}

	last := len(s.train) - 1
	firstHeldOut := last - last/holdOutOneIn
	s.validation = s.train[firstHeldOut:]
	s.train = s.train[:firstHeldOut]
}

func (s *tableSplit) resample(step float64) (split Split, err error) {
	split.Train, err = resampleAll(s.train, step)
	if err != nil {
		return split, err
	}
	split.Validation, err = resampleAll(s.validation, step)
	if err != nil {
		return split, err
	}
	split.Test, err = resampleAll(s.test, step)
	return split, err
}

// resampleAll returns a recording for each table that has rows.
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

// holdOutPeople sets aside the last sixth of the people to appear, counted among those who stay for a window.
// Anyone else goes with those who appeared at about the same time.
func (t *Table) holdOutPeople(step float64) (kept, heldOut *Table) {
	// A window spans one step fewer than its points. A further hundredth of a step allows for rounding.
	const windowSteps = StandardObserved + StandardHorizon - 1.01
	windowTicks := windowSteps * step * t.Clock.Rate

	firstRows := make([]row, len(t.ids)) // by person
	var arrivals []row                   // the first rows of those who are counted
	for rows := range t.people() {
		first := rows[0]
		firstRows[first.person] = first
		if rows[len(rows)-1].time-first.time >= windowTicks {
			arrivals = append(arrivals, first)
		}
	}
	if len(arrivals) == 0 { // the user may have asked for shorter windows
		for rows := range t.people() {
			arrivals = append(arrivals, rows[0])
		}
	}

	order := func(a, b row) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.person, b.person)) }
	slices.SortFunc(arrivals, order)
	firstHeldOut := len(arrivals) * (holdOutOneIn - 1) / holdOutOneIn
	return t.partition(func(r row) bool {
		return len(arrivals) < 2 || order(firstRows[r.person], arrivals[firstHeldOut]) < 0
	})
}

// CrossValidation cuts the table into k stretches of time with equally many rows.
// Split i tests on stretch i, validates on the next, and trains on the others.
func (t *Table) CrossValidation(k int, step float64) ([]Split, error) {
	const fewestFolds = 3 // one each to test, validate and train on
	if k < fewestFolds || k > len(t.rows) {
		return nil, fmt.Errorf("%s: cross-validation needs 3 or more folds, and as many rows", t.Path)
	}

	byTime := t.Rows()
	rest := t
	stretches := make([]*Recording, k)
	for i := range stretches {
		isLast := i == k-1
		nextStart := (i + 1) * len(byTime) / k // the index of the next stretch's first row
		var stretch *Table
		stretch, rest = rest.partition(func(r row) bool { return isLast || r.time < byTime[nextStart].Time })

		recording, err := stretch.Resample(step)
		if err != nil {
			return nil, err
		}
		stretches[i] = recording
	}

	splits := make([]Split, k)
	for i := range splits {
		rotated := slices.Concat(stretches[i:], stretches[:i])
		splits[i] = Split{Test: rotated[:1], Validation: rotated[1:2], Train: rotated[2:]}
	}
	return splits, nil
}
