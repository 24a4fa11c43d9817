package main

import (
	"cmp"
	"io"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/data"
)

// trajNetOutput writes forecasts as TrajNet++'s evaluator expects them.
type trajNetOutput struct {
	*forecaster
	out *data.TrajNetWriter
	// A forecast is this many rows, this many seconds apart.
	// For a file with scenes that is its own rate, whatever the model's step.
	rows       int
	rowSeconds float64
}

// rounding is the error that is allowed for in a computed time or number of steps.
const rounding = 1e-6

// writeTrajNet forecasts the end of each of the file's scenes or, with none or with --at, one scene.
func (f *forecaster) writeTrajNet(w io.Writer) error {
	o := trajNetOutput{forecaster: f, out: data.NewTrajNetWriter(w), rows: f.horizon, rowSeconds: f.step}
	scenes := f.tracks.Scenes()
	clock := f.tracks.Clock
	if len(scenes) > 0 {
		o.rowSeconds = clock.Period / clock.Rate
		f.horizon = int(math.Ceil(float64(o.rows)*o.rowSeconds/f.step - rounding))
	}
	if len(scenes) == 0 || f.at != "" {
		p, err := f.rankedForecast()
		if err != nil {
			return err
		}
		scene := data.Scene{
			Primary: p.seen.People[0].ID,
			From:    o.timeOfRow(p.at, 1-f.observed),
			To:      o.timeOfRow(p.at, o.rows),
		}
		o.write(scene, p, nil)
		return o.out.Close()
	}

	all := f.tracks.Rows()
	for _, scene := range scenes {
		f.at = clock.Format(o.timeOfRow(scene.To, -o.rows))
		p, err := f.rankedForecast()
		if err != nil {
			return err
		}
		o.write(scene, p, leavers(all, scene, p))
	}
	return o.out.Close()
}

// rankedForecast puts the single best forecast first, and the other samples after it by weight.
// The evaluator scores prediction 0 as the answer, and the first three as the top three.
func (f *forecaster) rankedForecast() (prediction, error) {
	p, err := f.forecast()
	if err != nil || f.samples == 1 {
		return p, err
	}
	single := *f
	single.samples = 1
	best, err := single.forecast()
	if err != nil {
		return p, err
	}
	for i, own := range p.forecast {
		p.forecast[i] = data.Prediction{Samples: ranked(best.forecast[i].Samples[0], own)}
	}
	return p, nil
}

// ranked makes room for the best guess by dropping the sample that is most like it.
func ranked(guess data.Path, p data.Prediction) []data.Path {
	var order []int
	var gaps []float64
	for k, path := range p.Samples {
		gap, _ := path.Error(guess)
		order = append(order, k)
		gaps = append(gaps, gap)
	}
	nearest := floats.MinIdx(gaps)
	order = slices.Delete(order, nearest, nearest+1)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(p.Weights[b], p.Weights[a]) })
	paths := []data.Path{guess}
	for _, k := range order {
		paths = append(paths, p.Samples[k])
	}
	return paths
}

// timeOfRow returns the frame number that comes some rows after another.
func (o trajNetOutput) timeOfRow(from float64, rows int) float64 {
	return from + float64(rows)*o.rowSeconds*o.tracks.Clock.Rate
}

// leavers returns those who were seen during a scene's observation, but not at its end. The evaluator counts them.
func leavers(rows []data.Row, scene data.Scene, p prediction) (ids []string) {
	first := sort.Search(len(rows), func(i int) bool { return rows[i].Time >= scene.From })
	for _, r := range rows[first:] {
		if r.Time > p.at+rounding {
			break
		}
		if !slices.Contains(ids, r.ID) && indexOf(p.seen, r.ID) < 0 {
			ids = append(ids, r.ID)
		}
	}
	return ids
}

// write adds one scene, with the forecasts of those who are present and blanks for those who have left.
func (o trajNetOutput) write(scene data.Scene, p prediction, left []string) {
	o.out.Scene(scene, 1/o.rowSeconds)
	for i, own := range p.forecast {
		person := p.seen.People[i]
		for k, path := range own.Samples {
			walk := append(data.Path{person.Past.Last()}, path...)
			for row := 1; row <= o.rows; row++ {
				point := o.tracks.ToFileUnit(o.pointAtRow(walk, row))
				o.out.Prediction(data.Row{Time: o.timeOfRow(p.at, row), ID: person.ID, Position: point}, k, scene.ID)
			}
		}
	}
	for _, id := range left {
		for k := range o.samples {
			for row := 1; row <= o.rows; row++ {
				o.out.Absent(o.timeOfRow(p.at, row), id, k, scene.ID)
			}
		}
	}
}

// pointAtRow interpolates along a walk that starts at the present and has a point for each step of the model.
func (o trajNetOutput) pointAtRow(walk data.Path, row int) data.Vec {
	steps := float64(row) * o.rowSeconds / o.step
	before := min(int(steps), len(walk)-2)
	return walk[before].Lerp(walk[before+1], steps-float64(before))
}
