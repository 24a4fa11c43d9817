package nn

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/checkpoints"
)

// Params holds all the weights of a model in one slice, in order of declaration. The zero value is empty.
// Declare every matrix first, then call Randomise or Load, and only then compile graphs.
type Params struct {
	Weights  []float32 // the matrices, each row by row, with unused values between them for alignment
	declared []Param
	size     int // the length that Weights will have
}

// Param is one weight matrix within Params.
type Param struct {
	Name       string // of its tensor in a checkpoint
	Offset     int    // the index of its first value in Params.Weights
	Rows, Cols int
	bound      float64 // its starting values are uniform within ±bound
}

// Span is the range [From, To) of Params.Weights.
type Span struct{ From, To int }

// Declare adds a matrix whose starting values lie within ±bound. It allocates no weights.
func (p *Params) Declare(name string, rows, cols int, bound float64) Param {
	const alignment = 16 // values in a cache line; each matrix starts at a multiple of this
	param := Param{Name: name, Offset: p.size, Rows: rows, Cols: cols, bound: bound}
	p.declared = append(p.declared, param)

	lines := (rows*cols + alignment - 1) / alignment
	p.size += lines * alignment
	return param
}

// Size is the length of Weights for what has been declared so far.
func (p *Params) Size() int { return p.size }

// Of returns the values of one matrix, row by row. They are not a copy.
func (p *Params) Of(param Param) []float32 {
	return p.Weights[param.Offset : param.Offset+param.Rows*param.Cols]
}

// Randomise allocates the weights and draws their starting values.
func (p *Params) Randomise(rng *rand.Rand) {
	p.Weights = make([]float32, p.size)
	for _, param := range p.declared {
		values := p.Of(param)
		for i := range values {
			values[i] = float32(param.bound * (2*rng.Float64() - 1))
		}
	}
}

// Tensors returns a copy of every matrix, for a checkpoint.
func (p *Params) Tensors() []checkpoints.Tensor {
	tensors := make([]checkpoints.Tensor, len(p.declared))
	for i, param := range p.declared {
		tensors[i] = checkpoints.Tensor{
			Name:   param.Name,
			Shape:  []int{param.Rows, param.Cols},
			Values: slices.Clone(p.Of(param)),
		}
	}
	return tensors
}

// Load takes every declared matrix from a checkpoint. Shapes are checked before anything is allocated.
func (p *Params) Load(c *checkpoints.Checkpoint) error {
	for _, param := range p.declared {
		t, ok := c.Tensor(param.Name)
		if !ok || !slices.Equal(t.Shape, []int{param.Rows, param.Cols}) {
			return fmt.Errorf("tensor %s is missing or is not %d×%d, as the stored settings require; "+
				"give it that shape, or train it again", param.Name, param.Rows, param.Cols)
		}
	}

	p.Weights = make([]float32, p.size)
	for _, param := range p.declared {
		t, _ := c.Tensor(param.Name)
		copy(p.Of(param), t.Values)
	}
	return nil
}
