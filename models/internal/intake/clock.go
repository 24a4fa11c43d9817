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
	frames int     // how many were accepted
	last   float64 // s, the last time that was accepted
	before float64 // s, the one before that

	late   int     // frames in a row that were refused since, while their times kept rising
	lateAt float64 // s, the last of their times
}

// Check judges the time of the next frame, in s. If the frame shows that the clock has
// restarted, it says how, and all that depends on the old times must be forgotten.
//
// One late frame is refused, since it may only have been delayed. If the next go on from it, they are the new clock.
func (c *Clock) Check(time float64) (restart string, err error) {
	const (
		farBehind    = 1 // s, more than any delay
		lateWhenFar  = 2 // late frames in a row that make a restart, if they are that far behind
		lateWhenNear = 3 // and if they are not
	)
	switch {
	case !(math.Abs(time) <= latest):
		return "", fmt.Errorf("the time %v is not in range; give seconds or, for milliseconds, Options.FPS 1000", time)
	case c.frames == 0 || time > c.last:
		return "", nil
	case c.lastWasSpike(time):
		restart = fmt.Sprintf("the time %v was a spike, since the clock has gone on from %v to %v",
			c.last, c.before, time)
		return restart, nil
	}

	// A repeated time, or one that does not go on from the last late frame, starts the count again.
	if time <= c.lateAt || time == c.last {
		c.late = 0
	}
	c.late++
	c.lateAt = time

	far := c.last-time > farBehind
	if c.late >= lateWhenNear || (far && c.late >= lateWhenFar) {
		return fmt.Sprintf("the clock has restarted, from %v to %v", c.last, time), nil
	}
	return "", fmt.Errorf("the time %v is not after the last frame's %v; send frames in order", time, c.last)
}

// lastWasSpike reports whether the last time leapt ahead, and this one goes on from before the leap.
func (c *Clock) lastWasSpike(time float64) bool {
	leap := c.last - c.before
	return c.frames > 1 && leap > data.MaxHidden && time > c.before && time-c.before < leap/2
}

// Accept notes the time of a frame that was taken in.
func (c *Clock) Accept(time float64) {
	*c = Clock{frames: c.frames + 1, last: time, before: c.last}
}
