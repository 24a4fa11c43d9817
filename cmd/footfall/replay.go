package main

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/sfm/planner"
)

// replayTotals sums up all the errands, walked in one way.
type replayTotals struct {
	Collisions int     `json:"collisions"`
	Together   int     `json:"arrived_together"`
	Seconds    float64 `json:"mean_seconds"`
}

// replayResult is what plan --replay prints.
type replayResult struct {
	Runs     int          `json:"runs"`
	Straight replayTotals `json:"straight"`
	Advised  replayTotals `json:"advised"`
}

func (t *replayTotals) add(outcome planner.Outcome, runs int) {
	t.Collisions += outcome.Collisions
	t.Seconds += outcome.Seconds / float64(runs)
	if outcome.Together {
		t.Together++
	}
}

func (t replayTotals) cells(name string) []string {
	return []string{name, fmt.Sprint(t.Collisions), fmt.Sprint(t.Together), fmt.Sprintf("%.1f", t.Seconds)}
}

// errandRun is one simulated group's way across the scene, walked without and with advice.
type errandRun struct {
	planner.Errand
	straight planner.Outcome
	advised  planner.Outcome
}

// runErrand draws errand i of a replay, and walks it in both ways.
func (a *adviser) runErrand(recording *data.Recording, i int) (run errandRun, err error) {
	const errandBits = 20 // more than --replay allows, so that two values of --seed share no errand
	run.Errand, err = planner.DrawErrand(recording, a.groupSize, a.seed<<errandBits+uint64(i))
	if err != nil {
		return run, err
	}
	run.straight, err = a.planner.Walk(run.Errand, false)
	if err != nil {
		return run, err
	}
	run.advised, err = a.planner.Walk(run.Errand, true)
	return run, err
}

// replay walks simulated groups through a recording, and prints what the advice changed.
func (a *adviser) replay(tracks *data.Table) error {
	recording, err := tracks.Resample(a.step)
	if err != nil {
		return err
	}
	runs := make([]errandRun, a.replays)
	bar := progress.NewBar(a.cmd.ErrOrStderr(), "replaying", a.replays)
	err = parallel.For(0, len(runs), func(_, i int) (err error) {
		defer bar.Advance()
		runs[i], err = a.runErrand(recording, i)
		return err
	})
	bar.Close()
	if err != nil {
		return fmt.Errorf("%s: %w", tracks.Path, err)
	}

	result := replayResult{Runs: len(runs)}
	for _, run := range runs {
		result.Straight.add(run.straight, len(runs))
		result.Advised.add(run.advised, len(runs))
	}
	if a.picture != "" {
		if err := writePicture(a.picture, drawErrand(runs)); err != nil {
			return err
		}
	}
	if a.json {
		return printJSON(a.cmd, result)
	}
	t := table.Table{
		Title:  fmt.Sprintf("%d simulated groups of %d in %s", len(runs), a.groupSize, tracks.Name),
		Header: []string{"", "collisions", "arrived together", "mean seconds"},
	}
	t.Add(result.Straight.cells("straight")...)
	t.Add(result.Advised.cells("advised")...)
	return t.Write(a.cmd.OutOrStdout(), table.Text)
}

// drawErrand shows the first run in which walking straight leads to a collision, or else the first of all.
func drawErrand(runs []errandRun) report.Scene {
	collides := func(run errandRun) bool { return run.straight.Collisions > 0 }
	run := runs[max(slices.IndexFunc(runs, collides), 0)]
	recording := run.Recording
	tracks := recording.Table
	start := tracks.Clock.Format(recording.Time(run.Frame))
	scene := report.Scene{
		Title: fmt.Sprintf("%s from frame %s: %d collisions when straight, %d when advised",
			tracks.Name, start, run.straight.Collisions, run.advised.Collisions),
		Map:       tracks.Map,
		Goals:     data.Path{run.Waypoint},
		PastName:  "advised group",
		TruthName: "recorded crowd",
	}

	// Each recorded person is drawn from when they first appear until the group arrives.
	end := min(run.Frame+len(run.advised.Paths[0]), recording.Frames())
	drawn := map[string]bool{}
	for frame := run.Frame; frame < end; frame++ {
		for i, p := range recording.Observe(frame, 1).People {
			if !drawn[p.ID] {
				drawn[p.ID] = true
				scene.People = append(scene.People, report.Walker{Truth: recording.Truth(frame, i, end-frame)})
			}
		}
	}
	for _, path := range run.advised.Paths {
		scene.People = append(scene.People, report.Walker{Past: path, Colour: 1})
	}
	return scene
}
