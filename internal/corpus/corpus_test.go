package corpus

import (
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// walk is a recording with so many windows of 2 + 1 steps.
func walk(windows int) *data.Recording {
	var rows []data.Row
	for step := range windows + 2 {
		rows = append(rows, data.Row{Time: float64(step), ID: "a", Position: data.Vec{X: 0.5 * float64(step)}})
	}
	return testkit.Must(testkit.Must(data.NewTable("walk", 2.5, rows)).Resample(data.StandardStep))
}

func TestARecordingIsDrawnByTheRootOfItsWindows(t *testing.T) {
	const draws = 4000
	small := walk(10)
	c := New([]*data.Recording{small, walk(90)}, 2, 1)
	rng := rand.New(rand.NewPCG(1, 1))
	share := 0.0
	for range draws {
		if recording, _ := c.Draw(rng); recording == small {
			share += 1.0 / draws
		}
	}
	testkit.Near(t, "the small recording's share", share, 1.0/(1+3), 0.02)
}
