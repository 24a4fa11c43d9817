package stream

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models"
)

func live(o models.LiveOptions) *models.Live { return testkit.Must(models.NewLive(o)) }

func serve(s *Server, input string) []string {
	var output bytes.Buffer
	testkit.Must(0, s.Serve(context.Background(), strings.NewReader(input), &output))
	return strings.Split(strings.TrimSpace(output.String()), "\n")
}

func TestBadLinesGetAnErrorAndTheStreamGoesOn(t *testing.T) {
	cases := [][2]string{
		{"\ufeff" + `{"t": 0, "people": [{"id": 1.0, "x": 0, "y": 0}]}` + "\r", `"id":1,`},
		{`not json`, `{"line":2,"error":"not a frame`},
		{`{"people": []}`, "no t"},
		{`{"t": 0, "people": []}`, "not after"},
		{`{"t": 9, "poeple": []}`, "neither"},
		{`{"t": 9, "people": [{"id": 1, "x": 0}]}`, "lacks x or y"},
		{`{"t": 9, "people": [{"id": 1, "x": 0, "y": 0}, [1, 1]]}`, "all or to none"},
		{strings.Repeat("x", maxLine+5), "16 MiB"},
		{`{"frame": 4, "people": [{"id": "1", "x": 0.5, "y": 0}]}`, `"samples":[[[1,0],[1.5,0]]]`},
		{`{"t": 1, "people": []}`, `"people":[]`},
	}
	var input []string
	for _, c := range cases {
		input = append(input, c[0])
	}
	s := &Server{Live: live(models.LiveOptions{Model: "cv", Window: models.Window{Horizon: 2}}), FPS: 10}
	lines := serve(s, strings.Join(input, "\n"))
	for i, c := range cases {
		if !strings.Contains(lines[i], c[1]) {
			t.Errorf("line %d is %s, want %s in it", i+1, lines[i], c[1])
		}
	}
}

func TestDetectionsGetIDsGroupsAndParameters(t *testing.T) {
	input := ""
	for frame := range 20 {
		input += fmt.Sprintf(`{"t": %g, "detections": [[%[1]g, %[2]d], [%[1]g, %[3]d]]}`+"\n",
			float64(frame)/10, frame%2, 1-frame%2)
	}
	var last answer
	s := &Server{Live: live(models.LiveOptions{Model: "online-cold", Explain: true})}
	testkit.Check(t, json.Unmarshal([]byte(serve(s, input)[19]), &last))
	a := last.People[0]
	b := last.People[1]
	if a.ID != "2" || b.ID != "1" || a.Group != b.Group || a.Parameters == nil || math.Abs(*a.Speed-1) > 0.01 {
		t.Errorf("got %+v", last)
	}
}

// replies serves some lines, and returns the answers and the warnings.
func replies(s *Server, lines ...string) (answers []answer, warnings []string) {
	s.Warn = func(message string) { warnings = append(warnings, message) }
	for _, reply := range serve(s, strings.Join(lines, "\n")) {
		var a answer
		testkit.Must(0, json.Unmarshal([]byte(reply), &a))
		answers = append(answers, a)
	}
	return answers, warnings
}

func straightOn() *models.Live {
	return live(models.LiveOptions{Model: "cv", Window: models.Window{Horizon: 1}})
}

func TestOneUnmeasuredPersonDoesNotLoseTheFrame(t *testing.T) {
	var lines []string
	for i, lost := range []string{
		`"x": NaN, "y": NaN`,
		`"x": null, "y": 1`,
		`"x": -Infinity, "y": 0`,
		`"x": "nan", "y": ""`,
		`"y": 1`,
		`"x": 1e30, "y": 0`,
	} {
		const frame = `{"t": %d, "people": [{"id": 2, %s}, {"id": "NaN", "x": 0, "y": 0}]}`
		lines = append(lines, fmt.Sprintf(frame, i, lost))
	}
	answers, warnings := replies(&Server{Live: straightOn()}, lines...)
	for i, a := range answers {
		if len(a.People) != 1 || a.People[0].ID != "NaN" {
			t.Errorf("line %d is answered by %+v", i+1, a)
		}
	}
	if len(warnings) != 1 {
		t.Errorf("it warns %q", warnings)
	}
}

func TestAnUnknownKeyGetsOneWarning(t *testing.T) {
	_, warnings := replies(&Server{Live: straightOn()},
		`{"T": 0, "people": [{"id": "z\":", "x": 0, "y": 0}]}`,
		`{"t": 1, "people": [{"id": 1, "x": 0, "y": 0, "vel": 1}, {"id": 2, "x": 1, "y": 0, "vel": 1}]}`,
		`{"t": 2, "people": [{"id": 1, "x": 0, "y": 0, "vel": 1}]}`)
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], `line 2: unknown keys are ignored: "vel";`) {
		t.Errorf("it warns %q", warnings)
	}
}

func TestOtherUnitsComeAndGoAsTheyAre(t *testing.T) {
	s := &Server{Live: straightOn(), MetresPerUnit: 0.01, FPS: 1000}
	answers, warnings := replies(s,
		`{"t": 1766102400000, "people": [{"id": 1, "x": 0, "y": 0}]}`,
		`{"t": 1766102400400, "people": [{"id": 1, "x": 50, "y": 0}, `+
			`{"id": 2, "x": 0, "y": 900, "vx": 100, "vy": 0}]}`)
	a := answers[1]
	if a.T != 1766102400400 || a.People[0].X != 50 ||
		a.People[0].Samples[0][0] != [2]float64{100, 0} ||
		a.People[1].Samples[0][0] != [2]float64{40, 900} ||
		warnings != nil {
		t.Errorf("got %+v and %q", a, warnings)
	}
}

func TestAGoalIsInTheStreamsUnit(t *testing.T) {
	s := &Server{Live: straightOn(), MetresPerUnit: 0.01}
	answers, _ := replies(s, `{"t": 0, "people": [{"id": 1, "x": 100, "y": 200, "goal": [120, 170]}]}`)

	end := answers[0].People[0].Samples[0][0]
	testkit.Near(t, "the end's x", end[0], 120, 0.1)
	testkit.Near(t, "the end's y", end[1], 170, 0.1)
}

func TestARegionKeepsItsShapeInTheStreamsUnit(t *testing.T) {
	s := &Server{MetresPerUnit: 0.01}
	region := data.Region{Centre: data.Vec{X: 1, Y: 2}, Along: 0.8, Across: 0.3, Angle: 0.5}

	got := s.personOf(models.Person{Regions: []data.Region{region}}).Regions
	if want := [][5]float64{{100, 200, 80, 30, 0.5}}; !slices.Equal(got, want) {
		t.Errorf("the regions are %v, want %v", got, want)
	}
}

func TestAResetLineStartsTheClockAfresh(t *testing.T) {
	frame := `{"t": 5, "people": [{"id": 1, "x": 0, "y": 0}]}`
	input := []string{frame, `{"reset": true}`, frame, "reset", frame, `{"reset": true, ` + frame[1:]}
	got := serve(&Server{Live: straightOn()}, strings.Join(input, "\n"))
	if want := []string{got[0], `{"reset":true}`, got[0], `{"reset":true}`, got[0], got[0]}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestOfTheWaitingFramesOnlyTheNewestIsAnswered(t *testing.T) {
	var waiting []line
	for i, text := range []string{
		`{"t": 0, "people": [[0, 0]]}`,
		`{"t": 0.4, "people": [[0.5, 0]]}`,
		`{"t": 0.8, "people": [[1, 0]]}`,
		"oops",
	} {
		waiting = append(waiting, line{number: i + 1, text: []byte(text)})
	}
	var output bytes.Buffer
	testkit.Check(t, (&Server{Live: straightOn()}).respondToAll(waiting, json.NewEncoder(&output)))
	got := strings.Split(strings.TrimSpace(output.String()), "\n")
	if len(got) != 2 ||
		!strings.Contains(got[0], `[[[1.5,0]]],"weights":[1],"age":0.8}],"skipped":2`) ||
		!strings.Contains(got[1], `"line":4`) {
		t.Errorf("got %q", got)
	}
}

func FuzzLine(f *testing.F) {
	f.Add(example)
	f.Add(`{"time": 2, "detections": [[1, 2], {"x": 1, "y": NaN}], "robot": {"x": 1, "y": 2, "path": [[1, 3]]}}`)
	f.Add(`{"t": 2, "reset": true, "people": [{"id": "a\"", "x": 1, "y": 2, "vx": 1, "vy": 0, "goal": [1, 2]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		s := &Server{Live: live(models.LiveOptions{Model: "ca", KeepHidden: 1})}
		for _, reply := range serve(s, `{"t": 1, "people": [{"id": 7, "x": 0, "y": 3}]}`+"\n"+text) {
			if !json.Valid([]byte(reply)) {
				t.Errorf("the reply is %s", reply)
			}
		}
	})
}

// BenchmarkStream answers 20 Hz frames of 50 people, who each stay for 25 s, with the built-in online
// predictor as it learns. -benchtime 100000x shows that the heap stays flat once the memory has filled.
func BenchmarkStream(b *testing.B) {
	b.Run("forecasts", func(b *testing.B) { benchmarkStream(b, models.LiveOptions{}, 0) })
	b.Run("noise-and-regions", func(b *testing.B) { benchmarkStream(b, models.LiveOptions{Coverage: 0.9}, 0.05) })
}

func benchmarkStream(b *testing.B, o models.LiveOptions, noise float64) {
	const (
		people = 50
		stay   = 500 // frames
		rate   = 20  // Hz
	)
	s := &Server{Live: live(o)}
	encoder := json.NewEncoder(io.Discard)
	rng := rand.New(rand.NewPCG(1, 1))
	memory := func() (m runtime.MemStats) {
		runtime.GC()
		runtime.ReadMemStats(&m)
		return m
	}
	times := make([]float32, 0, 1e5)
	for frame := 0; b.Loop(); frame++ {
		text := fmt.Appendf(nil, `{"t": %g, "people": [`, float64(frame)/rate+0.01*math.Sin(float64(frame)))
		for i := range people {
			age := frame + 10*i
			at := data.Vec{X: 0.05*float64(age%stay) - 12, Y: float64(i%7) + 0.3*math.Sin(float64(age)/30)}
			at = at.Turn(data.Heading(float64(i)))
			text = fmt.Appendf(text, `{"id": %d, "x": %.3f, "y": %.3f},`,
				age/stay*people+i, at.X+noise*rng.NormFloat64(), at.Y+noise*rng.NormFloat64())
		}
		start := time.Now()
		testkit.Check(b, s.respondToAll([]line{{text: append(text[:len(text)-1], "]}"...)}}, encoder))
		times = append(times, float32(time.Since(start).Seconds()*1e3))
		if frame == 20_000 {
			b.ReportMetric(float64(memory().HeapAlloc)/1e6, "MB-at-20000")
		}
	}
	b.ReportMetric(float64(memory().HeapAlloc)/1e6, "MB-last")
	b.ReportMetric(float64(memory().Sys)/1e6, "MB-from-system")
	if len(times) > 1000 && s.Live.Site().People == 0 {
		b.Error("nothing was learned")
	}
	slices.Sort(times)
	b.ReportMetric(float64(times[len(times)*99/100]), "p99-ms")
}
