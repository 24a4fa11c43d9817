package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// The sampler's loss is in metres of best-of-K ADE; these weigh its other terms.
const (
	finalWeight      = 0.5
	guessWeight      = 0.5
	guessFinalWeight = 0.15
	logitWeight      = 0.02
)

// samplerLoss is winner-takes-all: only the mode nearest the truth on average
// and the one nearest at the end learn, so the modes spread over the possible
// futures. The best guess always learns, and the logits learn who won.
type samplerLoss struct {
	config  Config
	views   []view
	truths  []data.Path // in each view's frame and zoom
	winners [][2]int    // by mean and by final distance
	route   data.Path
	weights []float64
}

func newSamplerLoss(c Config, views []view) *samplerLoss {
	l := &samplerLoss{c, views, make([]data.Path, len(views)), make([][2]int, len(views)), make(data.Path, c.Horizon), make([]float64, c.Modes)}
	for i := range l.truths {
		l.truths[i] = make(data.Path, c.Horizon)
	}
	return l
}

func (l *samplerLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	c, total := l.config, 0.0
	for i := range in[0].Rows {
		row, v := in[0].Row(i), &l.views[i]
		bestMean, bestFinal := math.Inf(1), math.Inf(1)
		for mode := range c.Modes {
			c.decode(l.route, row, mode, v)
			mean, final := l.route.Error(l.truths[i])
			if mean < bestMean {
				bestMean, l.winners[i][0] = mean, mode
			}
			if final < bestFinal {
				bestFinal, l.winners[i][1] = final, mode
			}
		}
		c.decode(l.route, row, c.Modes, v)
		mean, final := l.route.Error(l.truths[i])
		c.modeWeights(l.weights, row)
		total += (bestMean+finalWeight*bestFinal+guessWeight*mean+guessFinalWeight*final)/v.zoom - logitWeight*math.Log(l.weights[l.winners[i][0]])
	}
	out.Data[0] = float32(total / float64(in[0].Rows))
}

func (l *samplerLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	c, scale := l.config, float64(dOut.Data[0])/float64(in[0].Rows)
	for i := range in[0].Rows {
		row, dRow, v := in[0].Row(i), grads[0].Row(i), &l.views[i]
		pull := func(mode int, meanWeight, finalWeight float64) {
			c.decode(l.route, row, mode, v)
			for t, p := range l.truths[i] {
				weight := meanWeight / float64(c.Horizon)
				if t == c.Horizon-1 {
					weight += finalWeight
				}
				l.route[t] = l.route[t].Sub(p).Unit().Scale(scale * weight / v.zoom)
			}
			c.addRouteGradient(dRow, mode, v, l.route)
		}
		pull(l.winners[i][0], 1, 0)
		pull(l.winners[i][1], 0, finalWeight)
		pull(c.Modes, guessWeight, guessFinalWeight)
		c.modeWeights(l.weights, row)
		l.weights[l.winners[i][0]]--
		for mode, excess := range l.weights {
			dRow[c.logitsAt()+mode] = float32(scale * logitWeight * excess)
		}
	}
}
