package main

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/footfall/footfall/internal/testkit"
)

var flagLine = regexp.MustCompile(`^ {2,6}(?:-\w, )?--([\w-]+)`)

// helpOf returns the heading of each flag on the help page of a command line.
func helpOf(t *testing.T, line string) map[string]heading {
	t.Helper()
	var page strings.Builder
	root := newRoot()
	root.SetOut(&page)
	root.SetArgs(strings.Fields(line + " --help"))
	testkit.Check(t, root.Execute())

	found := map[string]heading{}
	var current heading
	for text := range strings.Lines(page.String()) {
		if title, ok := strings.CutSuffix(text, ":\n"); ok && text[0] != ' ' {
			current = heading(title)
		}
		if match := flagLine.FindStringSubmatch(text); match != nil {
			found[match[1]] = current
		}
	}
	return found
}

func TestEveryCommandHasAnExampleAndEveryFlagOneType(t *testing.T) {
	types := map[string]string{}
	for _, command := range newRoot().Commands() {
		if !strings.Contains(command.Example, "footfall "+command.Name()) {
			t.Errorf("%s has no example", command.Name())
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			kind := flag.Value.Type()
			if earlier, known := types[flag.Name]; known && earlier != kind {
				t.Errorf("--%s is %s in %s and %s elsewhere", flag.Name, kind, command.Name(), earlier)
			}
			types[flag.Name] = kind
		})
	}
}

func TestTheHelpListsEveryFlagInShortGroups(t *testing.T) {
	const longestGroup = 10
	for _, command := range newRoot().Commands() {
		page := helpOf(t, command.Name())
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if _, listed := page[flag.Name]; listed == flag.Hidden {
				t.Errorf("%s --%s: hidden is %v, and listed is %v", command.Name(), flag.Name, flag.Hidden, listed)
			}
		})
		sizes := map[heading]int{}
		for _, h := range page {
			sizes[h]++
		}
		if slices.Max(slices.Collect(maps.Values(sizes))) > longestGroup {
			t.Errorf("%s has a group of over %d flags: %v", command.Name(), longestGroup, sizes)
		}
	}
}

func TestTheHelpLeavesOutFlagsThatCannotApply(t *testing.T) {
	for _, c := range []struct{ line, shown, leftOut string }{
		{"predict", "members salps no-guard at save", "no-goal-prior"},
		{"predict --model brvo", "members sensor-noise", "salps no-guard goals"},
		{"predict --model online", "salps no-goal-sampler", "members no-guard collision-term"},
		{"predict --stream", "save coverage", "at out goals columns"},
		{"eval --predictions answers.csv", "errors noise", "model salps no-adapt"},
		{"eval --protocol live", "no-adapt no-memory", "history predictions"},
		{"eval --protocol standard", "history predictions", "no-adapt no-memory"},
		{"simulate", "no-guard people", "salps members fit"},
		{"plan --model nsp --replay 3", "grouping group-size", "user waypoint salps"},
	} {
		page := helpOf(t, c.line)
		for _, name := range strings.Fields(c.shown) {
			if page[name] == "" {
				t.Errorf("%s --help lacks --%s", c.line, name)
			}
		}
		for _, name := range strings.Fields(c.leftOut) {
			if page[name] != "" {
				t.Errorf("%s --help has --%s", c.line, name)
			}
		}
	}
}

func TestHiddenFlagsStillWork(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, workspace(folder))
	run := func(line string) string { return runIn(t, folder, strings.Fields(line)...) }

	const online = "predict crowd.txt --model online"
	without := run(online + " --no-goal-sampler")
	if without == run(online) || without != run(online+" --no-goal-prior") {
		t.Error("--no-goal-prior and --no-goal-sampler must both change the forecast, and alike")
	}
	if run("simulate --people 3 --salps 5") != run("simulate --people 3") {
		t.Error("--salps changes a simulation, so it should not be hidden there")
	}
}
