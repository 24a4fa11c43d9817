package energy

import "testing"

func TestARestartedSwarmLooksFurtherAlongItsTrail(t *testing.T) {
	// The best point has been rising in the first coordinate, and falling in the second.
	trail := [][]float64{{0.2, 0.8}, {0.3, 0.7}, {0.4, 0.6}}
	seeds := seedsAlong(trail)
	if len(seeds) < 2 || seeds[0][0] != 0.4 {
		t.Fatalf("the seeds are %v; the first should be the best point so far", seeds)
	}
	for _, seed := range seeds[1:] {
		if seed[0] <= 0.4 || seed[1] >= 0.6 {
			t.Errorf("%v is not ahead of the best point", seed)
		}
	}
}
