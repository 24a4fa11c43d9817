package data

import "math"

// maxCoordinate bounds x and y. It is far beyond the 10⁷ m of a map grid such as UTM,
// and small enough for a float64 still to tell micrometres apart.
const maxCoordinate = 1e9

// Vec is a position, velocity or force in the ground plane.
type Vec struct{ X, Y float64 }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y} }

// Sub returns a − b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y} }

// Scale returns k·a.
func (a Vec) Scale(k float64) Vec { return Vec{k * a.X, k * a.Y} }

// Dot returns a·b.
func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y }

// Cross returns a×b, which is positive when b points to the left of a.
func (a Vec) Cross(b Vec) float64 { return a.X*b.Y - a.Y*b.X }

// Len returns the length.
func (a Vec) Len() float64 { return math.Sqrt(a.Dot(a)) }

// Dist returns the distance to b.
func (a Vec) Dist(b Vec) float64 { return a.Sub(b).Len() }

// Unit returns the direction of a, or zero if it has none.
func (a Vec) Unit() Vec {
	const shortest = 1e-9 // the direction of anything shorter is mostly rounding
	if length := a.Len(); length > shortest {
		return a.Scale(1 / length)
	}
	return Vec{}
}

// Left returns a turned a quarter anticlockwise.
func (a Vec) Left() Vec { return Vec{-a.Y, a.X} }

// Turn rotates a by the angle of the unit vector by.
func (a Vec) Turn(by Vec) Vec { return Vec{a.X*by.X - a.Y*by.Y, a.X*by.Y + a.Y*by.X} }

// TurnBack undoes Turn.
func (a Vec) TurnBack(by Vec) Vec { return Vec{a.Dot(by), by.Cross(a)} }

// Lerp returns the point that lies the given share of the way to b.
func (a Vec) Lerp(b Vec, share float64) Vec { return a.Add(b.Sub(a).Scale(share)) }

// Limit shortens a to at most the given length.
func (a Vec) Limit(length float64) Vec {
	if own := a.Len(); own > length {
		return a.Scale(length / own)
	}
	return a
}

// InRange reports whether both coordinates are finite and within ±10⁹.
func (a Vec) InRange() bool { return math.Abs(a.X) <= maxCoordinate && math.Abs(a.Y) <= maxCoordinate }

// Heading returns the unit vector at an angle in radians.
func Heading(angle float64) Vec {
	sin, cos := math.Sincos(angle)
	return Vec{cos, sin}
}

// Segment is a straight piece of wall or path.
type Segment struct{ From, To Vec }

// Share returns how far along the segment, from 0 to 1, it comes nearest to p.
func (s Segment) Share(p Vec) float64 {
	const tiny = 1e-18 // m²; keeps a segment of no length from dividing by zero
	along := s.To.Sub(s.From)
	return min(max(p.Sub(s.From).Dot(along)/(along.Dot(along)+tiny), 0), 1)
}

// Nearest returns the segment's point nearest to p.
func (s Segment) Nearest(p Vec) Vec { return s.From.Lerp(s.To, s.Share(p)) }
