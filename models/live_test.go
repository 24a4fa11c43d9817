package models

import (
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/train"
)

var corner = synthetic.Corner{Turn: 1, Noise: 0.01}

func scoreLive(live *Live, r *data.Recording) eval.Result {
	start := func() (eval.Player, error) { return live.Play, nil }
	return testkit.Must(eval.ScoreLive(start, []*data.Recording{r}, eval.Settings{Samples: live.request.Samples}))
}

// answersUntil returns all that a model says under the live protocol, up to a time.
func answersUntil(o LiveOptions, frames []synthetic.Frame, until float64) (answers []eval.Answer) {
	live := testkit.Must(NewLive(o))
	noting := func(time float64, people []data.Sighting, ground *data.Map) (eval.Answer, error) {
		a, err := live.Play(time, people, ground)
		if time <= until {
			answers = append(answers, a)
		}
		return a, err
	}
	start := func() (eval.Player, error) { return noting, nil }
	testkit.Must(eval.ScoreLive(start, []*data.Recording{synthetic.Record(frames)}, eval.Settings{Samples: o.Samples}))
	return answers
}

func TestNoModelSeesTheFutureUnderTheLiveProtocol(t *testing.T) {
	const now = 36 // frames; long enough to have learned from the first people
	frames := corner.Frames(0, 8, 1)
	changed := corner.Frames(0, 8, 1)
	for _, f := range changed[now+1:] {
		for i := range f.People {
			f.People[i].Position.Y += 0.5
		}
	}
	for _, m := range All() {
		o := LiveOptions{Model: m.Name, Samples: 2, Options: Options{Members: 20}}
		want := answersUntil(o, frames, frames[now].Time)
		for _, version := range [][]synthetic.Frame{changed, frames[:now+1]} {
			if len(want) != now+1 || !reflect.DeepEqual(answersUntil(o, version, frames[now].Time), want) {
				t.Errorf("%s's answers changed", m.Name)
			}
		}
		o.NoAdapt = true
		if same := reflect.DeepEqual(answersUntil(o, frames, frames[now].Time), want); same == m.Adapts {
			t.Errorf("%s: want learning to be %v", m.Name, m.Adapts)
		}
	}
}

func TestLearningDependsOnTheSeedAndNotOnTheCores(t *testing.T) {
	frames := corner.Frames(0, 8, 1)
	want := answersUntil(LiveOptions{}, frames, 100)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	if !reflect.DeepEqual(answersUntil(LiveOptions{}, frames, 100), want) {
		t.Error("five cores give other answers")
	}
	if reflect.DeepEqual(answersUntil(LiveOptions{Seed: new(uint64(0))}, frames, 100), want) {
		t.Error("another seed gives the same answers")
	}
}

func TestALearnedSiteServesEveryUseOfOnline(t *testing.T) {
	watched := synthetic.Record(corner.Frames(0, 40, 1))
	later := synthetic.Record(corner.Frames(0, 6, 2))
	live := testkit.Must(NewLive(LiveOptions{}))
	scoreLive(live, watched)
	learned := testkit.Must(live.Checkpoint())
	if !train.Seen(learned, []*data.Recording{watched}) || train.Seen(learned, []*data.Recording{later}) {
		t.Error("the record of the rows that were learned from is wrong")
	}
	before := scoreLive(testkit.Must(NewLive(LiveOptions{NoAdapt: true})), later).ADE
	frozen := scoreLive(testkit.Must(NewLive(LiveOptions{Checkpoint: learned, NoAdapt: true})), later).ADE
	online := testkit.Must(New("online", learned, Options{}))
	standard := testkit.Must(eval.Score(online, []*data.Recording{later}, eval.Settings{})).ADE
	if max(frozen, standard) > 0.5*before {
		t.Errorf("ADE went from %.2f m to %.2f live and %.2f under the standard protocol", before, frozen, standard)
	}
	facts := testkit.Must(Describe(learned))
	if !slices.ContainsFunc(facts, func(f Fact) bool { return f.Name == "learned site" }) || live.Site().People != 40 {
		t.Errorf("after %d people it is described as %v", live.Site().People, facts)
	}
}

func TestASavedSiteKeepsItsForecasts(t *testing.T) { checkFixture(t, "site1", Options{}) }

func TestRegionsComeWithAsManySamplesAsWereAskedFor(t *testing.T) {
	p := walkEast(testkit.Must(NewLive(LiveOptions{Coverage: 0.9, Samples: 5})), 0, 3)
	if len(p.Samples) != 5 || len(p.Regions) != data.StandardHorizon {
		t.Errorf("%d samples and %d regions", len(p.Samples), len(p.Regions))
	}
}

func TestPlayMindsTheMapThatItIsGiven(t *testing.T) {
	const wallAt = 3 // m
	wall := data.Segment{From: data.Vec{X: wallAt, Y: -20}, To: data.Vec{X: wallAt, Y: 20}}
	ground := testkit.Must(data.NewWallMap([]data.Segment{wall}))
	live := testkit.Must(NewLive(LiveOptions{}))
	var end data.Vec
	for frame := range 15 {
		f := alone(float64(frame)/10, eastward(frame))
		end = testkit.Must(live.Play(f.Time, f.People, ground)).Forecast[0].Samples[0].Last()
	}
	if end.X > wallAt {
		t.Errorf("the forecast ends at %v, beyond the wall", end)
	}
}
