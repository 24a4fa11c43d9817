package onnx

// Value is a tensor of a graph, with arithmetic that reads from left to right. Operands are broadcast as in NumPy.
type Value struct {
	graph *Graph
	Name  string
}

// Value wraps a name.
func (g *Graph) Value(name string) Value { return Value{graph: g, Name: name} }

// Number is a constant.
func (g *Graph) Number(value float64) Value { return g.Value(g.Scalar(value)) }

// List is a constant of one axis.
func (g *Graph) List(values ...float64) Value {
	narrow := make([]float32, len(values))
	for i, v := range values {
		narrow[i] = float32(v)
	}
	return g.Value(g.Floats(narrow, len(values)))
}

// Concat joins values along an axis.
func Concat(axis int, values ...Value) Value {
	return values[0].with("Concat", []Attribute{Int("axis", axis)}, values[1:]...)
}

// with adds a node whose inputs are v and then the others.
func (v Value) with(kind string, attributes []Attribute, others ...Value) Value {
	inputs := []string{v.Name}
	for _, other := range others {
		inputs = append(inputs, other.Name)
	}
	return v.graph.Value(v.graph.OpWith(kind, attributes, inputs...))
}

// op is with for a node that has no attributes.
func (v Value) op(kind string, others ...Value) Value { return v.with(kind, nil, others...) }

// integers adds a constant list to the graph of v.
func (v Value) integers(values ...int) Value { return v.graph.Value(v.graph.Integers(values...)) }

// Add returns v + w.
func (v Value) Add(w Value) Value { return v.op("Add", w) }

// Sub returns v − w.
func (v Value) Sub(w Value) Value { return v.op("Sub", w) }

// Mul returns v·w, element by element.
func (v Value) Mul(w Value) Value { return v.op("Mul", w) }

// Div returns v/w.
func (v Value) Div(w Value) Value { return v.op("Div", w) }

// Plus returns v + k.
func (v Value) Plus(k float64) Value { return v.Add(v.graph.Number(k)) }

// Times returns k·v.
func (v Value) Times(k float64) Value { return v.Mul(v.graph.Number(k)) }

// AtLeast raises v to k.
func (v Value) AtLeast(k float64) Value { return v.op("Max", v.graph.Number(k)) }

// AtMost lowers v to k.
func (v Value) AtMost(k float64) Value { return v.op("Min", v.graph.Number(k)) }

// Sqrt returns the square root.
func (v Value) Sqrt() Value { return v.op("Sqrt") }

// Log returns the natural logarithm.
func (v Value) Log() Value { return v.op("Log") }

// Exp returns eᵛ.
func (v Value) Exp() Value { return v.op("Exp") }

// Above returns the booleans v > k.
func (v Value) Above(k float64) Value { return v.op("Greater", v.graph.Number(k)) }

// Choose takes booleans, and returns yes where they are true and no elsewhere.
func (v Value) Choose(yes, no Value) Value { return v.op("Where", yes, no) }

// AsFloat turns booleans or indices into numbers.
func (v Value) AsFloat() Value { return v.with("Cast", []Attribute{Int("to", elementFloat)}) }

// AsIndex turns whole numbers into indices.
func (v Value) AsIndex() Value { return v.with("Cast", []Attribute{Int("to", elementInt64)}) }

// Sum adds along an axis, which is kept with length 1.
func (v Value) Sum(axis int) Value { return v.op("ReduceSum", v.integers(axis)) }

// RunningSum adds up along an axis.
func (v Value) RunningSum(axis int) Value {
	scalar := v.integers(axis).op("Squeeze") // CumSum takes its axis as a scalar, not as a list
	return v.op("CumSum", scalar)
}

// MatMul multiplies the last two axes as matrices.
func (v Value) MatMul(w Value) Value { return v.op("MatMul", w) }

// Slice takes [from, to) along an axis. A negative index counts from the end.
func (v Value) Slice(axis, from, to int) Value {
	return v.graph.Value(v.graph.Slice(v.Name, axis, from, to))
}

// At takes one index along an axis, which is kept with length 1.
func (v Value) At(axis, index int) Value { return v.Slice(axis, index, index+1) }

// Reshape keeps the batch axis and gives the rest a new shape.
func (v Value) Reshape(shape ...int) Value { return v.graph.Value(v.graph.Reshape(v.Name, shape...)) }

// NewAxis inserts an axis of length 1.
func (v Value) NewAxis(axis int) Value { return v.op("Unsqueeze", v.integers(axis)) }

// DropAxis removes an axis of length 1.
func (v Value) DropAxis(axis int) Value { return v.op("Squeeze", v.integers(axis)) }

// Rows takes entries of the first axis. The result has the shape of indices, and then the other axes.
func (v Value) Rows(indices Value) Value { return v.op("Gather", indices) }

// Least returns the k least values along the last axis, in rising order, and their indices.
func (v Value) Least(k int) (values, indices Value) {
	g := v.graph
	values = g.Value(g.fresh())
	indices = g.Value(g.fresh())
	g.node("TopK", []Attribute{Int("largest", 0)}, []string{v.Name, g.Integers(k)}, values.Name, indices.Name)
	return values, indices
}

// IdentityLike returns an identity matrix of the shape of v.
func (v Value) IdentityLike() Value { return v.op("EyeLike") }
