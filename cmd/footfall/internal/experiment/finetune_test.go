package experiment

import (
	"regexp"
	"strings"
	"testing"

	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func TestTheVerdictFollowsTheScores(t *testing.T) {
	rows := synthetic.Split(200, 1).Test
	withNoise := func(metres float64) eval.Result {
		return testkit.Must(eval.Score(eval.ConstantVelocity{}, rows, eval.Settings{Noise: metres}))
	}
	good := withNoise(0)
	middling := withNoise(0.1)
	bad := withNoise(0.3)
	for want, c := range map[string]change{
		"helped.*beats":           {"nsp", bad, good},
		"hurt.*worse than":        {"nsp", good, bad},
		"no difference.*is level": {"nsp", middling, middling},
	} {
		if got := verdictOn(c, middling); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%q should match %q", got, want)
		}
	}
	middling.People = 2
	if got := verdictOn(change{"nsp", bad, good}, middling); !strings.Contains(got, "Too few") {
		t.Errorf("with two people, the verdict is %q", got)
	}
}
