// Command custom-energy adds a term to the energy, with which people keep to the right. It simulates
// a crowd that has the term, learns its strength back from the tracks, and scores the result.
//
// The energy model has each person take the velocity that costs least, and a term is one more cost.
// Read keepRight first: it is all that a term of your own needs. main shows how to train and score with it.
package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// keepRight charges a person for moving to the left of the line on which
// they approach another. The nearer the two are, the more it charges.
var keepRight = &energy.Term{
	Name:    "keep_right",
	PerPair: true,
	Weights: []energy.Parameter{{Name: "strength", Low: -1, High: 1}},
	Build: func(in energy.TermInputs) (*G.Node, error) {
		strength := in.Weights[0]
		turnLeft := G.NewConstant(tensor.New(tensor.WithShape(2, 2), tensor.WithBacking([]float64{0, 1, -1, 0})))

		approach := must(G.Sub(in.Previous, in.OtherVelocity)) // [pairs, 2]
		left := must(G.Mul(approach, turnLeft))                // [pairs, 2]
		squaredDistance := dot(in.Offset, in.Offset)           // [pairs]
		nearness := must(G.Exp(must(G.Neg(squaredDistance))))  // [pairs]
		leftward := dot(in.Velocity, left)                     // [pairs]
		return G.HadamardProd(strength, must(G.HadamardProd(nearness, leftward)))
	},
}

// dot takes two matrices, and gives the dot product of each pair of rows.
func dot(a, b *G.Node) *G.Node { return must(G.Sum(must(G.HadamardProd(a, b)), 1)) }

// approaching draws six people in a corridor, who walk towards its middle from either end.
func approaching(meeting int, rng *rand.Rand) data.Observation {
	const (
		people         = 6
		width          = 3   // m, of the corridor
		nearestStart   = 3   // m from the middle
		startRange     = 10  // m beyond that
		shortestStride = 0.4 // m in a step
		strideRange    = 0.2 // m more than that
	)
	seen := data.Observation{Step: data.StandardStep}
	for i := range people {
		way := float64(1 - 2*(i%2)) // east or west
		start := data.Vec{X: -way * (nearestStart + startRange*rng.Float64()), Y: width * rng.Float64()}
		stride := data.Vec{X: way * (shortestStride + strideRange*rng.Float64())}
		person := data.Person{ID: fmt.Sprint(meeting, "-", i), Past: data.Path{start, start.Add(stride)}}
		seen.People = append(seen.People, person)
	}
	return seen
}

// simulate records meetings in the corridor, one after another, in which a model moves everyone.
func simulate(mover eval.Predictor, meetings int, seed uint64) []*data.Recording {
	const (
		steps       = 36 // in a meeting
		framesApart = 50 // between the starts of meetings, so that they do not overlap
	)
	rng := rand.New(rand.NewPCG(seed, 0))
	var rows []data.Row
	for meeting := range meetings {
		seen := approaching(meeting, rng)
		forecast := must(mover.Predict(seen, data.Request{Steps: steps}))
		for i, future := range forecast {
			for t, at := range future.Samples[0] {
				frame := framesApart*meeting + t
				rows = append(rows, data.Row{Time: float64(frame), ID: seen.People[i].ID, Position: at})
			}
		}
	}

	table := must(data.NewTable("corridor", 1/data.StandardStep, rows))
	return []*data.Recording{must(table.Resample(data.StandardStep))}
}

func main() {
	// Simulate a world in which people keep right.
	const trueStrength = 0.2
	terms := []*energy.Term{keepRight}
	prior := &energy.Prior{
		Centre: energy.Params{
			Speed:      1,
			Direction:  0.05,
			Attraction: 0.001,
			Group:      0.01,
			Collision:  0.01,
			Distance:   0.5,
			Smoothing:  0.01,
		},
		Terms: []energy.TermPrior{{Term: "keep_right", Weight: "strength", Centre: trueStrength}},
	}
	world := energy.Predictor{Fixed: true, Terms: terms, Prior: prior}
	split := data.Split{
		Train:      simulate(world, 40, 1),
		Validation: simulate(world, 10, 2),
		Test:       simulate(world, 10, 3),
	}

	// Train on its tracks, without the term and with it.
	settings := must(train.Preset("quick"))
	settings.Models = []string{"energy"}
	plain := must(models.Train(context.Background(), split, settings, train.Options{}))
	settings.Terms = terms
	extended := must(models.Train(context.Background(), split, settings, train.Options{}))

	learned := must(energy.Load(extended))[0]
	fmt.Printf("strength: %.2f simulated, %.2f recovered\n", trueStrength, learned.Terms[0].Centre)

	// Score both by the average displacement error (ADE). The model "energy"
	// keeps the learned strength, and "online" refits it to each person.
	for _, model := range []string{"energy", "online"} {
		without := heldOutADE(must(models.New(model, plain, models.Options{})), split)
		with := heldOutADE(must(models.New(model, extended, models.Options{Terms: terms})), split)
		fmt.Printf("held-out ADE of %s: %.4f m without the term, %.4f m with it\n", model, without, with)
	}
}

// heldOutADE is the mean distance, in m, between a model's forecasts and the truth on the test recordings.
func heldOutADE(model eval.Predictor, split data.Split) float64 {
	return must(eval.Score(model, split.Test, eval.Settings{})).ADE
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
