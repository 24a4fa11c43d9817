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
	batch := 2048
	if len(d.terms) > 0 { // stock operations cost far more for each move
		batch = min(batch/4, len(training.moves))
	}
	return nn.Stage{
		Name: Name, Weights: d.params.Weights, Steps: 1200, Batch: batch, Rate: 0.1,
		NewWorker:    func(size int) (nn.Worker, error) { return d.newWorker(training, size) },
		NewValidator: func() (func() (float64, error), error) { return validate, nil },
	}
}

// PassesPerStep is the share of the examples that one step of a stage looks at.
//
// Deprecated: It is only for package train. Call train.Run.
func (e *Examples) PassesPerStep(stage nn.Stage) float64 {
	return float64(stage.Batch) / float64(len(e.moves))
}

func (d *Descent) newWorker(e *Examples, size int) (nn.Worker, error) {
	batch, rows := make(moveBatch, size), nn.Rows(size)
	withTerms := &argminWithTerms{terms: d.terms, moves: batch}
	var taken *nn.Value
	graph, err := nn.Compile(&d.params, nn.Span{To: d.params.Size()}, func(g *nn.Graph) *nn.Value {
		taken = g.Input(rows, 2)
		if len(d.terms) > 0 {
			return nn.SquaredError(g, g.Apply(withTerms, rows, 2, g.Weight(d.logits)), taken, 1)
		}
		coefficients := g.Apply(batch, rows, reducedWidth, g.Weight(d.logits))
		return nn.SquaredError(g, g.Apply(argmin{}, rows, 2, coefficients), taken, 1)
	})
	return func(rng *rand.Rand) (float64, []float32, error) {
		for i := range batch {
			batch[i] = &e.moves[rng.IntN(len(e.moves))]
			putVec(taken.Matrix().Row(i), batch[i].taken)
		}
		loss, gradient, err := graph.Gradient()
		return loss, gradient, cmp.Or(err, withTerms.failure)
	}, err
}

const reducedWidth = 6

func getVec(row []float32) vec    { return vec{X: float64(row[0]), Y: float64(row[1])} }
func putVec(row []float32, v vec) { row[0], row[1] = float32(v.X), float32(v.Y) }

func getReduced(row []float32) reduced {
	return reduced{float64(row[0]), float64(row[1]), getVec(row[2:]), getVec(row[4:])}
}

func (r reduced) put(row []float32) {
	row[0], row[1] = float32(r.quadratic), float32(r.linear)
	putVec(row[2:], r.drift)
	putVec(row[4:], r.pull)
}

// moveBatch, as an operation, takes the logits and gives each move's reduced energy.
type moveBatch []*move

func (b moveBatch) Forward(out nn.Matrix, in []nn.Matrix) {
	p := point(pointOfLogits(in[0].Data)).params()
	for i, m := range b {
		m.reduce(&p).put(out.Row(i))
	}
}

func (b moveBatch) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	p, total := point(pointOfLogits(in[0].Data)).params(), Params{}
	for i, m := range b {
		m.addGradient(&total, &p, getReduced(dOut.Row(i)))
	}
	for i, slope := range total.Values() {
		x := float64(kernel.Logistic(in[0].Data[i]))
		grads[0].Data[i] = float32(slope * p.Values()[i] * logRange[i] * x * (1 - x))
	}
}

// argmin takes reduced energies and gives their velocities.
type argmin struct{}

func (argmin) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		putVec(out.Row(i), getReduced(in[0].Row(i)).solve())
	}
}

func (argmin) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		getReduced(in[0].Row(i)).gradient(getVec(out.Row(i)), getVec(dOut.Row(i))).put(grads[0].Row(i))
	}
}

// argminWithTerms takes the logits and gives each move's velocity.
type argminWithTerms struct {
	terms   terms
	moves   moveBatch
	choices []choice
	failure error
}

func (a *argminWithTerms) Forward(out nn.Matrix, in []nn.Matrix) {
	w := a.terms.weightingAt(pointOfLogits(in[0].Data))
	a.choices = a.choices[:0]
	for _, m := range a.moves {
		a.choices = append(a.choices, choice{situation: &m.situation, weighting: &w})
	}
	a.failure = a.terms.solve(a.choices)
	for i, c := range a.choices {
		putVec(out.Row(i), c.chosen)
	}
}

func (a *argminWithTerms) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	dVelocities := make([]vec, dOut.Rows)
	for i := range dVelocities {
		dVelocities[i] = getVec(dOut.Row(i))
	}
	var dParams Params
	weights := a.terms.weights()
	dWeights := make([]float64, len(weights))
	a.failure = cmp.Or(a.failure, a.terms.gradients(a.choices, dVelocities, &dParams, dWeights))
	dBuiltIn := dParams.Values()
	slopes, ranges := slices.Concat(dBuiltIn[:], dWeights), slices.Concat(parameters[:], weights)
	for i, x := range pointOfLogits(in[0].Data) {
		grads[0].Data[i] = float32(slopes[i] * ranges[i].slope(x) * x * (1 - x))
	}
}
