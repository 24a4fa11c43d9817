package nn

import (
	"hash"
	"hash/fnv"
	"slices"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// identity is the part of gorgonia.Op that is the same for all of this package's operations.
type identity struct{ name string }

// Hashcode implements gorgonia.Op.
func (i identity) Hashcode() uint32 {
	h := fnv.New32a()
	i.WriteHash(h)
	return h.Sum32()
}

func (i identity) WriteHash(h hash.Hash) { _, _ = h.Write([]byte(i.name)) }
func (i identity) String() string        { return i.name }
func (identity) ReturnsPtr() bool        { return false }
func (identity) CallsExtern() bool       { return false }
func (identity) OverwritesInput() int    { return -1 }

// adapter is an operation that stands between nodes of any types.
type adapter struct {
	identity
	inputs []hm.Type
	output hm.Type
	shape  tensor.Shape
	do     func(inputs []gorgonia.Value) gorgonia.Value
	// back, if set, gives the gradient of the only input.
	back func(gradient *gorgonia.Node) (*gorgonia.Node, error)
}

var _ gorgonia.SDOp = (*adapter)(nil)

func (a *adapter) applyTo(inputs ...*gorgonia.Node) (*gorgonia.Node, error) {
	for _, input := range inputs {
		a.inputs = append(a.inputs, input.Type())
	}
	return gorgonia.ApplyOp(a, inputs...)
}

func (a *adapter) Arity() int           { return len(a.inputs) }
func (a *adapter) Type() hm.Type        { return hm.NewFnType(append(slices.Clone(a.inputs), a.output)...) }
func (a *adapter) DiffWRT(n int) []bool { return slices.Repeat([]bool{a.back != nil}, n) }

func (a *adapter) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) {
	return a.shape.Clone(), nil
}

func (a *adapter) Do(inputs ...gorgonia.Value) (gorgonia.Value, error) { return a.do(inputs), nil }

func (a *adapter) SymDiff(_ gorgonia.Nodes, _, gradient *gorgonia.Node) (gorgonia.Nodes, error) {
	input, err := a.back(gradient)
	return gorgonia.Nodes{input}, err
}
