package models

import (
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/textfile"
)

// Open reads what the command's --checkpoint takes: a checkpoint, or parameters
// from [WriteParameters]. "" and "builtin" are the built-in checkpoint.
func Open(path string) (*checkpoints.Checkpoint, error) {
	switch {
	case path == "" || path == "builtin":
		return checkpoints.Builtin()
	case textfile.StartsAsJSON(path):
		return readParameters(path)
	}
	return checkpoints.Load(path)
}
