// Package sketch recognises tracks that were trained on, even in a file that was renamed, cut or reordered.
// A sketch is the smallest hashes of short runs of positions. Checkpoints hold sketches, so nothing here can change.
package sketch

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"
)

const (
	size      = 384
	runLength = 4
)

// Run is one person's latest positions. The zero value has none.
type Run struct {
	points [runLength][2]float64
	moving int // how many of the last points each differ from the one before
}

// Add takes the person's next position, in m. Once they have moved for a whole run, it returns that run's hash, to the millimetre.
func (r *Run) Add(x, y float64) (hash uint64, complete bool) {
	point := [2]float64{x, y}
	if point == r.points[runLength-1] {
		r.moving = 0
	}
	r.moving++
	copy(r.points[:], r.points[1:])
	r.points[runLength-1] = point
	if r.moving < runLength {
		return 0, false
	}
	raw := make([]byte, 0, 2*runLength*binary.MaxVarintLen64)
	for _, p := range r.points {
		raw = binary.AppendVarint(raw, int64(math.Round(p[0]*1e3)))
		raw = binary.AppendVarint(raw, int64(math.Round(p[1]*1e3)))
	}
	const scramble = 0x9e3779b97f4a7c15
	h := fnv.New64a()
	_, _ = h.Write(raw) // a hash cannot fail
	return h.Sum64() * scramble, true
}

// Sketch keeps the smallest of the hashes that it is given. The zero value is empty.
type Sketch struct{ sorted []uint64 }

// Add offers a hash.
func (s *Sketch) Add(hash uint64) {
	at, known := slices.BinarySearch(s.sorted, hash)
	if !known && at < size {
		s.sorted = slices.Insert(s.sorted[:min(len(s.sorted), size-1)], at, hash)
	}
}

// Bytes returns the sketch as a checkpoint holds it.
func (s *Sketch) Bytes() (raw []byte) {
	for _, hash := range s.sorted {
		raw = binary.LittleEndian.AppendUint64(raw, hash)
	}
	return raw
}
