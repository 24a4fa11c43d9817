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
	samples   int
}

// Read takes CSV or npz. It fails unless every scored window has every step of every sample, once and finite.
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

// finish checks that nothing is missing.
func (s *sheet) finish() (*Answers, error) {
	a := &Answers{exam: s.exam}
	var (
		answered   *window // the first with any row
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
	a.samples = len(answered.samples)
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
		a.Notes = append(a.Notes, fmt.Sprintf("%s: %d positions are for nobody in these windows, and are left out; the first is %s",
			s.path, s.strays, s.firstStray))
	}
	a.Notes = append(a.Notes, s.checkPlace()...)
	return a, nil
}

func (s *sheet) strayHint() string {
	if s.strays == 0 {
		return ""
	}
	return fmt.Sprintf(", while %s matches none", s.firstStray)
}

// prediction checks a window, which must have the same samples as another.
func (s *sheet) prediction(w, like *window) (p data.Prediction, err error) {
	for _, pair := range [][2]*window{{w, like}, {like, w}} {
		lacking, having := pair[0], pair[1]
		for _, own := range having.samples {
			if _, found := lacking.find(own.number); !found {
				return p, fmt.Errorf("%s has no sample %d, which %s has; give everyone the same samples",
					s.describe(lacking), own.number, s.describe(having))
			}
		}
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

// checkPlace warns of forecasts that do not start where people are, as when they are offsets or in another unit.
func (s *sheet) checkPlace() []string {
	const sprint, slack = 5, 0.5 // m/s, m
	astray := 0
	for _, w := range s.scored {
		step := s.exam.trials[w.trial].Recording.Step
		if w.samples[0].path[0].Dist(w.present) > sprint*step+slack {
			astray++
		}
	}
	if 2*astray <= len(s.scored) {
		return nil
	}
	return []string{fmt.Sprintf("%s: %.0f%% of the forecasts start far from where the person is; "+
		"x and y must be positions in metres, as `footfall windows` gives them, and not offsets",
		s.path, math.Floor(100*float64(astray)/float64(len(s.scored))))}
}
