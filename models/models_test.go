package models

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
	"github.com/footfall/footfall/train"
)

func builtin() *checkpoints.Checkpoint { return testkit.Must(checkpoints.Builtin()) }

// eachModel runs a test on every model, and on the options that take other code.
func eachModel(t *testing.T, test func(t *testing.T, p eval.Predictor)) {
	for _, m := range All() {
		t.Run(m.Name, func(t *testing.T) { test(t, testkit.Must(New(m.Name, nil, Options{}))) })
	}
	t.Run("cvae", func(t *testing.T) { test(t, testkit.Must(New("nsp", nil, Options{CVAE: true}))) })
	t.Run("paper", func(t *testing.T) {
		kMeans := func(o data.Observation) []int { return sfm.ClusterGroups(o, sfm.Cohesion) }
		options := Options{Collision: energy.Anticipatory, Salps: 3, Rounds: 2, Group: kMeans}
		test(t, testkit.Must(New("online-cold", nil, options)))
	})
}

func TestTheCatalogueTellsTheTruth(t *testing.T) {
	otherStep := synthetic.Scene(2, 1)
	otherStep.Step = 0.1
	for _, m := range All() {
		p := testkit.Must(New(m.Name, nil, Options{}))
		_, takesGoals := p.(eval.GoalPredictor)
		_, hasForces := p.(nsp.Predictor)
		if takesGoals != m.TakesGoals || hasForces != m.HasForces || m.Summary == "" {
			t.Errorf("%s is a %T, and its entry is %+v", m.Name, p, m)
		}
		_, refusal := p.Predict(otherStep, data.Request{})
		_, wrongWindow := m.Window(builtin(), Window{Step: otherStep.Step})
		if trained := m.Uses(builtin()); (refusal != nil) != trained || (wrongWindow != nil) != trained {
			t.Errorf("at another step, %s says %v and its window %v", m.Name, refusal, wrongWindow)
		}
	}
	_, err := New("npS", nil, Options{})
	testkit.WantError(t, err, `"npS"`, "nsp, online")
	_, err = Train(t.Context(), data.Split{}, train.Settings{Models: []string{"cv"}}, train.Options{})
	testkit.WantError(t, err, "cv has nothing to train")
}

func TestPredictorsWithMemoryCanBeScored(t *testing.T) {
	recordings := synthetic.Split(40, 1).Train
	for _, m := range All() {
		if m.follow == nil {
			continue
		}
		p := m.follow(testkit.Must(New(m.Name, nil, Options{Salps: 2, Rounds: 1, Members: 10})))
		first := testkit.Must(eval.Score(p, recordings, eval.Settings{}))
		second := testkit.Must(eval.Score(p, recordings, eval.Settings{}))
		testkit.Near(t, m.Name+"'s second score", second.ADE, first.ADE, 0)
	}
}

func TestNoModelSeesTheFuture(t *testing.T) {
	const now = 600
	rows := synthetic.Crowd("crowd", 40, 1).Rows()
	changed := slices.Clone(rows)
	cut := slices.DeleteFunc(slices.Clone(rows), func(r data.Row) bool { return r.Time > now })
	for i := len(cut); i < len(changed); i++ {
		changed[i].Position = changed[i].Position.Left()
	}
	eachModel(t, func(t *testing.T, p eval.Predictor) {
		var want data.Forecast
		for _, version := range [][]data.Row{rows, changed, cut} {
			table := testkit.Must(data.NewTable("crowd", 25, version))
			table.Map = synthetic.Square()
			direct := testkit.Must(table.Observe(now, 0.4, 8))
			resampled := testkit.Must(table.Resample(0.4)).Observe(now/10, 8)
			for _, o := range []data.Observation{direct, resampled} {
				got := testkit.Must(p.Predict(o, data.Request{Samples: 3}))
				if want == nil {
					want = got
				}
				if len(got) < 3 || !reflect.DeepEqual(got, want) {
					t.Fatalf("the forecast of %d people changed", len(got))
				}
			}
		}
	})
}

func TestAwkwardScenesGiveFiniteForecastsNearby(t *testing.T) {
	walk := data.Path{{X: 2}, {X: 2.5}, {X: 3}, {X: 3.5}}
	stand := slices.Repeat(data.Path{{X: 9, Y: 8}}, 8)
	eachModel(t, func(t *testing.T, p eval.Predictor) {
		for name, pasts := range map[string][]data.Path{
			"nobody":                  nil,
			"alone":                   {walk},
			"one point":               {walk[:1]},
			"two points":              {walk[:2]},
			"standing on an obstacle": {stand},
			"two on one spot":         {stand, stand},
			"two on one path":         {walk, walk},
			"a heap":                  slices.Repeat([]data.Path{walk[:3]}, 60),
			"UTM":                     {{{X: 5e5, Y: 5e6}, {X: 5e5, Y: 5e6 + 0.5}, {X: 5e5, Y: 5e6 + 1}}},
		} {
			o := data.Observation{Step: 0.4, Map: synthetic.Square()}
			for i, past := range pasts {
				o.People = append(o.People, data.Person{ID: strings.Repeat("a", i+1), Past: past})
			}
			for i, own := range testkit.Must(p.Predict(o, data.Request{Samples: 2})) {
				for _, path := range own.Samples {
					if !(path.Last().Dist(pasts[i].Last()) < 30) {
						t.Fatalf("%s: the forecast ends at %v", name, path.Last())
					}
				}
			}
		}
		unmeasured := data.Observation{Step: 0.4, People: []data.Person{{Past: data.Path{{X: math.NaN()}}}}}
		_, err := p.Predict(unmeasured, data.Request{})
		testkit.WantError(t, err, "NaN")
	})
}

func TestAReloadedCheckpointPredictsIdentically(t *testing.T) {
	settings := testkit.Must(train.Preset("quick"))
	settings.Plan.SamplerSteps = 10
	settings.Plan.Batch = 32
	settings.Stages = []string{"sampler"}
	settings.EnergyWindows = 20
	settings.MaxEntSteps = 2
	settings.Models = []string{"nsp", "energy", "maxent"}
	path := filepath.Join(t.TempDir(), "c")
	o := synthetic.Scene(6, 1)
	trained := testkit.Must(Train(t.Context(), synthetic.Split(40, 1), settings, train.Options{Out: path}))
	loaded := testkit.Must(Open(path))
	for _, m := range All() {
		want := testkit.Must(testkit.Must(New(m.Name, trained, Options{})).Predict(o, data.Request{Samples: 2}))
		got := testkit.Must(testkit.Must(New(m.Name, loaded, Options{})).Predict(o, data.Request{Samples: 2}))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s predicts differently", m.Name)
		}
	}
}

func TestExportedParametersComeBackEditedOrNot(t *testing.T) {
	source := testkit.Must(Open(""))
	o := synthetic.Scene(6, 1)
	reopen := func(edit func(*parameters)) (*checkpoints.Checkpoint, error) {
		var text bytes.Buffer
		var p parameters
		testkit.Check(t, WriteParameters(&text, source))
		testkit.Check(t, json.Unmarshal(text.Bytes(), &p))
		edit(&p)
		return Open(testkit.Write(t, t.TempDir(), "p.json", "\ufeff"+string(testkit.Must(json.Marshal(p)))))
	}
	forecast := func(c *checkpoints.Checkpoint) data.Forecast {
		return testkit.Must(testkit.Must(New("online", c, Options{NoGoalPrior: true})).Predict(o, data.Request{}))
	}
	same := testkit.Must(reopen(func(*parameters) {}))
	if !reflect.DeepEqual(forecast(same), forecast(source)) || !reflect.DeepEqual(same.Data, source.Data) {
		t.Error("the exported prior predicts differently, or has lost its origin")
	}
	edited := testkit.Must(reopen(func(p *parameters) { p.Energy[0].Centre.Collision = 1.5 }))
	if reflect.DeepEqual(forecast(edited), forecast(source)) {
		t.Error("the edit has no effect")
	}
	_, err := reopen(func(p *parameters) { p.Energy[0].Centre.Distance = -1 })
	testkit.WantError(t, err, "p.json", "distance", "between")
	_, err = Open(testkit.Write(t, t.TempDir(), "p.json", "{\n\"enrgy\": []}"))
	testkit.WantError(t, err, "p.json:2:", "enrgy")
}

func TestBuiltInCheckpointIsSmallFinishedAndMayBeShared(t *testing.T) {
	shareable := strings.Fields(`biwi_eth biwi_hotel students001 students003
		crowds_zara01 crowds_zara02 crowds_zara03 uni_examples
		Topview_2D Topview_2E bot-360-075-075 uo-100-180-180 simulated`)
	c := testkit.Must(Open(""))
	content := testkit.Must(os.ReadFile("../checkpoints/builtin.safetensors"))
	if len(content) > 3e6 || c.Resume != nil || len(c.Data) == 0 || !Calibrated(c, data.StandardStep) {
		t.Errorf("it has %d bytes and %d sources, or is unfinished or has no regions", len(content), len(c.Data))
	}
	for _, source := range c.Data {
		if !slices.Contains(shareable, source.Name) {
			t.Errorf("it has seen %s, whose terms are not known to allow that", source.Name)
		}
	}
}

// FuzzSettings puts any settings in a sound checkpoint: each model must refuse them or give a forecast.
func FuzzSettings(f *testing.F) {
	content := testkit.Must(os.ReadFile("../cmd/footfall/testdata/format1.safetensors"))
	for i, m := range testkit.Must(checkpoints.Decode(content)).Models {
		f.Add(uint8(i), []byte(m.Settings))
	}
	o := synthetic.Scene(3, 1)
	f.Fuzz(func(t *testing.T, which uint8, settings []byte) {
		c := testkit.Must(checkpoints.Decode(content))
		m := &c.Models[int(which)%len(c.Models)]
		m.Settings = settings
		if p, err := New(m.Name, c, Options{}); err == nil {
			forecast, err := p.Predict(o, data.Request{})
			if err == nil && math.IsNaN(forecast[0].Samples[0].Last().Len()) {
				t.Error("the forecast is NaN")
			}
		}
	})
}
