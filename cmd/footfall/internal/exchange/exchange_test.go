package exchange

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/npz"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// smallExam has one trial, at frame 10. There, a and =b are scored, and c has just arrived.
// Everyone walks 1 m a step along x.
func smallExam() *Exam {
	var rows []data.Row
	for step := range 4 {
		for lane, id := range []string{"a", "=b", "c"} {
			if id != "c" || step == 1 || step == 2 {
				at := data.Vec{X: float64(step), Y: float64(lane)}
				rows = append(rows, data.Row{Time: 10 * float64(step), ID: id, Position: at})
			}
		}
	}
	r := testkit.Must(testkit.Must(data.NewTable("hall", 25, rows)).Resample(0.4))
	return testkit.Must(New([]*data.Recording{r}, eval.Settings{Observed: 2, Horizon: 2}))
}

const header = "recording,frame,id,sample,step,x,y,weight\n"

// The two samples of a are 0 and 1 m off, and those of =b 2 and 3 m.
const answers = header + `hall,10,a,0,1,2,0,3
hall,10,a,0,2,3,0,3
hall,10,a,1,1,2,1,1
hall,10,a,1,2,3,1,1
hall,10,'=b,0,1,2,3,1
hall,10,'=b,0,2,3,3,1
hall,10,'=b,1,1,2,4,1
hall,10,'=b,1,2,3,4,1
`

func read(t *testing.T, e *Exam, content string) (*Answers, error) {
	return e.Read(testkit.Write(t, t.TempDir(), "mine.csv", content), "")
}

func TestWindowsHoldEveryoneAndFuturesOnlyIfAsked(t *testing.T) {
	var without, with strings.Builder
	testkit.Check(t, smallExam().WriteCSV(&without, false))
	testkit.Check(t, smallExam().WriteCSV(&with, true))
	const want = `recording,frame,id,scored,step,x,y
hall,10,a,1,-1,0,0
hall,10,a,1,0,1,0
hall,10,c,0,0,1,2
hall,10,'=b,1,-1,0,1
hall,10,'=b,1,0,1,1
`
	if got := strings.ReplaceAll(without.String(), ".000000", ""); got != want {
		t.Errorf("without futures, the windows are\n%s", got)
	}
	got := strings.ReplaceAll(with.String(), ".000000", "")
	if !strings.Contains(got, "a,1,2,3,0\n") || !strings.Contains(got, "c,0,1,2,2\n") ||
		strings.Contains(got, "c,0,2") {
		t.Errorf("with futures, the windows are\n%s", got)
	}
}

func TestTheArchiveHoldsTheSameWithNaNForTheUnseen(t *testing.T) {
	for withFutures, want := range map[bool]string{false: "0 1 NaN 1 0 1", true: "0 1 2 3 NaN 1 2 NaN 0 1 2 3"} {
		var content bytes.Buffer
		testkit.Check(t, smallExam().WriteNPZ(&content, withFutures))
		texts := map[string]string{}
		for _, a := range testkit.Must(npz.Read(content.Bytes())) {
			for i := range a.Len() {
				texts[a.Name] = strings.TrimSpace(texts[a.Name] + " " + a.Text(i))
			}
		}
		if texts["x"] != want || texts["id"] != "a c =b" || texts["scored"] != "1 0 1" ||
			!strings.HasPrefix(texts["step"], "-1 0") {
			t.Errorf("with futures %v, the arrays are %q", withFutures, texts)
		}
	}
}

func TestTheRoundTripScoresAsTheModelDoes(t *testing.T) {
	const (
		stepColumn = 4
		xColumn    = 5
		yColumn    = 6
	)
	recordings := slices.Concat(synthetic.Split(60, 1).Test, synthetic.Split(60, 2).Test) // which share a name
	for _, s := range []eval.Settings{
		{},
		{Protocol: eval.Rolling},
		{Noise: 0.05, Seed: 3, History: 2, SocialGAN: true},
	} {
		s.Observed = 8
		s.Horizon = 12
		e := testkit.Must(New(recordings, s))
		var windows bytes.Buffer
		testkit.Check(t, e.WriteCSV(&windows, false))
		var lines []string
		var before data.Vec
		for _, cells := range testkit.Must(csv.NewReader(&windows).ReadAll())[1:] {
			here := data.Vec{
				X: testkit.Must(strconv.ParseFloat(cells[xColumn], 64)),
				Y: testkit.Must(strconv.ParseFloat(cells[yColumn], 64)),
			}
			for step := 1; cells[stepColumn] == "0" && step <= s.Horizon; step++ {
				p := before.Lerp(here, float64(1+step))
				lines = append(lines, fmt.Sprintf("%s,0,%d,%v,%v,1\n", strings.Join(cells[:3], ","), step, p.X, p.Y))
			}
			before = here
		}
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(lines), reflect.Swapper(lines))
		a := testkit.Must(read(t, e, header+strings.Join(lines, "")))
		got := testkit.Must(a.Score())
		want := testkit.Must(eval.Score(eval.ConstantVelocity{}, recordings, s))
		if got.Windows != want.Windows || len(a.Notes) > 0 {
			t.Errorf("%d windows of %d, with the notes %q", got.Windows, want.Windows, a.Notes)
		}
		testkit.Near(t, "ADE", got.ADE, want.ADE, 1e-5)
		testkit.Near(t, "JFDE", got.JFDE, want.JFDE, 1e-5)
		testkit.Near(t, "the collision rate", got.CRMean, want.CRMean, 1e-9)
	}
}

func archive(arrays ...npz.Array) string {
	var content strings.Builder
	testkit.Must(0, npz.Write(&content, arrays...))
	return content.String()
}

// blocks are the arrays of the same forecasts as answers.
func blocks() []npz.Array {
	return []npz.Array{
		npz.Texts("recording", []string{"hall", "hall"}),
		npz.Ints("frame", []int64{10, 10}),
		npz.Texts("id", []string{"a", "=b"}),
		npz.Float32s("x", []float32{2, 3, 2, 3, 2, 3, 2, 3}, 2, 2, 2),
		npz.Float32s("y", []float32{0, 0, 1, 1, 3, 3, 4, 4}, 2, 2, 2),
		npz.Float64s("weight", []float64{3, 1, 1, 1}, 2, 2),
	}
}

func TestEveryFormOfTheSameAnswersScoresAlike(t *testing.T) {
	columns := archive(
		npz.Texts("recording", slices.Repeat([]string{"hall"}, 8)), npz.Ints("frame", slices.Repeat([]int64{10}, 8)),
		npz.Texts("id", strings.Fields("a a a a =b =b =b =b")), npz.Ints("sample", []int64{0, 0, 1, 1, 0, 0, 1, 1}),
		npz.Ints("step", slices.Repeat([]int64{1, 2}, 4)), npz.Ints("x", slices.Repeat([]int64{2, 3}, 4)),
		npz.Ints("y", []int64{0, 0, 1, 1, 3, 3, 4, 4}), npz.Ints("weight", []int64{3, 3, 1, 1, 1, 1, 1, 1}))
	german := strings.NewReplacer(",10,", ";10,0;", ",", ";", "\n", "\r\n")
	for name, content := range map[string]string{
		"plain":                     answers,
		"from a German spreadsheet": "\ufeff" + german.Replace(answers),
		"from numpy.savetxt":        "# " + strings.NewReplacer(",10,", " 1.0e+01 ", ",", " ").Replace(answers),
		"with pandas's index":       "," + strings.ReplaceAll(answers, "\nhall", "\n7,hall"),
		"joined to another file":    answers + header + "hall,10,c,0,1,nan,nan,1\n",
		"in blocks":                 archive(blocks()...),
		"in columns":                columns,
	} {
		a, err := read(t, smallExam(), content)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		r := testkit.Must(a.Score())
		// Both draws are the worse sample with a chance of 1/16 for a, and 1/4 for =b.
		if r.Samples != 2 || r.ADE != 1 || math.Abs(*r.DrawnADE-(1+(1./16+1./4)/2)) > 1e-12 || len(a.Notes) > 0 {
			t.Errorf("%s: %d samples, ADE %g, drawn ADE %g, notes %q", name, r.Samples, r.ADE, *r.DrawnADE, a.Notes)
		}
	}
}

func TestAFaultyForecastIsNamed(t *testing.T) {
	const a = `recording "hall", frame 10, id "a"`
	const b = `recording "hall", frame 10, id "=b"`
	without := func(part string) string {
		hasPart := func(line string) bool { return strings.Contains(line, part) }
		return strings.Join(slices.DeleteFunc(strings.SplitAfter(answers, "\n"), hasPart), "")
	}
	changed := func(from, to string) string { return strings.Replace(answers, from, to, 1) }
	replaced := func(i int, a npz.Array) string { return archive(slices.Replace(blocks(), i, i+1, a)...) }
	for _, c := range []struct {
		content string
		want    []string
	}{
		{without("=b"), []string{"1 of the 2 scored windows", b}},
		{strings.ReplaceAll(answers, "hall", "lobby"), []string{"2 of the 2", `"lobby"`}},
		{without("=b,1"), []string{b + " has no sample 1"}},
		{without("a,1"), []string{a + " has no sample 1"}},
		{without("a,1,2"), []string{a + ", sample 1 has no step 2"}},
		{answers + "hall,10.0,a,0,2,3,0,3\n", []string{"mine.csv:10:", "sample 0, step 2 is repeated"}},
		{changed("a,0,2,3", "a,0,2,nan"), []string{"mine.csv:3:", a, "finite"}},
		{changed("a,0,2,3", "a,0,2,1e300"), []string{"mine.csv:3:", "finite"}},
		{changed("a,0,1", "a,0,0"), []string{"mine.csv:2:", "steps 1 to 2"}},
		{changed("a,0,1", "a,0.5,1"), []string{"mine.csv:2:", "number the samples"}},
		{changed("2,0,3", "2,0,-3"), []string{"mine.csv:2:", "logarithms"}},
		{changed("2,0,3", "2,0,4"), []string{"mine.csv:3:", "one weight"}},
		{strings.ReplaceAll(answers, ",1\n", ",0\n"), []string{b, "all 0"}},
		{changed("2,0,3", "2,5,0,3"), []string{"mine.csv:2:", "9 cells"}},
		{changed("step,", "t,"), []string{"mine.csv:1:", "one column each for step;"}},
		{"", []string{"no header"}},
		{archive(blocks()[1:]...), []string{`no array "recording"`}},
		{replaced(4, npz.Float32s("y", make([]float32, 8), 2, 4)), []string{"y has the shape [2 4]"}},
		{replaced(5, npz.Float32s("weight", make([]float32, 2), 2)), []string{"weight has the shape [2]"}},
		{replaced(2, npz.Texts("id", []string{"a", "a"})), []string{"index 1", "repeated"}},
	} {
		_, err := read(t, smallExam(), c.content)
		testkit.WantError(t, err, c.want...)
	}
}

func TestStrayRowsAndOffsetsAreWarnedOf(t *testing.T) {
	farOff := strings.NewReplacer("a,0,1,2,", "a,0,1,40,", "b,0,1,2,", "b,0,1,40,")
	for want, content := range map[string]string{
		`1 positions are for nobody`: answers + "hall,20,a,0,1,2,0,3\n",
		"not offsets":                farOff.Replace(answers),
	} {
		notes := testkit.Must(read(t, smallExam(), content)).Notes
		if len(notes) != 1 || !strings.Contains(notes[0], want) {
			t.Errorf("the notes are %q, want one with %q", notes, want)
		}
	}
}

func TestAFrameMayBeRoundedButNotAnother(t *testing.T) {
	atFrame := func(frame string) error {
		_, err := read(t, smallExam(), strings.ReplaceAll(answers, ",10,", ","+frame+","))
		return err
	}
	for _, rounded := range []string{"9.9", "10.1"} {
		testkit.Check(t, atFrame(rounded))
	}
	for _, other := range []string{"0", "9", "11"} {
		testkit.WantError(t, atFrame(other), "2 of the 2 scored windows have no forecast")
	}
}

func FuzzRead(f *testing.F) {
	f.Add(answers)
	e := smallExam()
	f.Fuzz(func(t *testing.T, content string) {
		s := e.newSheet("mine.csv")
		if s.readCSV([]byte(content), "") != nil {
			return
		}
		a, err := s.finish()
		if err != nil {
			return
		}
		if r := testkit.Must(a.Score()); math.IsNaN(r.ADE + r.JADE + r.CRMean) {
			t.Errorf("the scores are %+v", r)
		}
	})
}
