// Command custom-force adds a force to NSP, with which people keep to the right. It simulates
// a crowd that feels the force, learns its strength back from the tracks, and scores the result.
//
// NSP, Neural Social Physics, moves each person by a sum of forces whose strengths are learned.
// Read keepRight first: it is all that a force of your own needs. main shows how to train and score with it.
package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// keepRight pushes a walker to the right of the line on which they approach a neighbour.
// The nearer the two are, the harder it pushes. Its strength, in 1/s, starts at the one given.
func keepRight(start float64) nsp.Force {
	build := func(in nsp.ForceInputs) (*G.Node, error) {
		strength := in.Weights[0]
		turnRight := G.NewConstant(tensor.New(tensor.WithShape(2, 2), tensor.WithBacking([]float64{0, -1, 1, 0})))

		approach := must(G.Sub(in.Velocity, in.OtherVelocity))                    // [pairs, 2]
		sideways := must(G.Mul(approach, turnRight))                              // [pairs, 2]
		squaredDistance := must(G.Sum(must(G.Square(in.Offset)), 1))              // [pairs]
		nearness := must(G.Exp(must(G.Neg(squaredDistance))))                     // [pairs]
		push := must(G.BroadcastHadamardProd(sideways, nearness, nil, []byte{1})) // [pairs, 2]
		return G.Mul(strength, push)
	}
	return nsp.Force{
		Name:    "keep_right",
		PerPair: true,
		Weights: []nsp.Weight{{Name: "strength", Start: start}},
		Build:   build,
	}
}

// approaching draws six people in a corridor, who have walked straight towards its middle from either end.
func approaching(meeting int, rng *rand.Rand) data.Observation {
	const (
		people         = 6
		width          = 3   // m, of the corridor
		nearestStart   = 5   // m from the middle
		startRange     = 3   // m beyond that
		shortestStride = 0.4 // m in a step
		strideRange    = 0.2 // m more than that
	)
	seen := data.Observation{Step: data.StandardStep}
	for i := range people {
		way := float64(1 - 2*(i%2)) // east or west
		start := data.Vec{X: -way * (nearestStart + startRange*rng.Float64()), Y: width * rng.Float64()}
		stride := data.Vec{X: way * (shortestStride + strideRange*rng.Float64())}
		person := data.Person{ID: fmt.Sprint(meeting, "-", i)}
		for t := range data.StandardObserved {
			person.Past = append(person.Past, start.Add(stride.Scale(float64(t))))
		}
		seen.People = append(seen.People, person)
	}
	return seen
}

// simulate records meetings in the corridor, one after another. People come in straight, and then a model moves them.
func simulate(mover *nsp.Model, meetings int, seed uint64) []*data.Recording {
	const (
		framesApart = 30    // between the starts of meetings, so that they do not overlap
		sensorNoise = 0.001 // m, on each coordinate
	)
	rng := rand.New(rand.NewPCG(seed, 0))
	var rows []data.Row
	for meeting := range meetings {
		seen := approaching(meeting, rng)
		forecast := must(mover.Predict(seen, data.Request{}))
		for i, future := range forecast {
			person := seen.People[i]
			for t, at := range append(person.Past, future.Samples[0]...) {
				frame := framesApart*meeting + t
				measured := at.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(sensorNoise))
				rows = append(rows, data.Row{Time: float64(frame), ID: person.ID, Position: measured})
			}
		}
	}

	table := must(data.NewTable("corridor", 1/data.StandardStep, rows))
	return []*data.Recording{must(table.Resample(data.StandardStep))}
}

func main() {
	// Simulate a world in which people keep right: the built-in model, with the force added.
	const (
		trueStrength = 1.5 // 1/s
		seed         = 1
	)
	builtin := must(models.Open("builtin"))
	network := must(nsp.Load(builtin))
	world := must(network.With(seed, keepRight(trueStrength)))
	split := data.Split{
		Train:      simulate(world, 100, 1),
		Validation: simulate(world, 25, 2),
		Test:       simulate(world, 50, 3),
	}

	// Learn the strength from its tracks, starting at 0.
	settings := must(train.Preset("quick"))
	settings.Models = []string{"nsp"}
	settings.Forces = []nsp.Force{keepRight(0)}
	settings.Stages = []string{"force.keep_right"} // the rest stays as it is in the built-in checkpoint
	trained := must(models.Train(context.Background(), split, settings, train.Options{Init: builtin}))
	strength, _ := trained.Tensor("force.keep_right.strength")

	// Score the model before and after, by the average displacement error (ADE).
	options := models.Options{Forces: settings.Forces}
	without := heldOutADE(must(models.New("nsp", builtin, options)), split)
	with := heldOutADE(must(models.New("nsp", trained, options)), split)
	fmt.Printf("strength: %.2f simulated, %.2f recovered\n", trueStrength, strength.Values[0])
	fmt.Printf("held-out ADE: %.4f m without the force, %.4f m with it\n", without, with)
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
