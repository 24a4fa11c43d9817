package nsp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
)

// Config is the shape of a model. It is stored in the checkpoint.
type Config struct {
	Step     float64 `json:"step_seconds"`
	Observed int     `json:"observed"`
	Horizon  int     `json:"horizon"`

	// The goal sampler proposes Modes routes, each of Waypoints goals spread evenly over the horizon.
	Modes            int   `json:"modes"`
	Waypoints        int   `json:"waypoints"`
	SamplerHidden    []int `json:"sampler_hidden"`
	SamplerNeighbour []int `json:"sampler_neighbour"` // the last width is a multiple of 4, the attention heads

	// The goal and collision networks are alike in shape.
	Embedding int   `json:"embedding"`
	Memory    int   `json:"memory"` // LSTM width
	Code      int   `json:"code"`
	Encoder   []int `json:"encoder"` // of the goal, or of a neighbour
	Head      []int `json:"head"`    // to τ, or to k

	// τ lies between these, in steps. Below 0.5 the integrator would be unstable.
	TauMin float64 `json:"tau_min"`
	TauMax float64 `json:"tau_max"`
	KMax   float64 `json:"k_max"` // m/s²
	// The view sector: its radius in m, its half-angle in degrees, and how many of the nearest in it count.
	ViewRadius     float64 `json:"view_radius"`
	ViewAngle      float64 `json:"view_angle"`
	ViewNeighbours int     `json:"view_neighbours"`
	Reach          float64 `json:"reach"`      // r_col, in m
	ViewField      float64 `json:"view_field"` // r_env, in m
	WeakShare      float64 `json:"weak_share"` // λ_weak
	// Sidestep, from 0 to 10, is the push round a neighbour for each unit of push away from them.
	// With 0, people who meet head-on can only brake.
	Sidestep float64 `json:"sidestep,omitempty"`
	// Clearance, from 0 to 2 m, is the distance that a forecast keeps between people who do not start nearer.
	// Paths are bent where the forces fall short of it. With 0, only those of people who meet exactly head-on are.
	Clearance float64 `json:"clearance,omitempty"`

	Latent          int   `json:"latent"`
	PastEncoder     []int `json:"past_encoder"`
	ResidualEncoder []int `json:"residual_encoder"`
	LatentEncoder   []int `json:"latent_encoder"`
	Decoder         []int `json:"decoder"`
	// RouteLatent is set by training the CVAE. It says that one latent stands for a whole route, and not for one step.
	RouteLatent bool `json:"route_latent,omitempty"`
}

// Plan is how long and how hard each stage trains.
type Plan struct {
	SamplerSteps int `json:"sampler_steps"`
	GoalSteps    int `json:"goal_steps"`
	// CollisionSteps train the collision network, JointSteps both networks together, and EnvironmentSteps k_env.
	CollisionSteps   int `json:"collision_steps"`
	EnvironmentSteps int `json:"environment_steps"`
	JointSteps       int `json:"joint_steps"`
	// RouteSteps train the sampler again, through the rollout.
	RouteSteps int `json:"route_steps"`
	SFMSteps   int `json:"sfm_steps"`
	CVAESteps  int `json:"cvae_steps"`

	Batch int     `json:"batch"`
	Rate  float64 `json:"rate"`  // peak learning rate
	Decay float64 `json:"decay"` // the sampler's weight decay
	// Penalty is the loss, in metres of ADE, for each metre by which two bodies overlap during a step.
	Penalty float64 `json:"collision_penalty"`
	// ObstaclePenalty is the loss, in metres of ADE, for each metre that a path runs on past an obstacle, on average.
	ObstaclePenalty float64 `json:"obstacle_penalty"`
	// SensorShare, from 0 to 1, is the share of the sampler's windows that are seen through a simulated sensor.
	// More suits real trackers, and costs a little on clean annotations.
	SensorShare float64 `json:"sensor_share,omitempty"`
}

// Preset returns the quick, default, sensors or paper settings.
func Preset(name string) (Config, Plan, error) {
	c := Config{
		Step: data.StandardStep, Observed: data.StandardObserved, Horizon: data.StandardHorizon,
		Modes: 20, Waypoints: 6, SamplerHidden: []int{256, 256, 256}, SamplerNeighbour: []int{64, 64},
		// The force networks each emit one bounded number, so small ones do.
		Embedding: 16, Memory: 32, Code: 16, Encoder: []int{32}, Head: []int{32},
		TauMin: 0.55, TauMax: 5, KMax: 5,
		// Wider than the paper's 60°, to see companions alongside.
		ViewRadius: 2.5, ViewAngle: 135, ViewNeighbours: 5, Reach: 1.6, ViewField: 1.2, WeakShare: 0.2,
		Sidestep: 1.5, Clearance: guard.Clearance,
		Latent: 8, PastEncoder: []int{64}, ResidualEncoder: []int{16}, LatentEncoder: []int{48}, Decoder: []int{64, 64},
	}
	p := Plan{
		SamplerSteps: 16000, GoalSteps: 300, CollisionSteps: 700, EnvironmentSteps: 200,
		JointSteps: 1000, RouteSteps: 400, SFMSteps: 200, CVAESteps: 800,
		Batch: 256, Rate: 3e-3, Decay: 0.15, Penalty: 0.1, ObstaclePenalty: 2,
	}
	switch name {
	case "", "default":
	case "quick":
		c.SamplerHidden = []int{192, 192, 192}
		p.SamplerSteps, p.GoalSteps, p.CollisionSteps, p.JointSteps, p.SFMSteps, p.CVAESteps = 6000, 150, 400, 300, 100, 300
		p.EnvironmentSteps, p.RouteSteps = 100, 100
	case "sensors": // for sensors and places that it has never seen; with more steps it suits the training places better, and others worse
		p.SensorShare, p.SamplerSteps = 0.55, 10000
	case "paper": // the authors' layer sizes; their U-Nets are too slow for a CPU, so the sampler stays
		c.Embedding, c.Memory, c.Encoder, c.Head = 64, 256, []int{64, 256}, []int{512, 256, 512}
		c.Latent, c.PastEncoder, c.ResidualEncoder = 16, []int{512, 256}, []int{8, 16}
		c.LatentEncoder, c.Decoder = []int{8, 50}, []int{1024, 512, 1024}
		p.CollisionSteps, p.JointSteps, p.CVAESteps = 600, 300, 400
	default:
		return c, p, fmt.Errorf("unknown preset %q; use quick, default, sensors or paper", name)
	}
	return c, p, nil
}

func (c *Config) check() error {
	const widest, deepest = 4096, 8
	within := func(n, most int) bool { return n >= 1 && n <= most }
	for _, widths := range [][]int{
		c.SamplerHidden, c.SamplerNeighbour, c.Encoder, c.Head, c.PastEncoder, c.ResidualEncoder, c.LatentEncoder, c.Decoder,
		{c.Embedding, c.Memory, c.Code, c.Latent},
	} {
		if !within(len(widths), deepest) || slices.ContainsFunc(widths, func(w int) bool { return !within(w, widest) }) {
			return fmt.Errorf("layer widths %v: a network has 1 to %d layers, each 1 to %d wide", widths, deepest, widest)
		}
	}
	switch {
	case !(c.Step >= 0.01 && c.Step <= 60):
		return fmt.Errorf("a step of %v s is outside 0.01 to 60", c.Step)
	case !within(c.Observed-1, 99) || !within(c.Horizon, 100):
		return fmt.Errorf("nsp trains on 2 to 100 observed and 1 to 100 predicted steps, not %d and %d", c.Observed, c.Horizon)
	case !within(c.Modes, 200) || !within(c.Waypoints, c.Horizon) || !within(c.ViewNeighbours, 64):
		return errors.New("modes must be 1 to 200, waypoints 1 to the horizon, and view_neighbours 1 to 64")
	case c.SamplerNeighbour[len(c.SamplerNeighbour)-1]%attentionHeads != 0:
		return fmt.Errorf("the last width of sampler_neighbour must be a multiple of %d", attentionHeads)
	case !(c.TauMin > 0.5 && c.TauMax > c.TauMin):
		return errors.New("tau_min must be above 0.5 and tau_max above tau_min")
	case !(min(c.KMax, c.ViewRadius, c.ViewAngle, c.Reach, c.ViewField) > 0 && c.WeakShare >= 0):
		return errors.New("k_max, view_radius, view_angle, reach and view_field must be positive, and weak_share not negative")
	case !(c.Sidestep >= 0 && c.Sidestep <= 10 && c.Clearance >= 0 && c.Clearance <= 2):
		return errors.New("sidestep must be 0 to 10, and clearance 0 to 2 m")
	}
	return nil
}

func (p Plan) check() error {
	if min(p.SamplerSteps, p.GoalSteps, p.CollisionSteps, p.EnvironmentSteps, p.JointSteps, p.RouteSteps, p.SFMSteps, p.CVAESteps) < 0 ||
		p.Batch < 1 || p.Batch > 8192 || !(p.Rate > 0 && p.Decay >= 0 && p.Penalty >= 0 && p.ObstaclePenalty >= 0) {
		return errors.New("steps, decay and penalties cannot be negative, the batch must be 1 to 8192, and the rate positive")
	}
	if !(p.SensorShare >= 0 && p.SensorShare <= 1) {
		return errors.New("sensor_share must be 0 to 1")
	}
	return nil
}

// waypointStep is the number of steps ahead at which waypoint j lies; waypoint -1 is the present.
func (c *Config) waypointStep(j int) int { return (j + 1) * c.Horizon / c.Waypoints }
