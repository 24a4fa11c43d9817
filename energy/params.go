package energy

import (
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/kernel"
)

type vec = data.Vec

// Params are the parameters of the energy, which the package comment writes out. Scaling all six weights together
// changes no velocity, so λ₀, the weight of damping, is fixed at 1. The ranges are those that a fit searches.
//
// A Params also serves to hold one number about each parameter, such as its spread, shift or gradient.
// The units and ranges below do not apply then.
type Params struct {
	// Speed is λ₁, from 0.01 to 20, for keeping the desired speed. With more, a person returns to that speed sooner;
	// with less, they keep the speed of their last step, and its noise.
	Speed float64 `json:"speed_weight"`
	// Direction is λ₂, from 0.02 to 20 m²/s², for facing the goal. With more, a person turns to their heading sooner,
	// and swerves less for others; with less, they keep the direction of their last step.
	Direction float64 `json:"direction_weight"`
	// Attraction is λ₃, from 0.0005 to 0.5 m²/s², for turning towards companions.
	// With too much, companions close in on each other; with too little, they drift apart.
	Attraction float64 `json:"attraction_weight"`
	// Group is λ₄, from 0.002 to 2, for keeping the group's speed.
	// With more, companions stay abreast, but someone who was grouped by mistake loses their own pace.
	Group float64 `json:"group_weight"`
	// Collision is w, from 0.002 to 2 m/s, for moving away from others.
	// With too much, people scatter; with too little, they walk through each other.
	Collision float64 `json:"collision_weight"`
	// Distance is d, from 0.2 to 3 m, within which others repel.
	// With more, people give way earlier, but are also pushed by those who only walk beside them.
	Distance float64 `json:"distance"`
	// Smoothing is α, from 0.001 to 0.2 m², which rounds off the repulsion at d.
	// With more, the repulsion starts gently, but some of it reaches people beyond d.
	Smoothing float64 `json:"smoothing"`
}

// Dimensions is the number of free parameters.
const Dimensions = 7

// The place of each field of Params in an array of them.
const (
	speedIndex = iota
	directionIndex
	attractionIndex
	groupIndex
	collisionIndex
	distanceIndex
	smoothingIndex
)

// Parameter describes one of Params, or a weight of a Term, and the range that is searched for it.
type Parameter struct {
	// Name is its name in checkpoints and messages. Symbol and Unit are for display, and may be empty.
	Name, Symbol, Unit string
	// Low and High, in that unit, are finite, with Low below High. A fit cannot leave the range, and searches a wider
	// one more coarsely. The search is on a logarithmic scale if Low is positive.
	Low, High float64
}

// Parameters describes the fields of Params, in order.
func Parameters() [Dimensions]Parameter { return parameters }

// parameters keeps the range of α below that of d, since the paper requires α < d.
var parameters = [Dimensions]Parameter{
	speedIndex:      {Name: "speed_weight", Symbol: "λ₁", Low: 0.01, High: 20},
	directionIndex:  {Name: "direction_weight", Symbol: "λ₂", Unit: "m²/s²", Low: 0.02, High: 20},
	attractionIndex: {Name: "attraction_weight", Symbol: "λ₃", Unit: "m²/s²", Low: 0.0005, High: 0.5},
	groupIndex:      {Name: "group_weight", Symbol: "λ₄", Low: 0.002, High: 2},
	collisionIndex:  {Name: "collision_weight", Symbol: "w", Unit: "m/s", Low: 0.002, High: 2},
	distanceIndex:   {Name: "distance", Symbol: "d", Unit: "m", Low: 0.2, High: 3},
	smoothingIndex:  {Name: "smoothing", Symbol: "α", Unit: "m²", Low: 0.001, High: 0.2},
}

// logRange holds the span of each of parameters, so that a swarm need not take the logarithms again for each salp.
var logRange = func() (spans [Dimensions]float64) {
	for i, p := range parameters {
		spans[i] = math.Log(p.High / p.Low)
	}
	return spans
}()

// Values returns the fields in order.
func (p Params) Values() [Dimensions]float64 {
	return [...]float64{
		speedIndex:      p.Speed,
		directionIndex:  p.Direction,
		attractionIndex: p.Attraction,
		groupIndex:      p.Group,
		collisionIndex:  p.Collision,
		distanceIndex:   p.Distance,
		smoothingIndex:  p.Smoothing,
	}
}

// paramsOf undoes Values.
func paramsOf(values [Dimensions]float64) Params {
	return Params{
		Speed:      values[speedIndex],
		Direction:  values[directionIndex],
		Attraction: values[attractionIndex],
		Group:      values[groupIndex],
		Collision:  values[collisionIndex],
		Distance:   values[distanceIndex],
		Smoothing:  values[smoothingIndex],
	}
}

// point is Params in the search box: each coordinate runs from 0 at its parameter's Low to 1 at its High, on a
// logarithmic scale. Where there are terms, a point is a slice instead, in which their weights follow these.
type point [Dimensions]float64

// middleOfBox returns the middle of a search box.
func middleOfBox(dimensions int) []float64 { return slices.Repeat([]float64{0.5}, dimensions) }

// intoBox returns the nearest coordinate that lies in the search box.
func intoBox(x float64) float64 { return min(max(x, 0), 1) }

func (x point) params() Params {
	for i := range x {
		x[i] = parameters[i].Low * kernel.Exp(x[i]*logRange[i])
	}
	return paramsOf(x)
}

func (p Params) point() (x point) {
	for i, v := range p.Values() {
		x[i] = math.Log(v/parameters[i].Low) / logRange[i]
	}
	return x
}

func (p Parameter) logarithmic() bool { return p.Low > 0 }

// span is the length of the parameter's range, on the scale on which it is searched.
func (p Parameter) span() float64 {
	if p.logarithmic() {
		return math.Log(p.High / p.Low)
	}
	return p.High - p.Low
}

// at returns the value that lies a share of the way through the range.
func (p Parameter) at(share float64) float64 {
	if p.logarithmic() {
		return p.Low * math.Exp(share*p.span())
	}
	return p.Low + share*p.span()
}

// slope is the derivative of at.
func (p Parameter) slope(share float64) float64 {
	if p.logarithmic() {
		return p.at(share) * p.span()
	}
	return p.span()
}

// place undoes at.
func (p Parameter) place(value float64) float64 {
	if p.logarithmic() {
		return math.Log(value/p.Low) / p.span()
	}
	return (value - p.Low) / p.span()
}
