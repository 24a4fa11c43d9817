package data

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"iter"
	"math"

	"github.com/footfall/footfall/internal/sketch"
)

// Fingerprint returns a digest of the recording's points and map, and a sketch of its rows by which
// [Recording.Overlaps] recognises any sizeable part of it. The sketch is the smallest of the hashes of short
// runs of rows, so two recordings that share many runs are likely to share one that is in it.
func (r *Recording) Fingerprint() (digest string, rows []byte) {
	h := sha256.New()
	var raw []byte
	for _, t := range r.tracks {
		raw = binary.LittleEndian.AppendUint64(raw[:0], uint64(t.first))
		for i, p := range t.points {
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(p.X))
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(p.Y))
			raw = append(raw, byte(t.quality[i]))
		}
		h.Write(raw)
	}
	if m := r.Table.Map; m != nil {
		_ = binary.Write(h, binary.LittleEndian, m.origin) // a hash cannot fail
		_ = binary.Write(h, binary.LittleEndian, m.ground)
	}

	var smallest sketch.Sketch
	for hash := range r.runHashes() {
		smallest.Add(hash)
	}
	return hex.EncodeToString(h.Sum(nil)), smallest.Bytes()
}

// Overlaps reports whether the recording shares rows with those that some sketches were made from.
func (r *Recording) Overlaps(sketches ...[]byte) bool {
	const hashBytes = 8 // a sketch is a list of uint64s
	known := map[uint64]bool{}
	for _, raw := range sketches {
		for ; len(raw) >= hashBytes; raw = raw[hashBytes:] {
			known[binary.LittleEndian.Uint64(raw)] = true
		}
	}

	for hash := range r.runHashes() {
		if known[hash] {
			return true
		}
	}
	return false
}

// runHashes hashes each run of a moving person's rows, to the millimetre. Ids and times play no part.
func (r *Recording) runHashes() iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for rows := range r.Table.people() {
			var run sketch.Run
			for _, own := range rows {
				hash, complete := run.Add(own.position.X, own.position.Y)
				if complete && !yield(hash) {
					return
				}
			}
		}
	}
}
