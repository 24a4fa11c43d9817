package nn

import "sync"

// Pool keeps compiled graphs between predictions. A sync.Pool would drop them
// at each collection, and they take milliseconds to build.
type Pool[K comparable, V any] struct {
	mutex sync.Mutex
	idle  map[K][]V
}

// Use lends job an idle value of the kind, building one if there is none.
func (p *Pool[K, V]) Use(kind K, build func() (V, error), job func(V) error) (err error) {
	var value V
	p.mutex.Lock()
	idle := p.idle[kind]
	if len(idle) > 0 {
		value, p.idle[kind] = idle[len(idle)-1], idle[:len(idle)-1]
	}
	p.mutex.Unlock()
	if len(idle) == 0 {
		if value, err = build(); err != nil {
			return err
		}
	}
	err = job(value)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.idle == nil {
		p.idle = map[K][]V{}
	}
	p.idle[kind] = append(p.idle[kind], value)
	return err
}
