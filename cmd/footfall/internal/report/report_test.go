package report

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"strings"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

const hostile = `<script>alert("x")</script>&`

func TestALongIDIsShortened(t *testing.T) {
	scene := Scene{People: []Walker{{Label: "start" + strings.Repeat("x", 1<<20) + "end", Past: data.Path{{}, {X: 1}}}}}
	if svg := string(scene.Figure().SVG()); len(svg) > 1<<16 || !strings.Contains(svg, "startxxxxxxxxxxxxxxx…xxxxxxxxxxxxxxxxxend") {
		t.Errorf("the picture has %d bytes, or lacks the id", len(svg))
	}
}

func TestSceneIsValidAndKeepsTextAsText(t *testing.T) {
	figure := Scene{Title: hostile + "\x01", Map: synthetic.Square(), People: []Walker{{Label: hostile + "\x01", Past: data.Path{{X: 3, Y: 3}}}}}.Figure()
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
	recordings, c := synthetic.Split(120, 1).Test, Comparison{Data: hostile}
	good, bad := testkit.Must(eval.Score(eval.ConstantVelocity{}, recordings, eval.Settings{})), testkit.Must(eval.Score(eval.ConstantAcceleration{}, recordings, eval.Settings{}))
	for _, name := range []string{RowCV, RowAutodiff, RowPrior, RowGuidedNotFit, RowOnline, RowNSP} {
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
	if strings.Contains(page.String(), "<script") || strings.Contains(page.String(), "http") || !strings.Contains(page.String(), "&lt;script&gt;") {
		t.Error("the page runs a user's text, or refers to another file")
	}
}
