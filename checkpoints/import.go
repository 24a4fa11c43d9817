package checkpoints

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/npz"
)

// resumePrefix starts the names of the tensors that hold the optimiser's state while training is unfinished.
const resumePrefix = "resume."

// Import takes back tensors that another program has edited or saved again, as safetensors or npz.
// It reads no checksum.
//
// Each tensor replaces the one of its name in original, and must have that one's shape. The rest of original is kept.
// With a nil original, the file must still have its metadata, and it is left to each model to check its shapes
// when it is loaded.
//
// The result keeps its record of training data, but no validation scores, and cannot be resumed.
func Import(content []byte, original *Checkpoint) (*Checkpoint, error) {
	tensors, metadata, err := decodeForeign(content)
	if err != nil {
		return nil, err
	}

	var c *Checkpoint
	if original != nil {
		c, err = original.with(tensors)
	} else {
		c, err = assemble(tensors, metadata)
	}
	if err != nil {
		return nil, err
	}

	// These describe the training run, whose weights the tensors may no longer be.
	c.Recipe = ""
	c.Scores = nil
	c.Curve = nil
	c.Resume = nil
	c.Tensors = slices.DeleteFunc(c.Tensors, func(t Tensor) bool { return strings.HasPrefix(t.Name, resumePrefix) })
	return c, nil
}

// assemble makes a checkpoint of tensors and the JSON metadata that came with them.
func assemble(tensors []Tensor, metadata string) (*Checkpoint, error) {
	if metadata == "" {
		return nil, errors.New("it has tensors but none of a checkpoint's settings; " +
			"name the checkpoint that they came from with the original argument")
	}
	c := &Checkpoint{Tensors: tensors}
	if err := json.Unmarshal([]byte(metadata), &c.Metadata); err != nil {
		return nil, errors.New("its settings cannot be read; " +
			"name the checkpoint that it came from with the original argument")
	}
	return c, nil
}

// decodeForeign reads a safetensors or npz file that any program wrote. metadata is "" if the file lacks Footfall's.
func decodeForeign(content []byte) (tensors []Tensor, metadata string, err error) {
	if npz.Is(content) {
		tensors, err = decodeNPZ(content)
		return tensors, "", err
	}
	fields, err := readFields(content)
	if err != nil {
		return nil, "", err
	}
	tensors, err = decodeTensors(content)
	if err != nil {
		return nil, "", fmt.Errorf("%w; save every tensor as finite floats", err)
	}
	return tensors, fields.metadata, nil
}

// with returns a copy in which some tensors are replaced.
func (c *Checkpoint) with(tensors []Tensor) (*Checkpoint, error) {
	if len(tensors) == 0 {
		return nil, errors.New("it holds no tensors; save each under its name")
	}
	changed := &Checkpoint{Metadata: c.Metadata, Tensors: slices.Clone(c.Tensors)}
	for _, t := range tensors {
		old, known := c.Tensor(t.Name)
		if !known {
			return nil, fmt.Errorf("the original has no tensor %.80q; "+
				"keep the names as they were, or leave it out", t.Name)
		}
		if !slices.Equal(t.Shape, old.Shape) {
			return nil, fmt.Errorf("tensor %s has the shape %v, and the original's %v; %s",
				t.Name, t.Shape, old.Shape, shapeFix(t.Shape, old.Shape))
		}
		changed.SetTensors(t)
	}
	return changed, nil
}

// shapeFix returns advice for a tensor of the wrong shape.
func shapeFix(got, want []int) string {
	isTransposed := len(got) == 2 && slices.Equal([]int{got[1], got[0]}, want)
	if isTransposed {
		return "transpose it, since Footfall's weights are [inputs, outputs] and PyTorch's the reverse"
	}
	return "give it that shape"
}
