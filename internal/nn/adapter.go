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
// Gorgonia tells operations apart by a hash, which here is that of the name.
type identity struct{ name string }

// Hashcode implements gorgonia.Op.
func (i identity) Hashcode() uint32 {
	h := fnv.New32a()
	i.WriteHash(h)
	return h.Sum32()
}

func (i identity) WriteHash(h hash.Hash) { _, _ = h.Write([]byte(i.name)) }
func (i identity) String() string        { return i.name }

// These tell Gorgonia that the result is no view of an input, that no C or GPU code is called,
// and that no input is overwritten.
func (identity) ReturnsPtr() bool     { return false }
func (identity) CallsExtern() bool    { return false }
func (identity) OverwritesInput() int { return -1 }

// adapter is a Gorgonia operation made from plain functions. Unlike an op, its inputs and its result may have
// any types, so it can stand between fused operations and stock ones.
type adapter struct {
	identity
	inputs []hm.Type // set by applyTo
	output hm.Type
	shape  tensor.Shape // of the result
	// do computes the result.
	do func(inputs []gorgonia.Value) gorgonia.Value
	// back, if set, takes the node of the result's gradient and returns that of the only input's.
	back func(gradient *gorgonia.Node) (*gorgonia.Node, error)
}

var _ gorgonia.SDOp = (*adapter)(nil)

// applyTo adds the adapter to the graph of its inputs, whose types it takes as its own. Call it only once.
func (a *adapter) applyTo(inputs ...*gorgonia.Node) (*gorgonia.Node, error) {
	for _, input := range inputs {
		a.inputs = append(a.inputs, input.Type())
	}
	return gorgonia.ApplyOp(a, inputs...)
}

// The remaining methods implement gorgonia.SDOp. Those of op say what each is for.

func (a *adapter) Arity() int { return len(a.inputs) }

func (a *adapter) Type() hm.Type {
	types := append(slices.Clone(a.inputs), a.output)
	return hm.NewFnType(types...)
}

func (a *adapter) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) {
	return a.shape.Clone(), nil
}

func (a *adapter) Do(inputs ...gorgonia.Value) (gorgonia.Value, error) { return a.do(inputs), nil }

func (a *adapter) DiffWRT(n int) []bool { return slices.Repeat([]bool{a.back != nil}, n) }

func (a *adapter) SymDiff(_ gorgonia.Nodes, _, gradient *gorgonia.Node) (gorgonia.Nodes, error) {
	dInput, err := a.back(gradient)
	return gorgonia.Nodes{dInput}, err
}
