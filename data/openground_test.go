package data

import (
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestOpenGroundIsWalkableAndNearlyAllThatIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var blocked Path
	m := testkit.Must(NewMap(Vec{-3, 2}, Vec{9, 9}, func(p Vec) Ground {
		if rng.IntN(1000) > 0 {
			return Walkable
		}
		blocked = append(blocked, p)
		return Ground(1 + rng.IntN(2))
	}))
	for range 2000 {
		p := Vec{-6 + 18*rng.Float64(), -1 + 13*rng.Float64()}
		nearest := 1e9 // to the side of a blocked cell, along either axis
		for _, b := range blocked {
			nearest = min(nearest, max(b.X-p.X, p.X-b.X, b.Y-p.Y, p.Y-b.Y)-m.cell/2)
		}
		open := m.OpenAround(p)
		if open > nearest+1e-9 || m.index(p) >= 0 && open < nearest-m.cell-1e-9 {
			t.Fatalf("at %v, %g m are called open, and %g are", p, open, nearest)
		}
	}
}
