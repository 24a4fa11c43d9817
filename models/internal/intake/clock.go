// Package intake stands between a real sensor and the predictor. It tells a late frame from a
// clock that has restarted ([Clock]), and a person from one whom the tracker has confused with
// them ([Tracks]), and it notices positions and times in the wrong unit ([Units]).
package intake

import (
	"fmt"
	"math"

	"github.com/footfall/footfall/data"
)

// latest, in s, is beyond any date in seconds, and below any recent one in milliseconds.
const latest = 1e11

// Clock follows a sensor's timestamps. The zero value has seen none.
type Clock struct {
	frames       int
	last, before float64 // the last two times that were accepted
	// late counts the frames that were refused since, while their times kept rising, and lateAt is the last of those times.
	late   int
	lateAt float64
}

// Check judges the time of the next frame, in s. If the frame shows that the clock has
// restarted, it says how, and all that depends on the old times must be forgotten.
//
// One late frame is refused, since it may only have been delayed. If the next go on from it, they are the new clock.
func (c *Clock) Check(time float64) (restart string, err error) {
	const (
		farBehind                 = 1    // s, more than any delay
		lateWhenFar, lateWhenNear = 2, 3 // frames in a row that make a restart
	)
	switch {
	case !(math.Abs(time) <= latest):
		return "", fmt.Errorf("the time %v is not in range; give seconds or, for milliseconds, Options.FPS 1000", time)
	case c.frames == 0 || time > c.last:
		return "", nil
	case c.frames > 1 && c.last-c.before > data.MaxHidden && time > c.before && time-c.before < (c.last-c.before)/2:
		return fmt.Sprintf("the time %v was a spike, since the clock has gone on from %v to %v", c.last, c.before, time), nil
	}
	if time <= c.lateAt || time == c.last {
		c.late = 0
	}
	c.late++
	c.lateAt = time
	if c.late >= lateWhenNear || c.late >= lateWhenFar && c.last-time > farBehind {
		return fmt.Sprintf("the clock has restarted, from %v to %v", c.last, time), nil
	}
	return "", fmt.Errorf("the time %v is not after the last frame's %v; send frames in order", time, c.last)
}

// Accept notes the time of a frame that was taken in.
func (c *Clock) Accept(time float64) {
	*c = Clock{frames: c.frames + 1, last: time, before: c.last}
}
