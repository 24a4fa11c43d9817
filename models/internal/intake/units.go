package intake

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/data"
)

// Units watches for speeds that imply another unit. The zero value is ready.
type Units struct {
	marks   map[string]mark
	strides []stride
	warned  bool
	// low and high bound every position so far, and arrivals counts the ids.
	low, high data.Vec
	arrivals  int
}

// mark is where someone's stride began.
type mark struct {
	time     float64
	position data.Vec
}

type stride struct{ seconds, speed float64 }

// Watch takes a frame, and returns a warning the first time that one is due.
func (u *Units) Watch(time float64, people []data.Sighting) (warning string) {
	const (
		baseline = 0.35 // s, so that jitter does not count
		enough   = 6    // strides
	)
	if u.warned {
		return ""
	}
	marks := make(map[string]mark, len(people))
	for _, p := range people {
		u.bound(p.Position)
		start, known := u.marks[p.ID]
		if !known {
			u.arrivals++
		}
		elapsed := time - start.time
		if known && elapsed >= baseline {
			u.strides = append(u.strides, stride{elapsed, p.Position.Dist(start.position) / elapsed})
		}
		if !known || elapsed >= baseline || elapsed < 0 {
			start = mark{time, p.Position}
		}
		marks[p.ID] = start
	}
	u.marks = marks
	if len(u.strides) < enough {
		return ""
	}
	warning = u.judge()
	u.strides = u.strides[:0]
	u.warned = warning != ""
	return warning
}

func (u *Units) bound(p data.Vec) {
	if u.arrivals == 0 {
		u.low, u.high = p, p
	}
	u.low, u.high = data.Path{u.low, u.high, p}.Bounds()
}

func (u *Units) judge() string {
	const (
		fastest     = 7   // m/s, which few cyclists keep up
		longestGap  = 10  // s
		smallest    = 1.5 // m across, for a place that many people have been in
		manyPeople  = 8
		mostlyShare = 4 // all but one in so many strides must agree
	)
	mostlyAbove := func(value func(stride) float64) float64 {
		var values []float64
		for _, s := range u.strides {
			values = append(values, value(s))
		}
		slices.Sort(values)
		return values[len(values)/mostlyShare]
	}
	if seconds := mostlyAbove(func(s stride) float64 { return s.seconds }); seconds >= longestGap {
		return fmt.Sprintf("frames are %.3g s apart, so nobody has a past; if the times are milliseconds, give Options.FPS 1000", seconds)
	}
	if speed := mostlyAbove(func(s stride) float64 { return s.speed }); speed > fastest {
		return fmt.Sprintf("people move at %.3g m/s, which suggests another unit; give Options.Unit cm, mm or METRES_PER_PIXEL", speed)
	}
	if across := u.high.Dist(u.low); u.arrivals >= manyPeople && len(u.marks) > 1 && across < smallest {
		return fmt.Sprintf("%d people have all been within %.2g m, which suggests another unit; give Options.Unit METRES_PER_UNIT", u.arrivals, across)
	}
	return ""
}
