package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

const checkout = "../.."

// page is one file of the manual.
type page struct{ path, text string }

func manual() []page {
	paths := testkit.Must(filepath.Glob(filepath.Join(checkout, "docs", "*.md")))
	var pages []page
	for _, path := range append([]string{filepath.Join(checkout, "README.md")}, paths...) {
		pages = append(pages, page{path, string(testkit.Must(os.ReadFile(path)))})
	}
	return pages
}

var fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

// script joins a page's shell and Python blocks into one shell script.
func (p page) script() string {
	var script strings.Builder
	for _, block := range fencedBlock.FindAllStringSubmatch(p.text, -1) {
		language := block[1]
		code := block[2]
		switch language {
		case "sh":
			script.WriteString(code)
		case "python":
			fmt.Fprintf(&script, "python3 - <<'END'\n%sEND\n", code)
		}
	}
	return script.String()
}

// prose is a page without its blocks of code.
func (p page) prose() string { return fencedBlock.ReplaceAllString(p.text, "") }

// simulatedTracks returns two short crowds as text. The second comes so late that ETH/UCY's cuts make it validation.
// format takes the frame, the id, x and y.
func simulatedTracks(format string, seed uint64) string {
	const (
		seconds     = 16
		laterFrames = 15_000
	)
	var text strings.Builder
	for part, prefix := range []string{"", "100"} {
		for _, r := range synthetic.Crowd("", seconds, 2*seed+uint64(part)).Rows() {
			fmt.Fprintf(&text, format, r.Time+float64(part*laterFrames), prefix+r.ID, r.Position.X, r.Position.Y)
		}
	}
	return text.String()
}

// writeStandIns fills a folder with simulated tracks, under the names of the public data that the manual uses.
func writeStandIns(t *testing.T, folder string) {
	const (
		plain  = "%g %s %.3f %.3f\n"
		obsmat = "%g %s %.3f 0 %.3f 0 0 0\n"
	)
	var seed uint64
	write := func(pattern, format, names string) {
		for _, name := range strings.Fields(names) {
			seed++
			testkit.Write(t, folder, fmt.Sprintf(pattern, name), simulatedTracks(format, seed))
		}
	}
	write("data/eth-ucy/%s.txt", plain,
		"biwi_eth biwi_hotel students001 students003 crowds_zara01 crowds_zara02 crowds_zara03 uni_examples")
	write("data/eth-ucy-original/%s/obsmat.txt", obsmat, "eth hotel univ zara1 zara2")
	write("data/sdd/%s.txt", plain, "train/gates_0 test/coupa_0")
	write("data/crowds/%s.txt", plain, "corridor")
	// A file is recognised by its content, so these need not be what their endings say.
	write("%s", plain, "bottleneck-040.txt grand-central.csv.gz sind.csv.gz")
	testkit.Write(t, folder, "data/eth-ucy-original/eth/groups.txt", "1 2\n")
}

// leastTraining is enough for every stage to run, and for nothing to be learned.
const leastTraining = `{
	"model": {"sampler_hidden": [8], "sampler_neighbour": [4], "memory": 4, "waypoints": 2},
	"plan": {
		"sampler_steps": 2, "goal_steps": 1, "collision_steps": 1, "joint_steps": 1, "environment_steps": 1,
		"route_steps": 1, "sfm_steps": 1, "cvae_steps": 1, "batch": 16
	},
	"energy_windows": 4,
	"maxent_steps": 1
}`

func TestTheManualsCommandsRun(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("bash"); err != nil || runtime.GOOS == "windows" || testing.Short() {
		t.Skip("needs bash and symbolic links, and takes a minute or two")
	}
	shared := t.TempDir()
	testkit.Write(t, shared, "tiny.json", leastTraining)
	runIn(t, shared, "demo", "--threads", "1") // once, for all the pages that start with it
	writeStandIns(t, filepath.Join(shared, "inputs"))
	prelude := string(testkit.Must(os.ReadFile("testdata/manual.sh")))

	for _, p := range manual() {
		script := p.script()
		if script == "" {
			continue
		}
		t.Run(filepath.Base(p.path), func(t *testing.T) {
			t.Parallel()
			if strings.Contains(script, "python3") && os.Getenv("FOOTFALL_PYTHON") == "" {
				t.Skip("needs FOOTFALL_PYTHON set to a Python that has NumPy")
			}
			shell := exec.Command("bash", "-c", prelude+script)
			shell.Dir = t.TempDir() // each page must work on its own
			shell.Env = append(os.Environ(), "SHARED="+shared, "CHECKOUT="+testkit.Must(filepath.Abs(checkout)))
			if printed, err := shell.CombinedOutput(); err != nil {
				const tail = 1500 // bytes
				t.Errorf("%v, after:\n%s", err, printed[max(0, len(printed)-tail):])
			}
		})
	}
}

// anchors returns the names that GitHub gives to the headings of a page.
func (p page) anchors() (names []string) {
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, match := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(p.prose(), -1) {
		name := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(name, " ", "-"))
	}
	return names
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	for _, p := range manual() {
		for _, match := range link.FindAllStringSubmatch(p.prose(), -1) {
			file := match[1]
			anchor := match[2]
			target := p.path
			if file != "" {
				target = filepath.Join(filepath.Dir(p.path), file)
			}
			content, err := os.ReadFile(target)
			if err != nil || anchor != "" && !slices.Contains(page{text: string(content)}.anchors(), anchor) {
				t.Errorf("%s: the link %s leads nowhere", p.path, match[0])
			}
		}
	}
}

func TestTheManualNamesOnlyFlagsThatTheHelpShows(t *testing.T) {
	shown := []string{"version", "time"} // the first is the root's, and the second is sbatch's
	for _, command := range newRoot().Commands() {
		for name := range helpOf(t, command.Name()) {
			shown = append(shown, name)
		}
	}
	flag := regexp.MustCompile("[ `]--([a-z][a-z-]*)")
	for _, p := range manual() {
		for _, match := range flag.FindAllStringSubmatch(p.prose(), -1) {
			if !slices.Contains(shown, match[1]) {
				t.Errorf("%s names --%s", p.path, match[1])
			}
		}
	}
}

func TestTheReadmesGoIsAnExampleThatRuns(t *testing.T) {
	words := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	example := words(string(testkit.Must(os.ReadFile(filepath.Join(checkout, "models", "example_test.go")))))
	found := 0
	for _, block := range fencedBlock.FindAllStringSubmatch(manual()[0].text, -1) {
		language := block[1]
		code := block[2]
		if language == "go" && strings.Contains(example, words(code)) {
			found++
		}
	}
	if found != 1 {
		t.Error("the README's Go code is not in models/example_test.go")
	}
}
