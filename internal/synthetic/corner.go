package synthetic

import (
	"math/rand/v2"
	"strconv"

	"github.com/footfall/footfall/data"
)

// Corner is a place where people walk east for 8 m, and then turn and walk 8 m more.
// Nothing in their past shows the turn.
type Corner struct {
	// Turn, in rad, is anticlockwise. With 0 people walk straight on, and the larger it is, the more it surprises.
	Turn float64
	// Noise, in m, is the standard deviation of each measured coordinate. More makes headings harder to see.
	Noise float64
	// Origin, in m, is the southern end of the line on which people start.
	Origin vec
}

// Frame is who is in view at a time, in s.
type Frame struct {
	Time   float64
	People []data.Sighting
}

// Frames returns a frame every 0.4 s from a time on, until some people, who come 1.2 s apart, have passed.
func (c Corner) Frames(from float64, people int, seed uint64) []Frame {
	const (
		leg         = 8   // m before the turn, and after it
		width       = 3   // m, of the line on which people start
		framesApart = 3   // between one person and the next
		slowest     = 1   // m/s
		speedRange  = 0.4 // m/s above that, within which speeds are drawn evenly
	)
	rng := rand.New(rand.NewPCG(seed, cornerStream))
	var frames []Frame
	for person := range people {
		id := "p" + strconv.FormatUint(seed, 10) + "-" + strconv.Itoa(person)
		start := c.Origin.Add(vec{Y: width * rng.Float64()})
		stride := data.StandardStep * (slowest + speedRange*rng.Float64())

		for t := 0; float64(t)*stride < 2*leg; t++ {
			walked := float64(t) * stride
			beforeTurn := vec{X: min(walked, leg)}
			afterTurn := data.Heading(c.Turn).Scale(max(walked-leg, 0))
			at := start.Add(beforeTurn).Add(afterTurn).Add(normal(rng, c.Noise))

			frame := person*framesApart + t
			for len(frames) <= frame {
				frames = append(frames, Frame{Time: from + float64(len(frames))*data.StandardStep})
			}
			frames[frame].People = append(frames[frame].People, data.Sighting{ID: id, Position: at})
		}
	}
	return frames
}

// Record returns frames as a recording, whose clock counts seconds.
func Record(frames []Frame) *data.Recording {
	var rows []data.Row
	for _, f := range frames {
		for _, p := range f.People {
			rows = append(rows, data.Row{Time: f.Time, ID: p.ID, Position: p.Position})
		}
	}
	table, _ := data.NewTable("frames", 1, rows)      // no row repeats
	recording, _ := table.Resample(data.StandardStep) // the step is valid
	return recording
}
