package energy

import "math"

const (
	maxSpeed      = 12.0 // m/s, for cyclists
	walkingLimit  = 2.5  // m/s: the paper's limit, which here holds for those who neither go nor want to go faster
	senseRadius   = 3.0  // m: the paper's detection distance
	mostPeople    = 6    // the nearest that repel
	mostObstacles = 3
)

// situation is everything in one person's energy at one step that does not depend on the parameters.
type situation struct {
	position   vec
	velocity   vec     // before the step
	heading    vec     // unit, towards the goal
	speed      float64 // desired
	groupSpeed float64
	inGroup    bool
	attraction vec // the sum in equation 5, but for its factor v/|v|
	others     []other
	people     int // how many of the others, the first ones, are people
}

// other is a person nearby, or a point of an obstacle as one who stands.
type other struct {
	away     vec // unit, from them to the person
	distance float64
	velocity vec
	// These say who they are, if they are a person.
	person    int32
	companion bool
}

// influence is D of equation 12.
func (p *Params) influence(distance float64) float64 {
	gap := p.Distance - distance
	return p.Collision / (2 * p.Distance) * (gap + math.Sqrt(gap*gap+p.Smoothing))
}

// energy is equation 13, term by term. A lone walker has no group terms.
func (s *situation) energy(p *Params, v vec, collision Collision) float64 {
	speed, direction, change := v.Len(), v.Unit(), v.Sub(s.velocity)
	total := change.Dot(change) + p.Speed*(speed-s.speed)*(speed-s.speed) - p.Direction*s.heading.Dot(direction)
	if s.inGroup {
		total += p.Attraction*s.attraction.Dot(direction) + p.Group*(speed-s.groupSpeed)*(speed-s.groupSpeed)
	}
	for _, o := range s.others {
		if collision == Anticipatory {
			total += o.anticipated(p, v, direction)
		} else {
			total += p.influence(o.distance) * o.away.Dot(o.velocity.Sub(v))
		}
	}
	return total
}

// anticipated is the older collision term, equations 8 to 10. Its σ_d, σ_w and β
// take the places of α, d and w in the search box: σ_d² = α, σ_w = d, β = 1/w.
func (o other) anticipated(p *Params, v, direction vec) float64 {
	offset, closing := o.away.Scale(o.distance), v.Sub(o.velocity)
	miss := offset.Sub(closing.Scale(offset.Dot(closing) / (closing.Dot(closing) + 1e-9)))
	facing := max(0, 1-o.away.Dot(direction)) / 2
	return math.Exp(math.Log(facing)/p.Collision - o.distance*o.distance/(2*p.Distance*p.Distance) - miss.Dot(miss)/(2*p.Smoothing))
}

// Collision chooses the collision term.
type Collision int

// The collision terms.
const (
	Linear       Collision = iota // equation 11
	Anticipatory                  // equations 8 to 10, which need the swarm solver
)
