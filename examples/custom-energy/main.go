// Command custom-energy adds a term to the energy, with which people keep to the right. It simulates
// a crowd that has the term, learns its strength back from the tracks, and scores the result.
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

// keepRight charges a person for moving to the left of the line on which they approach another, the more the nearer they are.
var keepRight = &energy.Term{
	Name: "keep_right", PerPair: true, Weights: []energy.Parameter{{Name: "strength", Low: -1, High: 1}},
	Build: func(in energy.TermInputs) (*G.Node, error) {
		turnLeft := G.NewConstant(tensor.New(tensor.WithShape(2, 2), tensor.WithBacking([]float64{0, 1, -1, 0})))
		left := must(G.Mul(must(G.Sub(in.Previous, in.OtherVelocity)), turnLeft))
		nearness := must(G.Exp(must(G.Neg(dot(in.Offset, in.Offset)))))
		return G.HadamardProd(in.Weights[0], must(G.HadamardProd(nearness, dot(in.Velocity, left))))
	},
}

// dot takes two matrices, and gives the dot product of each pair of rows.
func dot(a, b *G.Node) *G.Node { return must(G.Sum(must(G.HadamardProd(a, b)), 1)) }

// simulate has parties of six meet in a corridor, moved by a model.
func simulate(mover eval.Predictor, meetings int, seed uint64) []*data.Recording {
	rng := rand.New(rand.NewPCG(seed, 0))
	var rows []data.Row
	for meeting := range meetings {
		seen := data.Observation{Step: data.StandardStep}
		for i := range 6 {
			way := float64(1 - 2*(i%2)) // east or west
			start := data.Vec{X: -way * (3 + 10*rng.Float64()), Y: 3 * rng.Float64()}
			stride := data.Vec{X: way * (0.4 + 0.2*rng.Float64())}
			seen.People = append(seen.People, data.Person{ID: fmt.Sprint(meeting, "-", i), Past: data.Path{start, start.Add(stride)}})
		}
		for i, future := range must(mover.Predict(seen, data.Request{Steps: 36})) {
			for t, at := range future.Samples[0] {
				rows = append(rows, data.Row{Time: float64(50*meeting + t), ID: seen.People[i].ID, Position: at})
			}
		}
	}
	return []*data.Recording{must(must(data.NewTable("corridor", 1/data.StandardStep, rows)).Resample(data.StandardStep))}
}

func main() {
	const trueStrength = 0.2
	terms := []*energy.Term{keepRight}
	world := energy.Predictor{Fixed: true, Terms: terms, Prior: &energy.Prior{
		Centre: energy.Params{Speed: 1, Direction: 0.05, Attraction: 0.001, Group: 0.01, Collision: 0.01, Distance: 0.5, Smoothing: 0.01},
		Terms:  []energy.TermPrior{{Term: "keep_right", Weight: "strength", Centre: trueStrength}},
	}}
	split := data.Split{Train: simulate(world, 40, 1), Validation: simulate(world, 10, 2), Test: simulate(world, 10, 3)}

	settings := must(train.Preset("quick"))
	settings.Models = []string{"energy"}
	plain := must(models.Train(context.Background(), split, settings, train.Options{}))
	settings.Terms = terms
	extended := must(models.Train(context.Background(), split, settings, train.Options{}))

	fmt.Printf("strength: %.2f simulated, %.2f recovered\n", trueStrength, must(energy.Load(extended))[0].Terms[0].Centre)
	for _, model := range []string{"energy", "online"} { // the first keeps the learned strength, and the second refits it to each person
		without := must(eval.Score(must(models.New(model, plain, models.Options{})), split.Test, eval.Settings{}))
		with := must(eval.Score(must(models.New(model, extended, models.Options{Terms: terms})), split.Test, eval.Settings{}))
		fmt.Printf("held-out ADE of %s: %.4f m without the term, %.4f m with it\n", model, without.ADE, with.ADE)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
