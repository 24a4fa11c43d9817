package train

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy/maxent"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
)

func TestValidationRowsOnlyJudgeAndTestRowsPlayNoPart(t *testing.T) {
	other := synthetic.Split(40, 2)
	for _, model := range []string{"nsp", "energy", maxent.Name} {
		s := tiny()
		s.Models = []string{model}
		s.Plan = nsp.Plan{SamplerSteps: 8, Batch: 32, Rate: 0.01}
		// firstReview is taken before validation has had any say in the weights.
		run := func(split data.Split) (firstReview checkpoints.Point, file []byte) {
			out := filepath.Join(t.TempDir(), "model")
			c := testkit.Must(Run(t.Context(), split, s, Options{Out: out}))
			return c.Curve[0], testkit.Must(os.ReadFile(out))
		}
		usual, usualFile := run(crowd)
		revalidated, _ := run(data.Split{Train: crowd.Train, Validation: other.Validation})
		if revalidated.Loss != usual.Loss || revalidated.Validation == usual.Validation {
			t.Errorf("%s: other validation rows turn %+v into %+v", model, usual, revalidated)
		}
		_, retestedFile := run(data.Split{Train: crowd.Train, Validation: crowd.Validation, Test: other.Test})
		if !bytes.Equal(usualFile, retestedFile) {
			t.Errorf("%s: the checkpoint depends on the test rows", model)
		}
	}
}

// A short training must learn most of what a full one does. The limits lie about 6% above what it scores.
func TestAShortTrainingIsAccurateOnRealWalkers(t *testing.T) {
	dataset := testkit.Must(data.Open(testkit.RealData(t, "eth-ucy"), data.Options{}))
	split := testkit.Must(dataset.Learning("zara1", data.StandardStep))
	s := testkit.Must(Preset("quick"))
	s.Models = []string{nsp.Name}
	s.Plan = nsp.Plan{SamplerSteps: 400, GoalSteps: 20, Batch: 128, Rate: s.Plan.Rate}
	model := testkit.Must(nsp.Load(testkit.Must(Run(t.Context(), split, s, Options{}))))
	for _, c := range []struct {
		samples int
		mostADE float64 // m
	}{{1, 0.46}, {20, 0.195}} {
		result := testkit.Must(eval.Score(model, split.Validation, eval.Settings{Samples: c.samples, Every: 8}))
		if result.ADE > c.mostADE {
			t.Errorf("with %d samples the ADE is %.3f m, above %g m", c.samples, result.ADE, c.mostADE)
		}
	}
}
