package intake

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/data"
)

// Units watches for speeds, intervals and distances that imply another unit. The zero value is ready.
type Units struct {
	marks   map[string]mark // by id, for those in the last frame
	strides []stride        // finished, and not yet judged
	warned  bool

	low, high data.Vec // the corners of the box around every position so far
	arrivals  int      // how many times an id has come into view
}

// mark is when and where someone's present stride began.
type mark struct {
	time     float64 // s
	position data.Vec
}

// stride is a stretch of someone's track that lasts at least a baseline.
type stride struct {
	seconds float64
	speed   float64 // m/s
}

// Watch takes a frame, and returns a warning the first time that one is due.
func (u *Units) Watch(time float64, people []data.Sighting) (warning string) {
	const enough = 6 // strides to judge by, so that one wild row raises no warning

	if u.warned {
		return ""
	}
	u.measure(time, people)
	if len(u.strides) < enough {
		return ""
	}

	warning = u.judge()
	u.strides = u.strides[:0]
	u.warned = warning != ""
	return warning
}

// measure notes the strides that a frame finishes, and starts the next ones.
func (u *Units) measure(time float64, people []data.Sighting) {
	marks := make(map[string]mark, len(people))
	for _, p := range people {
		u.bound(p.Position)
		start, known := u.marks[p.ID]
		if !known {
			u.arrivals++
		}

		elapsed := time - start.time
		if known && elapsed >= baseline {
			speed := p.Position.Dist(start.position) / elapsed
			u.strides = append(u.strides, stride{seconds: elapsed, speed: speed})
		}
		restarted := elapsed < 0
		if !known || elapsed >= baseline || restarted {
			start = mark{time: time, position: p.Position}
		}
		marks[p.ID] = start
	}
	u.marks = marks
}

// bound widens the box to hold a position.
func (u *Units) bound(position data.Vec) {
	if u.arrivals == 0 {
		u.low = position
		u.high = position
	}
	u.low, u.high = data.Path{u.low, u.high, position}.Bounds()
}

// judge returns a warning, or "" if the strides and the box are believable in metres and seconds.
func (u *Units) judge() string {
	const (
		longestGap = 10  // s between frames
		fastest    = 7   // m/s, which few cyclists keep up
		smallest   = 1.5 // m across, for a place that many people have been in
		manyPeople = 8
	)
	seconds := u.lowerQuartile(func(s stride) float64 { return s.seconds })
	if seconds >= longestGap {
		return fmt.Sprintf("frames are %.3g s apart, so nobody has a past; "+
			"if the times are milliseconds, give Options.FPS 1000", seconds)
	}

	speed := u.lowerQuartile(func(s stride) float64 { return s.speed })
	if speed > fastest {
		return fmt.Sprintf("people move at %.3g m/s, which suggests another unit; "+
			"give Options.Unit cm, mm or METRES_PER_PIXEL", speed)
	}

	across := u.high.Dist(u.low)
	if u.arrivals >= manyPeople && len(u.marks) > 1 && across < smallest {
		return fmt.Sprintf("%d people have all been within %.2g m, which suggests another unit; "+
			"give Options.Unit METRES_PER_UNIT", u.arrivals, across)
	}
	return ""
}

// lowerQuartile returns the value that three in four of the strides reach, so that a warning needs most to agree.
func (u *Units) lowerQuartile(value func(stride) float64) float64 {
	var values []float64
	for _, s := range u.strides {
		values = append(values, value(s))
	}
	slices.Sort(values)
	return values[len(values)/4]
}
