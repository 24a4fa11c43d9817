package nn

import "sync"

// Pool keeps compiled graphs, of type V, between predictions. K tells the kinds of graph apart.
// A sync.Pool would drop them at each collection, and they take milliseconds to build.
//
// The zero value is empty. It is safe for concurrent use.
type Pool[K comparable, V any] struct {
	mutex sync.Mutex
	idle  map[K][]V
}

// Use lends job an idle value of the kind, building one if there is none. The value is kept even if job fails.
func (p *Pool[K, V]) Use(kind K, build func() (V, error), job func(V) error) (err error) {
	value, found := p.take(kind)
	if !found {
		value, err = build()
		if err != nil {
			return err
		}
	}
	err = job(value)
	p.put(kind, value)
	return err
}

// take removes the value of a kind that was used last.
func (p *Pool[K, V]) take(kind K) (value V, found bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := p.idle[kind]
	if len(idle) == 0 {
		return value, false
	}
	last := len(idle) - 1
	p.idle[kind] = idle[:last]
	return idle[last], true
}

func (p *Pool[K, V]) put(kind K, value V) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.idle == nil {
		p.idle = map[K][]V{}
	}
	p.idle[kind] = append(p.idle[kind], value)
}
