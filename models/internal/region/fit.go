package region

import (
	"context"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
)

// Guess gives the single best forecast.
type Guess func(data.Observation, data.Request) (data.Forecast, error)

// example is a forecast's sketch, with its truth.
type example struct {
	*sketch
	truth data.Path
}

// Fit sets the shapes from the training rows, and then the scores from the validation
// rows: conformal prediction needs misses that neither the model nor the shapes have seen.
func (c *Calibration) Fit(ctx context.Context, guess Guess, split data.Split, seed uint64) error {
	const (
		trainingFrames, validationFrames = 2000, 1500
		passes, firstRate                = 6, 0.004
		// worth is how many of a site's own truths the stored scores count as.
		worth = 300
	)
	rng := rand.New(rand.NewPCG(seed, 2))
	training, err := c.draw(ctx, guess, split.Train, trainingFrames, rng)
	if err != nil {
		return err
	}
	for pass := range passes {
		for _, i := range rng.Perm(len(training)) {
			e := training[i]
			c.setAxes(e.sketch)
			for t, truth := range e.truth {
				c.shapes[e.group][t].learn(&e.features, e.miss(t, truth), firstRate/float64(int(1)<<pass))
			}
		}
	}
	validation, err := c.draw(ctx, guess, split.Validation, validationFrames, rng)
	if err != nil {
		return err
	}
	for _, e := range validation {
		for t, truth := range e.truth {
			c.scores[e.group][t].add(e.score(t, truth))
		}
	}
	for group := range c.scores {
		for t := range c.scores[group] {
			c.scores[group][t].fadeTo(worth)
		}
	}
	return nil
}

// draw forecasts random frames. Some are seen with noise, and some people with their past cut short, as a sensor would give them.
func (c *Calibration) draw(ctx context.Context, guess Guess, recordings []*data.Recording, frames int, rng *rand.Rand) (examples []example, err error) {
	const (
		noisyShare, mostNoise = 0.35, 0.15 // m
		newcomerShare         = 0.25
		perFrame              = 4 // people, so that crowded scenes do not drown the rest
	)
	horizon := c.horizon
	windows := corpus.New(recordings, c.observed, horizon)
	for i := 0; i < frames && windows.Len() > 0 && ctx.Err() == nil; i++ {
		recording, w := windows.Draw(rng)
		o, noise := recording.Observe(int(w.Frame), c.observed), 0.0
		if rng.Float64() < noisyShare {
			noise = mostNoise * rng.Float64()
		}
		for i, p := range o.People {
			if rng.Float64() < newcomerShare {
				p.Past = p.Past[rng.IntN(len(p.Past)):]
			}
			o.People[i].Past = corpus.Disturbed(p.Past, noise, rng)
		}
		best, err := guess(o, data.Request{Steps: horizon})
		if err != nil {
			return nil, err
		}
		sketches, err := c.sketches(o, best)
		if err != nil {
			return nil, err
		}
		for k := range min(perFrame, len(sketches)) {
			person := (int(w.Person) + k) % len(sketches)
			if truth := recording.Truth(int(w.Frame), person, horizon); len(truth) == horizon {
				examples = append(examples, example{sketches[person], truth})
			}
		}
	}
	return examples, ctx.Err()
}
