package data

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/footfall/footfall/internal/testkit"
)

// line has one person walk 1 m/s along x at the given frames, which run at 25 a second.
func line(id string, frames ...int) (rows []Row) {
	for _, f := range frames {
		rows = append(rows, Row{float64(f), id, Vec{X: float64(f) / 25}})
	}
	return rows
}

func every(from, to, stride int) (frames []int) {
	for f := from; f <= to; f += stride {
		frames = append(frames, f)
	}
	return frames
}

func recordingOf(rows ...[]Row) *Recording {
	return testkit.Must(testkit.Must(NewTable("t", 25, slices.Concat(rows...))).Resample(StandardStep))
}

func windowsOf(r *Recording) int { return CountWindows([]*Recording{r}, 8, 12) }

func TestWindowsNeedTwentyPoints(t *testing.T) {
	r := recordingOf(line("short", every(0, 180, 10)...), line("long", every(0, 210, 10)...))
	testkit.Near(t, "windows", float64(windowsOf(r)), 3, 0)
	if past := r.Observe(7, 8).People[0].Past; cap(past) != len(past) {
		t.Error("the past can be resliced into the future")
	}
}

func TestAMissingFrameIsHistoryOnlyAfterwards(t *testing.T) {
	r := recordingOf(line("a", append(every(0, 90, 10), every(110, 300, 10)...)...))
	if len(r.Observe(10, 8).People) != 0 || len(r.Truth(7, 0, 12)) != 2 {
		t.Error("the missing frame counts as seen, or as truth")
	}
	testkit.Near(t, "the filled position", r.Observe(11, 8).People[0].Past[6].X, 4, 1e-9)
	testkit.Near(t, "windows", float64(windowsOf(r)), 1, 0)
}

func TestAnIDReusedMuchLaterStartsAfresh(t *testing.T) {
	r := recordingOf(line("a", append(every(0, 90, 10), every(1_000_000_003, 1_000_000_093, 10)...)...))
	if r.Frames() != 20 || len(r.Observe(10, 8).People[0].Past) != 1 || windowsOf(r) != 0 {
		t.Errorf("got %d frames and %d windows", r.Frames(), windowsOf(r))
	}
}

func TestAnyRateResamplesASteadyWalkExactly(t *testing.T) {
	for _, stride := range []int{1, 3, 4, 7, 25} {
		r := recordingOf(line("a", every(0, 600, stride)...))
		for w := range r.Windows(8, 12) {
			want := r.Time(int(w.Frame)) / 25
			testkit.Near(t, "the present", r.Observe(int(w.Frame), 8).People[0].Past.Last().X, want, 1e-9)
			testkit.Near(t, "the end", r.Truth(int(w.Frame), 0, 12).Last().X, want+4.8, 1e-9)
		}
		if windowsOf(r) < 8 {
			t.Errorf("rows %d frames apart give %d windows", stride, windowsOf(r))
		}
	}
}

func TestObservationsDoNotDependOnLaterRows(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		stride := rapid.SampledFrom([]int{1, 3, 10}).Draw(r, "stride")
		rows := line("clock", every(0, 300, stride)...)
		for id := range 3 {
			start := stride * rapid.IntRange(0, 9).Draw(r, "start")
			end := rapid.IntRange(100, 300).Draw(r, "end")
			for _, frame := range every(start, end, stride) {
				if rapid.IntRange(0, 7).Draw(r, "kept") > 0 {
					position := Vec{math.Sin(float64(frame * frame)), float64(id)}
					rows = append(rows, Row{float64(frame), fmt.Sprint(id), position})
				}
			}
		}
		frame := rapid.IntRange(9, 25).Draw(r, "frame")
		isLater := func(r Row) bool { return r.Time > float64(10*frame) }
		whole := recordingOf(rows)
		cut := recordingOf(slices.DeleteFunc(slices.Clone(rows), isLater))
		a := whole.Observe(frame, 8)
		b := cut.Observe(frame, 8)
		if !reflect.DeepEqual(a, b) {
			r.Fatalf("with the future: %v\nwithout: %v", a, b)
		}
		at := float64(10 * frame / stride * stride)
		a = testkit.Must(whole.Table.Observe(at, 0.4, 8))
		b = testkit.Must(cut.Table.Observe(at, 0.4, 8))
		if !reflect.DeepEqual(a, b) {
			r.Fatalf("with the future: %v\nwithout: %v", a, b)
		}
	})
}

func TestStreamCopesWithJitterHidingAndBadFrames(t *testing.T) {
	var s Stream
	var o Observation
	for frame := range 3000 {
		time := float64(frame)/30 + 0.01*math.Sin(float64(frame*frame))
		people := []Sighting{{fmt.Sprint("passer", frame/20), Vec{}}, {"a", Vec{X: time}}}
		if frame > 2950 && frame < 2990 {
			people = people[:1]
		}
		o = testkit.Must(s.Observe(time, people))
	}
	for i, p := range o.People[1].Past {
		testkit.Near(t, "a past position", p.X, o.Time-0.4*float64(7-i), sameTime)
	}
	if len(s.rows) > 6 || len(s.rows["a"]) > 100 {
		t.Errorf("it keeps %d people, and %d rows of one", len(s.rows), len(s.rows["a"]))
	}
	for want, people := range map[string][]Sighting{
		"twice":        {{ID: "a"}, {ID: "a"}},
		"not measured": {{"a", Vec{X: math.NaN()}}},
	} {
		_, err := s.Observe(200, people)
		testkit.WantError(t, err, want)
	}
	_, err := s.Observe(5, nil)
	testkit.WantError(t, err, "in order")
	testkit.Must(s.Observe(101, nil)) // the refused frames did not move the clock
}

func TestLimitsAreRefusedBeforeAllocating(t *testing.T) {
	o := Observation{Step: 0.4, People: slices.Repeat([]Person{{Past: Path{{}}}}, 10_000)}
	for _, r := range []Request{{Samples: MaxSamples + 1}, {Steps: MaxSteps + 1}, {Samples: MaxSamples}} {
		_, err := r.Resolve(o)
		testkit.WantError(t, err, "Request.")
	}
	_, err := testkit.Must(NewTable("t", 1e-6, line("a", 0, 1, 2))).Resample(0.01)
	testkit.WantError(t, err, "past the limit")
}

func TestSketchRecognisesAPartUnderOtherIDs(t *testing.T) {
	curve := func(id string, from, to int, y float64) (rows []Row) {
		for f := from; f < to; f++ {
			rows = append(rows, Row{float64(10 * (f - from)), id, Vec{float64(f) / 2, y + math.Sin(float64(f))}})
		}
		return rows
	}
	_, sketch := recordingOf(curve("a", 0, 3000, 0)).Fingerprint()
	if !recordingOf(curve("b", 1000, 1100, 0)).Overlaps(sketch) ||
		recordingOf(curve("a", 0, 3000, 0.01)).Overlaps(sketch) {
		t.Error("a part is not recognised, or other rows are")
	}
}

// BenchmarkLoad reads and resamples a file, and reports all the memory taken from the system.
func BenchmarkLoad(b *testing.B) {
	for _, rows := range []int{1e6, 1e7} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "tracks.txt")
			file := testkit.Must(os.Create(path))
			w := bufio.NewWriter(file)
			for i := range rows { // 50 people at a time, for 100 steps each
				testkit.Must(fmt.Fprintf(w, "%d\t%d\t%.4f\t%.4f\n",
					i/50*10, i/5000*50+i%50, 0.5*float64(i/50%100), 1.1*float64(i%50)))
			}
			testkit.Check(b, w.Flush())
			testkit.Check(b, file.Close())
			for b.Loop() {
				windowsOf(testkit.Must(testkit.Must(Read(path, Options{})).Resample(StandardStep)))
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}

func TestOnlyThePresentIsCarriedForward(t *testing.T) {
	var rows []Row
	for second, x := range []float64{0, 1.5, 3, 4.5, 6, 6, 6, 6} { // a row a second, of someone who stops at 6
		rows = append(rows, Row{float64(second), "a", Vec{X: x}})
	}
	table := testkit.Must(NewTable("t", 1, rows))
	for _, r := range testkit.Must(table.AtStep(0.4)).Rows() {
		testkit.Near(t, "a converted row", r.Position.X, min(1.5*r.Time/25, 6), 1e-9)
	}
	r := testkit.Must(table.Resample(0.4))
	testkit.Near(t, "the truth at 4.4 s", r.Truth(10, 0, 1)[0].X, 6, 1e-9)
	present := testkit.Must(table.Resample(0.7)).Observe(6, 8).People[0].Past.Last()
	testkit.Near(t, "the present at 4.2 s", present.X, 6.3, 1e-9)
	for i, p := range r.Observe(13, 8).People[0].Past { // at 5.2 s
		testkit.Near(t, "earlier history", p.X, min(1.5*0.4*float64(6+i), 6), 1e-9)
	}
}

func TestFilesAndStreamsEstimateTheSamePastFromEveryRow(t *testing.T) {
	const (
		noise  = 0.05
		frames = 300
	)
	var (
		rows   []Row
		stream Stream
		last   Observation
	)
	rng := rand.New(rand.NewPCG(1, 1))
	for frame := range frames + 1 { // at 30 Hz
		at := Vec{X: float64(frame)/30 + noise*rng.NormFloat64(), Y: noise * rng.NormFloat64()}
		rows = append(rows, Row{float64(frame), "a", at})
		last = testkit.Must(stream.Observe(float64(frame)/30, []Sighting{{"a", at}}))
	}
	table := testkit.Must(NewTable("t", 30, rows))
	for _, o := range []Observation{
		testkit.Must(table.Observe(frames, 0.4, 8)),
		testkit.Must(table.Resample(0.4)).Observe(25, 8),
	} {
		for i, p := range o.People[0].Past {
			testkit.Near(t, "the gap to the stream's point", p.Dist(last.People[0].Past[i]), 0, 1e-3)
			testkit.Near(t, "the gap to the truth", p.Dist(Vec{X: 10 - 0.4*float64(7-i)}), 0, noise)
		}
	}
	testkit.Near(t, "the estimated noise", table.noiseAt(frames), noise, 0.01)
	table.SensorNoise = 1e-4
	present := testkit.Must(table.Observe(frames, 0.4, 8)).People[0].Past.Last()
	testkit.Near(t, "the gap to the last row, when told of no noise", present.Dist(rows[frames].Position), 0, 0)
}

func TestACrowdDenserThanBodiesAllowIsRefused(t *testing.T) {
	o := Observation{Step: StandardStep}
	for i := range 2000 {
		o.People = append(o.People, Person{Past: Path{{X: float64(i % 50), Y: float64(i / 50)}}})
	}
	testkit.Must(Request{}.Resolve(o))
	for _, p := range o.People {
		p.Past[0] = p.Past[0].Scale(0.01)
	}
	_, err := Request{}.Resolve(o)
	testkit.WantError(t, err, "one square", "Options.Unit")
}

func TestAReversedRecordingKeepsPeopleTogether(t *testing.T) {
	forward := recordingOf(line("early", every(0, 100, 10)...), line("late", every(60, 300, 10)...))
	backward := forward.Reversed()
	for frame := range forward.Frames() {
		want := forward.Observe(frame, 1).People
		got := backward.Observe(forward.Frames()-1-frame, 1).People
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("frame %d has %v, and played backwards %v", frame, want, got)
		}
	}
}

func TestAnEstimatedPastHasTheLengthThatIsAskedFor(t *testing.T) {
	r := recordingOf(line("a", every(0, 300, 3)...)) // the rows do not lie on the steps
	for _, observed := range []int{1, 8, 2, 8} {
		past := r.Observe(20, observed).People[0].Past
		testkit.Near(t, "the points", float64(len(past)), float64(observed), 0)
	}
}

func TestSomeoneWhoJumpsIsInEachFrameOnce(t *testing.T) {
	// The row before the jump is recent enough to be carried forward to the step on which the new track starts.
	rows := line("a", every(0, 200, 1)...)
	for i := 100; i < len(rows); i++ {
		rows[i].Position.Y = 20
	}
	table := testkit.Must(NewTable("t", 25, rows))
	table.cutJumps(math.Inf(1))

	people := testkit.Must(table.Resample(StandardStep)).Observe(10, 8).People
	if len(people) != 1 || people[0].Past.Last().Y != 20 {
		t.Errorf("at the jump, the people are %v", people)
	}
}

func TestAStreamSmoothsByTheNoiseThatItIsTold(t *testing.T) {
	// smoothing returns how far the present lies from the last sighting, on average, for a sensor with 5 cm of noise.
	smoothing := func(toldNoise float64) (mean float64) {
		const frames = 90
		rng := rand.New(rand.NewPCG(1, 1))
		stream := Stream{SensorNoise: toldNoise}
		for frame := range frames {
			time := float64(frame) / 30
			at := Vec{X: time + 0.05*rng.NormFloat64(), Y: 0.05 * rng.NormFloat64()}
			o := testkit.Must(stream.Observe(time, []Sighting{{"a", at}}))
			mean += o.People[0].Past.Last().Dist(at) / frames
		}
		return mean
	}
	testkit.Near(t, "the smoothing, when told of no noise", smoothing(1e-4), 0, 1e-3)
	testkit.Near(t, "the smoothing, when told of the true noise", smoothing(0.05), 0.05, 0.02)
}
