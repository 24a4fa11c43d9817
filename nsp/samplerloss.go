package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// The goal sampler's loss is in metres of the least ADE among the routes. These weigh its other terms.
const (
	finalWeight      = 0.5  // the least FDE among the routes
	guessWeight      = 0.5  // the best guess's ADE
	guessFinalWeight = 0.15 // the best guess's FDE
	logitWeight      = 0.02 // minus the logarithm of the weight that was given to the winner by ADE
)

// samplerLoss takes the goal sampler's output. It is winner-takes-all: only the route nearest the
// truth on average and the one nearest at the end learn, so the routes spread over the possible
// futures. The best guess always learns, and the logits learn who won.
type samplerLoss struct {
	config  Config
	views   []view
	truths  []data.Path // in each view's frame and zoom
	winners []winners   // of each window, as Forward found them
	legs    []leg       // one for each waypoint

	route   data.Path // scratch
	weights []float64 // scratch
}

// winners are the routes with the least mean and the least final distance from a truth.
type winners struct{ byMean, byFinal int }

// leg is the steps [from, to) that lead to one waypoint.
type leg struct {
	from, to int
	share    float64 // 1 over their number
}

func newSamplerLoss(c Config, views []view) *samplerLoss {
	l := &samplerLoss{
		config:  c,
		views:   views,
		truths:  make([]data.Path, len(views)),
		winners: make([]winners, len(views)),
		route:   make(data.Path, c.Horizon),
		weights: make([]float64, c.Modes),
	}
	for j := range c.Waypoints {
		from := c.waypointStep(j - 1)
		to := c.waypointStep(j)
		l.legs = append(l.legs, leg{from: from, to: to, share: 1 / float64(to-from)})
	}
	for i := range l.truths {
		l.truths[i] = make(data.Path, c.Horizon)
	}
	return l
}

func (l *samplerLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	c := l.config
	outputs := &in[0]
	total := 0.0
	for i := range outputs.Rows {
		row := outputs.Row(i)
		v := &l.views[i]
		bestMean, bestFinal := l.findWinners(i, row)

		c.decode(l.route, row, c.bestGuess(), v)
		guessMean, guessFinal := l.route.Error(l.truths[i])
		distances := bestMean + finalWeight*bestFinal + guessWeight*guessMean + guessFinalWeight*guessFinal

		c.routeWeights(l.weights, row)
		logWeight := math.Log(l.weights[l.winners[i].byMean])
		total += distances/v.zoom - logitWeight*logWeight
	}
	out.Data[0] = float32(total / float64(outputs.Rows))
}

// findWinners records a window's winners, and returns their errors. It gives up on a route as soon as that
// is beaten, which takes few steps if they are counted from the end and the best finisher goes first.
func (l *samplerLoss) findWinners(window int, output []float32) (mean, final float64) {
	c := &l.config
	v := &l.views[window]
	truth := l.truths[window]
	gain := routeGain * v.pace

	// waypoint is where decode puts waypoint j of a route.
	waypoint := func(mode, j int) vec {
		if j < 0 {
			return vec{}
		}
		velocity := v.drift.Add(get(output, c.waypointAt(mode, j)).Scale(gain))
		return velocity.Scale(float64(l.legs[j].to) * c.Step)
	}
	// sumUpTo adds up a route's distances from the truth, but stops once they reach most.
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

	l.winners[window] = winners{byMean: byMean, byFinal: byFinal}
	return least / float64(c.Horizon), final
}

func (l *samplerLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	c := l.config
	outputs := &in[0]
	dOutputs := &grads[0]
	scale := float64(dOut.Data[0]) / float64(outputs.Rows)
	for i := range outputs.Rows {
		row := outputs.Row(i)
		dRow := dOutputs.Row(i)
		v := &l.views[i]
		won := l.winners[i]

		// pull adds the gradient of one route's weighted ADE and FDE. That of a distance is a unit vector.
		pull := func(mode int, adeWeight, fdeWeight float64) {
			c.decode(l.route, row, mode, v)
			for t, p := range l.truths[i] {
				weight := adeWeight / float64(c.Horizon)
				if t == c.Horizon-1 {
					weight += fdeWeight
				}
				l.route[t] = l.route[t].Sub(p).Unit().Scale(scale * weight / v.zoom)
			}
			c.addRouteGradient(dRow, mode, v, l.route)
		}
		pull(won.byMean, 1, 0)
		pull(won.byFinal, 0, finalWeight)
		pull(c.bestGuess(), guessWeight, guessFinalWeight)

		// The gradient of a softmax's cross-entropy is each weight, less 1 for the winner.
		c.routeWeights(l.weights, row)
		l.weights[won.byMean]--
		for mode, excess := range l.weights {
			dRow[c.logitsAt()+mode] = float32(scale * logitWeight * excess)
		}
	}
}
