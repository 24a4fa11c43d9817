// Package energy is the energy-function predictor of Tao, Li, Liang, Shi and Xu.
// At each step a person takes the velocity of least energy. The energy's
// parameters are learned offline as a [Prior], fitted to each person online by a
// salp swarm, or both.
package energy

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/kernel"
)

type vec = data.Vec

// Params are the parameters of equation 13. Scaling all six weights together
// changes no velocity, so λ₀, the weight of damping, is fixed at 1.
type Params struct {
	Speed      float64 `json:"speed_weight"`      // λ₁: keep the desired speed
	Direction  float64 `json:"direction_weight"`  // λ₂, m²/s²: face the goal
	Attraction float64 `json:"attraction_weight"` // λ₃, m²/s²: turn towards companions
	Group      float64 `json:"group_weight"`      // λ₄: keep the group's speed
	Collision  float64 `json:"collision_weight"`  // w, m/s: move away from others
	Distance   float64 `json:"distance"`          // d, m: within which others repel
	Smoothing  float64 `json:"smoothing"`         // α, m²: rounds off the repulsion at d
}

// Dimensions is the number of free parameters.
const Dimensions = 7

// Parameter describes one of Params, and the range that is searched for it.
type Parameter struct {
	Name, Symbol, Unit string
	Low, High          float64
}

// Parameters describes the fields of Params, in order.
func Parameters() [Dimensions]Parameter { return parameters }

var parameters = [Dimensions]Parameter{
	{"speed_weight", "λ₁", "", 0.01, 20},
	{"direction_weight", "λ₂", "m²/s²", 0.02, 20},
	{"attraction_weight", "λ₃", "m²/s²", 0.0005, 0.5},
	{"group_weight", "λ₄", "", 0.002, 2},
	{"collision_weight", "w", "m/s", 0.002, 2},
	{"distance", "d", "m", 0.2, 3},
	{"smoothing", "α", "m²", 0.001, 0.2}, // the paper requires α < d
}

var logRange = func() (spans [Dimensions]float64) {
	for i, p := range parameters {
		spans[i] = math.Log(p.High / p.Low)
	}
	return spans
}()

// point is Params in the unit box that the swarm searches, on a logarithmic scale.
type point [Dimensions]float64

// Values returns the fields in order.
func (p Params) Values() [Dimensions]float64 {
	return [...]float64{p.Speed, p.Direction, p.Attraction, p.Group, p.Collision, p.Distance, p.Smoothing}
}

func paramsOf(v [Dimensions]float64) Params { return Params{v[0], v[1], v[2], v[3], v[4], v[5], v[6]} }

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
