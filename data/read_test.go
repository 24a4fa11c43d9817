package data

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/internal/textfile"
)

// walkers writes 25 steps of three people, the first of whom starts at exactly (0, 0).
func walkers(line func(step, id int, x, y float64) string) string {
	var text strings.Builder
	for step := range 25 {
		for id := 1; id <= 3; id++ {
			text.WriteString(line(step, id, 0.5*float64(step), 2.25*float64(id-1)) + "\n")
		}
	}
	return text.String()
}

// formatted gives a format the frame, id, x, y, seconds and step.
func formatted(format string) string {
	return walkers(func(step, id int, x, y float64) string {
		return fmt.Sprintf(format+"%.0[6]s", 10*step, id, x, y, 0.4*float64(step), "")
	})
}

var (
	plain = formatted("%d\t%d\t%g\t%g")
	named = "frame,id,x,y\n" + formatted("%d,%d,%g,%g")
)

func read(t *testing.T, text string, o Options) (*Table, error) {
	t.Helper()
	return Read(testkit.Write(t, t.TempDir(), "tracks.txt", text), o)
}

func wantWalkers(t *testing.T, table *Table) {
	t.Helper()
	r := testkit.Must(table.Resample(StandardStep))
	people := r.Observe(r.Frames()-1, 99).People
	if r.Frames() != 25 || len(people) != 3 || table.RowsRead != 75 {
		t.Fatalf("got %d frames, %d people and %d rows", r.Frames(), len(people), table.RowsRead)
	}
	for i, p := range people {
		for step, at := range p.Past {
			want := Vec{0.5 * float64(step), 2.25 * float64(i)}
			if !strings.HasSuffix(p.ID, fmt.Sprint(i+1)) || at.Dist(want) > 1e-5 {
				t.Fatalf("person %s is at %v at step %d", p.ID, at, step)
			}
		}
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	testkit.Must(w.Write([]byte(text)))
	testkit.Must(0, w.Close())
	return out.String()
}

func shuffled(text string) string {
	lines := strings.SplitAfter(text, "\n")
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	return strings.Join(lines, "")
}

func scaled(format string, k float64) string {
	return walkers(func(step, id int, x, y float64) string { return fmt.Sprintf(format, step, id, k*x, k*y) })
}

type spelling struct {
	text    string
	options Options
}

func spellings() map[string]spelling {
	return map[string]spelling{
		"plain":        {text: plain},
		"ids as 1.0":   {text: formatted("%d.0 %d.0 %g %g")},
		"id first":     {text: formatted("%[2]d %[1]d %[3]g %[4]g")},
		"seconds":      {text: formatted("%.1[5]f %[2]d %[3]g %[4]g")},
		"shuffled":     {text: shuffled(plain)},
		"BOM and CRLF": {text: "\ufeff" + strings.ReplaceAll(named, "\n", "\r\n")},
		"CR":           {text: strings.ReplaceAll(plain, "\n", "\r")},
		"UTF-16": {
			text: testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(named)),
		},
		"UTF-16, unmarked": {
			text: testkit.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(named)),
		},
		"code page": {
			text: testkit.Must(charmap.Windows1252.NewEncoder().String(
				"frame,id,x,y\n" + formatted("%d,Zoë%d,%g,%g"))),
		},
		"fenced":         {text: "```csv\n" + named + "```\n"},
		"day first":      {text: "time,id,x,y\n" + formatted("14/03/2024 10:00:%04.1[5]f,%[2]d,%[3]g,%[4]g")},
		"gzip":           {text: gzipped(named)},
		"decimal commas": {text: strings.NewReplacer(",", ";", ".", ",").Replace(named)},
		"three decimals": {text: strings.ReplaceAll(formatted("%d;%d;%.3f;%.3f"), ".", ",")},
		"quotes": {
			text: "\"Y\",\"Note\",\"Track ID\",\"X\",\"Frame\"\n" +
				formatted("\"%[4]g\",\"a, \"\"b\"\"\nc\",\"p %[2]d\",\"%[3]g\",\"%[1]d\""),
		},
		"title and gaps": {
			text: "Survey of 2024, camera 3\n\n" + strings.Replace(named, "\n10,", "\n\n# a remark\n,,,\n10,", 1),
		},
		"title, no header": {text: "Survey of 2024\n" + plain},
		"repeated header":  {text: strings.Replace(named, "\n50,", "\nframe,id,x,y\n50,", 1)},
		"unit in header":   {text: "# fps: 2.5\nframe,id,x (cm),y (cm)\n" + scaled("%d,%d,%g,%g", 100)},
		"unit row":         {text: "frame,id,x,y\n,,[mm],[mm]\n" + scaled("%d0,%d,%g,%g", 1000)},
		"step and time":    {text: "step,id,x,y,time\n" + formatted("0,%[2]d,%[3]g,%[4]g,%.1[5]f")},
		"frame and time":   {text: "frame,id,x,y,t\n" + formatted("%d0,%d,%g,%g,%.1f")},
		"epoch ms": {text: "timestamp,id,x,y\n" + walkers(func(s, id int, x, y float64) string {
			return fmt.Sprintf("%d,%d,%g,%g", 1_700_000_000_000+400*s, id, x, y)
		})},
		"ISO 8601": {text: "time,id,x,y\n" + formatted("2024-05-01T10:00:%06.3[5]f+02:00,%[2]d,%[3]g,%[4]g")},
		"own names": {
			text:    "Bild;Wer;Ost;Nord\n" + formatted("%d;%d;%g;%g"),
			options: Options{Columns: "frame=bild,id=Wer,x=Ost,y=Nord"},
		},
		"own order": {formatted("%[3]g %[4]g 7 %[2]d %[1]d"), Options{Columns: "x,y,_,id,frame"}},
		"obsmat":    {text: formatted("%d %d %e 0 %e 9 0 9")},
		"PeTrack": {
			text: "# PeTrack project: a.pet\n# framerate: 25 fps\n# id frame x/m y/m z/m\n" +
				formatted("%[2]d %[1]d %[3]g %[4]g 1.7"),
		},
		"PeTrack, bare": {scaled("%[2]d %[1]d %[3]g %[4]g 170", 100), Options{Unit: "cm", FPS: 2.5}},
		"TrajNet":       {text: plain + "250 1 ? ?\n"},
		"TrajNet++": {
			text: `{"scene": {"id": 0, "p": 1, "s": 0, "e": 200, "fps": 2.5}}` + "\n" +
				formatted(`{"track": {"f": %d, "p": %d, "x": %g, "y": %g}}`),
		},
		"MOTChallenge": {walkers(func(s, id int, x, y float64) string {
			return fmt.Sprintf("%d,%d,%g,%g,4,10,1,1,0.9", s+1, id, 20*x-2, 20*y-10)
		}) + "1,9,0,0,4,10,0,1,1\n", Options{Unit: "0.05", FPS: 2.5}},
		"SDD, lost and cars": {walkers(func(s, id int, x, y float64) string {
			return fmt.Sprintf(`%d %g %g %g %g %d 0 0 0 "Pedestrian"`, id, 20*x-3, 20*y-3, 20*x+3, 20*y+3, 12*s)
		}) + "1 0 0 9 9 300 1 0 0 \"Pedestrian\"\n8 0 0 9 9 0 0 0 0 \"Car\"\n",
			Options{Unit: "0.05", Classes: "pedestrian"}},
	}
}

func TestEverySpellingGivesTheSameTracks(t *testing.T) {
	for name, s := range spellings() {
		t.Run(name, func(t *testing.T) {
			table, err := read(t, s.text, s.options)
			testkit.Check(t, err)
			wantWalkers(t, table)
		})
	}
}

func TestFaultsNameTheLineAndTheFix(t *testing.T) {
	square := ""
	for frame := range 6 {
		for id := range 6 {
			square += fmt.Sprintln(frame, id, 0.5*float64(frame), 0.5*float64(id))
		}
	}
	for _, c := range []struct {
		text string
		want []string
	}{
		{plain + "250 1 abc 2\n", []string{"tracks.txt:76:", `"abc"`, "correct it"}},
		{"0 1 abc 2\n" + plain, []string{"tracks.txt:1:", `"abc"`}},
		{plain + "250 1 2\n", []string{":76:", "3 cells"}},
		{named + "250,1,2,5,3,5\n", []string{":77:", "6 cells"}},
		{named + "250,1,Inf,0\n", []string{":77:", "finite"}},
		{named + "250,,1,0\n", []string{":77:", "id is empty"}},
		{named + "250,\"1,1,0\n", []string{":77:", "quotation mark"}},
		{named + "250,1,1e12,0\n", []string{":77:", "out of range"}},
		{plain + "10 2 7 7\n", []string{":76:", "line 5", "two places"}},
		{named + "250," + strings.Repeat("a", 1<<20) + ",1,0\n", []string{":77:", "1 MiB"}},
		{named + "#DIV/0!,1,1,0\n", []string{":77:", "#DIV/0!"}},
		{"time,id,x,y\n03/04/2024 10:00:00,1,0,0\n", []string{":2:", "unambiguous"}},
		{"frame,id,x,y\n0,1,,2\n", []string{":2:", "every other row"}},
		{"", []string{"no positions"}},
		{"a\x00\x00\x00\x00b", []string{"not a text file"}},
		{gzipped(plain)[:90], []string{"decompress"}},
		{"when,who,across,along\n" + formatted("%d,%d,%g,%g"), []string{":1:", "no x column", "Options.Columns"}},
		{"frame,id,x,y,x\n" + formatted("%d,%d,%g,%g,0"), []string{"two columns", "Options.Columns"}},
		{square, []string{"could be", "Options.Columns"}},
		{scaled("%d0 %d %g %g", 100), []string{"centimetres or pixels", "Options.Unit"}},
		{scaled("%d %d %g %g", 0.1), []string{"frame rate", "Options.FPS"}},
		{"time,id,x,y\n" + scaled("%d00,%d,%g,%g", 1), []string{"100 s apart", "Options.FPS"}},
		{formatted(`%[2]d 0 0 9 9 %[1]d 0 0 0 "Biker"`), []string{"pixels", "Options.Homography"}},
		{`{"track": {"f": 1, "p": 1, "x": 0, "y": 0}}` + "\n{\"track\"\n", []string{":2:", "JSON"}},
		{"2 - the number of splines\n1 - Num of control points\n0 0 0 0\n", []string{"cut short"}},
	} {
		_, err := read(t, c.text, Options{})
		testkit.WantError(t, err, c.want...)
	}
	_, err := Read("nowhere.txt", Options{})
	testkit.WantError(t, err, "nowhere.txt", "no such file")
}

func TestLaterRowsCannotSpoilThePresent(t *testing.T) {
	text := walkers(func(step, id int, x, y float64) string {
		return fmt.Sprint(10*step, id, x+float64(step/10*(step%2)*99), y+float64(step/10*id*99))
	})
	_, err := read(t, text, Options{})
	testkit.WantError(t, err, "pixels")
	testkit.Must(read(t, text, Options{Present: "90"}))
}

func TestEqualRowsMergeAndMissingCellsAreNoted(t *testing.T) {
	table := testkit.Must(read(t, named+"10,2.0,0.5,2.25\n250,1,NaN,0\n250,2,,\n", Options{}))
	if len(table.rows) != 75 || table.RowsRead != 76 || len(table.Notes) != 1 ||
		!strings.Contains(table.Notes[0], "2 rows have no position") {
		t.Errorf("got %d of %d rows, and the notes %q", len(table.rows), table.RowsRead, table.Notes)
	}
}

func TestSplinesBecomeARowAFrame(t *testing.T) {
	const file = "1 - the number of splines\n2 - Num of control points\n" +
		"0 0 5 90 - (2D point, m_id)\n100 0 55 90 - (2D point, m_id)\n"
	table := testkit.Must(read(t, file, Options{Unit: "0.02"}))
	if rows := table.Rows(); len(rows) != 51 || table.RowsRead != 2 || rows[25] != (Row{30, "1", Vec{1, 0}}) {
		t.Errorf("got %d rows, with %v in the middle", len(rows), rows[25])
	}
}

func TestWrittenFilesReadBackTheSame(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		awkward := []string{"7", "007", "a b", `say "x"`, "=1+1", "-3", "é,;", "1.5", "#4"}
		ids := rapid.SliceOfNDistinct(rapid.SampledFrom(awkward), 1, 4, rapid.ID).Draw(r, "ids")
		rate := rapid.SampledFrom([]float64{10, 25, 29.97}).Draw(r, "rate")
		period := rapid.SampledFrom([]float64{1, 10}).Draw(r, "period")
		origin := rapid.SampledFrom([]float64{0, -7, 5_400_000}).Draw(r, "origin")
		var rows []Row
		for i, id := range ids {
			for step := 0.0; step < 25; step++ {
				rows = append(rows, Row{period * step, id, Vec{origin + step/8, 3 * float64(i)}})
			}
		}
		table := testkit.Must(NewTable("t", rate, rows))
		var text, csv, ndjson bytes.Buffer
		testkit.Check(t, WriteText(&text, table.Clock, table.Rows()))
		testkit.Check(t, WriteCSV(&csv, table.Clock, table.Rows()))
		testkit.Check(t, table.WriteTrajNet(&ndjson))
		for _, file := range []string{text.String(), csv.String(), ndjson.String()} {
			got, err := read(t, file, Options{})
			if err != nil || !slices.Equal(got.Rows(), table.Rows()) ||
				fmt.Sprintf("%.3f", got.Clock.Rate) != fmt.Sprintf("%.3f", rate) {
				r.Fatalf("%v, reading\n%.300s", err, file)
			}
		}
	})
}

func TestRealFormatsHaveTheirKnownCounts(t *testing.T) {
	for name, want := range map[string][2]int{
		"sdd-raw/quad/video0/annotations.txt":  {3425, 10},
		"sdd-raw/hyang/video9/annotations.txt": {1930, 11},
		"ucy-spline/annotation.vsp":            {1520, 148},
		"trajnet-hidden-future/quad_0.txt":     {80, 10},
		"trajnetpp/biwi_hotel.ndjson":          {4621, 263},
		"petrack/bottleneck-040.txt":           {63110, 75},
		"petrack/no-header-uo-050.txt":         {9712, 61},
	} {
		s := testkit.Must(Inspect(testkit.RealData(t, "formats/"+name), Options{}, StandardStep, 8, 12))
		if got := [2]int{s.Rows, s.Agents}; got != want {
			t.Errorf("%s has %v rows and agents, want %v", name, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, s := range spellings() {
		f.Add([]byte(s.text[:min(len(s.text), 400)]), s.options.Columns)
	}
	for _, group := range []map[string]meaning{headedMeanings(), headerlessMeanings(), otherMeanings()} {
		for _, m := range group {
			f.Add([]byte(m.text[:min(len(m.text), 600)]), m.options.Columns)
		}
	}
	f.Add([]byte("1 - the number of splines\n2 - Num\n0 0 5 90\n100 0 55 90\n"), "")
	f.Fuzz(func(t *testing.T, raw []byte, columns string) {
		text, _, err := textfile.Decode(raw, "")
		if err != nil {
			return
		}
		o := Options{Columns: columns, Unit: "0.5", Map: "none", Detections: len(raw)%7 == 0}
		b := newBuilder("fuzz.txt", o.Detections)
		table := b.table
		if b.parse(text, "fuzz", o) != nil || b.finish() != nil || len(table.rows) > 1e4 || table.interpret(o) != nil {
			return
		}
		_, last := table.Span()
		seen, err := table.Observe(last, StandardStep, 8)
		testkit.Check(t, err)
		for _, p := range seen.People {
			if len(p.Past) == 0 || p.Past[0].X != p.Past[0].X {
				t.Fatalf("%+v", p)
			}
		}
		if r, err := table.Resample(StandardStep); err == nil {
			CountWindows([]*Recording{r}, 2, 1)
		}
	})
}

func FuzzWalls(f *testing.F) {
	f.Add(`<a><Line x1="0" y1="0" x2="1" y2="2"/><Circle x="1" y="1" radius="0.2"/></a>`)
	f.Fuzz(func(t *testing.T, text string) {
		if walls, err := parseWalls(text); err == nil && (len(walls) == 0 || walls[0].From != walls[0].From) {
			t.Errorf("got %v and no error", walls)
		}
	})
}

func TestEveryRoleIsListedOnce(t *testing.T) {
	distinct := slices.Compact(slices.Sorted(slices.Values(allRoles)))
	if len(allRoles) != len(roleNames) || len(distinct) != len(allRoles) {
		t.Errorf("the %d roles are listed as %v", len(roleNames), allRoles)
	}
}
