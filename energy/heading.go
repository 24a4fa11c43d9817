package energy

import (
	"math"

	"github.com/footfall/footfall/data"
)

const (
	headingStep  = 3 * math.Pi / 180 // between candidates
	frechetShare = 0.5               // η of equation 28
	// The paper walks the whole past again. People turn, so on validation data the latest moves alone do better.
	replayed = 2
)

// replay is a person's latest moves, walked again under one heading.
type replay struct {
	situation
	walked [replayed]vec
}

// estimateHeading is algorithm 4: it walks the past again under each of n
// headings around a centre, among the true neighbours, and keeps the likest.
func estimateHeading(past data.Path, moves []move, centre vec, n int, step float64, w *weighting, c *chooser) vec {
	if len(moves) == 0 || centre == (vec{}) {
		return centre
	}
	moves = moves[max(0, len(moves)-replayed):]
	truth := past[len(past)-len(moves):]
	together := 1 // which reuses one replay's memory
	if len(c.terms) > 0 {
		together = n
	}
	replays, choices := make([]replay, together), make([]choice, together)
	for i := range replays {
		replays[i].situation = moves[0].situation
		replays[i].others = make([]other, 0, mostPeople+mostObstacles)
		choices[i] = choice{situation: &replays[i].situation, weighting: w}
	}
	best, least := centre, math.Inf(1)
	for first := 0; first < n; first += together {
		for i := range replays {
			replays[i].heading = centre.Turn(data.Heading(headingStep * float64(outwards(first+i))))
		}
		walkAgain(replays, choices, moves, step, c)
		for i := range replays {
			if cost := replays[i].distance(truth); cost < least {
				best, least = replays[i].heading, cost
			}
		}
	}
	return best
}

// outwards counts 0, 1, −1, 2, −2 and so on, so that a tie goes to the heading nearest the centre.
func outwards(k int) int { return (k + 1) / 2 * (2*(k%2) - 1) }

func walkAgain(replays []replay, choices []choice, moves []move, step float64, c *chooser) {
	for t := range moves {
		for i := range replays {
			at, velocity := moves[0].position, moves[0].velocity
			if t > 0 {
				at, velocity = replays[i].walked[t-1], choices[i].chosen
			}
			replays[i].place(at, velocity, moves[t].bodies)
		}
		c.choose(choices)
		for i := range replays {
			replays[i].walked[t] = replays[i].position.Add(choices[i].chosen.Scale(step))
		}
	}
}

// distance is equation 28: it mixes the Fréchet distance with the sum of the distances at each step.
func (r *replay) distance(truth data.Path) float64 {
	walked, apart := r.walked[:len(truth)], 0.0
	for t, p := range walked {
		apart += p.Dist(truth[t])
	}
	return frechetShare*frechet(truth, walked) + (1-frechetShare)*apart
}
