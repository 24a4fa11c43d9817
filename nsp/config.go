package nsp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/internal/guard"
)

// Config is the shape of a model. It is stored in the checkpoint. Start from [Preset]; the defaults below are those of
// its default preset.
//
// A layer is 1 to 4096 units wide, and a list of widths has 1 to 8 layers. Wider or deeper networks can fit more, but
// are slower, and need more data if they are not to learn their training walkers by heart.
type Config struct {
	// Step is the time between points, from 0.01 to 60 s; 0.4 by default.
	// A shorter one follows turns more closely, but needs more steps to look as far ahead.
	Step float64 `json:"step_seconds"`
	// Observed is the number of points in a past, from 2 to 100; 8 by default.
	// More say more about a walker, but fewer tracks are long enough to train on.
	Observed int `json:"observed"`
	// Horizon is the number of steps that are predicted in training, from 1 to 100; 12 by default.
	// Beyond it, routes carry straight on. A longer one takes more time, and needs longer tracks.
	Horizon int `json:"horizon"`

	// Modes is the number of routes that the goal sampler proposes, from 1 to 200; 20 by default.
	// More cover the possible futures more finely, but each then learns from fewer windows.
	Modes int `json:"modes"`
	// Waypoints is the number of goals on a route, spread evenly over the horizon, from 1 to Horizon; 6 by default.
	// Fewer cut the corners of a curved walk, and more widen the goal sampler's output.
	Waypoints int `json:"waypoints"`
	// SamplerHidden is the widths of the goal sampler's main layers; three of 256 by default.
	SamplerHidden []int `json:"sampler_hidden"`
	// SamplerNeighbour is the widths of the layers that encode each neighbour for the goal sampler; two of 64 by
	// default. The last is a multiple of 4, since that many attention heads share it.
	SamplerNeighbour []int `json:"sampler_neighbour"`

	// The goal and collision networks are alike in shape. They run at every step of every sample, so their widths weigh
	// heavily on the time of a forecast.

	// Embedding is the width to which a walker's state is raised for the LSTM; 16 by default.
	Embedding int `json:"embedding"`
	// Memory is the width of the LSTM; 32 by default. Above 64, the learning rate is lowered in proportion.
	Memory int `json:"memory"`
	// Code is the width in which the LSTM and the encoder each report to the head; 16 by default.
	// The CVAE's encoders of the past and of the residual have outputs of this width too.
	Code int `json:"code"`
	// Encoder is the widths of the layers that encode the route, or a neighbour; one of 32 by default.
	Encoder []int `json:"encoder"`
	// Head is the widths of the layers that lead from the two codes to τ, or to k; one of 32 by default.
	Head []int `json:"head"`

	// TauMin is the least τ, in steps; 0.55 by default. It must be above 0.5, below which the integrator is unstable.
	// A larger one makes walkers lag behind their routes.
	TauMin float64 `json:"tau_min"`
	// TauMax is the greatest τ, in steps. It is above TauMin; 5 by default.
	// A larger one lets walkers heed their routes less, and a smaller one pulls them back sooner after a push.
	TauMax float64 `json:"tau_max"`
	// KMax is the greatest strength k of the collision force, in m/s². It is positive; 5 by default.
	// Too little cannot part two walkers in time, and too much can make a rollout chaotic.
	KMax float64 `json:"k_max"`
	// ViewRadius is the radius of the view sector, in m. It is positive; 2.5 by default.
	// A larger one lets walkers react sooner, and gives more pairs to compute.
	ViewRadius float64 `json:"view_radius"`
	// ViewAngle is the sector's half-angle, in degrees. It is positive, and 180 sees all round; 135 by default.
	// A narrow sector misses companions alongside, and a full one lets people be pushed from behind.
	ViewAngle float64 `json:"view_angle"`
	// ViewNeighbours is how many of the nearest in the sector push a walker, from 1 to 64; 5 by default.
	// Fewer miss people in a dense crowd, and each one more costs a run of the collision network's head.
	ViewNeighbours int `json:"view_neighbours"`
	// Reach is r_col, the distance in m over which the collision force fades by a factor of e. It is positive; 1.6 by
	// default. With a short one people swerve late. With a long one, far neighbours push nearly as hard as near ones.
	Reach float64 `json:"reach"`
	// ViewField is r_env, the side in m of the square ahead in which obstacles push. It is positive; 1.2 by default.
	// A larger one sees them sooner, but probes the ground more coarsely and merges more of them into one centre.
	ViewField float64 `json:"view_field"`
	// WeakShare is λ_weak, the push of a weak obstacle, such as a lawn, as a share of an obstacle's. It is not
	// negative; 0.2 by default. With 0 the force ignores lawns, and with 1 it takes them for walls.
	WeakShare float64 `json:"weak_share"`
	// Sidestep, from 0 to 10, is the push round a neighbour for each unit of push away from them; 1.5 by default.
	// With 0, people who meet head-on can only brake. With more, they swerve more and brake less.
	Sidestep float64 `json:"sidestep,omitempty"`
	// Clearance, from 0 to 2 m, is the distance that a forecast keeps between people who do not start nearer; 0.42 by
	// default. The guard bends paths where the forces fall short of it, so a larger one bends more of them.
	// With 0, only those of people who meet exactly head-on are bent.
	Clearance float64 `json:"clearance,omitempty"`

	// Latent is the width of the CVAE's latent, the random vector that it turns into a variation; 8 by default.
	// A narrow one can express fewer kinds of variation.
	Latent int `json:"latent"`
	// PastEncoder is the widths of the CVAE's layers that encode the walk so far; one of 64 by default.
	PastEncoder []int `json:"past_encoder"`
	// ResidualEncoder is the widths of those that encode the true residual, in training only; one of 16 by default.
	ResidualEncoder []int `json:"residual_encoder"`
	// LatentEncoder is the widths of those from both codes to the latent, in training only; one of 48 by default.
	LatentEncoder []int `json:"latent_encoder"`
	// Decoder is the widths of those from the latent and the walk's code to a residual; two of 64 by default.
	Decoder []int `json:"decoder"`
	// RouteLatent is set by training the CVAE. It says that one latent stands for a whole route, and not for one step.
	RouteLatent bool `json:"route_latent,omitempty"`
}

// The limits of a Config. Some of the messages below repeat them.
const (
	widestLayer = 4096
	mostLayers  = 8

	shortestStep = 0.01 // s
	longestStep  = 60   // s
	mostObserved = 100
	mostHorizon  = 100

	mostModes          = 200
	mostViewNeighbours = 64
	unstableTau        = 0.5 // steps; at this τ or less, the velocity overshoots and never settles
	mostSidestep       = 10
)

func (c *Config) check() error {
	if err := c.checkLayers(); err != nil {
		return err
	}

	switch {
	case !(c.Step >= shortestStep && c.Step <= longestStep):
		return fmt.Errorf("a step of %v s is outside 0.01 to 60", c.Step)
	case c.Observed < 2 || c.Observed > mostObserved || !oneTo(mostHorizon, c.Horizon):
		return fmt.Errorf("nsp trains on 2 to 100 observed and 1 to 100 predicted steps, not %d and %d",
			c.Observed, c.Horizon)
	case !oneTo(mostModes, c.Modes) || !oneTo(c.Horizon, c.Waypoints) || !oneTo(mostViewNeighbours, c.ViewNeighbours):
		return errors.New("modes must be 1 to 200, waypoints 1 to the horizon, and view_neighbours 1 to 64")
	case c.SamplerNeighbour[len(c.SamplerNeighbour)-1]%attentionHeads != 0:
		return fmt.Errorf("the last width of sampler_neighbour must be a multiple of %d", attentionHeads)
	}
	return c.checkPhysics()
}

func (c *Config) checkLayers() error {
	badWidth := func(width int) bool { return !oneTo(widestLayer, width) }
	for _, widths := range [][]int{
		c.SamplerHidden, c.SamplerNeighbour,
		c.Encoder, c.Head,
		c.PastEncoder, c.ResidualEncoder, c.LatentEncoder, c.Decoder,
		{c.Embedding, c.Memory, c.Code, c.Latent},
	} {
		if !oneTo(mostLayers, len(widths)) || slices.ContainsFunc(widths, badWidth) {
			return fmt.Errorf("layer widths %v: a network has 1 to %d layers, each 1 to %d wide",
				widths, mostLayers, widestLayer)
		}
	}
	return nil
}

// checkPhysics negates what is allowed, so that a NaN is refused too.
func (c *Config) checkPhysics() error {
	switch {
	case !(c.TauMin > unstableTau && c.TauMax > c.TauMin):
		return errors.New("tau_min must be above 0.5 and tau_max above tau_min")
	case !(min(c.KMax, c.ViewRadius, c.ViewAngle, c.Reach, c.ViewField) > 0 && c.WeakShare >= 0):
		return errors.New("k_max, view_radius, view_angle, reach and view_field must be positive, " +
			"and weak_share not negative")
	case !(c.Sidestep >= 0 && c.Sidestep <= mostSidestep && guard.ValidClearance(c.Clearance)):
		return errors.New("sidestep must be 0 to 10, and clearance 0 to 2 m")
	}
	return nil
}

// oneTo reports whether n is from 1 to most.
func oneTo(most, n int) bool { return n >= 1 && n <= most }

// waypointStep is the number of steps ahead at which waypoint j lies; waypoint -1 is the present.
func (c *Config) waypointStep(j int) int { return (j + 1) * c.Horizon / c.Waypoints }
