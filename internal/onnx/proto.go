package onnx

import "google.golang.org/protobuf/encoding/protowire"

// These are field numbers of onnx.proto, each named after its message and its field.
const (
	modelIRVersion    = 1
	modelProducerName = 2
	modelDoc          = 6
	modelGraph        = 7
	modelOpsetImport  = 8

	opsetVersion = 2

	graphNode        = 1
	graphName        = 2
	graphInitialiser = 5
	graphInput       = 11
	graphOutput      = 12

	nodeInput     = 1
	nodeOutput    = 2
	nodeOpType    = 4
	nodeAttribute = 5

	attributeName = 1
	attributeInt  = 3
	attributeType = 20

	tensorDims      = 1
	tensorDataType  = 2
	tensorInt64Data = 7
	tensorName      = 8
	tensorRawData   = 9

	valueInfoName = 1
	valueInfoType = 2
	valueInfoDoc  = 3

	typeTensorType = 1

	tensorTypeElemType = 1
	tensorTypeShape    = 2

	shapeDim = 1

	dimValue = 1 // a fixed length
	dimParam = 2 // the name of a free one
)

// These are values of its enumerations.
const (
	elementFloat = 1 // a tensor of float32
	elementInt64 = 7 // a tensor of int64
	kindInt      = 2 // an attribute that is one integer
)

// message is an encoded protocol buffer. Each method appends a field, and a repeated field is appended again.
type message []byte

// bytes appends raw bytes, or a nested message.
func (m message) bytes(field protowire.Number, value []byte) message {
	m = protowire.AppendTag(m, field, protowire.BytesType)
	return protowire.AppendBytes(m, value)
}

func (m message) text(field protowire.Number, value string) message {
	return m.bytes(field, []byte(value))
}

// ints appends the field once for each value.
func (m message) ints(field protowire.Number, values ...int) message {
	for _, v := range values {
		m = protowire.AppendTag(m, field, protowire.VarintType)
		m = protowire.AppendVarint(m, uint64(v))
	}
	return m
}
