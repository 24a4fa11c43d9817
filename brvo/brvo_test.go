package brvo

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

func sighting(time float64, at data.Vec) data.Observation {
	return data.Observation{Step: 0.4, Time: time, People: []data.Person{{ID: "a", Past: data.Path{at}}}}
}

func TestFilterSeesThroughNoiseAndGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	f := Filter{Settings: Settings{SensorNoise: 0.1}}
	velocity := data.Vec{X: 1, Y: -0.5}
	var first *ensemble
	for frame := range 80 {
		o := sighting(0.1*float64(frame), velocity.Scale(0.1*float64(frame)).Add(normal(rng, 0.1)))
		if frame >= 60 && frame < 72 {
			o.People = nil
		}
		testkit.Must(f.Predict(o, data.Request{}))
		if frame == 0 {
			first = f.people[0]
		}
	}
	if f.people[0] != first {
		t.Error("the hidden person lost their filter")
	}
	testkit.Near(t, "the preferred velocity's error", first.mean.preferred().Dist(velocity), 0, 0.2)
	testkit.Must(f.Predict(data.Observation{Step: 0.4, Time: 20}, data.Request{}))
	if len(f.people) != 0 {
		t.Error("someone long gone is still followed")
	}
}

// TestEMRecoversFromAWrongStart walks people, far apart, with exactly the first guess at Q.
func TestEMRecoversFromAWrongStart(t *testing.T) {
	const (
		people = 20
		frames = 60
	)
	for _, noise := range []float64{0.02, 0.1} {
		for _, start := range []float64{1. / 25, 1. / 5, 5, 25} { // five times in variance, and in standard deviation
			learned := func(noEM bool) float64 {
				rng := rand.New(rand.NewPCG(1, 1))
				f := Filter{
					Settings: Settings{SensorNoise: noise, NoEM: noEM},
					q:        modelError{logScale: math.Log(start)},
				}
				var walkers [people]sfm.State
				for frame := range frames {
					o := data.Observation{Step: 0.4, Time: 0.4 * float64(frame)}
					for i := range walkers {
						w := &walkers[i]
						w.Velocity = w.Velocity.Add(normal(rng, firstError.preferred().X))
						w.Position = w.Position.Add(normal(rng, firstError.position().X)).Add(w.Velocity.Scale(o.Step))
						seen := w.Position.Add(data.Vec{X: 100 * float64(i)}).Add(normal(rng, noise))
						o.People = append(o.People, data.Person{ID: strconv.Itoa(i), Past: data.Path{seen}})
					}
					testkit.Check(t, f.update(o, 1))
				}
				return f.q.scale()
			}
			got := learned(false)
			t.Logf("with %g m of noise, Q goes from %g to %.2f times the truth", noise, start, got)
			testkit.Near(t, "the logarithm of Q over the truth", math.Log(got), 0, math.Log(1.5))
			testkit.Near(t, "Q without EM", learned(true), start, 1e-9)
		}
	}
}

// Someone walks along x at 1 m/s, and is then hidden for 1.6 s, in which the filter has only its motion model.
func TestTheFilterKnowsThatWallsAndNeighboursAreInTheWay(t *testing.T) {
	const (
		lastSeen     = 10
		hiddenFrames = 4
	)
	ahead := data.Vec{X: 0.4*lastSeen + 1}
	believed := func(ground *data.Map, others ...data.Person) data.Vec {
		var f Filter
		var walker *ensemble
		for frame := range lastSeen + hiddenFrames + 1 {
			o := sighting(0.4*float64(frame), data.Vec{X: 0.4 * float64(frame)})
			if frame > lastSeen {
				o.People = nil
			}
			o.People = append(o.People, others...)
			o.Map = ground
			testkit.Check(t, f.update(o, 1))
			if frame == 0 {
				walker = f.people[0]
			}
		}
		return walker.mean.position()
	}
	free := believed(nil)
	testkit.Near(t, "x with nothing in the way", free.X, 0.4*(lastSeen+hiddenFrames), 0.05)

	wall := data.Segment{From: ahead.Add(data.Vec{Y: -5}), To: ahead.Add(data.Vec{Y: 5})}
	if x := believed(testkit.Must(data.NewWallMap([]data.Segment{wall}))).X; x > ahead.X {
		t.Errorf("they are believed to be at x = %.2f, beyond the wall at %.2f", x, ahead.X)
	}
	standing := data.Person{ID: "b", Past: data.Path{ahead.Add(data.Vec{Y: 0.05})}}
	if gap := believed(nil, standing).Dist(free); gap < 0.05 {
		t.Errorf("someone standing in their way moves the belief by only %.3f m", gap)
	}
}

func TestSamplesAfterTheFirstAreMembersOfTheEnsemble(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{ID: "a", Past: data.Path{{}, {X: 0.5}, {X: 1}}}}}
	samples := testkit.Must(Settings{}.Predict(o, data.Request{Samples: 41}))[0].Samples
	spread := 0.0
	for _, path := range samples[1:] {
		spread += path.Last().Dist(samples[0].Last()) / 40
	}
	if spread < 0.1 || spread > 1.5 {
		t.Errorf("they end %.2f m from the mean forecast", spread)
	}
}

func TestTheModelsErrorGrowsWithTimeAndNotWithFrames(t *testing.T) {
	const (
		seconds = 1.6
		members = 2000
	)
	for _, frames := range []int{1, 16} {
		e := &ensemble{members: make([]member, members), rng: rand.New(rand.NewPCG(1, 1))}
		for range frames {
			e.advance(seconds/float64(frames), 1, &scratch{})
		}
		variance := 0.0
		for _, m := range e.members {
			variance += m.preferred().X * m.preferred().X / members
		}
		want := firstError.preferred().X * math.Sqrt(seconds/data.StandardStep)
		testkit.Near(t, "the spread of the preferred velocity", math.Sqrt(variance), want, 0.1*want)
	}
}

func TestAFilterThatIsWoundBackForgetsTheFuture(t *testing.T) {
	var used, fresh Filter
	for frame := range 5 {
		testkit.Must(used.Predict(sighting(0.4*float64(frame), data.Vec{X: 0.5 * float64(frame)}), data.Request{}))
	}
	got := testkit.Must(used.Predict(sighting(0, data.Vec{}), data.Request{}))
	want := testkit.Must(fresh.Predict(sighting(0, data.Vec{}), data.Request{}))
	gap := got[0].Samples[0].Last().Dist(want[0].Samples[0].Last())
	testkit.Near(t, "the gap from a fresh filter's forecast", gap, 0, 1e-9)
}

func TestBeatsConstantVelocityUnderNoise(t *testing.T) {
	recordings := synthetic.Split(200, 1).Test
	scoring := eval.Settings{Noise: 0.1, Every: 2}
	filtered := testkit.Must(eval.Score(Settings{SensorNoise: 0.1}, recordings, scoring))
	plain := testkit.Must(eval.Score(eval.ConstantVelocity{}, recordings, scoring))
	if filtered.ADE > 0.7*plain.ADE {
		t.Errorf("ADE is %g, and constant velocity's %g", filtered.ADE, plain.ADE)
	}
}

// BenchmarkFrame is one update and forecast of 20 people with 1,000 members each.
func BenchmarkFrame(b *testing.B) {
	scene := synthetic.Scene(20, 1)
	var f *Filter
	for frame := 0; b.Loop(); frame++ {
		if frame%8 == 0 { // start again before the crowd scatters; the first sighting is not timed
			b.StopTimer()
			f = &Filter{Settings: Settings{Members: 1000}}
			testkit.Must(f.Predict(at(scene, 0), data.Request{}))
			frame++
			b.StartTimer()
		}
		testkit.Must(f.Predict(at(scene, frame%8), data.Request{}))
	}
}

func at(scene data.Observation, frame int) data.Observation {
	o := data.Observation{Step: scene.Step, Time: scene.Step * float64(frame)}
	for _, p := range scene.People {
		o.People = append(o.People, data.Person{ID: p.ID, Past: p.Past[:frame+1]})
	}
	return o
}
