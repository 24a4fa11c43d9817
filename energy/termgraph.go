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

// termGraph is the kind of a term's compiled graph.
type termGraph struct {
	rows   int
	wanted gradientsOf
}

// The inputs of a term's graph. Its weights come last.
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

// gradientsOf says what a term is differentiated by.
type gradientsOf int

const (
	velocityOnly gradientsOf = iota
	everything
)

// probe asks for the terms' energy at one velocity, and receives it.
type probe struct {
	*choice
	at vec

	energy float64
	slope  vec // with respect to the velocity
	// These are set if everything was asked for.
	weightSlopes    []float64
	situationSlopes *situationSlopes
}

// measure fills in the probes.
func (all terms) measure(probes []probe, wanted gradientsOf) error {
	for i := range probes {
		p := &probes[i]
		*p = probe{choice: p.choice, at: p.at}
		if wanted == everything {
			p.weightSlopes = make([]float64, len(p.weighting.terms))
			p.situationSlopes = &situationSlopes{}
		}
	}
	firstWeight := 0
	for _, t := range all {
		kind := termGraph{fewRows, wanted}
		if t.countRows(probes) > 2*fewRows {
			kind.rows = manyRows
		}
		compile := func() (*nn.RowFunction, error) { return t.compile(kind) }
		err := t.graphs.Use(kind, compile, func(graph *nn.RowFunction) error {
			return (&termBatch{term: t, graph: graph, rows: kind.rows, firstWeight: firstWeight}).add(probes)
		})
		if err != nil {
			return fmt.Errorf("the term %q: %w", t.Name, err)
		}
		firstWeight += len(t.Weights)
	}
	return nil
}

func (t *Term) countRows(probes []probe) (rows int) {
	if !t.PerPair {
		return len(probes)
	}
	for _, p := range probes {
		rows += p.people
	}
	return rows
}

func (t *Term) compile(kind termGraph) (*nn.RowFunction, error) {
	inputs := make([]nn.RowInput, firstWeightInput+len(t.Weights))
	for i := range inputs {
		if i < speedInput {
			inputs[i].Cols = 2
		}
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
	rows        int
	firstWeight int      // of this term, among all the terms' weights
	owners      []*probe // of the rows that are filled
	others      []int    // for each of those, the index among its owner's others
}

// add adds the term's energy and slopes to each probe.
func (b *termBatch) add(probes []probe) error {
	alone := []other{{}}
	for i := range probes {
		p, others := &probes[i], alone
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

func (b *termBatch) fillRow(p *probe, o other) {
	row, inputs := len(b.owners), b.graph.Inputs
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

// flush runs the filled rows. What the other rows give is never read.
func (b *termBatch) flush() error {
	if len(b.owners) == 0 {
		return nil
	}
	if err := b.graph.Run(); err != nil {
		return err
	}
	energies, slopes := b.graph.Output(), b.graph.Gradient(velocityInput)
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
	b.owners, b.others = b.owners[:0], b.others[:0]
	return nil
}

// addSituationSlopes leaves out any that is not finite, as that of a length of zero is not.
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
		addTo := func(sum *vec, input int) { *sum = sum.Add(vec{X: slope(input, 2*row), Y: slope(input, 2*row+1)}) }
		s, k := p.situationSlopes, b.others[row]
		addTo(&s.position, positionInput)
		addTo(&s.velocity, previousInput)
		addTo(&s.heading, headingInput)
		addTo(&s.offsets[k], offsetInput)
		addTo(&s.velocities[k], otherVelocityInput)
		s.speed += slope(speedInput, row)
	}
}
