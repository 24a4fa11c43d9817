// Package nsp is Neural Social Physics (Yue, Manocha and Wang, 2022). A sampler
// proposes goals, and three forces, whose parameters come from small networks,
// walk everyone to them together. A CVAE models what the forces miss.
package nsp

import (
	"fmt"
	"math/rand/v2"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// Name is the model's name in a checkpoint.
const Name = "nsp"

const maxWeights = 50_000_000

type vec = data.Vec

// Model is a set of weights. Once trained, it is safe for concurrent use.
type Model struct {
	config Config
	params nn.Params

	sampler   sampler
	goal      forceNetwork
	collision forceNetwork
	kEnv      nn.Param // its logarithm
	constants nn.Param // the plain social force model: the logits of τ and k
	sfmKEnv   nn.Param
	cvae      cvae
	forces    []addedForce // users' own
	// spans are the weights that each stage trains.
	spans struct{ sampler, goal, collision, environment, constants, cvae nn.Span }

	readers  nn.Pool[bool, *reader]
	steppers nn.Pool[stepperKind, *stepper]
	decoders nn.Pool[bool, *decoder]
}

func declare(c Config, forces []Force) (*Model, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	m := &Model{config: c}
	p, from := &m.params, 0
	declared := func() (s nn.Span) {
		s, from = nn.Span{From: from, To: p.Size()}, p.Size()
		return s
	}
	m.sampler = newSampler(p, c)
	m.spans.sampler = declared()
	m.goal = newForceNetwork(p, "goal", c, 2*c.Waypoints)
	m.spans.goal = declared()
	m.collision = newForceNetwork(p, "collision", c, pairFeatures)
	m.spans.collision = declared()
	m.kEnv = p.Declare("environment.log_k", 1, 1, 0)
	m.spans.environment = declared()
	m.constants, m.sfmKEnv = p.Declare("sfm.logits", 2, 1, 0), p.Declare("sfm.log_k_env", 1, 1, 0)
	m.spans.constants = declared()
	m.cvae = newCVAE(p, c)
	m.spans.cvae = declared()
	for _, f := range forces {
		if err := m.declareForce(f); err != nil {
			return nil, err
		}
	}
	if p.Size() > maxWeights {
		return nil, fmt.Errorf("%d weights is past the limit of %d; use narrower layers", p.Size(), maxWeights)
	}
	return m, nil
}

// New returns an untrained model.
func New(c Config, seed uint64) (*Model, error) {
	m, err := declare(c, nil)
	if err != nil {
		return nil, err
	}
	m.params.Randomise(rand.New(rand.NewPCG(seed, 0)))
	m.sampler.fanOut(&m.params, c)
	// Start with a brisk goal force and faint repulsion, which follows the routes closely.
	const brisk, faint = -2, -4
	m.params.Of(m.goal.head[len(m.goal.head)-1].Bias)[0] = brisk
	m.params.Of(m.collision.head[len(m.collision.head)-1].Bias)[0] = faint
	copy(m.params.Of(m.constants), []float32{brisk, faint / 2})
	m.params.Of(m.kEnv)[0], m.params.Of(m.sfmKEnv)[0] = faint, faint
	return m, nil
}

// Load takes the model from a checkpoint.
func Load(c *checkpoints.Checkpoint) (*Model, error) { return LoadWith(c) }

// LoadWith is Load for a program that has forces of its own. The model gets those that it was trained with.
func LoadWith(c *checkpoints.Checkpoint, forces ...Force) (*Model, error) {
	config, err := checkpoints.Settings[Config](c, Name)
	if err != nil {
		return nil, err
	}
	indices, err := c.FindTerms(Name, forceNames(forces))
	if err != nil {
		return nil, err
	}
	var needed []Force
	for _, i := range indices {
		needed = append(needed, forces[i])
	}
	m, err := declare(config, needed)
	if err != nil {
		return nil, fmt.Errorf("its nsp settings are not valid: %w", err)
	}
	if err := m.params.Load(c); err != nil {
		return m, err
	}
	return m, m.checkForces()
}

// Store puts the model in a checkpoint.
func (m *Model) Store(c *checkpoints.Checkpoint) error {
	c.SetTensors(m.params.Tensors()...)
	c.SetTerms(Name, forceNames(m.definitions()))
	err := checkpoints.SetSettings(c, Name, m.config)
	if m.config.Sidestep > 0 || m.config.Clearance > 0 || m.config.RouteLatent {
		c.RequireFormat3(Name)
	}
	return err
}

// Config returns the model's shape.
func (m *Model) Config() Config { return m.config }

// Constants are the force parameters that do not depend on the person.
type Constants struct {
	KEnv float64 `json:"k_env"` // m²/s²
	// Those of the plain social force model: τ in s, k in m/s², and k_env.
	SFMTau  float64 `json:"sfm_tau"`
	SFMK    float64 `json:"sfm_k"`
	SFMKEnv float64 `json:"sfm_k_env"`
}

// Constants returns the learned constants.
func (m *Model) Constants() Constants {
	logits := m.params.Of(m.constants)
	tau, _ := m.config.tauRange().at(logits[0])
	k, _ := m.config.kRange().at(logits[1])
	return Constants{kEnvOf(m.params.Of(m.kEnv)[0]), tau, k, kEnvOf(m.params.Of(m.sfmKEnv)[0])}
}
