package parallel

import (
	"fmt"
	"slices"
	"testing"
)

func TestForRunsEachJobOnceAndReportsTheFirstFailure(t *testing.T) {
	runs := make([]int, 1000)
	byWorker := make([]int, 3)
	Each(len(byWorker), len(runs), func(worker, i int) {
		runs[i]++
		byWorker[worker]++
	})
	if slices.Min(runs) != 1 || slices.Max(runs) != 1 {
		t.Errorf("jobs ran %d to %d times", slices.Min(runs), slices.Max(runs))
	}
	err := For(3, 1000, func(_, i int) error {
		if i >= 500 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 500" {
		t.Errorf("got %v, want job 500", err)
	}
}
