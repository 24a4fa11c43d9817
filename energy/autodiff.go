package energy

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/nn"
)

// Descent minimises the offline loss by gradient descent through a Gorgonia graph.
//
// Deprecated: It is only for package train. Call train.Run.
type Descent struct {
	params nn.Params
	logits nn.Param // of the point in the search box
	terms  terms
}

// NewDescent starts in the middle of the search box.
//
// Deprecated: It is only for package train. Call train.Run.
func NewDescent() *Descent { return newDescent(nil) }

func newDescent(added terms) *Descent {
	d := &Descent{terms: added}
	d.logits = d.params.Declare("energy.logits", 1, added.dimensions(), 0)
	d.params.Weights = make([]float32, d.params.Size())
	return d
}

// Params returns the present parameters.
func (d *Descent) Params() Params { return point(d.point()).params() }

func (d *Descent) point() []float64 { return pointOfLogits(d.params.Of(d.logits)) }

func pointOfLogits(logits []float32) []float64 {
	x := make([]float64, len(logits))
	for i, logit := range logits {
		x[i] = float64(kernel.Logistic(logit))
	}
	return x
}

// Stage returns the work.
//
// Deprecated: It is only for package train. Call train.Run.
func (d *Descent) Stage(training, validation *Examples) nn.Stage {
	return d.stage(training, validation.lossWith(d.terms))
}

func (d *Descent) stage(training *Examples, validation *offlineLoss) nn.Stage {
	validate := func() (float64, error) {
		loss := validation.at(d.point())
		return loss, validation.failure
	}
	const steps, batch = 400, 256 // people
	return nn.Stage{
		Name: Name, Weights: d.params.Weights, Steps: steps, Batch: min(batch, training.people), Rate: 0.15,
		NewWorker:    func(size int) (nn.Worker, error) { return d.newWorker(training, size) },
		NewValidator: func() (func() (float64, error), error) { return validate, nil },
	}
}

// PassesPerStep is the share of the examples that one step of a stage looks at.
//
// Deprecated: It is only for package train. Call train.Run.
func (e *Examples) PassesPerStep(stage nn.Stage) float64 {
	return float64(stage.Batch) / float64(e.people)
}

func (d *Descent) newWorker(e *Examples, size int) (nn.Worker, error) {
	loss := &forecastError{}
	graph, err := nn.Compile(&d.params, nn.Span{To: d.params.Size()}, func(g *nn.Graph) *nn.Value {
		return g.Apply(loss, nn.Rows(1), 1, g.Weight(d.logits))
	})
	return func(rng *rand.Rand) (float64, []float32, error) {
		var crowds []example
		for people := 0; people < size; {
			x := e.crowds[rng.IntN(len(e.crowds))]
			crowds = append(crowds, x)
			people += len(x.People)
		}
		loss.trial = newTrial(crowds, e.steps, d.terms, true)
		value, gradient, err := graph.Gradient()
		return value, gradient, cmp.Or(err, loss.failure)
	}, err
}

// forecastError, as an operation, takes the logits and gives the mean ADE of a trial.
type forecastError struct {
	*trial
	failure error
}

func (f *forecastError) Forward(out nn.Matrix, in []nn.Matrix) {
	var total float64
	total, f.failure = f.run(f.terms.weightingAt(pointOfLogits(in[0].Data)), nil)
	out.Data[0] = float32(total / float64(len(f.crowds)))
}

func (f *forecastError) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	total, err := f.gradient()
	f.failure = cmp.Or(f.failure, err)
	builtIn := total.Values()
	slopes, ranges := slices.Concat(builtIn[:], total.terms), f.terms.ranges()
	scale := float64(dOut.Data[0]) / float64(len(f.crowds))
	for i, x := range pointOfLogits(in[0].Data) {
		grads[0].Data[i] = float32(scale * slopes[i] * ranges[i].slope(x) * x * (1 - x))
	}
}
