package data

import "math"

// Region is an ellipse that holds a person with a stated probability, at one step of a forecast.
type Region struct {
	Centre Vec
	// Along is the semi-axis in the direction of Angle, and Across the other, in m.
	Along, Across float64
	Angle         float64 // rad, anticlockwise from x
}

// Contains reports whether a point is inside the region or on its edge.
func (r Region) Contains(p Vec) bool {
	offset := p.Sub(r.Centre).TurnBack(Heading(r.Angle))
	return math.Hypot(offset.X/r.Along, offset.Y/r.Across) <= 1
}

// Area returns the region's area, in m².
func (r Region) Area() float64 { return math.Pi * r.Along * r.Across }

// At maps the unit disc onto the region.
func (r Region) At(onDisc Vec) Vec {
	return r.Centre.Add(Vec{onDisc.X * r.Along, onDisc.Y * r.Across}.Turn(Heading(r.Angle)))
}
