package checkpoints

import (
	"fmt"
	"io"

	"github.com/footfall/footfall/internal/npz"
)

// WriteNPZ writes every tensor, under its name, as an archive for numpy.load.
func (c *Checkpoint) WriteNPZ(w io.Writer) error {
	var arrays []npz.Array
	for _, t := range c.Tensors {
		arrays = append(arrays, npz.Float32s(t.Name, t.Values, t.Shape...))
	}
	return npz.Write(w, arrays...)
}

// decodeNPZ reads every array of a NumPy archive as float32. Each must be finite.
func decodeNPZ(content []byte) ([]Tensor, error) {
	arrays, err := npz.Read(content)
	if err != nil {
		return nil, err
	}
	var tensors []Tensor
	for _, a := range arrays {
		t := Tensor{Name: a.Name, Shape: a.Shape, Values: make([]float32, a.Len())}
		for i := range t.Values {
			t.Values[i] = float32(a.Number(i))
		}
		if err := t.checkFinite(); err != nil {
			return nil, fmt.Errorf("%w; save every tensor as finite floats", err)
		}
		tensors = append(tensors, t)
	}
	return tensors, nil
}
