package site

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/nn"
)

const (
	networkWidth = 96
	outputCount  = 2 * knotCount
	batchSize    = 64
	// replaySize is how many examples are kept to train on, 5 MB of them.
	replaySize = 16384
)

// network proposes what the parameters miss, along and across the heading.
type network struct {
	layers nn.MLP
	// weights are a running average of those being trained, which is steadier.
	weights nn.Params
	readers nn.Pool[bool, *reader]

	replay []*example // oldest first
	steps  int        // of training
}

// example is a finished lesson, as the network trains on it.
type example struct {
	features features
	miss     [outputCount]float32 // m, along and across the heading
	pace     float32              // m/s
}

// newNetwork starts with a last layer of zeros, and so proposes nothing.
func newNetwork(seed uint64) *network {
	n := &network{}
	n.layers = nn.NewMLP(&n.weights, "site.network", featureCount, []int{networkWidth, networkWidth}, outputCount, 0)
	n.weights.Randomise(rand.New(rand.NewPCG(seed, 0)))
	return n
}

// outputScale is the metres for one unit of output, at a knot.
func outputScale(pace float64, k knots, knot int) float64 {
	const gain, headStart = 0.1, 0.3 // paces; s, for noise in the present position
	return gain * pace * (k.seconds[knot] + headStart)
}

func pairAt(row []float32, knot int) vec {
	return vec{X: float64(row[2*knot]), Y: float64(row[2*knot+1])}
}

func putPair(row []float32, knot int, v vec) {
	row[2*knot] = float32(v.X)
	row[2*knot+1] = float32(v.Y)
}

// reader is the graph that proposes.
type reader struct {
	graph         *nn.Graph
	input, output *nn.Value
}

func (n *network) newReader() (r *reader, err error) {
	r = &reader{}
	r.graph, err = nn.Compile(&n.weights, nn.Span{}, func(g *nn.Graph) *nn.Value {
		r.input = g.Input(nn.Rows(batchSize), featureCount)
		r.output = n.layers.Apply(g, r.input)
		return nil
	})
	return r, err
}

func (n *network) propose(lessons []*lesson, k knots) error {
	return n.readers.Use(true, n.newReader, func(r *reader) error {
		for batch := range slices.Chunk(lessons, batchSize) {
			r.input.Extent().Live = len(batch)
			for i, l := range batch {
				copy(r.input.Matrix().Row(i), l.features[:])
			}
			if err := r.graph.Run(); err != nil {
				return err
			}
			for i, l := range batch {
				var own outline
				for knot := range own {
					own[knot] = pairAt(r.output.Matrix().Row(i), knot).Scale(outputScale(l.pace(), k, knot))
				}
				l.proposals[byNetwork] = own.turned(l.ahead()).times(l.earned(peopleForNetwork))
			}
		}
		return nil
	})
}

// keep adds a finished lesson to the replay, with what the parameters missed.
func (n *network) keep(l *lesson, miss outline) {
	e := &example{features: l.features, pace: float32(l.pace())}
	for knot := range miss {
		putPair(e.miss[:], knot, miss[knot].TurnBack(l.ahead()))
	}
	n.replay = appendWithin(n.replay, e, replaySize)
}

// appendWithin drops the oldest item of a list that is full.
func appendWithin[T any](list []*T, item *T, most int) []*T {
	if len(list) >= most {
		list[0] = nil
		list = list[1:]
	}
	return append(list, item)
}

// favourNew returns an index below count, for a share from 0 to 1. A power above 1 favours the last ones.
func favourNew(count int, share, power float64) int {
	return count - 1 - min(int(float64(count)*math.Pow(share, power)), count-1)
}
