package nsp

import "github.com/footfall/footfall/data"

// frame is a walker's own coordinates: the origin where they are now, and x
// along their heading. Networks see nothing else, so forecasts do not depend on
// where a scene lies, and float32 is enough at any coordinates.
type frame struct{ origin, ahead, left vec }

func frameOf(past data.Path) frame {
	ahead := past.Last().Sub(past[max(0, len(past)-3)]).Unit()
	if ahead == (vec{}) {
		ahead = past.Last().Sub(past[0]).Unit()
	}
	if ahead == (vec{}) {
		ahead = vec{X: 1}
	}
	return frame{past.Last(), ahead, ahead.Left()}
}

// turnIn takes a direction from the world to the frame, and turnOut takes it back.
func (f *frame) turnIn(v vec) vec  { return vec{X: v.Dot(f.ahead), Y: v.Dot(f.left)} }
func (f *frame) turnOut(v vec) vec { return f.ahead.Scale(v.X).Add(f.left.Scale(v.Y)) }

func (f *frame) local(p vec) vec { return f.turnIn(p.Sub(f.origin)) }
func (f *frame) world(p vec) vec { return f.origin.Add(f.turnOut(p)) }

// localPast fills dst with the end of a past. A short one is continued backwards at its first velocity.
func (f *frame) localPast(dst, past data.Path) {
	for i := len(dst) - 1; i >= 0; i-- {
		switch at := len(past) - len(dst) + i; {
		case at >= 0:
			dst[i] = f.local(past[at])
		case len(past) > 1:
			dst[i] = dst[i+1].Scale(2).Sub(dst[i+2])
		default:
			dst[i] = vec{}
		}
	}
}

// Rows of matrices hold vectors as consecutive pairs of columns.
func get(row []float32, at int) vec { return vec{X: float64(row[at]), Y: float64(row[at+1])} }

func put(row []float32, at int, v vec) { row[at], row[at+1] = float32(v.X), float32(v.Y) }

func addTo(row []float32, at int, v vec) {
	row[at] += float32(v.X)
	row[at+1] += float32(v.Y)
}
