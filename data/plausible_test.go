package data

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

var advice = regexp.MustCompile(`Options\.(Columns|FPS|Unit|Classes|Scene) "?([\w,=]*\w)`)

// follow does the first thing that a message advises.
func follow(t *testing.T, message string) (o Options) {
	t.Helper()
	m := advice.FindStringSubmatch(message)
	if m == nil {
		t.Fatalf("there is nothing to follow in %q", message)
	}
	switch m[1] {
	case "Columns":
		o.Columns = m[2]
	case "FPS":
		o.FPS = testkit.Must(strconv.ParseFloat(m[2], 64))
	case "Unit":
		o.Unit = m[2]
	case "Classes":
		o.Classes = m[2]
	case "Scene":
		o.Scene = m[2]
	}
	return o
}

func TestFollowingAnErrorsAdviceReadsTheFile(t *testing.T) {
	// The metres in a degree at 45° north, from a table.
	const (
		east  = 78_846.835
		north = 111_131.777
	)
	rowNumber := 0
	car := ""
	for step := range 25 {
		car += fmt.Sprintf("%.1f,9,%d,0,AV\n", 0.4*float64(step), 6*step)
	}
	for name, text := range map[string]string{
		"milliseconds": "time,id,x,y\n" + walkers(func(step, id int, x, y float64) string {
			return fmt.Sprint(400*step, ",", id, ",", x, ",", y)
		}),
		"centimetres": scaled("%d0 %d %g %g", 100),
		"millimetres": scaled("%d0 %d %g %g", 1000),
		"degrees": "frame,id,x,y\n" + walkers(func(step, id int, x, y float64) string {
			return fmt.Sprintf("%d,%d,%.12f,%.12f", 10*step, id, 9+x/east, 45+y/north)
		}),
		"a car":       "time,id,x,y,object_type\n" + formatted("%.1[5]f,%[2]d,%[3]g,%[4]g,OTHERS") + car,
		"two scenes":  "scene,frame,id,x,y\n" + formatted("1,%d,%d,%g,%g") + formatted("2,%d,%d,%[4]g,%[3]g"),
		"a wide file": formatted("%d %d %g %g 0 0 0 0 0 0 0"),
		"an odd name": "frame,who,x,y\n" + formatted("%d,%d,%g,%g"),
		"row numbers": "id,frame,x,y,a b\n" + walkers(func(step, id int, x, y float64) string {
			rowNumber++
			return fmt.Sprint(rowNumber, ",", 10*step, ",", x, ",", y, ",", id)
		}),
	} {
		t.Run(name, func(t *testing.T) {
			_, err := read(t, text, Options{})
			if err == nil {
				t.Fatal("it is read without a word")
			}
			table, err := read(t, text, follow(t, err.Error()))
			testkit.Check(t, err)
			wantWalkers(t, table)
		})
	}
}

func TestAColumnThatSeparatesScenesIsFoundOrSuggested(t *testing.T) {
	rows := formatted("1,%d,%d,%g,%g") + formatted("2,%d,%d,%[4]g,%[3]g")
	recordings := func(text string, o Options) ([]*Recording, error) {
		return testkit.Must(Open(testkit.Write(t, t.TempDir(), "t.csv", text), o)).Test("", StandardStep)
	}
	_, err := recordings("cam,frame,id,x,y\n"+rows, Options{})
	testkit.WantError(t, err, "two places")
	for header, o := range map[string]Options{"floor": {}, "scene_id": {}, "cam": follow(t, err.Error())} {
		found := testkit.Must(recordings(header+",frame,id,x,y\n"+rows, o))
		testkit.Near(t, "the recordings by "+header, float64(len(found)), 2, 0)
		wantWalkers(t, found[0].Table)
	}
	apart := "day,frame,id,x,y\n" + formatted("1,%d,%d,%g,%g") + formatted("2,9%03d,%d,%g,%g")
	testkit.Near(t, "the people of days on one clock", float64(testkit.Must(read(t, apart, Options{})).Agents()), 3, 0)
}

func TestOddMotionIsReadWithAWarning(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	standing := walkers(func(step, id int, _, y float64) string {
		return fmt.Sprintf("%d %d %.4f %.4f", 10*step, id, 3+0.01*rng.NormFloat64(), y+0.01*rng.NormFloat64())
	})
	for name, m := range map[string]meaning{
		"shares of an image": {text: scaled("%d0 %d %g %g", 0.04), note: "Options.Unit"},
		"fast":               {text: scaled("%d0 %d %g %g", 6), note: "unless they cycle"},
		"on one line": {
			text: walkers(func(step, id int, x, y float64) string { return fmt.Sprint(10*step, id, x+y, 1.7) }),
			note: "one coordinate",
		},
		"standing":             {text: standing},
		"standing quite still": {text: formatted("%d %d 1%[2]d.5 %[2]d.5")},
		"cycling, in metres":   {text: scaled("%d0 %d %g %g", 6), options: Options{Unit: "m"}},
	} {
		notes := strings.Join(testkit.Must(read(t, m.text, m.options)).Notes, "\n")
		if !strings.Contains(notes, m.note) || m.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", name, notes, m.note)
		}
	}
	_, err := read(t, "frame,id,x,y\n"+walkers(func(step, id int, x, y float64) string {
		return fmt.Sprint(10*step, ",", 3*step+id, ",", x, ",", y)
	}), Options{})
	testkit.WantError(t, err, "no id comes twice", "footfall track")
}

func TestAJumpIsNoVelocity(t *testing.T) {
	for name, c := range map[string]struct {
		wrong  func(step int, right Vec) Vec
		note   string
		points int // of the past at the end
	}{
		"a lost row": {func(step int, right Vec) Vec {
			if step == 22 {
				return Vec{}
			}
			return right
		}, "at 0, 0", 8},
		"a switch of ids": {func(step int, right Vec) Vec {
			return right.Add(Vec{Y: 7 * float64(step/22)})
		}, "jump", 3},
	} {
		text := ""
		for step := range 25 {
			at := c.wrong(step, Vec{5 + 0.5*float64(step), 5})
			text += fmt.Sprintln(10*step, 1, at.X, at.Y)
		}
		table := testkit.Must(read(t, text, Options{}))
		recording := testkit.Must(table.Resample(StandardStep))
		for _, o := range []Observation{testkit.Must(table.Observe(240, StandardStep, 8)), recording.Observe(24, 8)} {
			past := o.People[0].Past
			testkit.Near(t, name+": the points", float64(len(past)), float64(c.points), 0)
			velocity := past.MeanVelocity(8, StandardStep)
			testkit.Near(t, name+": the velocity's error", velocity.Dist(Vec{X: 1.25}), 0, 1e-6)
		}
		if len(table.Notes) != 1 || !strings.Contains(table.Notes[0], c.note) ||
			!strings.Contains(table.Notes[0], "line 23") {
			t.Errorf("%s: the notes are %q", name, table.Notes)
		}
	}
}

func TestInspectSaysWhichColumnBecameWhat(t *testing.T) {
	path := testkit.Write(t, t.TempDir(), "t.csv", headedMeanings()["y is up"].text)
	got := testkit.Must(Inspect(path, Options{}, StandardStep, 8, 12)).Columns
	if want := (ColumnUse{"y", "5, z", `it changes, while "y" hardly does`}); len(got) != 4 || got[3] != want {
		t.Errorf("the columns are %q", got)
	}
}

func TestOtherBinaryFormatsAreNamed(t *testing.T) {
	for start, name := range map[string]string{
		"\x89HDF\r\n\x1a\n":                 "HDF5",
		"#ROSBAG V2.0\n":                    "rostopic echo",
		"\x89MCAP0\r\n":                     "MCAP",
		"SQLite format 3\x00":               "sqlite3",
		asParquet()[:200]:                   "Parquet file is damaged",
		asWorkbook()[:4000] + "xl/workbook": "xlsx file is damaged",
	} {
		_, err := read(t, start+"\x00\x01", Options{})
		testkit.WantError(t, err, "tracks.txt", name)
	}
}

func TestTheCommandThatConvertsJuPedSimWorks(t *testing.T) {
	if _, err := exec.LookPath("sqlite3"); err != nil {
		t.Skip("needs the sqlite3 program")
	}
	folder := t.TempDir()
	path := filepath.Join(folder, "it's.sqlite")
	script := "CREATE TABLE metadata(key, value); INSERT INTO metadata VALUES ('version', '2'), ('fps', '25');" +
		"CREATE TABLE trajectory_data(frame, id, pos_x, pos_y);" +
		formatted("INSERT INTO trajectory_data VALUES (%d, %d, %g, %g);")
	testkit.Must(exec.Command("sqlite3", path, script).Output())
	_, err := Read(path, Options{})
	testkit.WantError(t, err, "JuPedSim")
	convert := exec.Command("sh", "-c", strings.Split(err.Error(), "`")[1])
	convert.Dir = folder
	testkit.Must(convert.Output())
	wantWalkers(t, testkit.Must(Read(filepath.Join(folder, "tracks.csv"), Options{})))
}

func TestConvertingKeepsEveryStepAfterAPause(t *testing.T) {
	var rows []Row
	for step := range 40 { // the second person comes half a step out of phase
		rows = append(rows,
			Row{float64(780 + 10*step), "1", Vec{X: float64(step)}},
			Row{float64(1450 + 10*step), "2", Vec{X: float64(step)}})
	}
	table := testkit.Must(testkit.Must(NewTable("t", 25, rows)).AtStep(0.8))
	testkit.Near(t, "the rows", float64(len(table.rows)), 40, 0)
}

func TestANumberWithBothMarksSettlesWholeThousands(t *testing.T) {
	text := "time;id;x (mm);y (mm);height\n0;1;5.000;7.000;1.650,5\n0,4;1;5.500;7.000;1.650,5\n"
	table := testkit.Must(Read(testkit.Write(t, t.TempDir(), "marks.csv", text), Options{}))
	if got := table.Rows()[1].Position; got != (Vec{5.5, 7}) {
		t.Errorf("the second position is %v", got)
	}
}
