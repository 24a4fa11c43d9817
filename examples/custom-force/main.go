// Command custom-force adds a force to NSP, with which people keep to the right. It simulates
// a crowd that feels the force, learns its strength back from the tracks, and scores the result.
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

// keepRight pushes a walker to the right of the line on which they approach a neighbour, the more the nearer they are.
func keepRight(strength float64) nsp.Force {
	build := func(in nsp.ForceInputs) (*G.Node, error) {
		turnRight := G.NewConstant(tensor.New(tensor.WithShape(2, 2), tensor.WithBacking([]float64{0, -1, 1, 0})))
		sideways := must(G.Mul(must(G.Sub(in.Velocity, in.OtherVelocity)), turnRight))  // [pairs, 2]
		nearness := must(G.Exp(must(G.Neg(must(G.Sum(must(G.Square(in.Offset)), 1)))))) // [pairs]
		return G.Mul(in.Weights[0], must(G.BroadcastHadamardProd(sideways, nearness, nil, []byte{1})))
	}
	return nsp.Force{Name: "keep_right", PerPair: true, Weights: []nsp.Weight{{Name: "strength", Start: strength}}, Build: build}
}

// simulate has parties of six meet in a corridor. They come in straight, and then a model moves them.
func simulate(mover *nsp.Model, meetings int, seed uint64) []*data.Recording {
	rng := rand.New(rand.NewPCG(seed, 0))
	var rows []data.Row
	for meeting := range meetings {
		seen := data.Observation{Step: data.StandardStep}
		for i := range 6 {
			way := float64(1 - 2*(i%2)) // east or west
			start := data.Vec{X: -way * (5 + 3*rng.Float64()), Y: 3 * rng.Float64()}
			stride := data.Vec{X: way * (0.4 + 0.2*rng.Float64())}
			person := data.Person{ID: fmt.Sprint(meeting, "-", i)}
			for t := range data.StandardObserved {
				person.Past = append(person.Past, start.Add(stride.Scale(float64(t))))
			}
			seen.People = append(seen.People, person)
		}
		for i, future := range must(mover.Predict(seen, data.Request{})) {
			for t, at := range append(seen.People[i].Past, future.Samples[0]...) {
				measured := at.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(0.001))
				rows = append(rows, data.Row{Time: float64(30*meeting + t), ID: seen.People[i].ID, Position: measured})
			}
		}
	}
	return []*data.Recording{must(must(data.NewTable("corridor", 1/data.StandardStep, rows)).Resample(data.StandardStep))}
}

func main() {
	const trueStrength = 1.5 // 1/s
	builtin := must(models.Open("builtin"))
	world := must(must(nsp.Load(builtin)).With(1, keepRight(trueStrength)))
	split := data.Split{Train: simulate(world, 100, 1), Validation: simulate(world, 25, 2), Test: simulate(world, 50, 3)}

	settings := must(train.Preset("quick"))
	settings.Models = []string{"nsp"}
	settings.Forces = []nsp.Force{keepRight(0)}
	settings.Stages = []string{"force.keep_right"} // the rest stays as it is in the built-in checkpoint
	trained := must(models.Train(context.Background(), split, settings, train.Options{Init: builtin}))

	strength, _ := trained.Tensor("force.keep_right.strength")
	options := models.Options{Forces: settings.Forces}
	without := must(eval.Score(must(models.New("nsp", builtin, options)), split.Test, eval.Settings{}))
	with := must(eval.Score(must(models.New("nsp", trained, options)), split.Test, eval.Settings{}))
	fmt.Printf("strength: %.2f simulated, %.2f recovered\n", trueStrength, strength.Values[0])
	fmt.Printf("held-out ADE: %.4f m without the force, %.4f m with it\n", without.ADE, with.ADE)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
