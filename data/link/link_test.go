package link

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/testkit"
)

func cheapest(costs [][]float64, taken int) float64 {
	if len(costs) == 0 {
		return 0
	}
	least := math.Inf(1)
	for col, cost := range costs[0] {
		if taken>>col&1 == 0 {
			least = min(least, cost+cheapest(costs[1:], taken|1<<col))
		}
	}
	return least
}

func TestAssignMatchesExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		costs := make([][]float64, rng.IntN(6))
		shared := rng.IntN(6)
		options := make([][]option, len(costs))
		for i := range costs {
			costs[i] = slices.Repeat([]float64{math.Inf(1)}, shared+len(costs))
			for col := range costs[i] {
				if col == shared+i || col < shared && rng.IntN(4) > 0 {
					costs[i][col] = float64(rng.IntN(9) - 3)
					options[i] = append(options[i], option{col, costs[i][col]})
				}
			}
		}
		got := assign(options, shared+len(costs))
		total := 0.0
		for row, col := range got {
			total += costs[row][col]
		}
		if total != cheapest(costs, 0) || len(slices.Compact(slices.Sorted(slices.Values(got)))) != len(costs) {
			t.Fatalf("%v costs %g for %v", got, total, costs)
		}
	}
}

func TestIDsSurviveACrossingAndAGapButNotOldAgeOrAJump(t *testing.T) {
	var l Linker
	link := func(time float64, want string, detections ...data.Vec) {
		t.Helper()
		got := ""
		for _, s := range testkit.Must(l.Link(time, detections)) {
			got += s.ID
		}
		if got != want {
			t.Errorf("at %g s the ids are %s, want %s", time, got, want)
		}
	}
	for _, time := range []float64{0, 0.4, 0.8, 1.2, 1.6, 2.4} {
		link(time, "12", data.Vec{X: time, Y: time - 1.4}, data.Vec{X: time, Y: 1.4 - time})
	}
	link(2.8, "13", data.Vec{X: 2.8, Y: 1.4}, data.Vec{X: 9})
	link(4.8, "4", data.Vec{X: 4.8, Y: 3.4})
	_, err := l.Link(4.8, nil)
	testkit.WantError(t, err, "not after")
}

func TestHotelLinksAreRight(t *testing.T) {
	table := testkit.Must(data.Read(testkit.RealData(t, "eth-ucy-original/hotel/obsmat.txt"), data.Options{}))
	linked := testkit.Must(new(Linker).Rows(table.Rows(), table.Clock.Rate))
	if s := eval.ScoreLinks(table.Rows(), linked); s.Precision < 0.99 || s.Recall < 0.99 {
		t.Errorf("got %+v", s)
	}
}

func TestAHeapOfDetectionsKeepsItsTracks(t *testing.T) {
	var l Linker
	for frame := range 3 {
		testkit.Must(l.Link(0.1*float64(frame), make([]data.Vec, 200)))
	}
	testkit.Near(t, "the tracks started", float64(l.count), 200, 0)
}

// BenchmarkLink is one frame, at a street's density and in a heap.
func BenchmarkLink(b *testing.B) {
	for _, perSquareMetre := range []float64{0.5, 500} {
		for _, people := range []int{200, 2000} {
			b.Run(fmt.Sprint("density=", perSquareMetre, "/people=", people), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(1, 1))
				side := math.Sqrt(float64(people) / perSquareMetre)
				detections := make([]data.Vec, people)
				for i := range detections {
					detections[i] = data.Vec{X: side * rng.Float64(), Y: side * rng.Float64()}
				}
				var l Linker
				testkit.Must(l.Link(0, detections))
				for frame := 1.0; b.Loop(); frame++ {
					for i, p := range detections {
						detections[i] = p.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(0.03))
					}
					testkit.Must(l.Link(0.4*frame, detections))
				}
			})
		}
	}
}
