// Package source is a checkpoint together with the name that messages give it.
//
// The library's errors say what a checkpoint lacks, but not which file it came from. A [Source] builds models as the
// library does, and puts that name before each error. Start at [Open].
package source

import (
	"fmt"
	"strings"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
)

// builtinName is what a user writes in place of a path, for the checkpoint inside the program.
const builtinName = "builtin"

// Source is a checkpoint, with the name that messages give it.
type Source struct {
	*checkpoints.Checkpoint
	Name string // its path, or words for the built-in one
}

// Open reads a checkpoint as [models.Open] does, and names it.
func Open(path string) (*Source, error) {
	c, err := models.Open(path)
	if path == "" || path == builtinName {
		path = "the built-in checkpoint"
	}
	return &Source{Checkpoint: c, Name: path}, err
}

// IsCheckpoint tells a checkpoint, even a damaged one, from a track file.
func IsCheckpoint(path string) bool {
	// A safetensors file starts with its header's length, in eight bytes with the lowest first, and then the header,
	// which is JSON. No header is long enough to use the upper four bytes.
	const (
		lowBytes       = 4
		lengthAndBrace = "\x00\x00\x00\x00{\""
	)

	start := textfile.Peek(path)
	switch {
	case path == builtinName, strings.HasSuffix(path, ".safetensors"):
		return true
	case len(start) > lowBytes && strings.HasPrefix(string(start[lowBytes:]), lengthAndBrace):
		return true
	}
	// Parameters that were exported as JSON serve as a checkpoint too.
	return strings.HasSuffix(path, ".json") && textfile.StartsAsJSON(path)
}

// Blame puts the checkpoint's name before an error, which may be nil.
func (s *Source) Blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

// New returns the named model, as [models.New] builds it from this checkpoint.
func (s *Source) New(name string, o models.Options) (eval.Predictor, error) {
	p, err := models.New(name, s.Checkpoint, o)
	return p, s.Blame(err)
}

// Network returns the checkpoint's Neural Social Physics (NSP) model.
func (s *Source) Network() (*nsp.Model, error) {
	network, err := nsp.Load(s.Checkpoint)
	return network, s.Blame(err)
}
