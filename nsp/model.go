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

// maxWeights bounds the memory that a Config can ask for.
const maxWeights = 50_000_000

// The rows of Model.constants.
const (
	tauLogitAt     = 0
	kLogitAt       = 1
	constantLogits = 2
)

type vec = data.Vec

// Model is a set of weights. Once trained, it is safe for concurrent use.
type Model struct {
	config Config
	params nn.Params // holds every weight; the parts below are places in it

	sampler   sampler
	goal      forceNetwork // gives τ
	collision forceNetwork // gives k
	kEnv      nn.Param     // the logarithm of k_env
	constants nn.Param     // the logits of τ and k in the plain social force model
	sfmKEnv   nn.Param     // the logarithm of k_env in that model
	cvae      cvae
	forces    []addedForce // users' own
	// spans are the weights that each stage trains.
	spans struct{ sampler, goal, collision, environment, constants, cvae nn.Span }

	// These keep compiled graphs between predictions.
	readers  nn.Pool[bool, *reader] // by whether they run the LSTMs
	steppers nn.Pool[stepperKind, *stepper]
	decoders nn.Pool[bool, *decoder] // all of one kind
}

// declare lays out the weights of a model, and allocates none.
func declare(c Config, forces []Force) (*Model, error) {
	if err := c.check(); err != nil {
		return nil, err
	}

	m := &Model{config: c}
	p := &m.params
	from := 0
	// endSpan returns the weights that were declared since its last call.
	endSpan := func() nn.Span {
		span := nn.Span{From: from, To: p.Size()}
		from = span.To
		return span
	}

	m.sampler = newSampler(p, c)
	m.spans.sampler = endSpan()

	m.goal = newForceNetwork(p, "goal", c, 2*c.Waypoints)
	m.spans.goal = endSpan()

	m.collision = newForceNetwork(p, "collision", c, pairFeatures)
	m.spans.collision = endSpan()

	m.kEnv = p.Declare("environment.log_k", 1, 1, 0)
	m.spans.environment = endSpan()

	m.constants = p.Declare("sfm.logits", constantLogits, 1, 0)
	m.sfmKEnv = p.Declare("sfm.log_k_env", 1, 1, 0)
	m.spans.constants = endSpan()

	m.cvae = newCVAE(p, c)
	m.spans.cvae = endSpan()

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
	const (
		brisk = -2 // a logit of τ
		faint = -4 // a logit of k, or a logarithm of k_env
	)
	m.params.Of(m.goal.outputBias())[0] = brisk
	m.params.Of(m.collision.outputBias())[0] = faint
	m.params.Of(m.kEnv)[0] = faint

	logits := m.params.Of(m.constants)
	logits[tauLogitAt] = brisk
	logits[kLogitAt] = faint / 2
	m.params.Of(m.sfmKEnv)[0] = faint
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
	// A reader of an earlier format would misread these settings.
	if m.config.Sidestep > 0 || m.config.Clearance > 0 || m.config.RouteLatent {
		c.RequireFormat3(Name)
	}
	return err
}

// Config returns the model's shape.
func (m *Model) Config() Config { return m.config }

// Constants are the force parameters that do not depend on the person.
type Constants struct {
	KEnv float64 `json:"k_env"` // the strength of the push from obstacles, in m²/s²

	// The rest are those of the plain social force model, the variant [Constant].
	SFMTau  float64 `json:"sfm_tau"`   // τ, in s
	SFMK    float64 `json:"sfm_k"`     // k, in m/s²
	SFMKEnv float64 `json:"sfm_k_env"` // k_env, in m²/s²
}

// Constants returns the learned constants.
func (m *Model) Constants() Constants {
	logits := m.params.Of(m.constants)
	tau, _ := m.config.tauRange().at(logits[tauLogitAt])
	k, _ := m.config.kRange().at(logits[kLogitAt])
	return Constants{
		KEnv:    kEnvOf(m.params.Of(m.kEnv)[0]),
		SFMTau:  tau,
		SFMK:    k,
		SFMKEnv: kEnvOf(m.params.Of(m.sfmKEnv)[0]),
	}
}
