package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"image/color"
	"image/png"
	"regexp"
	"strings"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models"
)

const hostile = `<script>alert("x")</script>&`

func TestALongIDIsShortened(t *testing.T) {
	id := "start" + strings.Repeat("x", 1<<20) + "end"
	scene := Scene{People: []Walker{{Label: id, Past: data.Path{{}, {X: 1}}}}}
	svg := string(scene.Figure().SVG())
	if len(svg) > 1<<16 || !strings.Contains(svg, "startxxxxxxxxxxxxxxx…xxxxxxxxxxxxxxxxxend") {
		t.Errorf("the picture has %d bytes, or lacks the id", len(svg))
	}
}

func TestSceneIsValidAndKeepsTextAsText(t *testing.T) {
	figure := Scene{
		Title:  hostile + "\x01",
		Map:    synthetic.Square(),
		People: []Walker{{Label: hostile + "\x01", Past: data.Path{{X: 3, Y: 3}}}},
	}.Figure()
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	testkit.Check(t, xml.Unmarshal(figure.SVG(), &svg))
	if strings.Count(strings.Join(svg.Texts, ""), hostile) != 2 {
		t.Errorf("the texts are %q", svg.Texts)
	}
	if size := testkit.Must(png.Decode(bytes.NewReader(figure.PNG()))).Bounds().Size(); size.X < 500 || size.Y < 300 {
		t.Errorf("the picture is %v", size)
	}
}

func TestFindingsFollowTheIntervalsAndThePageEscapes(t *testing.T) {
	recordings := synthetic.Split(120, 1).Test
	c := Comparison{Data: hostile}
	good := testkit.Must(eval.Score(eval.ConstantVelocity{}, recordings, eval.Settings{}))
	bad := testkit.Must(eval.Score(eval.ConstantAcceleration{}, recordings, eval.Settings{}))
	for _, name := range []string{RowCV, RowAutodiff, RowPrior, RowNotFitted, RowOnline, RowNSP} {
		c.Rows = append(c.Rows, NewRow(name, good))
	}
	c.Rows = append(c.Rows, NewRow(RowCold, bad), NewRow(RowSSA, bad))
	c.Conclude()
	for i, want := range map[int]string{0: "really helps", 2: "adds nothing", 4: "really hurts"} {
		if !strings.Contains(c.Findings[i], want) {
			t.Errorf("%q should say %q", c.Findings[i], want)
		}
	}
	var page strings.Builder
	testkit.Check(t, c.WriteHTML(&page, Origin{Checkpoint: hostile, Command: hostile, Eval: hostile}))
	if strings.Contains(page.String(), "<script") ||
		strings.Contains(page.String(), "http") ||
		!strings.Contains(page.String(), "&lt;script&gt;") {
		t.Error("the page runs a user's text, or refers to another file")
	}
}

func TestEveryRowHasItsOwnColour(t *testing.T) {
	rows := []string{RowAutodiff, RowSSA, RowCold, RowPrior, RowNotFitted, RowOnline, "yours: a.csv"}
	for _, m := range models.All() {
		rows = append(rows, m.Name)
	}
	owners := map[color.NRGBA]string{}
	for _, row := range rows {
		colour := kindOf(row).colour
		if other, taken := owners[colour]; taken {
			t.Errorf("%s and %s share a colour", row, other)
		}
		owners[colour] = row
	}
	chart := modelChart("", "", "", false, []Series{
		{RowNSP, [][2]float64{{0, 0}, {1, 1}}},
		{RowCold, [][2]float64{{0, 1}, {1, 0}}},
	})
	svg := strings.ToLower(string(chart.SVG()))
	if !strings.Contains(svg, hex(kindOf(RowCold).colour)) || strings.Contains(svg, hex(blue)) {
		t.Error("a chart does not use its rows' colours")
	}
}

func TestSamplesAreShadedByWeightAndBystandersHaveNoID(t *testing.T) {
	forecast := data.Prediction{Samples: []data.Path{{{X: 1}}, {{Y: 1}}, {{X: -1}}}, Weights: []float64{0.3, 0.6, 0.1}}
	svg := string(Scene{People: []Walker{
		{Label: "picked", Past: data.Path{{}}, Prediction: forecast},
		{Label: "passer", Past: data.Path{{Y: -0.5}}, Bystander: true},
	}}.Figure().SVG())
	shades := regexp.MustCompile(`stroke:#E.9.00;stroke-opacity:([\d.]+)`).FindAllStringSubmatch(svg, 3)
	if len(shades) != 3 || shades[2][1] >= shades[0][1] || shades[0][1] >= shades[1][1] {
		t.Errorf("the shades are %q", shades)
	}
	if !strings.Contains(svg, "picked") || strings.Contains(svg, "passer") || !strings.Contains(svg, "others") {
		t.Error("the wrong people are named")
	}
}

func TestAFilmHoldsItsStretchAndKeepsTextAsText(t *testing.T) {
	var rows []data.Row
	for tick := 0.0; tick < 400; tick++ { // 20 s at 20 Hz
		rows = append(rows, data.Row{Time: tick, ID: hostile, Position: data.Vec{X: 1000 + tick/20}})
	}
	tracks := testkit.Must(data.NewTable("t", 20, rows))
	film := NewFilm(tracks, 100, 120, models.Window{Step: 0.5, Observed: 3, Horizon: 4})
	film.Title = hostile
	for _, r := range rows[:121] {
		ahead := data.Prediction{Samples: []data.Path{{r.Position.Add(data.Vec{Y: 1})}}, Weights: []float64{1}}
		people := []data.Sighting{{ID: r.ID, Position: r.Position}}
		testkit.Check(t, film.Add(r.Time, people, eval.Answer{Forecast: data.Forecast{ahead}}))
	}
	var page strings.Builder
	testkit.Check(t, film.WriteHTML(&page))
	if strings.Count(page.String(), "<script") != 2 || strings.Contains(page.String(), "http") {
		t.Error("the page runs a user's text, or refers to another file")
	}
	var got reel
	text := regexp.MustCompile(`application/json">(.*)</script>`).FindStringSubmatch(page.String())[1]
	testkit.Check(t, json.Unmarshal([]byte(text), &got))
	last := got.Frames[len(got.Frames)-1]
	if len(got.Frames) != 11 || last.Time != 1 || last.Label != "120" ||
		last.Forecasts[0].Samples[0][0] != [2]int{300, 300} {
		t.Errorf("%d frames end with %+v", len(got.Frames), last)
	}
	if own := got.People[0]; own.ID != hostile || own.Times[0] != -1 || own.Times[len(own.Times)-1] != 3 {
		t.Errorf("%q is there from %v", own.ID, own.Times)
	}
}
