// Package onnx writes float32 ONNX models, opset 13, with a free batch size.
//
// An ONNX file is a protocol buffer that holds one graph. The graph's nodes are operations, such as "MatMul", which
// pass tensors to each other by name. Its constants, which ONNX calls initialisers, hold the weights. The opset is the
// version of the catalogue of operations. This package checks no shapes and runs nothing.
//
// Read onnx.go first: a [Graph] adds inputs, constants, nodes and outputs, and encodes the file. value.go wraps a
// tensor's name in a [Value], so that formulas read from left to right. proto.go is the wire format.
package onnx
