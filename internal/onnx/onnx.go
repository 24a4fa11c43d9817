// Package onnx writes float32 ONNX models, opset 13, with a free batch size.
// The numbers passed to its helpers are field numbers of onnx.proto.
package onnx

import (
	"fmt"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/footfall/footfall/checkpoints"
)

const (
	irVersion, opset     = 7, 13
	typeFloat, typeInt64 = 1, 7
	kindInt              = 2
)

type message []byte

func (m message) bytes(field protowire.Number, value []byte) message {
	return protowire.AppendBytes(protowire.AppendTag(m, field, protowire.BytesType), value)
}

func (m message) text(field protowire.Number, value string) message {
	return m.bytes(field, []byte(value))
}

func (m message) ints(field protowire.Number, values ...int) message {
	for _, v := range values {
		m = protowire.AppendVarint(protowire.AppendTag(m, field, protowire.VarintType), uint64(v))
	}
	return m
}

// Graph is a model being built. Values are referred to by name.
type Graph struct {
	graph message
	count int
}

// Attribute is a named integer of a node.
type Attribute struct{ encoded message }

// Int returns an integer attribute.
func Int(name string, value int) Attribute {
	return Attribute{message{}.text(1, name).ints(3, value).ints(20, kindInt)}
}

func (g *Graph) fresh() string {
	g.count++
	return fmt.Sprint("v", g.count)
}

func valueInfo(name, doc string, shape []int) message {
	dims := message{}.bytes(1, message{}.text(2, "batch"))
	for _, n := range shape {
		dims = dims.bytes(1, message{}.ints(1, n))
	}
	return message{}.text(1, name).bytes(2, message{}.bytes(1, message{}.ints(1, typeFloat).bytes(2, dims))).text(3, doc)
}

// Input declares an input of shape [batch, shape…].
func (g *Graph) Input(name, doc string, shape ...int) string {
	g.graph = g.graph.bytes(11, valueInfo(name, doc, shape))
	return name
}

// Output makes a value an output of shape [batch, shape…].
func (g *Graph) Output(value, name, doc string, shape ...int) {
	g.graph = g.graph.bytes(1, message{}.text(1, value).text(2, name).text(4, "Identity")).bytes(12, valueInfo(name, doc, shape))
}

// Floats adds a constant. With no shape it is a scalar.
func (g *Graph) Floats(values []float32, shape ...int) string {
	name := g.fresh()
	g.graph = g.graph.bytes(5, message{}.ints(1, shape...).ints(2, typeFloat).text(8, name).bytes(9, checkpoints.Tensor{Values: values}.Bytes()))
	return name
}

// Integers adds a constant list.
func (g *Graph) Integers(values ...int) string {
	name := g.fresh()
	g.graph = g.graph.bytes(5, message{}.ints(1, len(values)).ints(2, typeInt64).ints(7, values...).text(8, name))
	return name
}

// Op adds a node with one output.
func (g *Graph) Op(kind string, inputs ...string) string { return g.OpWith(kind, nil, inputs...) }

// OpWith is Op with attributes.
func (g *Graph) OpWith(kind string, attributes []Attribute, inputs ...string) string {
	output := g.fresh()
	g.node(kind, attributes, inputs, output)
	return output
}

func (g *Graph) node(kind string, attributes []Attribute, inputs []string, outputs ...string) {
	var node message
	for _, input := range inputs {
		node = node.text(1, input)
	}
	for _, output := range outputs {
		node = node.text(2, output)
	}
	node = node.text(4, kind)
	for _, a := range attributes {
		node = node.bytes(5, a.encoded)
	}
	g.graph = g.graph.bytes(1, node)
}

// Join concatenates along an axis.
func (g *Graph) Join(axis int, inputs ...string) string {
	return g.OpWith("Concat", []Attribute{Int("axis", axis)}, inputs...)
}

// Slice takes [from, to) along an axis.
func (g *Graph) Slice(x string, axis, from, to int) string {
	return g.Op("Slice", x, g.Integers(from), g.Integers(to), g.Integers(axis))
}

// Reshape keeps the batch axis and gives the rest a new shape.
func (g *Graph) Reshape(x string, shape ...int) string {
	return g.Op("Reshape", x, g.Integers(append([]int{0}, shape...)...))
}

// Affine returns scale·x + shift.
func (g *Graph) Affine(x string, scale, shift float64) string {
	return g.Op("Add", g.Op("Mul", x, g.Scalar(scale)), g.Scalar(shift))
}

// Scalar adds a constant number.
func (g *Graph) Scalar(value float64) string { return g.Floats([]float32{float32(value)}) }

// Encode returns the model's file.
func (g *Graph) Encode(name, doc string) []byte {
	return message{}.ints(1, irVersion).text(2, "footfall").text(6, doc).bytes(7, g.graph.text(2, name)).bytes(8, message{}.ints(2, opset))
}
