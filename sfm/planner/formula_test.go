package planner

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestOperatorsOnASmallTrace(t *testing.T) {
	var trace []moment // one a second
	for i, c := range []float64{3, 2, 0, 2, 3} {
		trace = append(trace, moment{clearance: c, distance: float64(4 - i)})
	}
	for text, want := range map[string]bool{
		"clearance > 3":      false,
		"clearance >= 3":     true,
		"clearance < 3":      false,
		"not clearance <= 3": false,

		"X clearance < 3":    true,
		"X[2] clearance < 1": true,
		"X[3] clearance < 1": false,
		"X X clearance < 1":  true,

		"F[1] clearance < 1": false,
		"F[2] clearance < 1": true,
		"F<=4 distance < 1":  true,

		"G[1] clearance > 1": true,
		"G[2] clearance > 1": false,
		"G[0] clearance > 2": true,

		"clearance > 1 U[4] distance < 3": true,
		"clearance > 1 U[4] distance < 2": false,
		"clearance > 1 U[1] distance < 3": false,

		"F[3] G[1] (clearance > 1 and distance < 2)": true,
		"G[3] F[1] clearance > 1":                    true,
		"G[3] F[1] clearance > 2":                    false,

		"true or true and false":   true,
		"(true or true) and false": false,
		"! false && true":          true,
	} {
		if got := testkit.Must(ParseFormula(text)).holds(trace, 1); got != want {
			t.Errorf("%s is %v", text, got)
		}
	}
}

func TestBadFormulasSayWhereAndWhy(t *testing.T) {
	for text, want := range map[string]string{
		"": "character 1: expected clearance",
		"G[3] speed > 1": `character 6: expected clearance, distance, progress, spread, ` +
			`not, X, F, G or (, found "speed"`,
		"F spread < 1":              "character 3: expected a bound",
		"(spread < 1":               "character 12: expected ), found the end",
		"spread = 1":                "character 8: expected <",
		"spread < NaN":              "character 10: expected a number",
		"G[1000] true":              "0 to 60 seconds",
		"true true":                 "character 6: expected and",
		strings.Repeat("(", 100):    "limit of 32 levels",
		strings.Repeat("not ", 2e3): "limit of 4096 bytes",
	} {
		_, err := ParseFormula(text)
		testkit.WantError(t, err, want)
	}
}

func FuzzParseFormula(f *testing.F) {
	for _, text := range DefaultConstraints() {
		f.Add(testkit.Must(ParseFormula(text)).String())
	}
	f.Add("¬(spread ≤ 1 U<=2 X true) || false")
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := ParseFormula(text)
		if err != nil {
			return
		}
		trace := make([]moment, formula.root.reach(1)+1)
		negated, err := ParseFormula("not (" + text + ")")
		if err == nil && negated.holds(trace, 1) == formula.holds(trace, 1) {
			t.Errorf("%q equals its negation", text)
		}
	})
}

func TestErrorRatesAgainstKnownProbabilities(t *testing.T) {
	const (
		trials  = 2000
		epsilon = 0.1
		delta   = 0.05
	)
	rng := rand.New(rand.NewPCG(1, 1))
	runs := okamotoRuns(epsilon, delta)
	testkit.Near(t, "Okamoto's runs", runs, 185, 0)
	var missed, wronglyMet, wronglyNotMet float64
	for range trials {
		estimate := 0.0
		for range int(runs) {
			estimate += float64(rng.IntN(2)) / runs
		}
		if estimate < 0.5-epsilon || estimate > 0.5+epsilon {
			missed++
		}
		if v, _ := wald(func(int) bool { return rng.Float64() < 0.75 }, 0.8, 0.05, delta, 1e5); v != NotMet {
			wronglyMet++
		}
		if v, _ := wald(func(int) bool { return rng.Float64() < 0.85 }, 0.8, 0.05, delta, 1e5); v != Met {
			wronglyNotMet++
		}
	}
	testkit.Near(t, "Okamoto's error rate", missed/trials, 0, delta)
	testkit.Near(t, "Wald's first error rate", wronglyMet/trials, delta, 0.02)
	testkit.Near(t, "Wald's second error rate", wronglyNotMet/trials, delta, 0.02)
}
