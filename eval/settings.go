package eval

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/footfall/footfall/data"
)

// Protocol says which forecasts are scored, and how they are averaged.
type Protocol string

// The protocols.
const (
	// Standard scores every complete window, and averages over windows.
	Standard Protocol = "standard"
	// Rolling asks for a forecast at every Observed-th frame, for everyone seen for all but one of those frames, and
	// scores it for as long as they stay. It averages over each person's scored steps, and then over people
	// (equation 32 of the energy paper).
	Rolling Protocol = "rolling"
	// Live plays a recording's own rows in order, to a predictor that may learn from what has
	// already happened. Each person is scored at most once a step. It is run by [ScoreLive].
	Live Protocol = "live"
)

// Oracle is a way of reading the truth.
type Oracle string

// The oracles.
const (
	// GivenGoals tells the predictor the true final positions.
	GivenGoals Oracle = "goals"
	// BestSteps scores each step by its own best sample. The paper on Neural Social Physics calls it ultra-sampling.
	BestSteps Oracle = "steps"
)

// mostNoise is the limit on Settings.Noise, in m.
const mostNoise = 100

// Settings describe an evaluation. The zero value is the standard protocol with one forecast.
type Settings struct {
	// Protocol is Standard by default. Figures from different protocols cannot be compared.
	Protocol Protocol
	// Observed is the points of a window's past, the present included: 1 to [data.MaxSteps], and 8 by default.
	// More tell the predictor more, and leave fewer tracks long enough to be scored.
	Observed int
	// Horizon is the steps that are forecast: 1 to [data.MaxSteps], and 12 by default.
	// Errors grow with it, and fewer tracks are long enough.
	Horizon int
	// Samples is the paths that are forecast for each person: 1, the default, to [data.MaxSamples]. The best of them is
	// scored, so more take longer and lower the errors. Compare only results that have as many.
	Samples int
	// Seed fixes the noise, and is passed to the predictor in each request.
	Seed uint64
	// Oracle is empty by default. With one, the result shows what the truth would add, and is no fair score.
	Oracle Oracle
	// Noise, in m, is the standard deviation added to each coordinate that is observed: 0, the default, to 100.
	// It stands for a worse sensor. The truth is left as it is.
	Noise float64
	// History, if set, cuts what the predictor sees to that many points; above Observed it does nothing.
	// Unlike a lower Observed, it keeps the same windows, so the results can be compared.
	History int
	// SocialGAN drops frames in which only one person has a complete window, as the code of Social-GAN does.
	// That matches figures published with it, and leaves out lone walkers.
	SocialGAN bool
	// Every, if above 1, scores only each Every-th of the frames. Larger is quicker, and less precise.
	Every int
	// Log takes a progress bar, if it is a terminal. It may be nil.
	Log io.Writer
}

// resolve fills in the defaults and checks the settings.
func (s *Settings) resolve() error {
	s.Protocol = cmp.Or(s.Protocol, Standard)
	s.Observed = cmp.Or(s.Observed, data.StandardObserved)
	s.Horizon = cmp.Or(s.Horizon, data.StandardHorizon)
	s.Samples = cmp.Or(s.Samples, 1)

	switch {
	case s.Protocol != Standard && s.Protocol != Rolling && s.Protocol != Live:
		return fmt.Errorf("unknown protocol %q; use standard, rolling or live", s.Protocol)
	case s.Oracle != "" && s.Oracle != GivenGoals && s.Oracle != BestSteps:
		return fmt.Errorf("unknown oracle %q; use goals or steps", s.Oracle)
	case min(s.Observed, s.Horizon) < 1 || max(s.Observed, s.Horizon) > data.MaxSteps:
		return fmt.Errorf("observed and predicted steps must each be 1 to %d", data.MaxSteps)
	case s.History < 0:
		return errors.New("Settings.History cannot be negative; use 0 to show the whole past")
	case !(s.Noise >= 0 && s.Noise <= mostNoise): // written so as to refuse NaN too
		return errors.New("the noise must be 0 to 100 m")
	}
	return nil
}

// tooShort is the error for recordings in which these settings find no window.
func (s *Settings) tooShort() error {
	return fmt.Errorf("no track is long enough for a window of %d + %d steps without a gap; "+
		"lower Settings.Observed and Settings.Horizon, or check Options.FPS", s.Observed, s.Horizon)
}
