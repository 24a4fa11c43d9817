package energy

import (
	"math"

	"github.com/footfall/footfall/data"
)

const (
	defaultHeadings = 31                // candidates, which reach 45° to either side
	headingStep     = 3 * math.Pi / 180 // rad between candidates
	frechetShare    = 0.5               // the Fréchet distance's share in a replay's error (η of equation 28)

	// replayed is how many moves are walked again. The paper walks the whole past.
	// People turn, so on validation data the latest moves alone do better.
	replayed = 2
)

// replay is a person's latest moves, walked again under one heading.
type replay struct {
	situation
	walked [replayed]vec // m: the position after each move
}

// estimateHeading walks the latest moves again, among the true neighbours, under each of count headings around a
// centre. It returns the heading whose walk is most like the real one (algorithm 4). step is in s.
func estimateHeading(past data.Path, moves []move, centre vec, count int, step float64, w *weighting, c *chooser) vec {
	if len(moves) == 0 || centre == (vec{}) {
		return centre
	}
	moves = moves[max(0, len(moves)-replayed):]
	truth := past[len(past)-len(moves):]

	// With terms, all the headings share each run of a graph. Without, they take turns in one replay's memory.
	together := 1
	if len(c.terms) > 0 {
		together = count
	}
	replays := make([]replay, together)
	choices := make([]choice, together)
	for i := range replays {
		replays[i].situation = moves[0].situation
		replays[i].others = make([]other, 0, mostOthers)
		choices[i] = choice{situation: &replays[i].situation, weighting: w}
	}

	best := centre
	least := math.Inf(1)
	for first := 0; first < count; first += together {
		for i := range replays {
			angle := headingStep * float64(outwards(first+i))
			replays[i].heading = centre.Turn(data.Heading(angle))
		}
		walkAgain(replays, choices, moves, step, c)
		for i := range replays {
			if cost := replays[i].distance(truth); cost < least {
				best = replays[i].heading
				least = cost
			}
		}
	}
	return best
}

// outwards counts 0, 1, −1, 2, −2 and so on, so that a tie goes to the heading nearest the centre.
func outwards(k int) int {
	size := (k + 1) / 2
	sign := 2*(k%2) - 1
	return size * sign
}

// walkAgain fills in each replay's positions, from the true start of the first move. choices[i] belongs to replays[i].
func walkAgain(replays []replay, choices []choice, moves []move, step float64, c *chooser) {
	for t := range moves {
		for i := range replays {
			at := moves[0].position
			velocity := moves[0].velocity
			if t > 0 {
				at = replays[i].walked[t-1]
				velocity = choices[i].chosen
			}
			replays[i].place(at, velocity, moves[t].bodies)
		}
		c.choose(choices)
		for i := range replays {
			replays[i].walked[t] = replays[i].position.Add(choices[i].chosen.Scale(step))
		}
	}
}

// distance is a replay's error, in m: the Fréchet distance from the truth,
// mixed with the sum of the distances at each step (equation 28).
func (r *replay) distance(truth data.Path) float64 {
	walked := r.walked[:len(truth)]
	apart := 0.0
	for t, p := range walked {
		apart += p.Dist(truth[t])
	}
	return frechetShare*frechet(truth, walked) + (1-frechetShare)*apart
}
