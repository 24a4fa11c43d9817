package site

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/nn"
)

const (
	networkWidth = 96            // units in each of the two hidden layers
	outputCount  = 2 * knotCount // a pair for each knot: along the heading, and across it
	batchSize    = 64            // rows in one run of a graph, for training and for proposing
	// replaySize is how many examples are kept to train on, 5 MB of them.
	replaySize = 16384
)

// network proposes what the parameters miss, along and across the heading.
type network struct {
	layers nn.MLP
	// weights are a running average of those being trained, which is steadier.
	weights nn.Params
	// readers lends a graph to each concurrent caller. They are all alike, so the pool's key is always true.
	readers nn.Pool[bool, *reader]

	replay []*example // the examples that training draws from, oldest first
	steps  int        // of training, so far
}

// example is a finished lesson, as the network trains on it.
type example struct {
	features features
	miss     [outputCount]float32 // m, along and across the heading
	pace     float32              // m/s
}

// newNetwork starts with a last layer of zeros, and so proposes nothing.
func newNetwork(seed uint64) *network {
	const lastGain = 0

	n := &network{}
	hidden := []int{networkWidth, networkWidth}
	n.layers = nn.NewMLP(&n.weights, "site.network", featureCount, hidden, outputCount, lastGain)
	n.weights.Randomise(rand.New(rand.NewPCG(seed, 0)))
	return n
}

// outputScale is the metres for one unit of output, at a knot. It grows with the pace and the time, as misses do.
func outputScale(pace float64, k knots, knot int) float64 {
	const (
		gain      = 0.1 // paces for one unit of output
		headStart = 0.3 // s added to the time, to allow for noise in the present position
	)
	return gain * pace * (k.seconds[knot] + headStart)
}

// pairAt reads a knot's two columns from a row that is laid out as the outputs are.
func pairAt(row []float32, knot int) vec {
	return vec{X: float64(row[2*knot]), Y: float64(row[2*knot+1])}
}

// putPair writes them.
func putPair(row []float32, knot int, v vec) {
	row[2*knot] = float32(v.X)
	row[2*knot+1] = float32(v.Y)
}

// reader is the graph that proposes.
type reader struct {
	graph  *nn.Graph
	input  *nn.Value // [batchSize, featureCount]
	output *nn.Value // [batchSize, outputCount]
}

func (n *network) newReader() (r *reader, err error) {
	r = &reader{}
	r.graph, err = nn.Compile(&n.weights, nn.Span{}, func(g *nn.Graph) *nn.Value {
		r.input = g.Input(nn.Rows(batchSize), featureCount)
		r.output = n.layers.Apply(g, r.input)
		return nil // there is no loss
	})
	return r, err
}

// propose sets the network's proposal in each lesson, from its features.
func (n *network) propose(lessons []*lesson, k knots) error {
	return n.readers.Use(true, n.newReader, func(r *reader) error {
		for batch := range slices.Chunk(lessons, batchSize) {
			if err := r.propose(batch, k); err != nil {
				return err
			}
		}
		return nil
	})
}

// propose runs the graph once, for up to batchSize lessons.
func (r *reader) propose(batch []*lesson, k knots) error {
	r.input.Extent().Live = len(batch)
	for i, l := range batch {
		copy(r.input.Matrix().Row(i), l.features[:])
	}
	if err := r.graph.Run(); err != nil {
		return err
	}

	for i, l := range batch {
		outputs := r.output.Matrix().Row(i)
		var miss outline // along and across the heading
		for knot := range miss {
			miss[knot] = pairAt(outputs, knot).Scale(outputScale(l.pace(), k, knot))
		}
		l.proposals[byNetwork] = miss.turned(l.ahead()).times(l.earned(peopleForNetwork))
	}
	return nil
}

// keep adds a finished lesson to the replay, with what the parameters missed.
func (n *network) keep(l *lesson, miss outline) {
	e := &example{features: l.features, pace: float32(l.pace())}
	for knot := range miss {
		putPair(e.miss[:], knot, miss[knot].TurnBack(l.ahead()))
	}
	n.replay = appendWithin(n.replay, e, replaySize)
}

// appendWithin appends an item, and first drops the oldest if the list already has the most that it may.
func appendWithin[T any](list []*T, item *T, most int) []*T {
	if len(list) >= most {
		list[0] = nil // so that it can be collected
		list = list[1:]
	}
	return append(list, item)
}

// favourNew returns an index below count, for a share from 0 to 1. It counts share^power
// of the way back from the end, so a power above 1 favours the last ones.
func favourNew(count int, share, power float64) int {
	return count - 1 - min(int(float64(count)*math.Pow(share, power)), count-1)
}
