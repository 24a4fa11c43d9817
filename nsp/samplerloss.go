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
	legs    []leg
}

// leg is the steps [from, to) that lead to one waypoint. share is 1 over their number.
type leg struct {
	from, to int
	share    float64
}

func newSamplerLoss(c Config, views []view) *samplerLoss {
	l := &samplerLoss{c, views, make([]data.Path, len(views)), make([][2]int, len(views)), make(data.Path, c.Horizon), make([]float64, c.Modes), nil}
	for j := range c.Waypoints {
		from, to := c.waypointStep(j-1), c.waypointStep(j)
		l.legs = append(l.legs, leg{from, to, 1 / float64(to-from)})
	}
	for i := range l.truths {
		l.truths[i] = make(data.Path, c.Horizon)
	}
	return l
}

func (l *samplerLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	c, total := l.config, 0.0
	for i := range in[0].Rows {
		row, v := in[0].Row(i), &l.views[i]
		bestMean, bestFinal := l.findWinners(i, row)
		c.decode(l.route, row, c.Modes, v)
		mean, final := l.route.Error(l.truths[i])
		c.modeWeights(l.weights, row)
		total += (bestMean+finalWeight*bestFinal+guessWeight*mean+guessFinalWeight*final)/v.zoom - logitWeight*math.Log(l.weights[l.winners[i][0]])
	}
	out.Data[0] = float32(total / float64(in[0].Rows))
}

// findWinners returns the least mean and final errors of a window's modes. It gives up on a mode as soon as
// that is beaten, which takes few steps if they are counted from the end and the best finisher goes first.
func (l *samplerLoss) findWinners(window int, output []float32) (mean, final float64) {
	c := &l.config
	v := &l.views[window]
	truth := l.truths[window]
	gain := routeGain * v.pace
	waypoint := func(mode, j int) vec {
		if j < 0 {
			return vec{}
		}
		return v.drift.Add(get(output, 2*(mode*c.Waypoints+j)).Scale(gain)).Scale(float64(l.legs[j].to) * c.Step)
	}
	sumUpTo := func(mode int, most float64) (sum float64) {
		end := waypoint(mode, c.Waypoints-1)
		for j := c.Waypoints - 1; j >= 0 && sum < most; j-- {
			start := waypoint(mode, j-1)
			leg := l.legs[j]
			for t := leg.from; t < leg.to; t++ {
				sum += truth[t].Dist(start.Lerp(end, float64(t+1-leg.from)*leg.share))
			}
			end = start
		}
		return sum
	}
	byFinal := 0
	final = math.Inf(1)
	for mode := range c.Modes {
		if miss := truth.Last().Dist(waypoint(mode, c.Waypoints-1)); miss < final {
			byFinal = mode
			final = miss
		}
	}
	byMean := byFinal
	least := sumUpTo(byFinal, math.Inf(1))
	for mode := range c.Modes {
		if sum := sumUpTo(mode, least); sum < least {
			byMean = mode
			least = sum
		}
	}
	l.winners[window] = [2]int{byMean, byFinal}
	return least / float64(c.Horizon), final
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
