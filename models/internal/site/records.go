package site

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
)

// record is a row of a tensor that is being written or read.
//
// Each saved type has a record method, which lists its fields once, in the order of their columns. The methods
// of record append those fields to the row or, when reading, set them from it. So the two cannot disagree.
// A change to any list needs a new learnedVersion.
type record struct {
	values  []float32 // written so far, or still to be read
	reading bool
}

func (r *record) float32s(fields []float32) {
	if r.reading {
		read := copy(fields, r.values)
		r.values = r.values[read:]
	} else {
		r.values = append(r.values, fields...)
	}
}

func (r *record) float(field *float64) {
	if r.reading {
		*field = float64(r.values[0])
		r.values = r.values[1:]
	} else {
		r.values = append(r.values, float32(*field))
	}
}

func (r *record) vecs(fields ...*vec) {
	for _, v := range fields {
		r.float(&v.X)
		r.float(&v.Y)
	}
}

func (r *record) outlines(fields ...*outline) {
	for _, o := range fields {
		for k := range o {
			r.vecs(&o[k])
		}
	}
}

func (f *familiarity) record(r *record) {
	for i := range f {
		r.float(&f[i])
	}
}

// record leaves out the person, and measures the position from an origin. people is the
// site's count of people, and in place of the stamp the row holds how many came after the trace.
func (t *trace) record(r *record, origin vec, people int) {
	offset := t.position.Sub(origin)
	age := float64(people - t.stamp)
	r.vecs(&offset, &t.velocity)
	r.outlines(&t.miss)
	r.float(&age)
	if r.reading {
		t.position = origin.Add(offset)
		t.stamp = people - int(min(max(age, 0), float64(people)))
	}
}

func (e *example) record(r *record) {
	pace := float64(e.pace)
	r.float32s(e.features[:])
	r.float32s(e.miss[:])
	r.float(&pace)
	e.pace = float32(pace)
}

// record keeps what refitting needs, which leaves out the time and the place.
func (l *lesson) record(r *record) {
	person := float64(l.person)
	r.float(&person)
	l.person = int(person)

	r.float(&l.weight)
	r.float(&l.familiar)
	r.vecs(&l.latest, &l.longer, &l.flow)
	r.outlines(&l.push, &l.guess, &l.correction, &l.truth)
	for i := range l.proposals {
		r.outlines(&l.proposals[i])
	}

	if r.reading {
		l.routes = slices.Clone(l.routes) // until now they are shared with the blank lesson
	}
	for i := range l.routes {
		r.outlines(&l.routes[i])
	}
}

// writeRows adds a tensor with a row for each item, or nothing if there are none.
func writeRows[T any](c *checkpoints.Checkpoint, name string, items []*T, fields func(*T, *record)) {
	if len(items) == 0 {
		return
	}

	var r record
	for i, item := range items {
		fields(item, &r)
		if i == 0 { // the first row shows how much room the rest need
			r.values = slices.Grow(r.values, len(r.values)*(len(items)-1))
		}
	}
	c.SetTensors(checkpoints.Tensor{
		Name:   tensorPrefix + name,
		Shape:  []int{len(items), len(r.values) / len(items)},
		Values: r.values,
	})
}

// readRows undoes writeRows. Each item starts as a copy of blank.
func readRows[T any](c *checkpoints.Checkpoint, name string, blank T, fields func(*T, *record)) ([]*T, error) {
	t, found := c.Tensor(tensorPrefix + name)
	if !found {
		return nil, nil
	}

	// Writing the blank shows how many columns a row must have.
	var written record
	fields(&blank, &written)
	width := len(written.values)
	if len(t.Shape) != 2 || t.Shape[1] != width {
		return nil, fmt.Errorf("tensor %s has the shape %v, and not %d columns", t.Name, t.Shape, width)
	}

	var items []*T
	for row := range slices.Chunk(t.Values, width) {
		item := blank
		fields(&item, &record{values: row, reading: true})
		items = append(items, &item)
	}
	return items, nil
}
