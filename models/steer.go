package models

import (
	"cmp"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/sfm"
)

// goalsOf says where those with a goal will be after some seconds: there, or as far towards it as they can walk.
// It is nil if nobody has one.
func goalsOf(m moment, seconds float64) (goals []data.Goal) {
	const (
		usualSpeed  = 1.2 // m/s, which even someone who now stands is taken to manage
		recentSteps = 4   // over which their own speed is measured
	)
	if !slices.ContainsFunc(m.hints, func(h Hint) bool { return h.Goal != nil }) {
		return nil
	}

	goals = make([]data.Goal, len(m.hints))
	for i, hint := range m.hints {
		if hint.Goal == nil {
			continue
		}
		past := m.seen.People[i].Past
		speed := max(past.MeanVelocity(recentSteps, m.seen.Step).Len(), usualSpeed)
		travel := hint.Goal.Sub(past.Last()).Limit(speed * seconds)
		goals[i] = data.Goal{Position: past.Last().Add(travel), Known: true}
	}
	return goals
}

// predictToward lets any model take goals.
// One that cannot steer for them has its paths bent onto them, evenly over time.
func predictToward(p eval.Predictor, o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	if steers, ok := p.(eval.GoalPredictor); ok && goals != nil {
		return steers.PredictToward(o, goals, r)
	}

	forecast, err := p.Predict(o, r)
	if err != nil {
		return nil, err
	}
	for i, goal := range goals {
		if !goal.Known {
			continue
		}
		for _, path := range forecast[i].Samples {
			gap := goal.Position.Sub(path.Last())
			for t := range path {
				path[t] = path[t].Add(gap.Scale(float64(t+1) / float64(len(path))))
			}
		}
	}
	return forecast, nil
}

// robotClearance, in m, is how far people keep their centre from a robot's: a body, a small robot and a margin.
const robotClearance = 0.8

// at returns the robot's position after some steps.
func (r *Robot) at(steps int) data.Vec {
	if steps == 0 || len(r.Path) == 0 {
		return r.Position
	}
	return r.Path[min(steps, len(r.Path))-1]
}

// clear moves every path of a forecast clear of the robot.
func (r *Robot) clear(o data.Observation, forecast data.Forecast) {
	for i, p := range forecast {
		for _, path := range p.Samples {
			r.sidestep(o.People[i].Past.Last(), path, o.Step)
		}
	}
}

// sidestep moves a path clear of the robot, between steps too. Wherever it comes too near, the person drifts
// aside beforehand, and walks on from there. No model was trained with robots, so this is a rule.
func (r *Robot) sidestep(present data.Vec, path data.Path, step float64) {
	const (
		notice     = 2  // s over which they drift aside
		mostRounds = 20 // each clears one encounter, and may cause another
	)
	for range mostRounds {
		t, away, found := r.firstEncounter(present, path)
		if !found {
			return
		}

		// These count steps from the present. The drift is complete when the
		// step of the encounter begins or, if that is the first, when it ends.
		ramp := max(1, min(t, int(notice/step)))
		start := max(t, 1) - ramp
		for i := range path {
			share := min(max(float64(i+1-start)/float64(ramp), 0), 1)
			path[i] = path[i].Add(away.Scale(share))
		}
	}
}

// firstEncounter returns the first step during which a path is too near the robot,
// and the shift that would clear it.
func (r *Robot) firstEncounter(present data.Vec, path data.Path) (t int, away data.Vec, found bool) {
	const tolerance = 0.01 // m, so that a path that has just been cleared is not found again

	// The person's offsets from the robot are before and after a step, and at its nearest in between.
	before := present.Sub(r.at(0))
	for t := range path {
		after := path[t].Sub(r.at(t + 1))
		offset, _ := sfm.Closest(before, after)
		if t == 0 && before.Len() < robotClearance { // the present cannot be helped
			offset = after
		}
		if offset.Len() >= robotClearance-tolerance {
			before = after
			continue
		}

		// They step across the line of their motion relative to the robot: to the side
		// that they are already on, or to their right if the robot is dead ahead.
		side := after.Sub(before).Unit().Left().Scale(-1)
		if side == (data.Vec{}) { // there is no such motion
			side = cmp.Or(offset.Unit(), data.Vec{X: 1})
		}
		if side.Dot(offset) < -tolerance {
			side = side.Scale(-1)
		}
		return t, side.Scale(robotClearance - side.Dot(offset)), true
	}
	return 0, data.Vec{}, false
}
