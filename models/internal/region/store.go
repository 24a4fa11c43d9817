package region

import (
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
)

// Name is the name of a calibration in a checkpoint.
const Name = "regions"

const (
	version      = 1
	shapesTensor = "regions.shapes" // [groups, steps, features, along and across]
	scoresTensor = "regions.scores" // [groups, steps, bins]
)

type settings struct {
	Version int `json:"version"`
}

// Store puts the calibration in a checkpoint.
func (c *Calibration) Store(into *checkpoints.Checkpoint) error {
	shapes, counts := c.tensors()
	for _, value := range c.shapeValues() {
		shapes.Values = append(shapes.Values, float32(*value))
	}
	for _, value := range c.countValues() {
		counts.Values = append(counts.Values, float32(*value))
	}
	into.SetTensors(shapes, counts)
	return checkpoints.SetSettings(into, Name, settings{version})
}

// tensors returns the two tensors, without their values.
func (c *Calibration) tensors() (shapes, counts checkpoints.Tensor) {
	shapes = checkpoints.Tensor{Name: shapesTensor, Shape: []int{groupCount, c.horizon, featureCount, 2}}
	counts = checkpoints.Tensor{Name: scoresTensor, Shape: []int{groupCount, c.horizon, scoreBins}}
	return shapes, counts
}

// shapeValues and countValues list the numbers in the order of their tensors.
func (c *Calibration) shapeValues() (values []*float64) {
	for _, steps := range c.shapes {
		for t := range steps {
			for i := range steps[t] {
				values = append(values, &steps[t][i].X, &steps[t][i].Y)
			}
		}
	}
	return values
}

func (c *Calibration) countValues() (values []*float64) {
	for group := range c.scores {
		for t := range c.scores[group] {
			for bin := range scoreBins {
				values = append(values, &c.scores[group][t][bin])
			}
		}
	}
	return values
}

// Load replaces a new calibration by a checkpoint's, which must be for the same horizon.
func (c *Calibration) Load(from *checkpoints.Checkpoint) error {
	stored, err := checkpoints.Settings[settings](from, Name)
	if err != nil {
		return err
	}
	if stored.Version > version {
		return fmt.Errorf("its regions have version %d, newer than the %d that this build reads; upgrade footfall", stored.Version, version)
	}
	invalid := errors.New("its calibration of regions is not valid; make one with `footfall train site`")
	shapes, counts := c.tensors()
	read := func(want checkpoints.Tensor, values []*float64) bool {
		t, found := from.Tensor(want.Name)
		if !found || !slices.Equal(t.Shape, want.Shape) {
			return false
		}
		for i, value := range values {
			*value = float64(t.Values[i])
		}
		return true
	}
	if !read(shapes, c.shapeValues()) || !read(counts, c.countValues()) {
		return invalid
	}
	for _, s := range slices.Concat(c.scores[:]...) {
		if slices.Min(s[:]) < 0 || s.total() <= 0 {
			return invalid
		}
	}
	return nil
}
