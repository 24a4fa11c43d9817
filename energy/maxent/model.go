// Package maxent is maximum-entropy cooperative navigation (Kretzschmar, Kuderer
// and Burgard): a distribution over the joint splines of people who interact,
// as a mixture over the sides on which they pass each other.
package maxent

import (
	"errors"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
)

// Name is the model's name in a checkpoint.
const Name = "maxent"

type vec = data.Vec

// Weights turn the physical features into a cost. With a fixed horizon, the paper's time feature is a constant.
type Weights struct {
	Acceleration float64 `json:"acceleration"` // ∫|ẍ|²
	Velocity     float64 `json:"velocity"`     // ∫|ẋ|²
	// Start weighs the squared gap between the spline's first velocity and the observed one, which is noisy.
	Start    float64 `json:"start"`
	Obstacle float64 `json:"obstacle"` // ∫1/d² to the nearest obstacle
	Distance float64 `json:"distance"` // ∫1/d² to each other person
}

// features are in the order of Weights.
type features [5]float64

const obstacleFeature, distanceFeature = 3, 4

func (w Weights) values() features {
	return features{w.Acceleration, w.Velocity, w.Start, w.Obstacle, w.Distance}
}

func (w Weights) cost(f features) (total float64) {
	for i, weight := range w.values() {
		total += weight * f[i]
	}
	return total
}

// ClassWeights turn the features of a homotopy class into a cost.
type ClassWeights struct {
	// Angle weighs the winding angles, in half turns. A negative value prefers
	// anticlockwise winding, in which people keep to their right.
	Angle float64 `json:"angle"`
	Group float64 `json:"group"` // walking through a group
	Cost  float64 `json:"cost"`  // of the class's most likely trajectories
}

// classFeatures are in the order of ClassWeights.
type classFeatures [3]float64

// Model is both sets of weights. It is safe for concurrent use.
type Model struct {
	Physical Weights      `json:"physical"`
	Classes  ClassWeights `json:"classes"`
	// SteadyPast, from 0 to 60 s, is how long a past must be before its last velocity counts in full towards
	// the goal, beside its mean velocity. With 0, the goal rests on the first and the last velocity, as in the paper.
	SteadyPast float64 `json:"steady_past,omitempty"`
	// Clearance, from 0 to 2 m, is the distance that a forecast keeps between people who do not start nearer.
	// Paths are bent where the cost falls short of it. With 0, only those of people who meet exactly head-on are.
	Clearance float64 `json:"clearance,omitempty"`
}

// Load takes the model from a checkpoint.
func Load(c *checkpoints.Checkpoint) (Model, error) {
	m, err := checkpoints.Settings[Model](c, Name)
	if err != nil {
		return m, err
	}
	w, k := m.Physical.values(), m.Classes
	if min(w[0], w[1], w[2]) <= 0 || slices.Min(w[:]) < 0 || max(slices.Max(w[:]), k.Angle, -k.Angle, k.Group, -k.Group, k.Cost, -k.Cost) > 1e9 {
		return m, errors.New("its maxent physical weights must be positive, and all weights within 1e9")
	}
	if !(m.SteadyPast >= 0 && m.SteadyPast <= 60 && m.Clearance >= 0 && m.Clearance <= 2) {
		return m, errors.New("its maxent steady_past must be 0 to 60 s, and its clearance 0 to 2 m")
	}
	return m, nil
}

// Store puts the model in a checkpoint.
func (m Model) Store(c *checkpoints.Checkpoint) error {
	err := checkpoints.SetSettings(c, Name, m)
	if m.SteadyPast > 0 || m.Clearance > 0 {
		c.RequireFormat3(Name)
	}
	return err
}
