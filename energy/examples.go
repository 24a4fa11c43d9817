package energy

import (
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// Examples are crowds to forecast, with what they really did next. The offline loss is the error of those forecasts.
//
// Deprecated: It is only for package train. Call train.Run.
type Examples struct {
	crowds []example
	people int     // in all the crowds
	steps  int     // that are forecast
	step   float64 // s
}

// example is a window's person and those nearest to them. Only the truths hold anything after the present.
type example struct {
	*scene
	routes []data.Path // if there is a guide
	truths []data.Path // nil for someone whose window is not complete
	traits []traits
	scored int // people with a truth

	// whole is the frame that it was cut from, and members are its people's indices there.
	whole   data.Observation
	members []int
}

// NewExamples draws crowds from a corpus until they hold count people. Their pasts have observed points, three or more.
//
// Deprecated: It is only for package train. Call train.Run.
func NewExamples(windows *corpus.Corpus, observed, count int, seed uint64) *Examples {
	e := &Examples{steps: windows.Horizon(), step: windows.Step()}
	rng := rand.New(rand.NewPCG(seed, 0))
	for e.people < count && len(e.crowds) < 2*windows.Len() {
		recording, window := windows.Draw(rng)
		crowd := newExample(recording, window, observed, e.steps)
		e.crowds = append(e.crowds, crowd)
		e.people += len(crowd.People)
	}
	return e
}

func newExample(recording *data.Recording, window data.Window, observed, steps int) example {
	const mostOthers, radius = 15, 15.0 // m
	frame, person := int(window.Frame), int(window.Person)
	x := example{whole: recording.Observe(frame, observed), members: []int{person}}
	var index sfm.Index
	positions := sfm.Present(x.whole.People)
	index.Reset(positions, radius)
	for _, n := range index.Nearest(nil, positions[person], person, mostOthers, nil) {
		x.members = append(x.members, n.Index)
	}
	o := x.whole
	o.People = nil
	x.truths = make([]data.Path, len(x.members))
	for i, member := range x.members {
		o.People = append(o.People, x.whole.People[member])
		if truth := recording.Truth(frame, member, steps); len(truth) == steps && (i == 0 || len(o.People[i].Past) == observed) {
			x.truths[i] = truth
			x.scored++
		}
	}
	x.scene = newScene(o, Groups(o.People, GroupThreshold), true)
	for i := range o.People {
		x.traits = append(x.traits, traitsOf(x.moves(i)))
	}
	return x
}

// along returns the examples with everyone on a guide's best guess.
func (e *Examples) along(guide Guide) (*Examples, error) {
	guided := *e
	guided.crowds = slices.Clone(e.crowds)
	return &guided, parallel.For(0, len(e.crowds), func(_, i int) error {
		x := &guided.crowds[i]
		guesses, err := guide.Predict(x.whole, data.Request{Steps: e.steps})
		if err != nil {
			return err
		}
		for _, member := range x.members {
			x.routes = append(x.routes, guesses[member].Samples[0])
		}
		return nil
	})
}

// observedMoves returns the observed steps of each person who is scored, as an online fit would have them.
func (e *Examples) observedMoves() (people [][]move) {
	for _, x := range e.crowds {
		for i, truth := range x.truths {
			if moves := x.moves(i); truth != nil && len(moves) > 0 {
				people = append(people, moves)
			}
		}
	}
	return people
}
