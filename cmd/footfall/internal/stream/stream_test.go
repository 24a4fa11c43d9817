package stream

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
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
	lines := serve(&Server{Live: live(models.LiveOptions{Model: "cv", Window: models.Window{Horizon: 2}}), FPS: 10}, strings.Join(input, "\n"))
	for i, c := range cases {
		if !strings.Contains(lines[i], c[1]) {
			t.Errorf("line %d is %s, want %s in it", i+1, lines[i], c[1])
		}
	}
}

func TestDetectionsGetIDsGroupsAndParameters(t *testing.T) {
	input := ""
	for frame := range 20 {
		input += fmt.Sprintf(`{"t": %g, "detections": [[%[1]g, %[2]d], [%[1]g, %[3]d]]}`+"\n", float64(frame)/10, frame%2, 1-frame%2)
	}
	var last answer
	s := &Server{Live: live(models.LiveOptions{Model: "online-cold", Explain: true})}
	testkit.Check(t, json.Unmarshal([]byte(serve(s, input)[19]), &last))
	if a, b := last.People[0], last.People[1]; a.ID != "2" || b.ID != "1" || a.Group != b.Group || a.Parameters == nil || math.Abs(*a.Speed-1) > 0.01 {
		t.Errorf("got %+v", last)
	}
}

func FuzzLine(f *testing.F) {
	f.Add([]byte(example))
	f.Add([]byte(`{"time": 2, "detections": [[1, 2], {"x": 1, "y": 3}]}`))
	f.Fuzz(func(t *testing.T, line []byte) {
		s := &Server{Live: live(models.LiveOptions{Model: "ca"})}
		testkit.Must(s.answer([]byte(`{"t": 1, "people": [{"id": 7, "x": 0, "y": 3}]}`)))
		if a, err := s.answer(line); err == nil {
			testkit.Check(t, json.NewEncoder(io.Discard).Encode(a))
		}
	})
}

// BenchmarkStream answers 20 Hz frames of 50 people, who each stay for 25 s, with the
// built-in online predictor. -benchtime 100000x shows that the heap stays flat.
func BenchmarkStream(b *testing.B) {
	s := &Server{Live: live(models.LiveOptions{})}
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc) / 1e6
	}
	times, early := make([]float32, 0, 1e5), 0.0
	for frame := 0; b.Loop(); frame++ {
		line := fmt.Appendf(nil, `{"t": %g, "people": [`, float64(frame)/20+0.01*math.Sin(float64(frame)))
		for i := range 50 {
			age := frame + 10*i
			at := data.Vec{X: 0.05*float64(age%500) - 12, Y: float64(i%7) + 0.3*math.Sin(float64(age)/30)}.Turn(data.Heading(float64(i)))
			line = fmt.Appendf(line, `{"id": %d, "x": %.3f, "y": %.3f},`, age/500*50+i, at.X, at.Y)
		}
		start := time.Now()
		testkit.Check(b, json.NewEncoder(io.Discard).Encode(testkit.Must(s.answer(append(line[:len(line)-1], "]}"...)))))
		if times = append(times, float32(time.Since(start).Seconds()*1e3)); frame == 200 {
			early = heap()
		}
	}
	b.ReportMetric(early, "MB-early")
	b.ReportMetric(heap(), "MB-last")
	runtime.KeepAlive(s)
	slices.Sort(times)
	b.ReportMetric(float64(times[len(times)*99/100]), "p99-ms")
}
