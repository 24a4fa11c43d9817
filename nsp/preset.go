package nsp

import (
	"fmt"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
)

// Preset returns the quick, default, sensors or paper settings.
func Preset(name string) (Config, Plan, error) {
	c := defaultConfig()
	p := defaultPlan()
	switch name {
	case "", "default":
	case "quick":
		c.SamplerHidden = []int{192, 192, 192}

		p.SamplerSteps = 6000
		p.GoalSteps = 150
		p.CollisionSteps = 400
		p.EnvironmentSteps = 100
		p.JointSteps = 300
		p.RouteSteps = 100
		p.SFMSteps = 100
		p.CVAESteps = 300
	case "sensors":
		// This is for sensors and places that the model has never seen.
		// With more steps it suits the training places better, and others worse.
		p.SensorShare = 0.55
		p.SamplerSteps = 10000
	case "paper":
		// These are the authors' layer sizes. Their U-Nets are too slow for a CPU, so the goal sampler stays as it is.
		c.Embedding = 64
		c.Memory = 256
		c.Encoder = []int{64, 256}
		c.Head = []int{512, 256, 512}

		c.Latent = 16
		c.PastEncoder = []int{512, 256}
		c.ResidualEncoder = []int{8, 16}
		c.LatentEncoder = []int{8, 50}
		c.Decoder = []int{1024, 512, 1024}

		p.CollisionSteps = 600
		p.JointSteps = 300
		p.CVAESteps = 400
	default:
		return c, p, fmt.Errorf("unknown preset %q; use quick, default, sensors or paper", name)
	}
	return c, p, nil
}

func defaultConfig() Config {
	return Config{
		Step:     data.StandardStep,
		Observed: data.StandardObserved,
		Horizon:  data.StandardHorizon,

		Modes:            20,
		Waypoints:        6,
		SamplerHidden:    []int{256, 256, 256},
		SamplerNeighbour: []int{64, 64},

		// The force networks each emit one bounded number, so small ones do.
		Embedding: 16,
		Memory:    32,
		Code:      16,
		Encoder:   []int{32},
		Head:      []int{32},

		TauMin:         0.55,
		TauMax:         5,
		KMax:           5,
		ViewRadius:     2.5,
		ViewAngle:      135, // wider than the paper's 60°, to see companions alongside
		ViewNeighbours: 5,
		Reach:          1.6,
		ViewField:      1.2,
		WeakShare:      0.2,
		Sidestep:       1.5,
		Clearance:      guard.Clearance,

		Latent:          8,
		PastEncoder:     []int{64},
		ResidualEncoder: []int{16},
		LatentEncoder:   []int{48},
		Decoder:         []int{64, 64},
	}
}

func defaultPlan() Plan {
	return Plan{
		SamplerSteps:     16000,
		GoalSteps:        300,
		CollisionSteps:   700,
		EnvironmentSteps: 200,
		JointSteps:       1000,
		RouteSteps:       400,
		SFMSteps:         200,
		CVAESteps:        800,

		Batch:           256,
		Rate:            3e-3,
		Decay:           0.15,
		Penalty:         0.1,
		ObstaclePenalty: 2,
	}
}
