package nn

import "github.com/footfall/footfall/checkpoints"

// Loop is the training loop, as it is lent to a model that drives its own fit.
type Loop struct {
	Seed uint64
	// Descend runs a stage, with validation and resuming, and returns its curve of loss.
	Descend func(stage Stage, loss func() float64) ([]checkpoints.Point, error)
	// Progress is told the share that is done of a fit that has no stage.
	Progress func(share float64)
}
