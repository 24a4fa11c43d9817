package region

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// walkerAt is someone at a time, who passes the origin at time 0 and keeps a velocity.
func walkerAt(time float64, velocity vec) data.Observation {
	var past data.Path
	for ago := 7.0; ago >= 0; ago-- {
		past = append(past, velocity.Scale(time-0.4*ago))
	}
	return data.Observation{Time: time, Step: 0.4, People: []data.Person{{Past: past}}}
}

func sketchOf(c *Calibration, o data.Observation) *sketch {
	return testkit.Must(c.sketches(o, testkit.Must(guess(o, data.Request{}))))[0]
}

func TestTheFeaturesOfSomeoneWhoHasJustSpedUp(t *testing.T) {
	heading := data.Heading(2)
	fork := func(data.Observation, int) (data.Forecast, error) {
		ends := []data.Path{{{}}, {heading.Left().Scale(5)}}
		return data.Forecast{{Samples: ends, Weights: []float64{0.9, 0.1}}}, nil
	}
	o := walkerAt(9, heading)
	past := o.People[0].Past[2:]
	past[5] = past[4].Add(heading.Scale(2 * 0.4)) // four steps at 1 m/s, and one at 2 m/s
	o.People[0].Past = past

	got := sketchOf(New(0.4, 8, 12, fork), o)
	testkit.Near(t, "their group", float64(got.group), newcomer, 0)
	for column, want := range (features{
		constant:       1,
		roughness:      math.Log((1.0/4 + 0.02) / 0.15),
		change:         math.Log((1.5 - 1.2 + 0.05) / 0.2),
		speedingUp:     2 - 1.25,
		spreadAlong:    math.Log(0.1 / 0.8),
		spreadAcross:   math.Log((5*math.Sqrt(0.9*0.1) + 0.1) / 0.8),
		shortPast:      2.0 / 8,
		firstSpeed + 3: 0.3, // 1.25 m/s lies between the knots at 0.9 and 1.4
		firstSpeed + 4: 0.7,
	}) {
		testkit.Near(t, "a feature", got.features[column], want, 1e-6)
	}
}

func TestATruthsScoreIsTheFactorThatPutsItOnTheEdge(t *testing.T) {
	c := New(0.4, 8, 12, nil)
	c.shapes[standing][5] = shape{constant: {X: math.Log(8), Y: math.Log(2)}}
	s := sketchOf(c, walkerAt(3, data.Heading(1).Scale(0.2)))
	f := c.factorsFor(0.9)
	f[standing][5] = 3
	r := s.regions(f)[5]
	for angle := range 6 {
		testkit.Near(t, "the score", s.score(5, r.At(data.Heading(float64(angle)))), 3, 1e-9)
	}

	// The radius is drawn from 4 m towards the usual one after 2.4 s, by a weighted geometric mean.
	radius := math.Pow(4, sizePower) * math.Pow(usualDrift*2.4, 1-sizePower)
	testkit.Near(t, "the long semi-axis", r.Along, 3*2*radius, 1e-9)
}

func TestQuantilesOfEvenlySpreadScoresOutlastFading(t *testing.T) {
	var s scores
	for i := range 1000 {
		s.add((float64(i) + 0.5) / 100)
	}
	s.fadeTo(300)
	s.fadeTo(600)
	testkit.Near(t, "the truths left", s.total(), 300, 1e-9)
	for _, share := range []float64{0.2, 0.5, 0.9} {
		testkit.Near(t, "a quantile", s.quantile(share), 10*share, 0.03)
	}
}

func TestTrainingRowsSetTheShapesAndValidationRowsTheScores(t *testing.T) {
	rows := []*data.Recording{synthetic.Record(wanderers(0, 2, 0.04, rand.New(rand.NewPCG(1, 1))))}
	rough := New(0.4, 8, 2, nil)
	for _, split := range []data.Split{{Train: rows}, {Validation: rows}} {
		c := New(0.4, 8, 2, nil)
		testkit.Check(t, c.Fit(t.Context(), guess, split, 1))
		for group := range groupCount {
			shaped := !reflect.DeepEqual(c.shapes[group], rough.shapes[group])
			scored := !reflect.DeepEqual(c.scores[group], rough.scores[group])
			if shaped != (split.Train != nil) || scored == shaped || c.scores[group][1].total() > 301 {
				t.Errorf("group %d is shaped: %v, and scored: %v", group, shaped, scored)
			}
		}
	}
}
