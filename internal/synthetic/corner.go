package synthetic

import (
	"math/rand/v2"
	"strconv"

	"github.com/footfall/footfall/data"
)

// Corner is a place where people walk east for 8 m, and then turn and walk 8 m more. Nothing in their past shows the turn.
type Corner struct {
	Turn   float64 // rad, anticlockwise
	Noise  float64 // m, on each coordinate
	Origin vec
}

// Frame is who is in view at a time, in s.
type Frame struct {
	Time   float64
	People []data.Sighting
}

// Frames returns a frame every 0.4 s from a time on, until some people, who come 1.2 s apart, have passed.
func (c Corner) Frames(from float64, people int, seed uint64) []Frame {
	const leg, width, framesApart = 8, 3, 3 // m, m
	rng := rand.New(rand.NewPCG(seed, 2))
	var frames []Frame
	for person := range people {
		id := "p" + strconv.FormatUint(seed, 10) + "-" + strconv.Itoa(person)
		start, stride := c.Origin.Add(vec{Y: width * rng.Float64()}), data.StandardStep*(1+0.4*rng.Float64())
		for t := 0; float64(t)*stride < 2*leg; t++ {
			walked := float64(t) * stride
			at := start.Add(vec{X: min(walked, leg)}).Add(data.Heading(c.Turn).Scale(max(walked-leg, 0)))
			frame := person*framesApart + t
			for len(frames) <= frame {
				frames = append(frames, Frame{Time: from + float64(len(frames))*data.StandardStep})
			}
			at = at.Add(vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(c.Noise))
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
