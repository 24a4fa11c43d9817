// Package sketch recognises tracks that were trained on, even in a file that was renamed, cut or reordered.
//
// A [Run] hashes every few successive positions of a person, and a [Sketch] keeps the smallest of those hashes.
// They are in effect a random choice of the runs, so any sizeable part of the same rows is likely to hold one of them.
// Checkpoints hold sketches, so no constant here, and no step of the hash, can change.
package sketch

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"
)

const (
	// size is how many hashes a sketch keeps. More would recognise a smaller part of a file, at 8 bytes each.
	size = 384
	// runLength is how many positions are hashed together. Fewer would match by chance more often.
	runLength = 4
	// millimetresAMetre sets the precision to which positions are rounded.
	millimetresAMetre = 1e3
	// scramble is 2⁶⁴ over the golden ratio. It carries every bit of a hash into the high ones, which decide its rank.
	scramble = 0x9e3779b97f4a7c15
)

// point is a position, in m.
type point struct{ x, y float64 }

// Run is one person's latest positions. The zero value has none.
type Run struct {
	points [runLength]point // the oldest first
	moving int              // how many of the last points each differ from the one before
}

// Add takes the person's next position, in m. Once they have moved for a whole run, it returns that run's hash,
// to the millimetre. A run with a standstill in it has none, since it says too little about which file it is from.
func (r *Run) Add(x, y float64) (hash uint64, complete bool) {
	latest := point{x: x, y: y}
	if latest == r.points[runLength-1] {
		r.moving = 0
	}
	r.moving++
	copy(r.points[:], r.points[1:])
	r.points[runLength-1] = latest
	if r.moving < runLength {
		return 0, false
	}

	raw := make([]byte, 0, 2*runLength*binary.MaxVarintLen64)
	for _, p := range r.points {
		raw = binary.AppendVarint(raw, int64(math.Round(p.x*millimetresAMetre)))
		raw = binary.AppendVarint(raw, int64(math.Round(p.y*millimetresAMetre)))
	}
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
		kept := s.sorted[:min(len(s.sorted), size-1)] // a full sketch drops its largest
		s.sorted = slices.Insert(kept, at, hash)
	}
}

// Bytes returns the sketch as a checkpoint holds it: the hashes in rising order, each as 8 little-endian bytes.
func (s *Sketch) Bytes() (raw []byte) {
	for _, hash := range s.sorted {
		raw = binary.LittleEndian.AppendUint64(raw, hash)
	}
	return raw
}
