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
		trainingFrames   = 2000
		validationFrames = 1500
		randomStream     = 2 // any fixed number would do
	)
	rng := rand.New(rand.NewPCG(seed, randomStream))

	training, err := c.draw(ctx, guess, split.Train, trainingFrames, rng)
	if err != nil {
		return err
	}
	c.fitShapes(training, rng)

	validation, err := c.draw(ctx, guess, split.Validation, validationFrames, rng)
	if err != nil {
		return err
	}
	c.fitScores(validation)
	return nil
}

// fitShapes runs stochastic gradient descent over the examples.
func (c *Calibration) fitShapes(examples []example, rng *rand.Rand) {
	const (
		passes    = 6
		firstRate = 0.004 // it halves with each pass, so that the shapes settle
	)
	for pass := range passes {
		rate := firstRate / float64(int(1)<<pass)
		for _, i := range rng.Perm(len(examples)) {
			e := examples[i]
			c.setAxes(e.sketch)
			for t, truth := range e.truth {
				c.shapes[e.group][t].learn(&e.features, e.miss(t, truth), rate)
			}
		}
	}
}

// fitScores counts the scores of examples that were sketched with the finished shapes.
func (c *Calibration) fitScores(examples []example) {
	// worth is how many of a place's own truths the stored scores count as. With more, a place is followed later.
	const worth = 300

	for _, e := range examples {
		for t, truth := range e.truth {
			c.scores[e.group][t].add(e.score(t, truth))
		}
	}
	c.fadeScoresTo(worth)
}

// draw forecasts random frames of the recordings, and returns a few people of each whose whole future is known.
func (c *Calibration) draw(
	ctx context.Context, guess Guess, recordings []*data.Recording, frames int, rng *rand.Rand,
) (examples []example, err error) {
	const perFrame = 4 // people, so that crowded scenes do not drown the rest

	windows := corpus.New(recordings, c.observed, c.horizon)
	for drawn := 0; drawn < frames && windows.Len() > 0 && ctx.Err() == nil; drawn++ {
		recording, window := windows.Draw(rng)
		o := recording.Observe(int(window.Frame), c.observed)
		degrade(o.People, rng)

		best, err := guess(o, data.Request{Steps: c.horizon})
		if err != nil {
			return nil, err
		}
		sketches, err := c.sketches(o, best)
		if err != nil {
			return nil, err
		}

		for k := range min(perFrame, len(sketches)) {
			person := (int(window.Person) + k) % len(sketches)
			truth := recording.Truth(int(window.Frame), person, c.horizon)
			if len(truth) == c.horizon {
				examples = append(examples, example{sketch: sketches[person], truth: truth})
			}
		}
	}
	return examples, ctx.Err()
}

// degrade makes a frame's pasts more like a real sensor's: some frames get noise, and some pasts are cut short.
func degrade(people []data.Person, rng *rand.Rand) {
	const (
		noisyShare    = 0.35 // of the frames
		mostNoise     = 0.15 // m
		newcomerShare = 0.25 // of the people
	)
	noise := 0.0
	if rng.Float64() < noisyShare {
		noise = mostNoise * rng.Float64()
	}
	for i, p := range people {
		if rng.Float64() < newcomerShare {
			p.Past = p.Past[rng.IntN(len(p.Past)):]
		}
		people[i].Past = corpus.Disturbed(p.Past, noise, rng)
	}
}
