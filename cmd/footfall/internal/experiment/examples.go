package experiment

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
)

// exampleFrames returns the busiest test recording, and up to two of its frames that are worth drawing.
func (s *Study) exampleFrames() (r *data.Recording, frames []int) {
	// The frames are those that come nearest to these numbers of walkers: enough to interact, few enough to read.
	const (
		fewWalkers  = 4
		moreWalkers = 10
	)

	r = busiest(s.Split.Test, s.Scoring)
	walkers := s.walkersByFrame(r)
	for _, wanted := range []int{fewWalkers, moreWalkers} {
		miss := func(frame int) int { return max(walkers[frame]-wanted, wanted-walkers[frame]) }
		best := slices.Index(walkers, slices.Max(walkers))
		for frame, count := range walkers {
			if count > 0 && miss(frame) < miss(best) {
				best = frame
			}
		}
		if len(r.Observe(best, 1).People) > 0 {
			frames = append(frames, best)
		}
	}
	return r, slices.Compact(frames)
}

// walkersByFrame counts the people at each frame who have a complete window, and do not stand through its future.
func (s *Study) walkersByFrame(r *data.Recording) []int {
	const shortestWalk = 1 // m from the first point of the future to the last

	walkers := make([]int, r.Frames())
	for w := range r.Windows(s.Scoring.Observed, s.Scoring.Horizon) {
		truth := r.Truth(int(w.Frame), int(w.Person), s.Scoring.Horizon)
		if truth.Last().Dist(truth[0]) > shortestWalk {
			walkers[w.Frame]++
		}
	}
	return walkers
}

// sceneOf returns a frame's people with their forecasts and what they really did.
func sceneOf(title string, r *data.Recording, frame int, seen data.Observation, forecast data.Forecast) report.Scene {
	scene := report.Scene{Title: title, Map: r.Table.Map}
	for i, p := range seen.People {
		steps := len(forecast[i].Samples[0])
		scene.People = append(scene.People, report.Walker{
			Label:      p.ID,
			Past:       p.Past,
			Truth:      r.Truth(frame, i, steps),
			Prediction: forecast[i],
		})
	}
	return scene
}

// SampleFigure draws a predictor's samples at a frame of the test set with a few people in it.
func (s *Study) SampleFigure(title string, p eval.Predictor, samples int) (report.Figure, error) {
	r, frames := s.exampleFrames()
	if len(frames) == 0 {
		return report.Figure{}, fmt.Errorf("%s has no window to draw", s.Name)
	}

	seen := r.Observe(frames[0], s.Scoring.Observed)
	forecast, err := p.Predict(seen, data.Request{Steps: s.Scoring.Horizon, Samples: samples})
	if err != nil {
		return report.Figure{}, err
	}
	return sceneOf(title, r, frames[0], seen, forecast).Figure(), nil
}

// examples draws the online predictor's forecasts at the example frames, and then one person's energy at the last.
func (s *Study) examples(p energy.Predictor) (pictures []report.Picture, err error) {
	r, frames := s.exampleFrames()
	for i, frame := range frames {
		seen := r.Observe(frame, s.Scoring.Observed)
		tracker := energy.Tracker{Predictor: p}
		forecast, err := tracker.Predict(seen, data.Request{Steps: s.Scoring.Horizon, Seed: s.Scoring.Seed})
		if err != nil {
			return nil, err
		}

		where := fmt.Sprintf("%s, frame %s", r.Table.Name, r.Table.Clock.Format(r.Time(frame)))
		scene := sceneOf(where, r, frame, seen, forecast)
		colourGroups(scene.People, tracker.Fits)
		pictures = append(pictures, report.Picture{
			Caption: "The online predictor with all priors: " + where + ".",
			SVG:     scene.Figure().SVG(),
		})

		if i == len(frames)-1 {
			chosen := briskWalker(tracker.Fits)
			person := seen.People[chosen]
			landscape := p.Landscape(seen, tracker.Fits, chosen)
			figure := report.Landscape("Energy of person "+person.ID, landscape, person.Velocity(seen.Step))
			pictures = append(pictures, report.Picture{
				Caption: "The fitted energy at " + where + "; darker is lower.",
				SVG:     figure.SVG(),
			})
		}
	}
	return pictures, nil
}

// colourGroups gives each group of two or more people a colour of its own. Those who walk alone keep the plain one.
func colourGroups(people []report.Walker, fits []energy.Fit) {
	colours := 0
	for i, fit := range fits {
		if fit.Group == i {
			continue
		}
		member := &people[fit.Group] // who stands for the group
		if member.Colour == 0 {
			colours++
			member.Colour = colours
		}
		people[i].Colour = member.Colour
	}
}

// briskWalker returns the index of someone whose energy is worth drawing. Going through everyone in order, it moves
// on to each person who wants to go faster than its choice so far, and has been watched for at least as long.
func briskWalker(fits []energy.Fit) int {
	chosen := 0
	for i, fit := range fits {
		if fit.Steps >= fits[chosen].Steps && fit.Speed > fits[chosen].Speed {
			chosen = i
		}
	}
	return chosen
}
