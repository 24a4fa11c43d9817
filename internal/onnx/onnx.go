package onnx

import (
	"fmt"

	"github.com/footfall/footfall/checkpoints"
)

const (
	irVersion = 7  // of the file format
	opset     = 13 // the version of the operations
)

// Graph is a model being built. Values are referred to by name. The zero value is an empty graph.
type Graph struct {
	graph message // its inputs, constants, nodes and outputs so far
	count int     // of the names that fresh has given
}

// Attribute is a named integer of a node.
type Attribute struct{ encoded message }

// Int returns an integer attribute.
func Int(name string, value int) Attribute {
	encoded := message{}.
		text(attributeName, name).
		ints(attributeInt, value).
		ints(attributeType, kindInt)
	return Attribute{encoded: encoded}
}

// fresh returns a name that no value has yet.
func (g *Graph) fresh() string {
	g.count++
	return fmt.Sprint("v", g.count)
}

// valueInfo describes an input or an output: a float32 tensor of shape [batch, shape…].
func valueInfo(name, doc string, shape []int) message {
	dims := message{}.bytes(shapeDim, message{}.text(dimParam, "batch"))
	for _, n := range shape {
		dims = dims.bytes(shapeDim, message{}.ints(dimValue, n))
	}

	tensorType := message{}.
		ints(tensorTypeElemType, elementFloat).
		bytes(tensorTypeShape, dims)
	return message{}.
		text(valueInfoName, name).
		bytes(valueInfoType, message{}.bytes(typeTensorType, tensorType)).
		text(valueInfoDoc, doc)
}

// Input declares an input of shape [batch, shape…].
func (g *Graph) Input(name, doc string, shape ...int) string {
	g.graph = g.graph.bytes(graphInput, valueInfo(name, doc, shape))
	return name
}

// Output makes a value an output of shape [batch, shape…].
func (g *Graph) Output(value, name, doc string, shape ...int) {
	g.node("Identity", nil, []string{value}, name) // which gives the value its public name
	g.graph = g.graph.bytes(graphOutput, valueInfo(name, doc, shape))
}

// Floats adds a constant. With no shape it is a scalar.
func (g *Graph) Floats(values []float32, shape ...int) string {
	name := g.fresh()
	tensor := message{}.
		ints(tensorDims, shape...).
		ints(tensorDataType, elementFloat).
		text(tensorName, name).
		bytes(tensorRawData, checkpoints.Tensor{Values: values}.Bytes())
	g.graph = g.graph.bytes(graphInitialiser, tensor)
	return name
}

// Integers adds a constant list.
func (g *Graph) Integers(values ...int) string {
	name := g.fresh()
	tensor := message{}.
		ints(tensorDims, len(values)).
		ints(tensorDataType, elementInt64).
		ints(tensorInt64Data, values...).
		text(tensorName, name)
	g.graph = g.graph.bytes(graphInitialiser, tensor)
	return name
}

// Op adds a node with one output, whose name it returns. kind is the operation's name in ONNX.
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
		node = node.text(nodeInput, input)
	}
	for _, output := range outputs {
		node = node.text(nodeOutput, output)
	}
	node = node.text(nodeOpType, kind)
	for _, a := range attributes {
		node = node.bytes(nodeAttribute, a.encoded)
	}
	g.graph = g.graph.bytes(graphNode, node)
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
	const unchanged = 0 // as a length, it keeps that of the input
	return g.Op("Reshape", x, g.Integers(append([]int{unchanged}, shape...)...))
}

// Affine returns scale·x + shift.
func (g *Graph) Affine(x string, scale, shift float64) string {
	return g.Op("Add", g.Op("Mul", x, g.Scalar(scale)), g.Scalar(shift))
}

// Scalar adds a constant number.
func (g *Graph) Scalar(value float64) string { return g.Floats([]float32{float32(value)}) }

// Encode returns the model's file.
func (g *Graph) Encode(name, doc string) []byte {
	return message{}.
		ints(modelIRVersion, irVersion).
		text(modelProducerName, "footfall").
		text(modelDoc, doc).
		bytes(modelGraph, g.graph.text(graphName, name)).
		bytes(modelOpsetImport, message{}.ints(opsetVersion, opset))
}
