package energy

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/nn"
)

// descend minimises the loss by gradient descent, and returns the best point of the search box and its fit's curve.
func (l *offlineLoss) descend(validation *offlineLoss, loop nn.Loop) (centre []float64, curve [][2]float64, err error) {
	d := newDescent(l.terms)
	stage := d.stage(l.Examples, validation)

	// The curve is of the loss on all the examples, like the swarm's, not of a batch.
	points, err := loop.Descend(stage, func() float64 { return l.at(d.point()) })
	for _, p := range points {
		passes := 1 + float64(p.Step)*l.PassesPerStep(stage)
		curve = append(curve, [2]float64{passes, p.Loss})
	}
	return d.point(), curve, err
}

// Descent minimises the offline loss by gradient descent through a Gorgonia graph.
//
// Deprecated: It is only for package train. Call train.Run.
type Descent struct {
	params nn.Params
	logits nn.Param // the logistic function turns these into a point, which therefore cannot leave the search box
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

// point returns the present point of the search box.
func (d *Descent) point() []float64 { return pointOfLogits(d.params.Of(d.logits)) }

func pointOfLogits(logits []float32) []float64 {
	x := make([]float64, len(logits))
	for i, logit := range logits {
		x[i] = float64(kernel.Logistic(logit))
	}
	return x
}

// Stage returns the descent as a stage for the training loop to run.
//
// Deprecated: It is only for package train. Call train.Run.
func (d *Descent) Stage(training, validation *Examples) nn.Stage {
	return d.stage(training, validation.lossWith(d.terms))
}

func (d *Descent) stage(training *Examples, validation *offlineLoss) nn.Stage {
	const (
		steps = 400
		batch = 256  // people in each step
		rate  = 0.15 // the peak learning rate, for the logits
	)
	validate := func() (float64, error) {
		loss := validation.at(d.point())
		return loss, validation.failure
	}
	return nn.Stage{
		Name:         Name,
		Weights:      d.params.Weights,
		Steps:        steps,
		Batch:        min(batch, training.people),
		Rate:         rate,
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

// newWorker returns a worker that draws crowds until they hold size people, and gives their loss and its gradient.
func (d *Descent) newWorker(e *Examples, size int) (nn.Worker, error) {
	loss := &forecastError{}
	graph, err := nn.Compile(&d.params, nn.Span{To: d.params.Size()}, func(g *nn.Graph) *nn.Value {
		return g.Apply(loss, nn.Rows(1), 1, g.Weight(d.logits))
	})
	work := func(rng *rand.Rand) (float64, []float32, error) {
		var crowds []example
		for people := 0; people < size; {
			crowd := e.crowds[rng.IntN(len(e.crowds))]
			crowds = append(crowds, crowd)
			people += len(crowd.People)
		}
		loss.trial = newTrial(crowds, e.steps, d.terms, true)
		value, gradient, err := graph.Gradient()
		return value, gradient, cmp.Or(err, loss.failure)
	}
	return work, err
}

// forecastError is an operation of a graph. Its one input is the logits, and its output the mean ADE of a trial.
type forecastError struct {
	*trial
	failure error // of a term, since an operation cannot return one
}

func (f *forecastError) Forward(out nn.Matrix, in []nn.Matrix) {
	w := f.terms.weightingAt(pointOfLogits(in[0].Data))
	total, err := f.run(w, nil)
	f.failure = err
	out.Data[0] = float32(total / float64(len(f.crowds)))
}

func (f *forecastError) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	total, err := f.gradient()
	f.failure = cmp.Or(f.failure, err)
	builtIn := total.Values()
	dValues := slices.Concat(builtIn[:], total.terms)

	// The chain runs from a parameter's value to its coordinate x, and on to its logit by the logistic's slope.
	ranges := f.terms.ranges()
	scale := float64(dOut.Data[0]) / float64(len(f.crowds))
	for i, x := range pointOfLogits(in[0].Data) {
		dX := scale * dValues[i] * ranges[i].slope(x)
		grads[0].Data[i] = float32(dX * x * (1 - x))
	}
}
