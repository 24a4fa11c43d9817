package eval

import "github.com/footfall/footfall/data"

// oneStep is the time step under which a velocity comes out in metres a step.
const oneStep = 1

// ConstantVelocity continues each person's last step.
type ConstantVelocity struct{}

// Predict implements Predictor. All samples are the same.
func (c ConstantVelocity) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return c.PredictToward(o, nil, r)
}

// PredictToward walks a straight line to each known goal.
func (ConstantVelocity) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	return extrapolate(o, goals, r, func(i, steps int) (stride, change data.Vec) {
		if goals != nil && goals[i].Known {
			toGoal := goals[i].Position.Sub(o.People[i].Past.Last())
			return toGoal.Scale(1 / float64(steps)), data.Vec{}
		}
		return o.People[i].Velocity(oneStep), data.Vec{}
	})
}

// ConstantAcceleration continues the change between each person's last two steps.
type ConstantAcceleration struct{}

// Predict implements Predictor. All samples are the same.
func (ConstantAcceleration) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return extrapolate(o, nil, r, func(i, _ int) (stride, change data.Vec) {
		stride = o.People[i].Velocity(oneStep)
		if past := o.People[i].Past; len(past) > 2 {
			strideBefore := past.Velocity(len(past)-2, oneStep)
			change = stride.Sub(strideBefore)
		}
		return stride, change
	})
}

// motion says how a person will move over a forecast of some steps: their stride, in metres a step,
// and the change that is added to the stride before each step.
type motion func(person, steps int) (stride, change data.Vec)

// extrapolate moves each person on from their last position, and gives every sample that one path.
func extrapolate(o data.Observation, goals []data.Goal, r data.Request, motionOf motion) (data.Forecast, error) {
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}

	forecast := data.NewForecast(len(o.People), r)
	for i, person := range o.People {
		at := person.Past.Last()
		stride, change := motionOf(i, r.Steps)
		for t := range r.Steps {
			stride = stride.Add(change)
			at = at.Add(stride)
			forecast[i].Samples[0][t] = at
		}
	}
	forecast.RepeatFirst()
	return forecast, nil
}
