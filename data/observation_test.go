package data

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func wantPoints(t *testing.T, what string, got Path, want ...Vec) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b Vec) bool { return a.Dist(b) < 1e-6 }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestAPathsVelocitiesLookBackAndItsErrorsAreDistances(t *testing.T) {
	p := Path{{1, 1}, {2, 1}, {2, 3}, {5, -1}}
	wantPoints(t, "on arrival", Path{p.Velocity(0, 0.5), p.Velocity(2, 0.5)}, Vec{}, Vec{0, 4})
	wantPoints(t, "the latest", Path{Person{Past: p}.Velocity(0.5)}, Vec{6, -8})
	wantPoints(t, "the means", Path{p.MeanVelocity(2, 0.5), p.MeanVelocity(9, 2.0/3)}, Vec{3, -2}, Vec{2, -1})

	mean, final := p.Error(Path{{1, 1}, {5, 5}, {2, 4}}) // 0, 5 and 1 m away
	testkit.Near(t, "the mean error", mean, 2, 1e-9)
	testkit.Near(t, "the final error", final, 1, 1e-9)
}

func TestARegionLiesAlongItsAngle(t *testing.T) {
	r := Region{Centre: Vec{1, 2}, Along: 10, Across: 5, Angle: math.Atan2(3, 4)}
	tips := Path{r.At(Vec{1, 0}), r.At(Vec{0, 1})}
	wantPoints(t, "the tips of the axes", tips, Vec{9, 8}, Vec{-2, 6})
	testkit.Near(t, "the area", r.Area(), 50*math.Pi, 1e-9)
	for angle := range 7 {
		edge := r.At(Heading(float64(angle)))
		if !r.Contains(r.Centre.Lerp(edge, 0.99)) || r.Contains(r.Centre.Lerp(edge, 1.01)) {
			t.Errorf("%v is not on the edge", edge)
		}
	}
}

func TestVectorsKeepTheirSidesAndSegmentsTheirEnds(t *testing.T) {
	v := Vec{3, 4}
	wantPoints(t, "left, and the direction", Path{v.Left(), v.Unit()}, Vec{-4, 3}, Vec{0.6, 0.8})
	wantPoints(t, "limited", Path{v.Limit(2.5), v.Limit(6)}, Vec{1.5, 2}, v)
	wantPoints(t, "north, to someone who faces along it", Path{Vec{0, 5}.TurnBack(v.Unit())}, Vec{4, 3})

	s := Segment{Vec{1, 1}, Vec{5, 1}}
	wantPoints(t, "the nearest", Path{s.Nearest(v), s.Nearest(Vec{}), s.Nearest(Vec{9, 0})}, Vec{3, 1}, s.From, s.To)
}

func TestAPersonsDrawsDependOnTheSeedTheirIDAndTheirPlace(t *testing.T) {
	draw := func(seed uint64, id string, past ...Vec) uint64 { return Person{id, past}.Random(seed).Uint64() }
	usual := draw(1, "a", Vec{1, 2})
	others := []uint64{
		draw(2, "a", Vec{1, 2}),
		draw(1, "b", Vec{1, 2}),
		draw(1, "a", Vec{1.01, 2}),
		draw(1, "a", Vec{1, 2.01}),
	}
	if slices.Contains(others, usual) {
		t.Errorf("%d is drawn again, among %d", usual, others)
	}
	if draw(1, "a", Vec{}, Vec{1 - 1e-9, 2 - 1e-9}) != usual {
		t.Error("rounding or a longer past changes the draws")
	}
}

func TestAForecastsPeopleHaveTheirOwnSamplesOfEqualWeight(t *testing.T) {
	f := NewForecast(3, testkit.Must(Request{Samples: 2}.Resolve(Observation{Step: 0.4})))
	for i, p := range f {
		p.Samples[0][11].X = float64(i + 1)
		wantPoints(t, "the sample that was not set", p.Samples[1], make(Path, 12)...)
	}
	f.RepeatFirst()
	for i, p := range f {
		testkit.Near(t, "the end of the repeated sample", p.Samples[1].Last().X, float64(i+1), 0)
		testkit.Near(t, "its weight", p.Weights[1], 0.5, 0)
	}
}

func TestPickFollowsTheWeights(t *testing.T) {
	weights := []float64{0.2, 0, 0.5, 0.3}
	shares := make([]float64, len(weights))
	rng := rand.New(rand.NewPCG(1, 1))
	for range 4000 {
		shares[Pick(weights, rng)] += 1.0 / 4000
	}
	for i, weight := range weights {
		testkit.Near(t, "a share", shares[i], weight, 0.03)
	}
}

func TestAWindowIsOnePersonsUnbrokenRowsInEitherDirection(t *testing.T) {
	// Person a has no four rows in succession, and b has only those from 80 to 110.
	r := recordingOf(line("a", 0, 10, 20, 40, 50, 70, 90, 100), line("b", 50, 60, 80, 90, 100, 110))
	if got := slices.Collect(r.Windows(3, 1)); !slices.Equal(got, []Window{{Frame: 10, Person: 1}}) {
		t.Errorf("the windows are %v", got)
	}
	o := r.Observe(9, 2)
	testkit.Near(t, "the time, in s", o.Time, 3.6, 1e-9)
	wantPoints(t, "the past", o.People[1].Past, Vec{X: 3.2}, Vec{X: 3.6})
	wantPoints(t, "the truth", r.Truth(9, 1, 12), Vec{X: 4}, Vec{X: 4.4})

	back := r.Reversed()
	if got := slices.Collect(back.Windows(3, 1)); !slices.Equal(got, []Window{{Frame: 2, Person: 1}}) {
		t.Errorf("backwards, the windows are %v", got)
	}
	wantPoints(t, "the truth backwards", back.Truth(2, 1, 12), Vec{X: 3.2})
	testkit.Near(t, "the windows of both", float64(CountWindows([]*Recording{r, back}, 3, 1)), 2, 0)
}

func TestAMomentHoldsThoseWhoseRowsAreNotOverdue(t *testing.T) {
	rows := slices.Concat(line("gone", 0, 10, 20), line("here", 20, 30, 40, 50, 200), line("lagging", 5, 15, 25))
	table := testkit.Must(NewTable("t", 25, rows))
	table.SensorNoise = 1e-4
	o := testkit.Must(table.Observe(30, 0.2, 2))
	testkit.Near(t, "the time, in s", o.Time, 1.2, 1e-9)
	testkit.Near(t, "the people, by frame numbers", float64(len(o.People)), 1, 0)
	wantPoints(t, "the past", o.People[0].Past, Vec{X: 1}, Vec{X: 1.2})
	wantPoints(t, "the future up to the break", table.Future("here", 30, 0.3, 9), Vec{X: 1.5}, Vec{X: 1.8})

	table.Clock.Timestamps = true
	o = testkit.Must(table.Observe(30, 0.2, 2))
	testkit.Near(t, "the people, by timestamps", float64(len(o.People)), 2, 0)
	wantPoints(t, "the past carried forward", o.People[1].Past, Vec{X: 1}, Vec{X: 1.2})
}

func TestAFingerprintTellsApartWhateverTrainingWould(t *testing.T) {
	for change, apply := range map[string]func(r *Recording){
		"x":       func(r *Recording) { r.tracks[0].points[1].X++ },
		"y":       func(r *Recording) { r.tracks[0].points[1].Y++ },
		"timing":  func(r *Recording) { r.tracks[0].first++ },
		"quality": func(r *Recording) { r.tracks[0].quality[1] = 0 },
		"ground":  func(r *Recording) { r.Table.Map.ground[0] = Weak },
		"origin":  func(r *Recording) { r.Table.Map.origin.X++ },
	} {
		r := recordingOf(line("a", 0, 10, 20), line("b", 0, 10, 20, 30))
		r.Table.Map = testkit.Must(blankMap(Vec{}, Vec{1, 1}))
		before, _ := r.Fingerprint()
		apply(r)
		if after, _ := r.Fingerprint(); after == before {
			t.Errorf("the digest ignores the %s", change)
		}
	}
}

func TestOverlapIsFoundInAnySketchAndAnyPerson(t *testing.T) {
	_, other := recordingOf(line("a", 500, 510, 520, 530)).Fingerprint()
	_, own := recordingOf(line("a", 200, 210, 220, 230), line("b", 100, 110, 120, 130)).Fingerprint()
	r := recordingOf(line("a", 0, 10, 20, 30), line("b", 100, 110, 120, 130))
	if r.Overlaps(other) || !r.Overlaps(other, own, other) {
		t.Error("the rows of person b are not recognised, or others are")
	}
}
