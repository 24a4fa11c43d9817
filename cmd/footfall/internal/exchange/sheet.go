package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/textfile"
)

// sheet collects the rows of a file, in any order, into the windows that they answer.
type sheet struct {
	exam *Exam
	path string // of the file, for messages

	stays  map[identity][]*window // each person's windows, in order of time
	scored []*window              // those that must be answered, by trial and then by person
	people []int                  // how many are in view at each trial

	// The rows of a window usually come together, so the last one's address is kept, with the window that it named.
	latest       address
	latestWindow *window

	strays     int    // rows that name no window
	firstStray string // the address of the first of them
}

// identity is one person of one recording.
type identity struct{ recording, id string }

// window is one person at one trial.
type window struct {
	trial   int // index in the exam's trials
	person  int // index among the people in view at that trial
	id      string
	time    float64  // of the present, in ticks
	present data.Vec // where they are then, in m
	scored  bool     // whether they must be forecast
	samples []sample // in order of number
}

// sample is one forecast path of a window.
type sample struct {
	number int       // as the file gives it; there may be gaps between numbers
	weight float64   // as the file gives it, on any scale
	path   data.Path // blank until a row gives the step
}

// blank is a point that no row has given yet.
var blank = data.Vec{X: math.NaN()}

func isBlank(p data.Vec) bool { return math.IsNaN(p.X) }

// address is a window as a file names it.
type address struct{ recording, frame, id string }

// String cuts each part short, since a damaged file may have cells of any length.
func (a address) String() string {
	return fmt.Sprintf("recording %.80q, frame %.40s, id %.80q", a.recording, a.frame, a.id)
}

// row is one position of a file. A value that is not a number is NaN.
type row struct {
	address
	sample, step, weight float64
	position             data.Vec
}

// These are the values of a row in a file that has no such column.
const (
	defaultSample = 0
	defaultWeight = 1
)

// newSheet returns a sheet with an empty window for everyone in view at each trial.
func (e *Exam) newSheet(path string) *sheet {
	s := &sheet{exam: e, path: path, stays: map[identity][]*window{}}
	for trial, t := range e.trials {
		people := t.Observe().People
		s.people = append(s.people, len(people))
		for i, person := range people {
			_, scored := slices.BinarySearch(t.Scored, i)
			w := &window{
				trial:   trial,
				person:  i,
				id:      person.ID,
				time:    t.Recording.Time(t.Frame),
				present: person.Past.Last(),
				scored:  scored,
			}

			who := identity{recording: e.names[t.Recording], id: person.ID}
			s.stays[who] = append(s.stays[who], w)
			if w.scored {
				s.scored = append(s.scored, w)
			}
		}
	}
	return s
}

// describe names a window as a file would, for a message.
func (s *sheet) describe(w *window) string {
	r := s.exam.trials[w.trial].Recording
	return address{recording: s.exam.names[r], frame: r.Table.Clock.Format(w.time), id: w.id}.String()
}

// lookUp returns the window at an address, or nil if nobody of that id is in view at a trial of that frame.
func (s *sheet) lookUp(a address) *window {
	const rounding = 0.02 // of a step, by which a frame may have been rounded on its way

	stay := s.stays[identity{recording: a.recording, id: a.id}]
	if stay == nil {
		// Another program may have respelt the names, as by writing 7.0 for 7.
		stay = s.stays[identity{recording: textfile.NormalID(a.recording), id: textfile.NormalID(a.id)}]
	}
	if stay == nil {
		return nil
	}

	r := s.exam.trials[stay[0].trial].Recording
	time, ok := r.Table.Clock.Parse(a.frame)
	slack := rounding * r.Step * r.Table.Clock.Rate // ticks
	i, _ := slices.BinarySearchFunc(stay, time-slack, func(w *window, time float64) int {
		return cmp.Compare(w.time, time)
	})
	if !ok || i == len(stay) || stay[i].time > time+slack {
		return nil
	}
	return stay[i]
}

// find returns the index of the sample with a number or, if there is none, the index at which it belongs.
func (w *window) find(number int) (index int, found bool) {
	return slices.BinarySearchFunc(w.samples, number, func(s sample, number int) int {
		return cmp.Compare(s.number, number)
	})
}

// isWhole reports whether v is a whole number from low to high. NaN is not.
func isWhole(v float64, low, high int) bool {
	return v >= float64(low) && v <= float64(high) && v == math.Trunc(v)
}

// add takes one row. One for someone who is in view but not scored is passed over, whatever it holds.
func (s *sheet) add(r row) error {
	if r.address != s.latest {
		s.latest = r.address
		s.latestWindow = s.lookUp(r.address)
	}
	w := s.latestWindow
	if w == nil {
		if s.strays == 0 {
			s.firstStray = r.String()
		}
		s.strays++
		return nil
	}
	if !w.scored {
		return nil
	}

	horizon := s.exam.settings.Horizon
	switch {
	case !isWhole(r.sample, 0, data.MaxSamples-1):
		return fmt.Errorf("%s has sample %v; number the samples from 0 to at most %d",
			r.address, r.sample, data.MaxSamples-1)
	case !isWhole(r.step, 1, horizon):
		return fmt.Errorf("%s has step %v; give steps 1 to %d, since 0 is the present, or change Settings.Horizon",
			r.address, r.step, horizon)
	}
	if err := w.put(r, horizon); err != nil {
		return fmt.Errorf("%s, sample %v, step %v %w", r.address, r.sample, r.step, err)
	}
	return nil
}

// put stores a row whose sample and step are in range. Its errors carry on a sentence that starts by naming the row.
func (w *window) put(r row, horizon int) error {
	if !r.position.InRange() {
		return fmt.Errorf("is at (%v, %v); give a finite position in metres", r.position.X, r.position.Y)
	}
	if !(r.weight >= 0) || math.IsInf(r.weight, 0) { // negated, so that NaN fails too
		return fmt.Errorf("has the weight %v; give probabilities, not their logarithms", r.weight)
	}

	i, found := w.find(int(r.sample))
	if !found {
		w.samples = slices.Insert(w.samples, i, sample{
			number: int(r.sample),
			weight: r.weight,
			path:   slices.Repeat(data.Path{blank}, horizon),
		})
	}

	own := w.samples[i]
	point := &own.path[int(r.step)-1]
	switch {
	case !isBlank(*point):
		return errors.New("is repeated; keep one")
	case r.weight != own.weight:
		return fmt.Errorf("has the weight %v, and another step %v; give a sample one weight", r.weight, own.weight)
	}
	*point = r.position
	return nil
}
