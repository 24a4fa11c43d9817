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
type Helbing struct {
	Tau      float64 `json:"tau"`      // s to reach the desired velocity; 0.3 to 1.5
	Strength float64 `json:"strength"` // A, m/s² at touching distance; larger keeps wider berths
	Range    float64 `json:"range"`    // B, m over which repulsion fades; 0.1 to 1
	Behind   float64 `json:"behind"`   // λ, the share of repulsion felt from behind; 0 to 1
	// Compression (k₁, 1/s²) and Friction (k₂, 1/(m·s)) act while bodies overlap. Above 50, steps of 0.2 s turn unstable.
	Compression float64 `json:"compression"`
	Friction    float64 `json:"friction"`
	Noise       float64 `json:"noise"` // m/s that the velocity wanders in a second
}

// DefaultHelbing returns parameters that give orderly walking at the densities of a street.
func DefaultHelbing() Helbing {
	return Helbing{Tau: 0.5, Strength: 2, Range: 0.3, Behind: 0.3, Compression: 20, Friction: 5, Noise: 0.25}
}

// Particle is a person, or a group that moves as one.
type Particle struct {
	State
	Desired Vec     // velocity
	Radius  float64 // m
	Mass    float64 // people
}

// NewParticle returns one person.
func NewParticle(s State, desired Vec) Particle { return Particle{s, desired, BodyRadius, 1} }

// MaxStep is the longest step, in s, at which the model is stable.
const MaxStep = 0.2

// Push is the force on p from another particle: equations 3 and 4.
func (h *Helbing) Push(p, other *Particle) Vec {
	offset, touching := p.Position.Sub(other.Position), p.Radius+other.Radius
	if reach := touching + 6*h.Range; offset.Dot(offset) > reach*reach {
		return Vec{}
	}
	away := offset.Scale(1 / SoftLength(offset))
	facing := (1 - away.Dot(p.Velocity.Unit())) / 2
	return h.contact(offset, touching, other.Velocity.Sub(p.Velocity), h.Behind+(1-h.Behind)*facing)
}

// contact is the social force, weighted, with compression and friction where there is overlap.
func (h *Helbing) contact(offset Vec, touching float64, sliding Vec, weight float64) Vec {
	distance := SoftLength(offset)
	// Overlap is capped, since groups as particles can lie deep within each other.
	away, overlap := offset.Scale(1/distance), min(touching-distance, 2*BodyRadius)
	force := away.Scale(weight * h.Strength * math.Exp(min(overlap/h.Range, 2)))
	if overlap > 0 {
		force = force.Add(away.Scale(h.Compression * overlap)).Add(away.Left().Scale(h.Friction * overlap * sliding.Dot(away.Left())))
	}
	return force
}

// NearestObstacle returns the nearest point of a wall or obstacle within radius metres.
//
// Deprecated: It is exported only for Footfall's own packages.
func NearestObstacle(m *data.Map, at Vec, radius float64) (nearest Vec, found bool) {
	consider := func(p Vec) {
		if d := p.Dist(at); d < radius {
			nearest, radius, found = p, d, true
		}
	}
	for _, wall := range m.Walls() {
		consider(wall.Nearest(at))
	}
	if len(m.Walls()) == 0 {
		for edge := range m.Edges(at, radius) {
			consider(edge)
		}
	}
	return nearest, found
}

// Move returns a particle's state after dt seconds under the pushes of others,
// its own drive, the nearest wall (equations 5 and 6) and, if rng is set, noise.
func (h *Helbing) Move(p *Particle, pushes Vec, m *data.Map, dt float64, rng *rand.Rand) State {
	if wall, found := NearestObstacle(m, p.Position, p.Radius+min(4*h.Range, 1.2)); found && (len(m.Walls()) > 0 || m.At(p.Position) != data.Obstacle) {
		pushes = pushes.Add(h.contact(p.Position.Sub(wall), p.Radius, p.Velocity.Scale(-1), 1))
	}
	force := GoalForce(p.Velocity, p.Desired, max(h.Tau, dt)).Add(pushes.Scale(1 / p.Mass))
	if rng != nil {
		force = force.Add(Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(h.Noise / math.Sqrt(dt)))
	}
	next := p.Advance(force, dt)
	if held := guard.Step(m, p.Position, next.Position); held != next.Position { // someone fast can leap the force's range
		return State{held, held.Sub(p.Position).Scale(1 / dt)}
	}
	return next
}

// Crowd is particles on a map, with scratch memory for stepping them.
type Crowd struct {
	Particles []Particle
	Map       *data.Map

	index     Index
	positions []Vec
	found     []Neighbour
	next      []State
}

// Step finds everyone's force and then moves everyone, by dt seconds in as many parts as stability needs.
func (h *Helbing) Step(c *Crowd, dt float64, rng *rand.Rand) {
	const mostNeighbours = 10
	parts := math.Ceil(dt/MaxStep - 1e-9)
	for range int(parts) {
		widest := 0.0
		c.positions, c.next = c.positions[:0], c.next[:0]
		for _, p := range c.Particles {
			c.positions, widest = append(c.positions, p.Position), max(widest, p.Radius)
		}
		c.index.Reset(c.positions, 2*widest+6*h.Range)
		for i := range c.Particles {
			var pushes Vec
			p := c.Particles[i]
			c.found = c.index.Nearest(c.found, c.positions[i], i, mostNeighbours, nil)
			for _, n := range c.found {
				other := &c.Particles[n.Index]
				pushes = pushes.Add(h.Push(&p, other))
				p.Desired = guard.KeepRight(p.Desired, other.Position.Sub(p.Position), other.Velocity)
			}
			c.next = append(c.next, h.Move(&p, pushes, c.Map, dt/parts, rng))
		}
		for i, s := range c.next {
			c.Particles[i].State = s
		}
	}
}

// Predict has everyone keep their last velocity as the desired one. Samples after the first have noise.
func (h Helbing) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return h.PredictToward(o, nil, r)
}

// PredictToward has those with a known goal desire the velocity that gets there on time.
func (h Helbing) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}
	forecast, c := data.NewForecast(len(o.People), r), &Crowd{Map: o.Map}
	for k := range r.Samples {
		var rng *rand.Rand
		if k > 0 {
			rng = rand.New(rand.NewPCG(r.Seed, uint64(k)))
		}
		c.Particles = c.Particles[:0]
		for _, s := range States(o) {
			c.Particles = append(c.Particles, NewParticle(s, Vec{}))
		}
		for t := range r.Steps {
			for i := range c.Particles {
				c.Particles[i].Desired = Desired(o, goals, i, c.Particles[i].Position, float64(r.Steps-t)*o.Step)
			}
			h.Step(c, o.Step, rng)
			for i, p := range c.Particles {
				forecast[i].Samples[k][t] = p.Position
			}
		}
	}
	guard.Apply(o, forecast, 0)
	return forecast, nil
}
