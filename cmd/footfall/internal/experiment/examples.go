package experiment

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
)

// exampleFrames returns the frames nearest to having 4 and 10 complete windows: enough to interact, few enough to read.
func (s *Study) exampleFrames() (r *data.Recording, frames []int) {
	r = slices.MaxFunc(s.Split.Test, func(a, b *data.Recording) int {
		return data.CountWindows([]*data.Recording{a}, s.Scoring.Observed, s.Scoring.Horizon) - data.CountWindows([]*data.Recording{b}, s.Scoring.Observed, s.Scoring.Horizon)
	})
	walking := make([]int, r.Frames())
	for w := range r.Windows(s.Scoring.Observed, s.Scoring.Horizon) {
		if truth := r.Truth(int(w.Frame), int(w.Person), s.Scoring.Horizon); truth.Last().Dist(truth[0]) > 1 {
			walking[w.Frame]++
		}
	}
	for _, wanted := range []int{4, 10} {
		best := slices.Index(walking, slices.Max(walking))
		for frame, n := range walking {
			if n > 0 && max(n-wanted, wanted-n) < max(walking[best]-wanted, wanted-walking[best]) {
				best = frame
			}
		}
		if len(r.Observe(best, 1).People) > 0 {
			frames = append(frames, best)
		}
	}
	return r, slices.Compact(frames)
}

// draw returns a frame's people with their forecasts and what they really did.
func draw(title string, r *data.Recording, frame int, o data.Observation, forecast data.Forecast) report.Scene {
	scene := report.Scene{Title: title, Map: r.Table.Map}
	for i, p := range o.People {
		scene.People = append(scene.People, report.Walker{Label: p.ID, Past: p.Past, Truth: r.Truth(frame, i, len(forecast[i].Samples[0])), Prediction: forecast[i]})
	}
	return scene
}

// SampleFigure draws a predictor's samples at a frame of the test set with a few people in it.
func (s *Study) SampleFigure(title string, p eval.Predictor, samples int) (report.Figure, error) {
	r, frames := s.exampleFrames()
	if len(frames) == 0 {
		return report.Figure{}, fmt.Errorf("%s has no window to draw", s.Name)
	}
	o := r.Observe(frames[0], s.Scoring.Observed)
	forecast, err := p.Predict(o, data.Request{Steps: s.Scoring.Horizon, Samples: samples})
	if err != nil {
		return report.Figure{}, err
	}
	return draw(title, r, frames[0], o, forecast).Figure(), nil
}

func (s *Study) examples(p energy.Predictor) (pictures []report.Picture, err error) {
	r, frames := s.exampleFrames()
	for k, frame := range frames {
		o, tracker := r.Observe(frame, s.Scoring.Observed), energy.Tracker{Predictor: p}
		forecast, err := tracker.Predict(o, data.Request{Steps: s.Scoring.Horizon, Seed: s.Scoring.Seed})
		if err != nil {
			return nil, err
		}
		where := fmt.Sprintf("%s, frame %s", r.Table.Name, r.Table.Clock.Format(r.Time(frame)))
		scene, colours, fastest := draw(where, r, frame, o, forecast), 0, 0
		for i, fit := range tracker.Fits {
			if first := &scene.People[fit.Group]; fit.Group != i {
				if first.Colour == 0 {
					colours++
					first.Colour = colours
				}
				scene.People[i].Colour = first.Colour
			}
			if fit.Steps >= tracker.Fits[fastest].Steps && fit.Speed > tracker.Fits[fastest].Speed {
				fastest = i
			}
		}
		pictures = append(pictures, report.Picture{Caption: "The online predictor with all priors: " + where + ".", SVG: scene.Figure().SVG()})
		if person := o.People[fastest]; k == len(frames)-1 {
			figure := report.Landscape("Energy of person "+person.ID, p.Landscape(o, tracker.Fits, fastest), person.Velocity(o.Step))
			pictures = append(pictures, report.Picture{Caption: "The fitted energy at " + where + "; darker is lower.", SVG: figure.SVG()})
		}
	}
	return pictures, nil
}
