package nsp

import "errors"

// Plan is how long and how hard each stage trains. Start from [Preset]; the defaults below are those of its default
// preset.
//
// The steps are those of the optimiser. They cannot be negative, and 0 skips a stage. Too few leave a stage short of
// its best. Too many mostly cost time, since the weights that score best on validation data are kept.
type Plan struct {
	// SamplerSteps train the goal sampler; 16000 by default.
	SamplerSteps int `json:"sampler_steps"`
	// GoalSteps train the goal network; 300 by default.
	GoalSteps int `json:"goal_steps"`
	// CollisionSteps train the collision network; 700 by default.
	CollisionSteps int `json:"collision_steps"`
	// EnvironmentSteps train k_env, the strength of the push from obstacles; 200 by default.
	EnvironmentSteps int `json:"environment_steps"`
	// JointSteps train the goal and collision networks together; 1000 by default.
	JointSteps int `json:"joint_steps"`
	// RouteSteps train the goal sampler again, through the rollout; 400 by default.
	RouteSteps int `json:"route_steps"`
	// SFMSteps train the constants of the plain social force model, the variant [Constant]; 200 by default.
	SFMSteps int `json:"sfm_steps"`
	// CVAESteps train the CVAE; 800 by default.
	CVAESteps int `json:"cvae_steps"`

	// Batch is the number of windows, or of walkers in a rollout, for each step, from 1 to 8192; 256 by default.
	// A larger one gives a steadier gradient, and takes longer in proportion.
	Batch int `json:"batch"`
	// Rate is the goal sampler's peak learning rate, of which the other stages take multiples. It is positive; 0.003 by
	// default. Too high a rate diverges, and too low a one needs more steps.
	Rate float64 `json:"rate"`
	// Decay is the goal sampler's weight decay, relative to the rate. It is not negative; 0.15 by default.
	// More resists learning the training walkers by heart, and too much blurs what should be learned.
	Decay float64 `json:"decay"`
	// Penalty is the loss, in metres of ADE, for each metre by which two bodies overlap during a step. It is not
	// negative; 0.1 by default. With none, the collision force fades away. More trades accuracy for fewer collisions.
	Penalty float64 `json:"collision_penalty"`
	// ObstaclePenalty is the loss, in metres of ADE, for each metre that a path runs on past an obstacle, on average.
	// It is not negative; 2 by default. More trades accuracy for fewer paths that the guard must stop.
	ObstaclePenalty float64 `json:"obstacle_penalty"`
	// SensorShare, from 0 to 1, is the share of the goal sampler's windows that are seen through a simulated sensor;
	// 0 by default. More suits real trackers, and costs a little on clean annotations.
	SensorShare float64 `json:"sensor_share,omitempty"`
}

func (p Plan) check() error {
	const largestBatch = 8192

	fewestSteps := min(p.SamplerSteps, p.GoalSteps, p.CollisionSteps, p.EnvironmentSteps,
		p.JointSteps, p.RouteSteps, p.SFMSteps, p.CVAESteps)
	factorsValid := p.Rate > 0 && p.Decay >= 0 && p.Penalty >= 0 && p.ObstaclePenalty >= 0
	if fewestSteps < 0 || !oneTo(largestBatch, p.Batch) || !factorsValid {
		return errors.New("steps, decay and penalties cannot be negative, " +
			"the batch must be 1 to 8192, and the rate positive")
	}
	if !(p.SensorShare >= 0 && p.SensorShare <= 1) {
		return errors.New("sensor_share must be 0 to 1")
	}
	return nil
}
