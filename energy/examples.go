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
	routes []data.Path // each person's best guess, if there is a goal sampler
	truths []data.Path // what each person did next; nil for someone whose window is not complete
	traits []traits
	scored int // people with a truth

	whole   data.Observation // the frame that the crowd was cut from
	members []int            // its people's indices in whole, with the window's own person first
}

// NewExamples draws crowds from a corpus until they hold count people. More people give a steadier fit, in
// proportionally more time. observed is the most points in a past, and is three or more, since a move needs three.
//
// Deprecated: It is only for package train. Call train.Run.
func NewExamples(windows *corpus.Corpus, observed, count int, seed uint64) *Examples {
	const mostDraws = 2 // for each window of the corpus; a small one would otherwise only be repeated
	e := &Examples{steps: windows.Horizon(), step: windows.Step()}
	rng := rand.New(rand.NewPCG(seed, 0))
	for e.people < count && len(e.crowds) < mostDraws*windows.Len() {
		recording, window := windows.Draw(rng)
		crowd := newExample(recording, window, observed, e.steps)
		e.crowds = append(e.crowds, crowd)
		e.people += len(crowd.People)
	}
	return e
}

// newExample cuts the crowd around a window's person out of a recording.
func newExample(recording *data.Recording, window data.Window, observed, steps int) example {
	// These bound the work of forecasting one crowd.
	const (
		mostNeighbours = 15
		radius         = 15.0 // m
	)
	frame := int(window.Frame)
	person := int(window.Person)
	x := example{whole: recording.Observe(frame, observed), members: []int{person}}

	var index sfm.Index
	positions := sfm.Present(x.whole.People)
	index.Reset(positions, radius)
	for _, n := range index.Nearest(nil, positions[person], person, mostNeighbours, nil) {
		x.members = append(x.members, n.Index)
	}

	o := x.whole
	o.People = nil
	x.truths = make([]data.Path, len(x.members))
	for i, member := range x.members {
		o.People = append(o.People, x.whole.People[member])
		truth := recording.Truth(frame, member, steps)
		enoughPast := i == 0 || len(o.People[i].Past) == observed // the window's own person needs no full past
		if len(truth) == steps && enoughPast {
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

// along returns the examples with everyone on a goal sampler's best guess. The sampler sees each crowd's whole frame.
func (e *Examples) along(sampler Guide) (*Examples, error) {
	routed := *e
	routed.crowds = slices.Clone(e.crowds)
	err := parallel.For(0, len(e.crowds), func(_, i int) error {
		x := &routed.crowds[i]
		guesses, err := sampler.Predict(x.whole, data.Request{Steps: e.steps})
		if err != nil {
			return err
		}
		for _, member := range x.members {
			x.routes = append(x.routes, guesses[member].Samples[0])
		}
		return nil
	})
	return &routed, err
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
