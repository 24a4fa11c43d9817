package energy

import (
	"errors"
	"fmt"
	"math"

	"gorgonia.org/gorgonia"

	"github.com/footfall/footfall/internal/nn"
)

// A term's graph takes a fixed number of rows, and each run has a large fixed cost.
// The small size suits one person's swarm, and the large one the offline fits.
const (
	fewRows  = 96
	manyRows = 768
)

// termGraph says which of a term's compiled graphs is meant.
type termGraph struct {
	rows   int
	wanted gradientsOf
}

// The inputs of a term's graph, as TermInputs describes them. Its weights come last.
const (
	velocityInput = iota
	previousInput
	positionInput
	headingInput
	offsetInput
	otherVelocityInput
	speedInput
	firstWeightInput
)

// planarInputs are those with two columns, x and y. The rest are vectors, with one number for each row.
var planarInputs = [...]int{velocityInput, previousInput, positionInput, headingInput, offsetInput, otherVelocityInput}

// gradientsOf says what a term is differentiated by.
type gradientsOf int

const (
	velocityOnly gradientsOf = iota // which is all that choosing a velocity needs
	everything                      // every input and weight, for gradient descent
)

// probe asks for the terms' energy at one velocity, and receives it.
type probe struct {
	*choice
	at vec // m/s

	energy float64 // m²/s², summed over the terms
	slope  vec     // the energy's gradient with respect to the velocity

	// These are its other gradients, which are set if everything was asked for.
	weightSlopes    []float64
	situationSlopes *situationSlopes
}

// measure runs every term's graph, and fills in the probes.
func (all terms) measure(probes []probe, wanted gradientsOf) error {
	for i := range probes {
		p := &probes[i]
		*p = probe{choice: p.choice, at: p.at}
		if wanted == everything {
			p.weightSlopes = make([]float64, len(p.weighting.terms))
			p.situationSlopes = &situationSlopes{}
		}
	}

	const mostSmallRuns = 2 // for more rows than these hold, the large graph is used
	firstWeight := 0
	for _, t := range all {
		kind := termGraph{rows: fewRows, wanted: wanted}
		if t.countRows(probes) > mostSmallRuns*fewRows {
			kind.rows = manyRows
		}
		compile := func() (*nn.RowFunction, error) { return t.compile(kind) }
		err := t.graphs.Use(kind, compile, func(graph *nn.RowFunction) error {
			batch := termBatch{term: t, graph: graph, rows: kind.rows, firstWeight: firstWeight}
			return batch.add(probes)
		})
		if err != nil {
			return fmt.Errorf("the term %q: %w", t.Name, err)
		}
		firstWeight += len(t.Weights)
	}
	return nil
}

// countRows returns how many rows of the term's graph some probes fill.
func (t *Term) countRows(probes []probe) (rows int) {
	if !t.PerPair {
		return len(probes)
	}
	for _, p := range probes {
		rows += p.people
	}
	return rows
}

// compile builds one of the term's graphs.
func (t *Term) compile(kind termGraph) (*nn.RowFunction, error) {
	inputs := make([]nn.RowInput, firstWeightInput+len(t.Weights))
	for _, i := range planarInputs {
		inputs[i].Cols = 2
	}
	for i := range inputs {
		inputs[i].Gradient = i == velocityInput || kind.wanted == everything
	}

	graph, err := nn.CompileRows(kind.rows, inputs, func(nodes gorgonia.Nodes) (*gorgonia.Node, error) {
		in := TermInputs{
			Velocity: nodes[velocityInput],
			Previous: nodes[previousInput],
			Position: nodes[positionInput],
			Heading:  nodes[headingInput],
			Speed:    nodes[speedInput],
			Weights:  nodes[firstWeightInput:],
		}
		if t.PerPair {
			in.Offset = nodes[offsetInput]
			in.OtherVelocity = nodes[otherVelocityInput]
		}
		return t.Build(in)
	})
	if err == nil && !graph.Uses(velocityInput) {
		return nil, errors.New("it does not depend on TermInputs.Velocity, so it cannot change what anyone does")
	}
	return graph, err
}

// termBatch feeds one term's graph, a block of rows at a time.
type termBatch struct {
	term        *Term
	graph       *nn.RowFunction
	rows        int // that the graph takes
	firstWeight int // the index of this term's first weight, among all the terms' weights

	// These have an entry for each row that is filled.
	owners []*probe // the probe that it belongs to
	others []int    // the index of its other among that probe's others
}

// add adds the term's energy and slopes to each probe.
func (b *termBatch) add(probes []probe) error {
	alone := []other{{}} // a blank other gives a term that is not PerPair its one row
	for i := range probes {
		p := &probes[i]
		others := alone
		if b.term.PerPair {
			others = p.others[:p.people]
		}
		for k, o := range others {
			b.fillRow(p, o)
			b.others = append(b.others, k)
			if len(b.owners) < b.rows {
				continue
			}
			if err := b.flush(); err != nil {
				return err
			}
		}
	}
	return b.flush()
}

// fillRow writes the inputs of the next free row.
func (b *termBatch) fillRow(p *probe, o other) {
	row := len(b.owners)
	inputs := b.graph.Inputs
	put := func(input int, v vec) {
		inputs[input][2*row] = v.X
		inputs[input][2*row+1] = v.Y
	}

	put(velocityInput, p.at)
	put(previousInput, p.velocity)
	put(positionInput, p.position)
	put(headingInput, p.heading)
	put(offsetInput, o.away.Scale(-o.distance))
	put(otherVelocityInput, o.velocity)
	inputs[speedInput][row] = p.speed
	for i := range b.term.Weights {
		inputs[firstWeightInput+i][row] = p.weighting.terms[b.firstWeight+i]
	}
	b.owners = append(b.owners, p)
}

// flush runs the graph, adds the result of each filled row to its owner, and frees the rows.
// What the other rows give is never read.
func (b *termBatch) flush() error {
	if len(b.owners) == 0 {
		return nil
	}
	if err := b.graph.Run(); err != nil {
		return err
	}

	energies := b.graph.Output()
	slopes := b.graph.Gradient(velocityInput)
	for row, p := range b.owners {
		p.energy += energies[row]
		p.slope = p.slope.Add(vec{X: slopes[2*row], Y: slopes[2*row+1]})
		if sum := p.energy + p.slope.Len(); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fmt.Errorf("its energy or gradient is not finite for someone at %v with the velocity %v; "+
				"add a small constant under each root and to each divisor", p.position, p.at)
		}
	}

	for i := range b.term.Weights {
		if !b.graph.Uses(firstWeightInput + i) {
			continue
		}
		slopes := b.graph.Gradient(firstWeightInput + i)
		for row, p := range b.owners {
			p.weightSlopes[b.firstWeight+i] += slopes[row]
		}
	}
	if b.owners[0].situationSlopes != nil {
		b.addSituationSlopes()
	}

	b.owners = b.owners[:0]
	b.others = b.others[:0]
	return nil
}

// addSituationSlopes adds each row's gradient with respect to the situation to its owner.
// It leaves out any part that is not finite, such as the gradient of a vector's length where that is zero.
func (b *termBatch) addSituationSlopes() {
	slope := func(input, at int) float64 {
		if !b.graph.Uses(input) {
			return 0
		}
		if value := b.graph.Gradient(input)[at]; math.Abs(value) <= math.MaxFloat64 {
			return value
		}
		return 0
	}
	for row, p := range b.owners {
		addTo := func(sum *vec, input int) {
			*sum = sum.Add(vec{X: slope(input, 2*row), Y: slope(input, 2*row+1)})
		}
		s := p.situationSlopes
		k := b.others[row]
		addTo(&s.position, positionInput)
		addTo(&s.velocity, previousInput)
		addTo(&s.heading, headingInput)
		addTo(&s.offsets[k], offsetInput)
		addTo(&s.velocities[k], otherVelocityInput)
		s.speed += slope(speedInput, row)
	}
}
