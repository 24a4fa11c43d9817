package maxent

import (
	"errors"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
)

// Name is the model's name in a checkpoint.
const Name = "maxent"

type vec = data.Vec

// Weights turn the physical features of some paths into a cost, which has no unit. Each is at most 1e9.
// Raising them all together keeps samples nearer to the most likely paths.
// With a fixed horizon the paper's time feature is a constant, so it has no weight.
type Weights struct {
	// Acceleration, in s³/m² and positive, weighs the integral over time of the squared acceleration.
	// More gives smoother paths, which are slower to turn.
	Acceleration float64 `json:"acceleration"`
	// Velocity, in s/m² and positive, weighs the integral of the squared speed.
	// More gives straighter paths at a more even pace, with smaller detours.
	Velocity float64 `json:"velocity"`
	// Start, in s²/m² and positive, weighs the squared gap between the spline's first velocity and the observed one.
	// More makes a path set out as the person was last seen to move, which follows the noise of that step too.
	Start float64 `json:"start"`
	// Obstacle, in m²/s and 0 or more, weighs the integral of 1/d², where d is the distance to the nearest obstacle.
	// More keeps paths clear of walls, by longer detours.
	Obstacle float64 `json:"obstacle"`
	// Distance, in m²/s and 0 or more, weighs the same integral for each pair of people who are not companions.
	// With too much they give each other a wide berth, and with too little they brush past.
	Distance float64 `json:"distance"`
}

// The physical features, each of which has a field in Weights.
const (
	accelerationFeature = iota
	velocityFeature
	startFeature
	obstacleFeature
	distanceFeature
	featureCount
)

// features holds a number for each physical feature.
type features [featureCount]float64

func (w Weights) values() features {
	return features{
		accelerationFeature: w.Acceleration,
		velocityFeature:     w.Velocity,
		startFeature:        w.Start,
		obstacleFeature:     w.Obstacle,
		distanceFeature:     w.Distance,
	}
}

// cost is θ·f.
func (w Weights) cost(f features) (total float64) {
	for i, weight := range w.values() {
		total += weight * f[i]
	}
	return total
}

// ClassWeights turn the features of a homotopy class into a cost, which has no unit. Each lies within ±1e9.
// With all of them 0, every class is as likely as any other.
type ClassWeights struct {
	// Angle weighs the sum of the winding angles, in half turns. A negative value prefers anticlockwise winding,
	// in which people keep to their right. A large one makes them keep to that side even by a long detour.
	Angle float64 `json:"angle"`
	// Group weighs the number of pairs of companions that an outsider walks between.
	// More sends people around a group, however wide it is.
	Group float64 `json:"group"`
	// Cost weighs the physical cost of the class's most likely paths.
	// More makes people take the easiest sides, and leaves less variety among the samples.
	Cost float64 `json:"cost"`
}

// The features of a class, each of which has a field in ClassWeights.
const (
	angleFeature = iota
	groupFeature
	costFeature
	classFeatureCount
)

// classFeatures holds a number for each feature of a class.
type classFeatures [classFeatureCount]float64

// Model is both sets of weights, and the settings of a forecast. It is safe for concurrent use.
type Model struct {
	Physical Weights      `json:"physical"`
	Classes  ClassWeights `json:"classes"`
	// SteadyPast, from 0 to 60 s, is how long a past must be before its last velocity counts in full towards the goal,
	// beside its mean velocity. More keeps noise out of the goal, but is slower to believe a real turn.
	// With 0, the goal rests on the first and the last velocity, as in the paper, and the first sample heads for the
	// mean goal in place of the likeliest.
	SteadyPast float64 `json:"steady_past,omitempty"`
	// Clearance, from 0 to 2 m, is the distance that the guard keeps between people who do not start nearer.
	// Paths are bent where the cost falls short of it, so too much parts people who really pass close by.
	// With 0, only the paths of people who meet exactly head-on are bent.
	Clearance float64 `json:"clearance,omitempty"`
}

// Load takes the model from a checkpoint.
func Load(c *checkpoints.Checkpoint) (Model, error) {
	m, err := checkpoints.Settings[Model](c, Name)
	if err != nil {
		return m, err
	}
	return m, m.check()
}

// check reports values that are out of range, as in an edited file.
func (m Model) check() error {
	const (
		mostWeight     = 1e9
		mostSteadyPast = 60 // s
	)
	physical := m.Physical.values()
	leastOwn := min(m.Physical.Acceleration, m.Physical.Velocity, m.Physical.Start)
	largest := max(
		slices.Max(physical[:]),
		m.Classes.Angle, -m.Classes.Angle,
		m.Classes.Group, -m.Classes.Group,
		m.Classes.Cost, -m.Classes.Cost,
	)
	if leastOwn <= 0 || slices.Min(physical[:]) < 0 || largest > mostWeight {
		return errors.New("its maxent physical weights must be positive, and all weights within 1e9")
	}
	if !(m.SteadyPast >= 0 && m.SteadyPast <= mostSteadyPast && guard.ValidClearance(m.Clearance)) {
		return errors.New("its maxent steady_past must be 0 to 60 s, and its clearance 0 to 2 m")
	}
	return nil
}

// Store puts the model in a checkpoint.
func (m Model) Store(c *checkpoints.Checkpoint) error {
	err := checkpoints.SetSettings(c, Name, m)
	if m.SteadyPast > 0 || m.Clearance > 0 { // readers of earlier formats would misread a model with either
		c.RequireFormat3(Name)
	}
	return err
}
