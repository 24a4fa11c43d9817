package main

import (
	"fmt"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/sfm/planner"
)

type replayTotals struct {
	Collisions int     `json:"collisions"`
	Together   int     `json:"arrived_together"`
	Seconds    float64 `json:"mean_seconds"`
}

type replayResult struct {
	Runs     int          `json:"runs"`
	Straight replayTotals `json:"straight"`
	Advised  replayTotals `json:"advised"`
}

// errandRun is one errand, walked straight and then with advice.
type errandRun struct {
	planner.Errand
	outcomes [2]planner.Outcome
}

func (a *adviser) replay(tracks *data.Table) error {
	recording, err := tracks.Resample(a.step)
	if err != nil {
		return err
	}
	runs, bar := make([]errandRun, a.replays), progress.NewBar(a.cmd.ErrOrStderr(), "replaying", a.replays)
	err = parallel.For(0, len(runs), func(_, i int) (err error) {
		defer bar.Advance()
		runs[i].Errand, err = planner.DrawErrand(recording, a.groupSize, a.seed<<20+uint64(i))
		for k := 0; err == nil && k < 2; k++ {
			runs[i].outcomes[k], err = a.planner.Walk(runs[i].Errand, k == 1)
		}
		return err
	})
	if bar.Close(); err != nil {
		return fmt.Errorf("%s: %w", tracks.Path, err)
	}
	result := replayResult{Runs: len(runs)}
	t := table.Table{
		Title:  fmt.Sprintf("%d simulated groups of %d in %s", len(runs), a.groupSize, tracks.Name),
		Header: []string{"", "collisions", "arrived together", "mean seconds"},
	}
	for k, totals := range []*replayTotals{&result.Straight, &result.Advised} {
		for _, run := range runs {
			totals.Collisions, totals.Seconds = totals.Collisions+run.outcomes[k].Collisions, totals.Seconds+run.outcomes[k].Seconds/float64(len(runs))
			if run.outcomes[k].Together {
				totals.Together++
			}
		}
		t.Add([]string{"straight", "advised"}[k], fmt.Sprint(totals.Collisions), fmt.Sprint(totals.Together), fmt.Sprintf("%.1f", totals.Seconds))
	}
	if a.picture != "" {
		if err := writePicture(a.picture, drawErrand(runs)); err != nil {
			return err
		}
	}
	if a.json {
		return printJSON(a.cmd, result)
	}
	return t.Write(a.cmd.OutOrStdout(), table.Text)
}

// drawErrand shows the first run in which walking straight leads to a collision.
func drawErrand(runs []errandRun) report.Scene {
	run := runs[0]
	for i := len(runs) - 1; i >= 0; i-- {
		if runs[i].outcomes[0].Collisions > 0 {
			run = runs[i]
		}
	}
	straight, advised, r := run.outcomes[0], run.outcomes[1], run.Recording
	scene := report.Scene{
		Title: fmt.Sprintf("%s from frame %s: %d collisions when straight, %d when advised", r.Table.Name, r.Table.Clock.Format(r.Time(run.Frame)), straight.Collisions, advised.Collisions),
		Map:   r.Table.Map, Goals: data.Path{run.Waypoint}, PastName: "advised group", TruthName: "recorded crowd",
	}
	end, drawn := min(run.Frame+len(advised.Paths[0]), r.Frames()), map[string]bool{}
	for frame := run.Frame; frame < end; frame++ {
		for i, p := range r.Observe(frame, 1).People {
			if !drawn[p.ID] {
				drawn[p.ID], scene.People = true, append(scene.People, report.Walker{Truth: r.Truth(frame, i, end-frame)})
			}
		}
	}
	for _, path := range advised.Paths {
		scene.People = append(scene.People, report.Walker{Past: path, Colour: 1})
	}
	return scene
}
