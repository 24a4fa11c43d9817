package nsp

import "github.com/footfall/footfall/data"

// frame is a walker's own coordinates: the origin where they are now, and x
// along their heading. Networks see nothing else, so forecasts do not depend on
// where a scene lies, and float32 is enough at any coordinates.
type frame struct {
	origin      vec // in the world, in m
	ahead, left vec // the unit vectors of x and y, in the world
}

// headingSteps is how many of the latest steps give a walker's heading.
const headingSteps = 2

// frameOf returns the frame at the end of a past. Someone who has stopped faces
// the way that they came, and someone who never moved faces along the world's x.
func frameOf(past data.Path) frame {
	recent := past[max(0, len(past)-(headingSteps+1))]
	ahead := past.Last().Sub(recent).Unit()
	if ahead == (vec{}) {
		ahead = past.Last().Sub(past[0]).Unit()
	}
	if ahead == (vec{}) {
		ahead = vec{X: 1}
	}
	return frame{origin: past.Last(), ahead: ahead, left: ahead.Left()}
}

// turnIn takes a direction from the world to the frame, and turnOut takes it back.
func (f *frame) turnIn(v vec) vec  { return vec{X: v.Dot(f.ahead), Y: v.Dot(f.left)} }
func (f *frame) turnOut(v vec) vec { return f.ahead.Scale(v.X).Add(f.left.Scale(v.Y)) }

// local takes a point from the world to the frame, and world takes it back.
func (f *frame) local(p vec) vec { return f.turnIn(p.Sub(f.origin)) }
func (f *frame) world(p vec) vec { return f.origin.Add(f.turnOut(p)) }

// localPast fills dst with the end of a past. A short one is continued backwards at its first velocity.
func (f *frame) localPast(dst, past data.Path) {
	for i := len(dst) - 1; i >= 0; i-- {
		at := len(past) - len(dst) + i
		switch {
		case at >= 0:
			dst[i] = f.local(past[at])
		case len(past) > 1:
			dst[i] = dst[i+1].Scale(2).Sub(dst[i+2])
		default:
			dst[i] = vec{}
		}
	}
}

// Rows of matrices hold vectors as consecutive pairs of columns, and at is the column of x.
// Vector i of a row that holds nothing else is at 2*i.

// vectorAt is the column of a row that is just one vector, such as a force.
const vectorAt = 0

func get(row []float32, at int) vec { return vec{X: float64(row[at]), Y: float64(row[at+1])} }

func put(row []float32, at int, v vec) {
	row[at] = float32(v.X)
	row[at+1] = float32(v.Y)
}

func addTo(row []float32, at int, v vec) {
	row[at] += float32(v.X)
	row[at+1] += float32(v.Y)
}
