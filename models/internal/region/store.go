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
	// version must rise with any change to the groups, the features or the bins.
	version = 1

	shapesTensor = "regions.shapes" // [groups, steps, features, along and across]
	scoresTensor = "regions.scores" // [groups, steps, bins]
)

// settings is what a checkpoint holds of a calibration, beside the tensors.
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
	return checkpoints.SetSettings(into, Name, settings{Version: version})
}

// tensors returns the two tensors, without their values.
func (c *Calibration) tensors() (shapes, counts checkpoints.Tensor) {
	shapes = checkpoints.Tensor{Name: shapesTensor, Shape: []int{groupCount, c.horizon, featureCount, 2}}
	counts = checkpoints.Tensor{Name: scoresTensor, Shape: []int{groupCount, c.horizon, scoreBins}}
	return shapes, counts
}

// shapeValues lists the numbers of the shapes, in the order of their tensor.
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

// countValues lists the counts of the scores, in the order of their tensor.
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
		return fmt.Errorf("its regions have version %d, newer than the %d that this build reads; "+
			"upgrade footfall", stored.Version, version)
	}

	invalid := errors.New("its calibration of regions is not valid; make one with `footfall train site`")
	shapes, counts := c.tensors()
	if !readTensor(from, shapes, c.shapeValues()) || !readTensor(from, counts, c.countValues()) {
		return invalid
	}
	for _, s := range slices.Concat(c.scores[:]...) {
		if slices.Min(s[:]) < 0 || s.total() <= 0 {
			return invalid
		}
	}
	return nil
}

// readTensor sets the values from a tensor. It reports whether the checkpoint has one of the wanted name and shape.
func readTensor(from *checkpoints.Checkpoint, want checkpoints.Tensor, values []*float64) bool {
	tensor, found := from.Tensor(want.Name)
	if !found || !slices.Equal(tensor.Shape, want.Shape) {
		return false
	}
	for i, value := range values {
		*value = float64(tensor.Values[i])
	}
	return true
}
