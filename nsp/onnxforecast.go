package nsp

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/onnx"
)

// This file and onnxfeatures.go do in ONNX what frame.go, features.go and Config.decode do in Go.
// A tensor's first axis is the people, and a vector lies along its last.

type symbol = onnx.Value

// crowdTensors is everyone's past, and the frame that it gives.
type crowdTensors struct {
	present symbol // [people, 1, 1]: 1 for those who are seen now
	count   symbol // [people, 1, 1]: points from the first that was seen to the present
	origin  symbol // [people, 1, 2]
	past    symbol // [people, observed, 2], from the origin and along the ground's axes
	ahead   symbol // [people, 1, 2]
}

func (e exporter) forecast() {
	c := e.model.config
	positions := e.Input("positions", "m, oldest first, ending at the present; any value where seen is 0", c.Observed, 2)
	seen := e.Input("seen", "1 where a position was measured, else 0", c.Observed)
	// ONNX Runtime cannot multiply empty tensors, so a row that nobody is seen in goes along, and is cut off at the end.
	positions = e.Join(0, positions, e.Floats(make([]float32, 2*c.Observed), 1, c.Observed, 2))
	seen = e.Join(0, seen, e.Floats(make([]float32, c.Observed), 1, c.Observed))
	w := e.readCrowd(e.Value(positions), e.Value(seen))
	v := e.look(w)
	neighbours, present := e.describeNeighbours(w, v)
	proposed, weights := e.propose(e.describeSelf(w, v).Name, neighbours.Name, present.Name)

	velocities := e.Value(proposed).Mul(v.pace.NewAxis(1)).Add(v.drift.NewAxis(1)) // [people, routes, waypoints, 2]
	local := e.Value(e.Floats(c.joinMatrix(), c.Horizon, c.Waypoints)).MatMul(velocities)
	routes := turnOut(local, w.ahead.NewAxis(1)).Add(w.origin.NewAxis(1)).Mul(w.present.NewAxis(1))
	routes = routes.Slice(0, 0, -1)
	shares := e.Value(weights).Mul(w.present.Reshape(1)).Slice(0, 0, -1)
	e.Output(routes.Slice(1, 0, c.Modes).Name, "routes", "m, from one step ahead; zeros for someone who is not seen now", c.Modes, c.Horizon, 2)
	e.Output(shares.Name, "weights", "of the routes; zeros for someone who is not seen now", c.Modes)
	e.Output(routes.At(1, c.Modes).DropAxis(1).Name, "best", "the single best guess, in m", c.Horizon, 2)
}

// joinMatrix is [horizon, waypoints]. It takes the mean velocities up to the waypoints to the positions at each step.
func (c *Config) joinMatrix() []float32 {
	matrix := make([]float32, c.Horizon*c.Waypoints)
	route := make(data.Path, c.Horizon)
	for column := range c.Waypoints {
		c.join(route, func(j int) vec {
			if j != column {
				return vec{}
			}
			return vec{X: float64(c.waypointStep(j)) * c.Step}
		})
		for t, p := range route {
			matrix[t*c.Waypoints+column] = float32(p.X)
		}
	}
	return matrix
}

// times returns 0, 1, … for the observed points.
func (e exporter) times() symbol {
	var times []float64
	for t := range e.model.config.Observed {
		times = append(times, float64(t))
	}
	return e.List(times...)
}

// oneHot is 1 where two whole numbers are equal, and 0 elsewhere.
func oneHot(a, b symbol) symbol {
	difference := a.Sub(b)
	return difference.Mul(difference).Times(-1).Plus(1).AtLeast(0)
}

// readCrowd fills gaps with straight lines, and continues a short past backwards at its first velocity.
func (e exporter) readCrowd(positions, seen symbol) (w crowdTensors) {
	last := e.model.config.Observed - 1
	isSeen := seen.Above(0.5)
	seen = isSeen.AsFloat()
	positions = isSeen.NewAxis(2).Choose(positions, e.Number(0)) // which clears any NaN
	w.present = seen.At(1, last).NewAxis(2)
	w.origin = positions.At(1, last)
	offsets := positions.Sub(w.origin).Mul(w.present)

	// Each point lies on the line through two that were seen, which are named by their rank, from 1.
	rank := seen.RunningSum(1) // [people, observed]: of the latest point seen so far
	total := seen.Sum(1)
	pick := func(wanted symbol) symbol { // [people, observed, observed]
		return oneHot(wanted.NewAxis(2), rank.NewAxis(1)).Mul(seen.NewAxis(1))
	}
	earlier := rank.AtLeast(1)
	hasLater := total.Sub(earlier).Above(0).AsFloat()
	from := pick(earlier)
	to := pick(earlier.Add(hasLater))
	times := e.times().NewAxis(1) // [observed, 1]
	fromTime := from.MatMul(times)
	share := times.Sub(fromTime).Div(to.MatMul(times).Sub(fromTime).AtLeast(1))
	start := from.MatMul(offsets)
	w.past = start.Add(to.MatMul(offsets).Sub(start).Mul(share))

	w.count = rank.Above(0).AsFloat().Sum(1).NewAxis(2)
	w.ahead = e.heading(w.past.At(1, max(0, last-2)), start.At(1, 0))
	return w
}

// heading is frameOf. It takes the points two steps ago and first seen, from the present.
func (e exporter) heading(recent, first symbol) symbol {
	const still = 1e-9 // m
	ahead := e.List(1, 0)
	for _, from := range []symbol{first, recent} { // the later overrules the earlier
		distance := length(from)
		ahead = distance.Above(still).Choose(from.Div(distance.AtLeast(still)).Times(-1), ahead)
	}
	return ahead
}

func dot(a, b symbol) symbol { return a.Mul(b).Sum(-1) }

func length(v symbol) symbol { return dot(v, v).Sqrt() }

func left(v symbol) symbol { return onnx.Concat(-1, v.At(-1, 1).Times(-1), v.At(-1, 0)) }

func turnIn(v, ahead symbol) symbol { return onnx.Concat(-1, dot(v, ahead), dot(v, left(ahead))) }

func turnOut(v, ahead symbol) symbol { return ahead.Mul(v.At(-1, 0)).Add(left(ahead).Mul(v.At(-1, 1))) }
