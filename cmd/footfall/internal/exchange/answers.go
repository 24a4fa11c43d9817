package exchange

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/npz"
	"github.com/footfall/footfall/internal/textfile"
)

// Answers is a file of forecasts that is complete for an exam.
type Answers struct {
	// Notes tell the user what was left out, or looks wrong.
	Notes []string

	exam      *Exam
	forecasts []data.Forecast // by trial
	samples   int             // of every scored window
}

// Read takes CSV or npz. It fails unless every scored window has every step of every sample, once and finite.
// codePage, if not "", names the encoding of a CSV file, such as windows-1251.
func (e *Exam) Read(path, codePage string) (*Answers, error) {
	content, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}

	s := e.newSheet(path)
	if npz.Is(content) {
		err = s.readNPZ(content)
	} else {
		err = s.readCSV(content, codePage)
	}
	if err != nil {
		return nil, err
	}
	return s.finish()
}

// Score gives every metric, with as many samples as the file has.
func (a *Answers) Score() (eval.Result, error) {
	s := a.exam.settings
	s.Samples = a.samples
	return eval.ScoreForecasts(a.forecasts, a.exam.recordings, s)
}

// Samples is the number of samples of each forecast.
func (a *Answers) Samples() int { return a.samples }

// finish checks that nothing is missing, and arranges the windows into a forecast for each trial.
func (s *sheet) finish() (*Answers, error) {
	var (
		answered   *window // the first with any row, whose samples all the others must have
		unanswered []*window
	)
	for _, w := range s.scored {
		if len(w.samples) == 0 {
			unanswered = append(unanswered, w)
		} else if answered == nil {
			answered = w
		}
	}
	if len(unanswered) > 0 {
		return nil, fmt.Errorf("%s: %d of the %d scored windows have no forecast, the first being %s%s; "+
			"answer every one that `footfall windows` marks as scored, with the same flags",
			s.path, len(unanswered), len(s.scored), s.describe(unanswered[0]), s.strayHint())
	}

	a := &Answers{exam: s.exam, samples: len(answered.samples)}
	for _, people := range s.people {
		a.forecasts = append(a.forecasts, make(data.Forecast, people))
	}
	for _, w := range s.scored {
		p, err := s.prediction(w, answered)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.path, err)
		}
		a.forecasts[w.trial][w.person] = p
	}

	if s.strays > 0 {
		note := fmt.Sprintf("%s: %d positions are for nobody in these windows, and are left out; the first is %s",
			s.path, s.strays, s.firstStray)
		a.Notes = append(a.Notes, note)
	}
	a.Notes = append(a.Notes, s.checkPlace()...)
	return a, nil
}

// strayHint ends the message on unanswered windows with a row that named no window, which often shows the mistake.
func (s *sheet) strayHint() string {
	if s.strays == 0 {
		return ""
	}
	return fmt.Sprintf(", while %s matches none", s.firstStray)
}

// checkHasSamples fails if a window lacks any sample that another has.
func (s *sheet) checkHasSamples(w, other *window) error {
	for _, wanted := range other.samples {
		if _, found := w.find(wanted.number); !found {
			return fmt.Errorf("%s has no sample %d, which %s has; give everyone the same samples",
				s.describe(w), wanted.number, s.describe(other))
		}
	}
	return nil
}

// prediction returns a window's samples, with weights that sum to 1. They must be whole, and have the same numbers
// as those of the window like.
func (s *sheet) prediction(w, like *window) (p data.Prediction, err error) {
	if err := s.checkHasSamples(w, like); err != nil {
		return p, err
	}
	if err := s.checkHasSamples(like, w); err != nil {
		return p, err
	}

	heaviest := slices.MaxFunc(w.samples, func(a, b sample) int { return cmp.Compare(a.weight, b.weight) }).weight
	if heaviest == 0 {
		return p, fmt.Errorf("the weights of %s are all 0; give some sample more", s.describe(w))
	}

	total := 0.0 // in units of the heaviest, so that it cannot overflow
	for _, own := range w.samples {
		if missing := slices.IndexFunc(own.path, isBlank); missing >= 0 {
			return p, fmt.Errorf("%s, sample %d has no step %d; give steps 1 to %d, or change Settings.Horizon",
				s.describe(w), own.number, missing+1, len(own.path))
		}
		total += own.weight / heaviest
	}

	for _, own := range w.samples {
		p.Samples = append(p.Samples, own.path)
		p.Weights = append(p.Weights, own.weight/heaviest/total)
	}
	return p, nil
}

// checkPlace warns if most forecasts do not start where people are, as when they are offsets or in another unit.
func (s *sheet) checkPlace() []string {
	// A forecast is astray if its first point is further off than a sprint for one step, and the slack.
	const (
		sprint = 5   // m/s
		slack  = 0.5 // m
	)

	astray := 0
	for _, w := range s.scored {
		step := s.exam.trials[w.trial].Recording.Step
		start := w.samples[0].path[0]
		if start.Dist(w.present) > sprint*step+slack {
			astray++
		}
	}
	if 2*astray <= len(s.scored) {
		return nil
	}

	percent := math.Floor(100 * float64(astray) / float64(len(s.scored)))
	return []string{fmt.Sprintf("%s: %.0f%% of the forecasts start far from where the person is; "+
		"x and y must be positions in metres, as `footfall windows` gives them, and not offsets",
		s.path, percent)}
}
