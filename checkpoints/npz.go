package checkpoints

import (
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
