package energy

import "math"

// Limits on speed.
const (
	maxSpeed = 12.0 // m/s: nobody goes faster, and it leaves room for cyclists
	// walkingLimit, in m/s, is the paper's limit. Here it holds for those who neither go nor want to go faster.
	walkingLimit = 2.5
	// headroom is the multiple of a person's own speed to which walkingLimit is raised for someone fast.
	headroom = 1.5
)

// Limits on what a person senses. They bound the work for one velocity, however dense the crowd.
const (
	senseRadius    = 3.0 // m: the paper's detection distance, for people
	mostPeople     = 6   // the nearest people, who alone have any effect
	obstacleRadius = 1.5 // m: the detection distance for the edges of obstacles
	mostObstacles  = 3   // the nearest points on those edges
	mostOthers     = mostPeople + mostObstacles
)

// tiny is added to a divisor that may be zero. It is far below any real length or speed.
const tiny = 1e-9

// situation is everything in one person's energy at one step that does not depend on the parameters.
// The symbols are those of the package comment.
type situation struct {
	position   vec     // m
	velocity   vec     // v₀, m/s: before the step
	heading    vec     // h: unit, towards the goal
	speed      float64 // u, m/s: desired
	groupSpeed float64 // ū, m/s: the mean desired speed of their group
	inGroup    bool    // whether their group has anyone else in it
	attraction vec     // Σⱼ cos(v₀, vⱼ)·nⱼ over the companions among the others (from equation 5)
	others     []other // the people nearby, and then the points of obstacles
	people     int     // how many of the others are people
}

// other is a person nearby, or a point of an obstacle, which counts as a person who stands.
type other struct {
	away     vec     // nⱼ: unit, from them to the person
	distance float64 // rⱼ, m
	velocity vec     // vⱼ, m/s

	// These say who they are, if they are a person.
	person    int32 // their index in the crowd
	companion bool  // whether they are in the person's group
}

// influence is D, in m/s: how strongly someone at a distance repels (equation 12).
func (p *Params) influence(distance float64) float64 {
	gap := p.Distance - distance
	return p.Collision / (2 * p.Distance) * (gap + math.Sqrt(gap*gap+p.Smoothing))
}

// energy is E(v), in m²/s², term by term (equation 13). A lone walker has no group terms.
func (s *situation) energy(p *Params, v vec, collision Collision) float64 {
	speed := v.Len()
	direction := v.Unit()
	change := v.Sub(s.velocity)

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

// anticipated is the older collision term (equations 8 to 10), for a velocity v with a unit direction:
//
//	facing^β · exp(−distance²/(2σ_w²)) · exp(−|miss|²/(2σ_d²))
//
// facing is 1 for someone straight ahead and 0 for someone straight behind, and miss is the offset between the two at
// their closest, if both keep their velocities. The term's three parameters take the places of α, d and w in the
// search box: σ_d² = α, σ_w = d and β = 1/w.
func (o other) anticipated(p *Params, v, direction vec) float64 {
	offset := o.away.Scale(o.distance)
	closing := v.Sub(o.velocity)
	miss := offset.Sub(closing.Scale(offset.Dot(closing) / (closing.Dot(closing) + tiny)))
	facing := max(0, 1-o.away.Dot(direction)) / 2

	byFacing := math.Log(facing) / p.Collision
	byDistance := o.distance * o.distance / (2 * p.Distance * p.Distance)
	byMiss := miss.Dot(miss) / (2 * p.Smoothing)
	return math.Exp(byFacing - byDistance - byMiss)
}

// Collision chooses the collision term.
type Collision int

// The collision terms.
const (
	// Linear is the paper's own, and the one in the package comment (equation 11). It is linear in the velocity,
	// which is what lets the Alternating solver work.
	Linear Collision = iota
	// Anticipatory is the older term, which looks at how near two people will pass (equations 8 to 10).
	// It is always solved by the slower Swarm solver, and cannot have a prior.
	Anticipatory
)
