package energy

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// snapshot is a crowd at one moment.
type snapshot struct {
	positions  []vec     // m
	velocities []vec     // m/s, of the step that led here
	groups     []int     // each person's, as the index of a member
	ground     *data.Map // nil if there is no map
	index      sfm.Index // of the positions

	// In a causal scene, these are what the pasts up to that moment suggest.
	intents     []intent
	groupSpeeds []float64 // m/s, by group
}

// absent is where a snapshot puts someone who had not yet appeared: far from everyone, and from each other.
func absent(person int) vec {
	const (
		faraway = 1e10 // m: beyond any position that an observation may hold
		spacing = 100  // m: well beyond senseRadius
	)
	return vec{X: faraway + spacing*float64(person)}
}

// body is someone near a person, or a point of an obstacle. Unlike an other, it does not depend on where the person is.
type body struct {
	position  vec   // m
	velocity  vec   // m/s
	person    int32 // their index in the crowd, unless this is an obstacle
	companion bool  // whether they are in the person's group
	obstacle  bool
}

// around appends the bodies that a person at a position senses: people, and then obstacles. found is scratch memory.
func (s *snapshot) around(bodies []body, person int, at vec, found *[]sfm.Neighbour) []body {
	*found = s.index.Nearest(*found, at, person, mostPeople, nil)
	for _, n := range *found {
		bodies = append(bodies, body{
			position:  s.positions[n.Index],
			velocity:  s.velocities[n.Index],
			person:    int32(n.Index),
			companion: s.groups[n.Index] == s.groups[person],
		})
	}

	// An insertion sort keeps the nearest few points of obstacles.
	first := len(bodies)
	for edge := range s.ground.Edges(at, obstacleRadius) {
		bodies = append(bodies, body{position: edge, obstacle: true})
		for i := len(bodies) - 1; i > first && edge.Dist(at) < bodies[i-1].position.Dist(at); i-- {
			bodies[i], bodies[i-1] = bodies[i-1], bodies[i]
		}
		bodies = bodies[:min(len(bodies), first+mostObstacles)]
	}
	return bodies
}

// place sets the parts of a situation that depend on where the person is and how they move.
func (s *situation) place(at, velocity vec, bodies []body) {
	s.position = at
	s.velocity = velocity
	s.attraction = vec{}
	s.others = s.others[:0]
	s.people = 0

	for i := range bodies {
		b := &bodies[i]
		offset := at.Sub(b.position)
		distance := offset.Len()
		away := offset.Scale(1 / (distance + tiny))
		s.others = append(s.others, other{
			away:      away,
			distance:  distance,
			velocity:  b.velocity,
			person:    b.person,
			companion: b.companion,
		})
		if !b.obstacle {
			s.people++
		}
		if b.companion {
			productOfSpeeds := math.Sqrt(velocity.Dot(velocity) * b.velocity.Dot(b.velocity))
			alignment := velocity.Dot(b.velocity) / (productOfSpeeds + tiny) // the cosine between the velocities
			s.attraction = s.attraction.Add(away.Scale(alignment))
		}
	}
}
