package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// guard is a value that no routine may read or overwrite.
const guard = 12345

func eachPath(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	defer func(p *path) { active = p }(active)
	for _, active = range paths {
		t.Run(active.name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// guarded returns a random matrix with guard values after each row and at the end.
func guarded(rng *rand.Rand, rows, cols, padding int) Matrix {
	stride := cols + padding
	m := Matrix{Rows: rows, Cols: cols, Stride: stride, Data: slices.Repeat([]float32{guard}, rows*stride+70)}
	for i := range rows {
		for j := range cols {
			m.Row(i)[j] = float32(rng.NormFloat64())
		}
	}
	return m
}

func clone(m Matrix) Matrix {
	m.Data = slices.Clone(m.Data)
	return m
}

func agree(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(float64(got[i]-want[i])) <= tolerance) {
			t.Fatalf("%s: value %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func plainProduct(c Matrix, p Product) {
	for i := range c.Rows {
		for j := range c.Cols {
			sum := 0.0
			if p.Accumulate {
				sum = float64(c.Row(i)[j])
			} else if p.Bias != nil {
				sum = float64(p.Bias[j])
			}
			for k := range p.B.Rows {
				if p.TransposeA {
					sum += float64(p.A.Row(k)[i] * p.B.Row(k)[j])
				} else {
					sum += float64(p.A.Row(i)[k] * p.B.Row(k)[j])
				}
			}
			if p.ReLU {
				sum = max(sum, 0)
			}
			c.Row(i)[j] = float32(sum)
		}
	}
}

func TestMultiplyMatchesPlainLoops(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		var w Workspace
		for range 200 {
			m := rng.IntN(60)
			n := 1 + rng.IntN(150)
			k := []int{0, 1, 5, 33, 300}[rng.IntN(5)]
			p := Product{
				A:          guarded(rng, m, k, 1+rng.IntN(3)),
				B:          guarded(rng, k, n, rng.IntN(3)),
				Accumulate: rng.IntN(3) == 0,
				ReLU:       rng.IntN(2) == 0,
				TransposeA: rng.IntN(2) == 0,
			}
			if p.TransposeA {
				p.A = guarded(rng, k, m, 1)
			}
			if rng.IntN(2) == 0 {
				p.Bias = guarded(rng, 1, n, 0).Row(0)
			}
			got := guarded(rng, m, n, rng.IntN(3))
			want := clone(got)
			w.Multiply(got, p)
			plainProduct(want, p)
			agree(t, fmt.Sprint(m, n, k), got.Data, want.Data, 2e-4)
		}
	})
}

func TestNaNSurvivesReLU(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		a := guarded(rng, 1, 3, 0)
		c := guarded(rng, 1, 16, 0)
		a.Data[1] = float32(math.NaN())
		new(Workspace).Multiply(c, Product{A: a, B: guarded(rng, 3, 16, 0), ReLU: true})
		if !math.IsNaN(float64(c.Data[0])) {
			t.Errorf("got %v: a diverged network would look healthy", c.Data[0])
		}
	})
}

func TestRoutinesMatchPortable(t *testing.T) {
	// Each routine gets seven guarded rows of 12n values.
	routines := map[string]func(r [][]float32, n int){
		"add":  func(r [][]float32, n int) { Add(r[0][:n], r[1]) },
		"mask": func(r [][]float32, n int) { MaskReLU(r[0][:n], r[1]) },
		"squares": func(r [][]float32, n int) {
			r[0][0] = float32(SumSquares(r[1][:n])) / float32(n)
		},
		"adam": func(r [][]float32, n int) {
			for i := range r[3] {
				r[3][i] = 1 + r[3][i]*r[3][i]
			}
			step := AdamStep{GradScale: 0.5, MeanRate: 0.1, SquareRate: 0.01, Rate: 0.02, Keep: 0.99, AverageRate: 0.3}
			step.Apply(r[0][:n], r[1], r[2], r[3], r[4])
		},
		"cell": func(r [][]float32, n int) {
			r[1][0] = 200
			r[1][n] = -200
			const rows = 3
			memory := func(i int) Matrix { return Matrix{rows, 2 * n, 2 * n, r[i]} }
			gates := func(i int) Matrix { return Matrix{rows, 4 * n, 4 * n, r[i]} }
			CellForward(memory(0), gates(1), memory(2))
			CellBackward(gates(3), memory(4), memory(5), memory(0), gates(1), memory(2))
		},
		"add rows": func(r [][]float32, n int) { new(Workspace).AddRows(r[0], Matrix{3, n, n + 1, r[1]}) },
	}
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		tested := active
		for name, routine := range routines {
			for _, n := range []int{2, 4, 8, 16, 23, 48, 100} {
				got := guarded(rng, 7, 12*n, 20)
				want := clone(got)
				for i, m := range []Matrix{want, got} {
					active = []*path{paths[len(paths)-1], tested}[i]
					var rows [][]float32
					for i := range m.Rows {
						rows = append(rows, m.Row(i))
					}
					routine(rows, n)
				}
				agree(t, fmt.Sprint(name, n), got.Data, want.Data, 1e-5)
			}
		}
	})
}

func TestExpMatchesTheStandardOne(t *testing.T) {
	for x := -40.0; x <= 40; x += 0.0137 {
		if ratio := Exp(x) / math.Exp(x); math.Abs(ratio-1) > 5e-8 {
			t.Fatalf("Exp(%g) is %g times what it should be", x, ratio)
		}
	}
	if Exp(math.Inf(1)) != Exp(40) || Exp(-1e300) != Exp(-40) || !math.IsNaN(Exp(math.NaN())) {
		t.Error("Exp does not level off, or hides a NaN")
	}
}

func TestSquashMatchesTheStandardFunctions(t *testing.T) {
	for x := float32(-25); x <= 25; x += 0.0071 {
		got := []float32{x, x}
		squash(got[:1], asLogistic)
		squash(got[1:], asTanh)
		want := []float32{float32(1 / (1 + math.Exp(float64(-x)))), float32(math.Tanh(float64(x)))}
		agree(t, fmt.Sprint("at ", x), got, want, 3e-7)
	}
}

func TestNaNSurvivesTheCell(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		memory := guarded(rng, 1, 32, 0)
		gates := guarded(rng, 1, 64, 0)
		gates.Data[0] = float32(math.NaN())
		CellForward(memory, gates, guarded(rng, 1, 32, 0))
		if !math.IsNaN(float64(memory.Data[0])) {
			t.Errorf("got %v: a diverged network would look healthy", memory.Data[0])
		}
	})
}

func TestTranspose(t *testing.T) {
	eachPath(t, func(t *testing.T, rng *rand.Rand) {
		for range 50 {
			src := guarded(rng, 1+rng.IntN(40), 1+rng.IntN(40), 2)
			got := guarded(rng, src.Cols, src.Rows, 3)
			want := clone(got)
			for i := range src.Rows {
				for j, x := range src.Row(i) {
					want.Row(j)[i] = x
				}
			}
			Transpose(got, src)
			agree(t, "transpose", got.Data, want.Data, 0)
		}
	})
}

func TestUseRefusesUnknownPath(t *testing.T) {
	if Use("sse9") == nil {
		t.Error("no error")
	}
}

// BenchmarkMultiply times, on one core, the m×k×n products that dominate training.
func BenchmarkMultiply(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	shapes := []struct{ m, k, n int }{
		{128, 64, 64}, {128, 64, 256}, {128, 256, 64}, {128, 256, 256},
		{256, 256, 1024}, {256, 1024, 256}, {1024, 32, 64},
	}
	for _, s := range shapes {
		for _, transposed := range []bool{false, true} {
			p := Product{A: guarded(rng, s.m, s.k, 0), B: guarded(rng, s.k, s.n, 0)}
			c := guarded(rng, s.m, s.n, 0)
			if transposed { // the same layer's weight gradient
				p.TransposeA = true
				p.B, c = c, p.B
			}
			b.Run(fmt.Sprintf("%dx%dx%d/gradient=%v", s.m, s.k, s.n, transposed), func(b *testing.B) {
				w := new(Workspace)
				for b.Loop() {
					w.Multiply(c, p)
				}
				b.ReportMetric(2e-9*float64(s.m*s.k*s.n*b.N)/b.Elapsed().Seconds(), "GFLOP/s")
			})
		}
	}
}
