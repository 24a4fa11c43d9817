// Package source is a checkpoint together with the name that messages give it.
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

const builtinName = "builtin"

// Source is a checkpoint, with the name that messages give it.
type Source struct {
	*checkpoints.Checkpoint
	Name string
}

// Open is [models.Open].
func Open(path string) (*Source, error) {
	c, err := models.Open(path)
	if path == "" || path == builtinName {
		path = "the built-in checkpoint"
	}
	return &Source{c, path}, err
}

// IsCheckpoint tells a checkpoint, even a damaged one, from a track file.
func IsCheckpoint(path string) bool {
	const lengthAndBrace = "\x00\x00\x00\x00{\"" // the high half of a safetensors header's length, and the header's start
	start := textfile.Peek(path)
	switch {
	case path == builtinName, strings.HasSuffix(path, ".safetensors"):
		return true
	case len(start) > 4 && strings.HasPrefix(string(start[4:]), lengthAndBrace):
		return true
	}
	return strings.HasSuffix(path, ".json") && textfile.StartsAsJSON(path)
}

// Blame puts the checkpoint's name before an error, which may be nil.
func (s *Source) Blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

// New is [models.New].
func (s *Source) New(name string, o models.Options) (eval.Predictor, error) {
	p, err := models.New(name, s.Checkpoint, o)
	return p, s.Blame(err)
}

// Network returns the checkpoint's NSP model.
func (s *Source) Network() (*nsp.Model, error) {
	network, err := nsp.Load(s.Checkpoint)
	return network, s.Blame(err)
}
