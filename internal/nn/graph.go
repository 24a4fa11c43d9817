// Package nn builds Gorgonia graphs from a few fused operations over package
// kernel. Gorgonia differentiates and schedules them; every buffer is allocated when
// the graph is built, and only the rows in use are computed. Gorgonia's own
// operations can join a graph too: see stock.go.
package nn

import (
	"fmt"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/internal/kernel"
)

// Matrix is the view of a value that operations read and write.
type Matrix = kernel.Matrix

// Extent is a number of rows that can change from run to run.
type Extent struct{ Live, Capacity int }

// Rows returns an extent that starts full.
func Rows(capacity int) *Extent { return &Extent{capacity, capacity} }

// Value is a matrix in a graph.
type Value struct {
	*buffer
	node      *gorgonia.Node
	width     int // leading columns that a dense layer reads
	needsGrad bool
	total     []float32 // of a trained weight: its part of the graph's gradient
	isZero    bool      // of a memory that is always empty, so that dense layers can skip it
}

// buffer is the memory behind a node.
type buffer struct {
	rows   *Extent
	cols   int
	data   []float32
	tensor *tensor.Dense
	// gradient marks a partial gradient, which has one reader and so may be summed into.
	gradient bool
	// total marks a part of the graph's own gradient, which dense layers add to in place.
	total bool
}

// Matrix returns the live rows: to be filled for an input, and read after a run for any other value.
func (b *buffer) Matrix() Matrix {
	return Matrix{Rows: b.rows.Live, Cols: b.cols, Stride: b.cols, Data: b.data}
}

// Extent returns the value's rows.
func (b *buffer) Extent() *Extent { return b.rows }

// Graph is a compiled computation. It is not safe for concurrent use, but many
// graphs may read one Params.
type Graph struct {
	params    *Params
	trained   Span
	graph     *gorgonia.ExprGraph
	machine   gorgonia.VM // nil once it has been recorded
	program   []instruction
	recording bool
	workspace kernel.Workspace
	buffers   map[*tensor.Dense]*buffer
	weights   map[Param]*Value
	flipped   map[Param]*Value
	learned   []Param
	gradNodes gorgonia.Nodes
	results   []*buffer // the values of gradNodes
	gradient  []float32
	loss      *Value
	serial    int
	failure   error // of building
}

// keepMachine is for tests, which compare the replay with the machine.
var keepMachine bool

// Compile builds a graph. If build returns a 1×1 loss, each run also gives its
// gradient with respect to the trained span; the other weights are frozen.
// build may be called more than once.
func Compile(params *Params, trained Span, build func(g *Graph) (loss *Value)) (*Graph, error) {
	return withoutCollisions(func(serial int) (g *Graph, err error) {
		g = &Graph{
			params: params, trained: trained, graph: gorgonia.NewGraph(), serial: serial,
			buffers: map[*tensor.Dense]*buffer{}, weights: map[Param]*Value{}, flipped: map[Param]*Value{},
			gradient: make([]float32, trained.To-trained.From),
		}
		g.loss = build(g)
		if g.failure != nil {
			return nil, g.failure
		}
		if err := g.differentiate(); err != nil {
			return nil, fmt.Errorf("differentiating the graph: %w", err)
		}
		g.machine, err = newMachine(g.graph, engine{graph: g})
		if err == nil && len(stockNodes(g.graph)) == 0 && !keepMachine {
			err = g.record()
		}
		return g, err
	})
}

func (g *Graph) differentiate() (err error) {
	if g.loss == nil {
		return nil
	}
	seed := g.Input(Rows(1), 1)
	seed.data[0] = 1
	var learned gorgonia.Nodes
	for _, p := range g.learned {
		learned = append(learned, g.weights[p].node)
	}
	g.gradNodes, err = gorgonia.Backpropagate(gorgonia.Nodes{g.loss.node}, gorgonia.Nodes{seed.node}, learned)
	return err
}

// Run computes every value from the inputs and the present weights.
func (g *Graph) Run() error {
	if g.machine != nil {
		return g.runMachine()
	}
	for _, in := range g.program {
		in.run()
	}
	return nil
}

func (g *Graph) runMachine() error {
	g.machine.Reset()
	if err := g.machine.RunAll(); err != nil {
		return err
	}
	g.results = g.results[:0]
	for _, node := range g.gradNodes {
		g.results = append(g.results, g.bufferOf(node.Value()))
	}
	return nil
}

// Gradient runs the graph. The slice is reused by the next call.
func (g *Graph) Gradient() (loss float64, gradient []float32, err error) {
	clear(g.gradient)
	if err := g.Run(); err != nil {
		return 0, nil, err
	}
	for i, p := range g.learned {
		if !g.results[i].total {
			copy(g.gradient[p.Offset-g.trained.From:], g.results[i].data)
		}
	}
	return float64(g.loss.data[0]), g.gradient, nil
}

func (g *Graph) bufferOf(v gorgonia.Value) *buffer { return g.buffers[v.(*tensor.Dense)] }

func (g *Graph) newBuffer(rows *Extent, cols int, data []float32) *buffer {
	if data == nil {
		data = make([]float32, rows.Capacity*cols)
	}
	b := &buffer{rows: rows, cols: cols, data: data}
	b.tensor = tensor.New(tensor.WithShape(rows.Capacity, cols), tensor.WithBacking(data))
	g.buffers[b.tensor] = b
	return b
}

func (g *Graph) newGradient(rows *Extent, cols int) *buffer {
	b := g.newBuffer(rows, cols, nil)
	b.gradient = true
	return b
}

// newTotal returns a partial gradient of a weight that is the whole one, for an operation that adds to it.
func (g *Graph) newTotal(weight *Value) *buffer {
	b := g.newBuffer(weight.rows, weight.cols, weight.total)
	b.gradient = true
	b.total = true
	return b
}

// newIdentity numbers a name, since Gorgonia takes nodes of one name for one node.
func (g *Graph) newIdentity(name string) identity {
	g.serial++
	return identity{fmt.Sprint(name, "#", g.serial)}
}

func (g *Graph) leaf(name string, b *buffer) *Value {
	node := gorgonia.NewMatrix(g.graph, tensor.Float32, gorgonia.WithShape(b.rows.Capacity, b.cols),
		gorgonia.WithName(g.newIdentity(name).name), gorgonia.WithValue(b.tensor))
	return &Value{buffer: b, node: node, width: b.cols}
}

// Input adds a matrix that the caller fills before each run. It starts as zeros.
func (g *Graph) Input(rows *Extent, cols int) *Value {
	return g.leaf("input", g.newBuffer(rows, cols, nil))
}

// Weight returns the node of a parameter.
func (g *Graph) Weight(p Param) *Value {
	if g.weights[p] == nil {
		v := g.leaf(p.Name, g.newBuffer(Rows(p.Rows), p.Cols, g.params.Of(p)))
		if v.needsGrad = g.trained.From <= p.Offset && p.Offset < g.trained.To; v.needsGrad {
			g.learned = append(g.learned, p)
			v.total = g.gradient[p.Offset-g.trained.From:][:len(v.data)]
		}
		g.weights[p] = v
	}
	return g.weights[p]
}
