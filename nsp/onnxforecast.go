package nsp

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/onnx"
)

// This file and onnxfeatures.go do in ONNX what frame.go, features.go and Config.decode do in Go.
// The graph has no loops or branches, so a choice is made by multiplying with zeros and ones.

// symbol is a tensor of the graph that is being written.
type symbol = onnx.Value

// The axes of a tensor. Other numbers that are given to NewAxis and DropAxis only line shapes up for broadcasting.
const (
	peopleAxis = 0
	timeAxis   = 1  // of a past; a value of the present keeps it, with length 1
	routeAxis  = 1  // of a forecast
	lastAxis   = -1 // a vector, or a row of features, lies along it
)

// crowdTensors is everyone's past, and the frame that it gives.
type crowdTensors struct {
	present symbol // [people, 1, 1]: 1 for those who are seen now
	count   symbol // [people, 1, 1]: points from the first that was seen to the present
	origin  symbol // [people, 1, 2]
	past    symbol // [people, observed, 2], from the origin and along the ground's axes
	ahead   symbol // [people, 1, 2]
}

// forecast writes the graph of forecast.onnx, from raw positions to routes in the same coordinates.
func (e exporter) forecast() {
	c := e.model.config
	positions := e.Input("positions", "m, oldest first, ending at the present; any value where seen is 0",
		c.Observed, 2)
	seen := e.Input("seen", "1 where a position was measured, else 0", c.Observed)

	// ONNX Runtime cannot multiply empty tensors, so a spare row, of someone never seen, goes along to the end.
	positions = e.Join(peopleAxis, positions, e.Floats(make([]float32, 2*c.Observed), 1, c.Observed, 2))
	seen = e.Join(peopleAxis, seen, e.Floats(make([]float32, c.Observed), 1, c.Observed))
	dropSpareRow := func(x symbol) symbol { return x.Slice(peopleAxis, 0, -1) }

	everyone := e.readCrowd(e.Value(positions), e.Value(seen))
	v := e.look(everyone)
	neighbours, used := e.describeNeighbours(everyone, v)
	own := e.describeSelf(everyone, v)
	proposed, weights := e.propose(own.Name, neighbours.Name, used.Name)

	// The velocities are [people, routes, waypoints, 2], and the routes [people, routes, horizon, 2].
	velocities := e.Value(proposed).Mul(v.pace.NewAxis(routeAxis)).Add(v.drift.NewAxis(routeAxis))
	local := e.Value(e.Floats(c.joinMatrix(), c.Horizon, c.Waypoints)).MatMul(velocities)
	routes := turnOut(local, everyone.ahead.NewAxis(routeAxis)).Add(everyone.origin.NewAxis(routeAxis))

	routes = dropSpareRow(routes.Mul(everyone.present.NewAxis(routeAxis)))
	shares := dropSpareRow(e.Value(weights).Mul(everyone.present.Reshape(1)))

	const orZeros = "; zeros for someone who is not seen now"
	proposals := routes.Slice(routeAxis, 0, c.Modes)
	e.Output(proposals.Name, "routes", "m, from one step ahead"+orZeros, c.Modes, c.Horizon, 2)
	e.Output(shares.Name, "weights", "of the routes"+orZeros, c.Modes)
	best := routes.At(routeAxis, c.bestGuess()).DropAxis(routeAxis)
	e.Output(best.Name, "best", "the single best guess, in m", c.Horizon, 2)
}

// joinMatrix is [horizon, waypoints]. It takes the mean velocities up to the waypoints to the positions at each step.
// Config.join is linear, so a column is the route that has 1 m/s at its own waypoint and 0 at the others.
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

// readCrowd fills gaps with straight lines, and continues a short past backwards at its first velocity.
func (e exporter) readCrowd(positions, seen symbol) crowdTensors {
	last := e.model.config.Observed - 1
	isSeen := seen.Above(0.5)
	seen = isSeen.AsFloat()
	positions = isSeen.NewAxis(2).Choose(positions, e.Number(0)) // which clears any NaN

	var everyone crowdTensors
	everyone.present = seen.At(timeAxis, last).NewAxis(2)
	everyone.origin = positions.At(timeAxis, last)
	offsets := positions.Sub(everyone.origin).Mul(everyone.present)

	// Each point lies on the line through two that were seen, which are named by their rank, from 1.
	rank := seen.RunningSum(timeAxis) // [people, observed]: of the latest point seen so far
	total := seen.Sum(timeAxis)
	// pick returns [people, observed, observed], a matrix that gives each time the seen point of the wanted rank.
	pick := func(wanted symbol) symbol {
		return oneHot(wanted.NewAxis(2), rank.NewAxis(1)).Mul(seen.NewAxis(1))
	}
	earlier := rank.AtLeast(1)
	hasLater := total.Sub(earlier).Above(0).AsFloat()
	from := pick(earlier)
	to := pick(earlier.Add(hasLater))

	// The share of the way from the one to the other is negative before the first point that was seen.
	times := e.times().NewAxis(1) // [observed, 1]
	fromTime := from.MatMul(times)
	share := times.Sub(fromTime).Div(to.MatMul(times).Sub(fromTime).AtLeast(1))
	start := from.MatMul(offsets)
	everyone.past = start.Add(to.MatMul(offsets).Sub(start).Mul(share))

	everyone.count = rank.Above(0).AsFloat().Sum(timeAxis).NewAxis(2)
	recent := everyone.past.At(timeAxis, max(0, last-headingSteps))
	first := start.At(timeAxis, 0)
	everyone.ahead = e.heading(recent, first)
	return everyone
}

// heading is frameOf. It takes the point of headingSteps ago and the first that was seen, as offsets from the present.
func (e exporter) heading(recent, first symbol) symbol {
	const still = 1e-9 // m; a shorter move gives no direction
	ahead := e.List(1, 0)
	for _, from := range []symbol{first, recent} { // the later overrules the earlier
		distance := length(from)
		moved := distance.Above(still)
		direction := from.Div(distance.AtLeast(still)).Times(-1)
		ahead = moved.Choose(direction, ahead)
	}
	return ahead
}

// times returns 0, 1, … for the observed points.
func (e exporter) times() symbol {
	var times []float64
	for t := range e.model.config.Observed {
		times = append(times, float64(t))
	}
	return e.List(times...)
}

func (e exporter) zeros(count int) symbol { return e.List(make([]float64, count)...) }

// not returns 1 − x, which swaps zeros and ones.
func not(x symbol) symbol { return x.Times(-1).Plus(1) }

// oneHot is 1 where two whole numbers are equal, and 0 elsewhere.
func oneHot(a, b symbol) symbol {
	difference := a.Sub(b)
	return not(difference.Mul(difference)).AtLeast(0)
}

// The rest is the arithmetic of vectors. A number that comes of one keeps the last axis, with length 1.

func xOf(v symbol) symbol { return v.At(lastAxis, 0) }

func yOf(v symbol) symbol { return v.At(lastAxis, 1) }

func dot(a, b symbol) symbol { return a.Mul(b).Sum(lastAxis) }

func length(v symbol) symbol { return dot(v, v).Sqrt() }

func left(v symbol) symbol { return onnx.Concat(lastAxis, yOf(v).Times(-1), xOf(v)) }

func turnIn(v, ahead symbol) symbol { return onnx.Concat(lastAxis, dot(v, ahead), dot(v, left(ahead))) }

func turnOut(v, ahead symbol) symbol { return ahead.Mul(xOf(v)).Add(left(ahead).Mul(yOf(v))) }
