package train_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Train, save, load and predict.
func Example() {
	folder := must(os.MkdirTemp("", "footfall"))
	defer func() { must(0, os.RemoveAll(folder)) }()
	tracks := filepath.Join(folder, "tracks.txt")
	out := filepath.Join(folder, "model.safetensors")
	text := ""
	for i := range 30 * 25 { // 30 people walk east along gentle curves: frame id x y
		id := i / 25
		step := i % 25
		text += fmt.Sprintln(10*(3*id+step), id, 0.5*float64(step), float64(id%5)+math.Sin(float64(id+step)/9))
	}
	must(0, os.WriteFile(tracks, []byte(text), 0o644))

	settings := must(train.Preset("quick"))
	settings.Models = []string{"nsp"}
	settings.Stages = []string{"sampler"}
	settings.Plan.SamplerSteps = 50 // kept brief
	split := must(must(data.Open(tracks, data.Options{})).Learning("", settings.Model.Step))
	must(train.Run(context.Background(), split, settings, train.Options{Out: out}))

	model := must(nsp.Load(must(checkpoints.Load(out))))
	seen := must(must(data.Read(tracks, data.Options{})).Observe(100, model.Config().Step, model.Config().Observed))
	forecast := must(model.Predict(seen, data.Request{}))
	person := seen.People[0]
	end := forecast[0].Samples[0].Last()
	fmt.Printf("person %s walks from x = %.0f to %.0f m\n", person.ID, person.Past.Last().X, end.X)
	// Output: person 0 walks from x = 5 to 11 m
}
