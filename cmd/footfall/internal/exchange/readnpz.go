package exchange

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/npz"
)

// arrays are those of an archive of forecasts. sample, step and weight may be nil.
type arrays struct{ recording, frame, id, sample, step, x, y, weight *npz.Array }

// readNPZ adds every position of an archive of NumPy's arrays to the sheet.
func (s *sheet) readNPZ(content []byte) error {
	all, err := npz.Read(content)
	if err == nil {
		err = s.addArrays(all)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	return nil
}

// addArrays takes x and y as [windows, samples, steps], as [windows, steps], or as columns like those of the CSV.
func (s *sheet) addArrays(all []npz.Array) error {
	const mostAxes = 3 // windows, samples and steps

	var lacking []string
	optional := func(name string) *npz.Array {
		if i := slices.IndexFunc(all, func(a npz.Array) bool { return a.Name == name }); i >= 0 {
			return &all[i]
		}
		return nil
	}
	needed := func(name string) *npz.Array {
		if optional(name) == nil {
			lacking = append(lacking, name)
		}
		return optional(name)
	}

	a := arrays{
		recording: needed("recording"),
		frame:     needed("frame"),
		id:        needed("id"),
		x:         needed("x"),
		y:         needed("y"),
		sample:    optional("sample"),
		step:      optional("step"),
		weight:    optional("weight"),
	}
	if lacking != nil {
		return fmt.Errorf("it has no array %q; "+
			"save recording, frame and id as [windows], and x and y as [windows, samples, steps]", lacking[0])
	}

	shape := a.x.Shape
	if len(shape) < 1 || len(shape) > mostAxes || a.x.Len() == 0 || a.x.IsText() {
		return fmt.Errorf("x has the shape %v; save it as numbers, in the shape [windows, samples, steps]", shape)
	}
	if err := checkShapes(shape, a.y); err != nil {
		return err
	}
	if err := checkShapes(shape[:1], a.recording, a.frame, a.id); err != nil {
		return err
	}

	if len(shape) == 1 {
		return s.addColumns(a)
	}
	return s.addBlocks(a)
}

// checkShapes fails unless each array has the wanted shape, or is nil.
func checkShapes(want []int, arrays ...*npz.Array) error {
	for _, a := range arrays {
		if a != nil && !slices.Equal(a.Shape, want) {
			return fmt.Errorf("%s has the shape %v; to go with x, save it as %v", a.Name, a.Shape, want)
		}
	}
	return nil
}

// numberOr returns element i of an array, or the value absent if there is no array.
func numberOr(absent float64, a *npz.Array, i int) float64 {
	if a == nil {
		return absent
	}
	return a.Number(i)
}

func (a arrays) address(i int) address {
	return address{recording: a.recording.Text(i), frame: a.frame.Text(i), id: a.id.Text(i)}
}

func (a arrays) position(i int) data.Vec { return data.Vec{X: a.x.Number(i), Y: a.y.Number(i)} }

// addColumns takes flat arrays of one length, which are the columns of the CSV.
func (s *sheet) addColumns(a arrays) error {
	if a.step == nil {
		return fmt.Errorf("x is a column of %d positions, but there is no array \"step\"; "+
			"add it, or save x and y as [windows, samples, steps]", a.x.Len())
	}
	if err := checkShapes(a.x.Shape, a.sample, a.step, a.weight); err != nil {
		return err
	}

	for i := range a.x.Len() {
		r := row{
			address:  a.address(i),
			sample:   numberOr(defaultSample, a.sample, i),
			step:     a.step.Number(i),
			weight:   numberOr(defaultWeight, a.weight, i),
			position: a.position(i),
		}
		if err := s.add(r); err != nil {
			return fmt.Errorf("index %d: %w", i, err)
		}
	}
	return nil
}

// addBlocks takes x and y as [windows, samples, steps], and weight as [windows, samples].
// With one sample, that axis may be left out of them all.
func (s *sheet) addBlocks(a arrays) error {
	shape := a.x.Shape
	windows := shape[0]
	steps := shape[len(shape)-1]
	samples := a.x.Len() / windows / steps
	if horizon := s.exam.settings.Horizon; steps != horizon {
		return fmt.Errorf("x has the shape %v; "+
			"its last axis must be the %d steps after the present, unless you change Settings.Horizon", shape, horizon)
	}
	if err := checkShapes(shape[:len(shape)-1], a.weight); err != nil {
		return err
	}

	for i := range windows {
		r := row{address: a.address(i)}
		for k := range samples {
			pathIndex := i*samples + k // among the paths of all windows
			r.sample = float64(k)
			r.weight = numberOr(defaultWeight, a.weight, pathIndex)
			for t := range steps {
				r.step = float64(t + 1)
				r.position = a.position(pathIndex*steps + t)
				if err := s.add(r); err != nil {
					return fmt.Errorf("index %d: %w", i, err)
				}
			}
		}
	}
	return nil
}
