package site

import (
	"math"

	"github.com/footfall/footfall/data"
)

// A knot is one of the few times at which an outline has a point.
const (
	knotCount  = 5
	middleKnot = 2 // at half of the horizon
	lateKnot   = 3 // at three quarters; it stands for a whole outline where two are compared cheaply
	lastKnot   = knotCount - 1
)

// outline is a future in brief: the displacement from the present position at each knot.
// It is in m, and along the ground's axes unless its owner says otherwise.
type outline [knotCount]vec

var (
	// knotShares are the knots' times, as shares of the horizon. The first catches noise in the present position.
	knotShares = [knotCount]float64{1.0 / 12, 0.25, 0.5, 0.75, 1}
	// knotWeights are the shares of 12 steps that lie nearest to each knot. With them, the distance
	// between two outlines is close to the average displacement error (ADE) between their paths.
	knotWeights = [knotCount]float64{1.5 / 12, 2.5 / 12, 3.0 / 12, 3.0 / 12, 2.0 / 12}
)

// plus returns o + scale·other.
func (o outline) plus(other outline, scale float64) outline {
	for k := range o {
		o[k] = o[k].Add(other[k].Scale(scale))
	}
	return o
}

func (o outline) times(scale float64) outline { return outline{}.plus(o, scale) }

// turned rotates the outline by the angle of a unit vector.
func (o outline) turned(by vec) outline {
	for k := range o {
		o[k] = o[k].Turn(by)
	}
	return o
}

// distance is the mean distance between two outlines over the horizon, in m.
func (o *outline) distance(other *outline) (mean float64) {
	for k := range o {
		mean += knotWeights[k] * o[k].Dist(other[k])
	}
	return mean
}

// knots are the times of an outline, for one step and horizon.
type knots struct {
	step    float64            // s between the points of a path
	seconds [knotCount]float64 // from the present to each knot
}

func newKnots(step float64, horizon int) knots {
	k := knots{step: step}
	for i, share := range knotShares {
		k.seconds[i] = share * step * float64(horizon)
	}
	return k
}

// outlineOf interpolates a path at the knots. It must start one step after the present, and cover the horizon.
func (k knots) outlineOf(present vec, path data.Path) (o outline) {
	for i, seconds := range k.seconds {
		steps := seconds / k.step
		whole := min(int(steps), len(path)-1)

		// path[whole] is the point after the knot, since path[0] is already one step ahead.
		before := present
		if whole > 0 {
			before = path[whole-1]
		}
		o[i] = before.Lerp(path[whole], steps-float64(whole)).Sub(present)
	}
	return o
}

// shift adds an outline to a path that starts one step after the present. Past the horizon it carries straight on.
func (k knots) shift(path data.Path, by *outline) {
	from := 0 // the knot that starts the stretch on which the step is interpolated
	for t := range path {
		seconds := float64(t+1) * k.step
		for from < lastKnot-1 && k.seconds[from+1] < seconds {
			from++
		}
		share := (seconds - k.seconds[from]) / (k.seconds[from+1] - k.seconds[from])
		path[t] = path[t].Add(by[from].Lerp(by[from+1], share))
	}
}

// drift is the outline of a change in velocity that sets in gradually. The mean
// change up to a knot grows with the square root of its time, and is whole at the horizon.
func (k knots) drift(velocity vec) (o outline) {
	for i := range o {
		o[i] = velocity.Scale(k.seconds[i] * rootShares[i])
	}
	return o
}

// rootShares are the square roots of the knotShares.
var rootShares = func() (roots [knotCount]float64) {
	for i, share := range knotShares {
		roots[i] = math.Sqrt(share)
	}
	return roots
}()
