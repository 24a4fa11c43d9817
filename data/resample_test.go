package data

import (
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestAGridThatWouldFillTheMemoryIsRefused(t *testing.T) {
	// Nobody is seen twice, so the tracks are short, and the one interval passes for the sensor's usual one.
	table := testkit.Must(NewTable("sparse", 1, []Row{{Time: 0, ID: "a"}, {Time: 4e8, ID: "b"}}))
	_, err := table.Resample(StandardStep)
	testkit.WantError(t, err, "sparse", "past the limit", "Options.FPS")
}
