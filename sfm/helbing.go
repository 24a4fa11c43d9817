package sfm

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
)

// HelbingName is the name of fitted Helbing parameters in a checkpoint.
const HelbingName = "helbing"

// Helbing is the social force model with body contact, as Given-Wilson, Legay,
// Sedwards and Zendra state it. Forces are for the mass of one person.
//
// Start from DefaultHelbing. In a checkpoint every field must be 0 to 50, and Range at least 0.01.
type Helbing struct {
	// Tau (τ), in s, is the time taken to reach the desired velocity; 0.5 by default, and usually 0.3 to 1.5.
	// With less, people hold their course against pushes. With more, they drift and are slow to turn.
	Tau float64 `json:"tau"`
	// Strength (A), in m/s², is the repulsion at touching distance; 2 by default.
	// Larger keeps wider berths, and smaller lets people brush each other.
	Strength float64 `json:"strength"`
	// Range (B), in m, is the distance over which repulsion fades by a factor of e; 0.3 by default, and usually
	// 0.1 to 1. Longer makes people give way sooner but widens the search for neighbours. Shorter is more abrupt.
	Range float64 `json:"range"`
	// Behind (λ) is the share of repulsion that is felt from behind, 0 to 1; 0.3 by default.
	// With 0, people ignore those who follow them. With 1, a follower pushes as hard as someone in front.
	Behind float64 `json:"behind"`
	// Compression (k₁), in 1/s², pushes bodies apart for each metre that they overlap; 20 by default.
	// Smaller lets them sink into each other. Above 50, steps of 0.2 s turn unstable.
	Compression float64 `json:"compression"`
	// Friction (k₂), in 1/(m·s), slows overlapping bodies that slide past each other; 5 by default.
	// Smaller lets them slip by. Above 50, steps of 0.2 s turn unstable.
	Friction float64 `json:"friction"`
	// Noise is how far the velocity wanders in a second, in m/s along each axis; 0.25 by default.
	// Larger spreads the samples more widely, and with 0 they are all alike.
	Noise float64 `json:"noise"`
}

// DefaultHelbing returns parameters that give orderly walking at the densities of a street.
func DefaultHelbing() Helbing {
	return Helbing{Tau: 0.5, Strength: 2, Range: 0.3, Behind: 0.3, Compression: 20, Friction: 5, Noise: 0.25}
}

// Particle is a person, or a group that moves as one.
type Particle struct {
	State
	Desired Vec     // the velocity that it wants, m/s
	Radius  float64 // m
	Mass    float64 // the number of people
}

// NewParticle returns one person.
func NewParticle(s State, desired Vec) Particle {
	return Particle{State: s, Desired: desired, Radius: BodyRadius, Mass: 1}
}

// MaxStep is the longest step, in s, at which the model is stable.
const MaxStep = 0.2

// fadedRanges is the gap between two bodies, in multiples of Range, beyond which their repulsion is left out.
// By then it has faded to a four-hundredth.
const fadedRanges = 6

// Push is the force on p from another particle: a repulsion that fades with distance and is strongest from
// in front, with compression and friction if the two overlap (the paper's equations 3 and 4).
func (h *Helbing) Push(p, other *Particle) Vec {
	offset := p.Position.Sub(other.Position)
	touching := p.Radius + other.Radius
	if reach := touching + fadedRanges*h.Range; offset.Dot(offset) > reach*reach {
		return Vec{}
	}

	away := offset.Scale(1 / SoftLength(offset))
	facing := (1 - away.Dot(p.Velocity.Unit())) / 2 // 1 if the other is straight ahead, and 0 if straight behind
	weight := h.Behind + (1-h.Behind)*facing
	return h.contact(offset, touching, other.Velocity.Sub(p.Velocity), weight)
}

// contact is the force on a particle that is offset from a body or a wall: the repulsion times a weight, with
// compression and friction where they overlap. touching is the distance at which they meet, and sliding is
// the other's velocity relative to the particle.
func (h *Helbing) contact(offset Vec, touching float64, sliding Vec, weight float64) Vec {
	// The overlap and the repulsion are capped, since groups as particles can lie deep within each other.
	const (
		mostOverlap  = 2 * BodyRadius // m
		mostExponent = 2              // the repulsion is at most e² times Strength
	)
	distance := SoftLength(offset)
	away := offset.Scale(1 / distance)
	overlap := min(touching-distance, mostOverlap) // negative while they are apart

	force := away.Scale(weight * h.Strength * math.Exp(min(overlap/h.Range, mostExponent)))
	if overlap > 0 {
		tangent := away.Left()
		compression := away.Scale(h.Compression * overlap)
		friction := tangent.Scale(h.Friction * overlap * sliding.Dot(tangent))
		force = force.Add(compression).Add(friction)
	}
	return force
}

// Move returns a particle's state after dt seconds under the pushes of others, its own drive, the nearest wall
// and, if rng is set, noise. A wall repels and rubs as a standing body does (the paper's equations 5 and 6).
func (h *Helbing) Move(p *Particle, pushes Vec, m *data.Map, dt float64, rng *rand.Rand) State {
	// A wall is felt across a gap of wallRanges times Range, but at most widestWallGap, which bounds the search.
	const (
		wallRanges    = 4
		widestWallGap = 1.2 // m
	)
	wall, found := NearestObstacle(m, p.Position, p.Radius+min(wallRanges*h.Range, widestWallGap))
	// Someone who stands on an image's obstacle is not pushed, since its edge would drive them farther in.
	if found && (len(m.Walls()) > 0 || m.At(p.Position) != data.Obstacle) {
		pushes = pushes.Add(h.contact(p.Position.Sub(wall), p.Radius, p.Velocity.Scale(-1), 1))
	}

	drive := GoalForce(p.Velocity, p.Desired, max(h.Tau, dt)) // a Tau shorter than the step would overshoot
	force := drive.Add(pushes.Scale(1 / p.Mass))
	if rng != nil {
		// Dividing by √dt makes the wander in a second the same for any length of step.
		jolt := Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}
		force = force.Add(jolt.Scale(h.Noise / math.Sqrt(dt)))
	}
	next := p.Advance(force, dt)

	// Someone fast can leap the range of a wall's force in one step, so the guard holds them back.
	if held := guard.Step(m, p.Position, next.Position); held != next.Position {
		return State{Position: held, Velocity: held.Sub(p.Position).Scale(1 / dt)}
	}
	return next
}
