package models

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/footfall/footfall/brvo"
	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models/internal/region"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func TestOptionsReachTheirModels(t *testing.T) {
	c := builtin()
	build := func(name string, o Options) eval.Predictor { return testkit.Must(New(name, c, o)) }
	for name, variant := range map[string]nsp.Variant{"nsp": nsp.Waypoints, "sfm": nsp.Constant} {
		for _, o := range []Options{{CVAE: true, NoGuard: true}, {NoCVAE: true, NoGuard: true}} {
			o.Variant = nsp.Waypoints
			got := build(name, o).(nsp.Predictor)
			got.Model = nil
			wantEqual(t, name, got, nsp.Predictor{Variant: variant, CVAE: o.CVAE, NoCVAE: o.NoCVAE, NoGuard: true})
		}
	}

	o := Options{Salps: 3, Rounds: 2, Solver: energy.Swarm, Collision: energy.Anticipatory}
	cold := energy.Predictor{Salps: 3, Rounds: 2, Solver: energy.Swarm, Collision: energy.Anticipatory}
	wantEqual(t, "online-cold", build("online-cold", o).(energy.Predictor), cold)
	o = Options{Members: 11, SensorNoise: 0.3, NoEM: true}
	wantEqual(t, "brvo", build("brvo", o).(brvo.Settings), brvo.Settings{Members: 11, SensorNoise: 0.3, NoEM: true})

	fixed := build("energy", Options{})
	wantEqual(t, "online without its fit and routes", build("online", Options{NoFit: true, NoGoalPrior: true}), fixed)
	online := build("online", Options{}).(energy.Predictor)
	if !fixed.(energy.Predictor).Fixed || online.Fixed || online.Guide.(nsp.Predictor).Variant != nsp.Waypoints {
		t.Error("only online should fit people, and it should follow the bare routes")
	}
}

func TestFittedParametersReachTheirModelsThroughAnExport(t *testing.T) {
	helbing := sfm.DefaultHelbing()
	helbing.Tau = 0.77
	c := &checkpoints.Checkpoint{Metadata: checkpoints.Metadata{StepSeconds: 0.2}}
	testkit.Check(t, checkpoints.SetSettings(c, sfm.HelbingName, helbing))
	testkit.Check(t, checkpoints.SetSettings(c, orca.Name, orca.Params{Radius: 0.33}))
	var text bytes.Buffer
	testkit.Check(t, WriteParameters(&text, c))
	c = testkit.Must(Open(testkit.Write(t, t.TempDir(), "p.json", text.String())))

	wantEqual(t, "the step", c.StepSeconds, 0.2)
	wantEqual(t, "helbing", testkit.Must(New("helbing", c, Options{})).(sfm.Helbing), helbing)
	wantEqual(t, "orca", testkit.Must(New("orca", c, Options{})).(orca.Params), orca.Params{Radius: 0.33})
}

func TestARetimedCheckpointKeepsOnlyWhatHoldsAtItsNewWindow(t *testing.T) {
	c, dropped, err := Retime(builtin(), 0.2, 20)
	testkit.Check(t, err)
	got := testkit.Must(testkit.Must(Lookup("nsp")).Window(c, Window{Observed: 5}))
	wantEqual(t, "the window", got, Window{Step: 0.2, Observed: 5, Horizon: 20})
	wantEqual(t, "the network's step", testkit.Must(nsp.Load(c)).Config().Step, 0.2)
	if c.Has(energy.Name) || !slices.Contains(dropped, region.Name) || Calibrated(builtin(), 0.2) {
		t.Errorf("only %v are dropped, or regions are calibrated at any step", dropped)
	}
}

func TestLiveOptionsReachTheStreamAndTheLinker(t *testing.T) {
	o := LiveOptions{Model: "cv", Gate: 0.7, MaxAge: 0.9, Window: Window{Observed: 3}}
	o.SensorNoise = 0.2
	live := testkit.Must(NewLive(o))
	got := []float64{live.linker.Gate, live.linker.MaxAge, live.stream.SensorNoise, float64(live.stream.Observed)}
	wantEqual(t, "the gate, age, noise and points", got, []float64{0.7, 0.9, 0.2, 3})
}

func TestTheNetworkOrTheMemoryCanBeLeftOutAndWhatIsLearnedIsSaved(t *testing.T) {
	for _, o := range []LiveOptions{{NoNetwork: true}, {NoMemory: true}} {
		o.Coverage = 0.9
		live := testkit.Must(NewLive(o))
		scoreLive(live, synthetic.Record(corner.Frames(0, 1, 1)))
		c := testkit.Must(live.Checkpoint())
		_, hasReplay := c.Tensor("site.replay")
		_, hasMemory := c.Tensor("site.memory")
		wantEqual(t, "the levels that learned", []bool{hasReplay, hasMemory}, []bool{!o.NoNetwork, !o.NoMemory})

		saved, _ := c.Tensor("regions.scores")
		before, _ := builtin().Tensor("regions.scores")
		wantEqual(t, "whether the regions are as they were", slices.Equal(saved.Values, before.Values), false)
	}
}

func TestRegionsLieAroundTheBestForecastWithTheStoredCalibration(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{ID: "a", Past: data.Path{{X: 2}}}}}
	p := testkit.Must(New("nsp", nil, Options{}))
	stored := newCalibration(testkit.Must(goalSampler(builtin())))
	testkit.Check(t, stored.Load(builtin()))
	want := testkit.Must(stored.Around(o, testkit.Must(p.Predict(o, data.Request{Seed: 1})), 0.7))

	wrapped := testkit.Must(WithRegions(p, nil, 0.4, 0.7))
	wantEqual(t, "WithRegions", testkit.Must(wrapped.Regions(o, data.Request{Samples: 5, Seed: 1})), want)
	live := testkit.Must(NewLive(LiveOptions{Model: "nsp", Coverage: 0.7, Samples: 5}))
	wantEqual(t, "Live", testkit.Must(live.Predict(alone(0, data.Vec{X: 2}))).People[0].Regions, want[0])
}

func TestAfterAResetTheSameFramesGetTheSameAnswers(t *testing.T) {
	for _, name := range []string{"online", "brvo"} {
		live := testkit.Must(NewLive(LiveOptions{Model: name, Options: Options{SensorNoise: 0.01}}))
		first := walkEast(live, 0, 10)
		walkEast(live, 11, 15)
		live.Reset()
		wantEqual(t, name, walkEast(live, 0, 10), first)
	}
}
