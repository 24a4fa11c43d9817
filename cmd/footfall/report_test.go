package main

import (
	"encoding/json"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// standStill answers a CSV of windows with two samples, both of which stay put.
func standStill(windows string) string {
	var answers strings.Builder
	answers.WriteString("recording,frame,id,sample,step,x,y\n")
	for line := range strings.Lines(windows) {
		cells := strings.Split(line, ",")
		for i := 0; cells[4] == "0" && i < 2*data.StandardHorizon; i++ {
			fmt.Fprintf(&answers, "%s,%d,%d,%s,%s", strings.Join(cells[:3], ","), i%2, 1+i/2, cells[5], cells[6])
		}
	}
	return answers.String()
}

func TestEachRowsCommandGivesItsFigure(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	read := func(name string) []byte { return testkit.Must(os.ReadFile(filepath.Join(folder, name))) }
	for seed, part := range []string{"train", "test"} {
		var text strings.Builder
		crowd := synthetic.Crowd(part, 40, uint64(seed))
		testkit.Check(t, data.WriteText(&text, crowd.Clock, crowd.Rows()))
		testkit.Write(t, folder, "data/"+part+"/hall.txt", text.String())
	}
	runIn(t, folder, "windows", "--data", "data", "--noise", "0.03", "--out", "windows.csv")
	testkit.Write(t, folder, "mine.csv", standStill(string(read("windows.csv"))))

	rowCommand := regexp.MustCompile(`<code>footfall (eval [^<]*)</code>`)
	for flags, rows := range map[string]int{
		"--noise 0.03 --predictions mine.csv --also orca": 12,
		"--protocol live --seed 2":                        6,
	} {
		runIn(t, folder, strings.Fields("compare --data data --out report "+flags)...)
		var c struct {
			Rows []report.Row `json:"models"`
		}
		testkit.Check(t, json.Unmarshal(read("report/comparison.json"), &c))
		commands := rowCommand.FindAllStringSubmatch(string(read("report/report.html")), -1)
		if len(c.Rows) != rows || len(commands) != rows {
			t.Fatalf("%s: %d rows and %d commands, want %d", flags, len(c.Rows), len(commands), rows)
		}
		for i, row := range c.Rows {
			words := strings.Fields(html.UnescapeString(commands[i][1]))
			testkit.Near(t, row.Model, scoreIn(t, folder, words[1:]...).ADE, row.ADE, 1e-12)
		}
	}
}

func TestAShellReadsACommandBack(t *testing.T) {
	got := shellLine([]string{"a", "--b=1.5", "my file", "it's", "", "$x"})
	want := `a --b=1.5 'my file' 'it'\''s' '' '$x'`
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
