package checkpoints

import _ "embed"

//go:embed builtin.safetensors
var builtin []byte

// Builtin returns the checkpoint that ships with Footfall, trained on all of ETH/UCY and some denser crowds.
// docs/checkpoints.md lists its data. Each call decodes a new copy.
func Builtin() (*Checkpoint, error) { return Decode(builtin) }
