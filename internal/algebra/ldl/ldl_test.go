package ldl

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nadir-opt/nadir/internal/cores"
)

// eigenInertia reports false if an eigenvalue is too near zero to have a clear sign.
func eigenInertia(a *mat.SymDense) (inertia Inertia, clearCut bool) {
	var eigen mat.EigenSym
	clearCut = eigen.Factorize(a, false)
	for _, v := range eigen.Values(nil) {
		clearCut = clearCut && math.Abs(v) > 1e-6
		if v > 0 {
			inertia.Positive++
		} else {
			inertia.Negative++
		}
	}
	return inertia, clearCut
}

func solved(f *Factor, b []float64) []float64 {
	x := slices.Clone(b)
	f.Solve(x)
	return x
}

func distance(x, y []float64) float64 {
	return floats.Distance(x, y, 2) / floats.Norm(y, 2)
}

// checkResidual solves a system that is consistent even if the matrix is singular.
func checkResidual(t *testing.T, m *matrix, f *Factor, tolerance float64) {
	t.Helper()
	b := m.times(randomVector(seeded(0), m.Size))
	if residual := distance(m.times(solved(f, b)), b); !(residual <= tolerance) {
		t.Errorf("size %d: residual %g", m.Size, residual)
	}
}

func TestAgreesWithDenseAlgebra(t *testing.T) {
	compared := 0
	for seed := range 600 {
		random := seeded(seed)
		size := 1 + random.IntN([]int{6, 40, 40, 160}[seed%4])
		m := randomSymmetric(random, size, random.IntN(size*(1+seed%7)))
		want, clearCut := eigenInertia(m.dense())
		if !clearCut {
			continue
		}
		compared++
		b := randomVector(random, size)
		var x mat.VecDense
		if err := x.SolveVec(m.dense(), mat.NewVecDense(size, b)); err != nil {
			t.Fatal(err)
		}
		for f, again := m.newFactor(t), true; again; again = f.Tighten() {
			if got := m.compute(t, f); got != want {
				t.Fatalf("seed %d, threshold %g: inertia %v, want %v", seed, f.threshold, got, want)
			}
			if d := distance(solved(f, b), x.RawVector().Data); !(d < 1e-13/f.threshold*100) {
				t.Fatalf("seed %d, threshold %g: off by %g", seed, f.threshold, d)
			}
		}
	}
	if compared < 500 {
		t.Errorf("only %d matrices were fit to compare", compared)
	}
}

func TestBadScalingChangesNothing(t *testing.T) {
	for seed := range 200 {
		random := seeded(seed)
		variables := 2 + random.IntN(100)
		constraints := random.IntN(variables)
		m := randomKKT(random, variables, constraints, 2+seed%4)
		scaled, s := m.rescaled(random, 6)
		f := scaled.newFactor(t)
		if got := scaled.compute(t, f); got != (Inertia{variables, constraints, 0}) {
			t.Fatalf("seed %d: inertia %v with %d variables and %d constraints", seed, got, variables, constraints)
		}
		want := randomVector(random, m.Size)
		x := m.times(want)
		floats.Mul(x, s)
		f.Solve(x)
		floats.Mul(x, s)
		if d := distance(x, want); !(d < 1e-6) {
			t.Errorf("seed %d: off by %g", seed, d)
		}
	}
}

// withDependentRows adds constraints that each combine two of the others.
func withDependentRows(m *matrix, seed, variables, count int) *matrix {
	random, size, entries := seeded(seed), m.Size, len(m.values)
	for range count {
		for range 2 {
			source, weight := int32(variables+random.IntN(size-variables)), 0.5+random.Float64()
			for k := range entries {
				if m.Row[k] == source {
					m.add(m.Size, int(m.Column[k]), weight*m.values[k])
				}
			}
		}
		m.Size, m.Constraints, m.Weak = m.Size+1, m.Constraints+1, append(m.Weak, true)
	}
	return m
}

func TestDependentConstraints(t *testing.T) {
	for seed := range 300 {
		random := seeded(seed)
		variables := 2 + random.IntN(80)
		rank, extra := 1+random.IntN(variables-1), 1+random.IntN(4)
		m := withDependentRows(randomKKT(random, variables, rank, 2+seed%3), seed, variables, extra)
		f := m.newFactor(t)
		m.compute(t, f)
		checkResidual(t, m, f, 1e-6)
		f.threshold = tightThreshold // small pivots magnify rounding errors, which then hide the rank
		if got, want := m.compute(t, f), (Inertia{variables, rank, extra}); got != want {
			t.Errorf("seed %d: inertia %v, want %v", seed, got, want)
		}
		checkResidual(t, m, f, 1e-10)

		for i := variables; i < m.Size; i++ {
			m.add(i, i, -1e-10)
		}
		if got, want := m.compute(t, m.newFactor(t)), (Inertia{variables, rank + extra, 0}); got != want {
			t.Errorf("seed %d, regularised: inertia %v, want %v", seed, got, want)
		}
	}
}

func TestComputeConvexRefusesExactlyTheNonconvex(t *testing.T) {
	refused := 0
	for seed := range 400 {
		random := seeded(seed)
		variables := 2 + random.IntN(150)
		m := randomKKT(random, variables, random.IntN(variables), 2+seed%3)
		for range 3 {
			i := random.IntN(variables)
			m.add(i, i, -1.5*random.Float64())
		}
		f := m.newFactor(t)
		_, err := f.ComputeConvex(t.Context(), m.values)
		if errors.Is(err, ErrNonconvex) {
			refused++
		}
		if inertia := m.compute(t, f); errors.Is(err, ErrNonconvex) != (inertia.Negative > m.Constraints) {
			t.Errorf("seed %d: inertia %v with %d constraints, and the error %v", seed, inertia, m.Constraints, err)
		}
	}
	if refused < 50 || refused > 350 {
		t.Errorf("%d of 400 were refused, which tests one side only", refused)
	}
}

func TestSmallCases(t *testing.T) {
	for name, c := range map[string]struct {
		lower [][]float64
		want  Inertia
	}{
		"empty":              {nil, Inertia{}},
		"zero":               {[][]float64{{0}, {0, 0}}, Inertia{0, 0, 2}},
		"diagonal":           {[][]float64{{1e-200}, {0, -1e200}, {0, 0, 0}}, Inertia{1, 1, 1}},
		"exchange":           {[][]float64{{0}, {1, 0}}, Inertia{1, 1, 0}},
		"rank one":           {[][]float64{{0.1}, {0.3, 0.9}}, Inertia{1, 0, 1}},
		"flat objective":     {[][]float64{{1e-30}, {0, 1e-30}, {1, 1, 0}}, Inertia{2, 1, 0}},
		"no objective":       {[][]float64{{0}, {0, 0}, {1, 1, 0}}, Inertia{1, 1, 1}},
		"variables at bound": {[][]float64{{1e30}, {0, 1e30}, {1, 1, 0}}, Inertia{2, 1, 0}},
	} {
		m := &matrix{Pattern: Pattern{Size: len(c.lower)}}
		for i, row := range c.lower {
			for j, v := range row {
				m.add(i, j, v)
			}
		}
		if got := m.compute(t, m.newFactor(t)); got != c.want {
			t.Errorf("%s: inertia %v, want %v", name, got, c.want)
		}
	}
}

func largeMatrices() map[string]*matrix {
	return map[string]*matrix{
		"chain":  chainKKT(3000),
		"square": gridKKT(60, 2),
		"cube":   gridKKT(14, 3),
		"random": randomKKT(seeded(1), 2000, 1500, 3),
		"dense":  banded(600, 600),
	}
}

func TestLargeMatricesOnAnyNumberOfThreads(t *testing.T) {
	for name, m := range largeMatrices() {
		t.Run(name, func(t *testing.T) {
			variables := m.Size - m.Constraints
			var first []float64
			for _, threads := range []int{1, 2, 5} {
				f := m.newFactor(t)
				if got, err := f.Compute(cores.Limit(t.Context(), threads), m.values); err != nil || got != (Inertia{variables, m.Size - variables, 0}) {
					t.Errorf("inertia %v and error %v with %d variables of %d rows", got, err, variables, m.Size)
				}
				checkResidual(t, m, f, 1e-7)
				if x := solved(f, randomVector(seeded(1), m.Size)); first == nil {
					first = x
				} else if !slices.Equal(x, first) {
					t.Errorf("%d threads give another solution than one", threads)
				}
			}
		})
	}
}

func TestWidePanels(t *testing.T) {
	m := banded(1010, 1010)
	f := m.newFactor(t)
	if got := m.compute(t, f); got.Positive != m.Size || panelWidth(m.Size) == panelWidth(1) {
		t.Errorf("inertia %v, with panels of %d", got, panelWidth(m.Size))
	}
	checkResidual(t, m, f, 1e-10)
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	for _, m := range []*matrix{chainKKT(2), chainKKT(500), gridKKT(30, 2)} {
		f, x, ctx := m.newFactor(t), make([]float64, m.Size), t.Context()
		allocations := testing.AllocsPerRun(3, func() {
			if _, err := f.Compute(ctx, m.values); err != nil {
				t.Fatal(err)
			}
			f.Solve(x)
		})
		if allocations > 0 {
			t.Errorf("size %d: %v allocations", m.Size, allocations)
		}
	}
}

func TestFactorSurvivesErrors(t *testing.T) {
	m := gridKKT(40, 2)
	f := m.newFactor(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Analyze(cancelled, m.Pattern); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled analysis: %v", err)
	}
	if _, err := f.Compute(cancelled, m.values); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled factorisation: %v", err)
	}
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		values := slices.Clone(m.values)
		values[len(values)/2] = bad
		if _, err := f.Compute(t.Context(), values); !errors.Is(err, ErrNotFinite) {
			t.Errorf("an entry of %v: %v", bad, err)
		}
	}
	if _, err := f.Compute(t.Context(), m.values[1:]); err == nil {
		t.Error("too few values were accepted")
	}
	m.compute(t, f)
	checkResidual(t, m, f, 1e-10)
}

func TestBadPatterns(t *testing.T) {
	for _, p := range []Pattern{
		{Size: 2, Row: []int32{2}, Column: []int32{0}},
		{Size: 2, Row: []int32{0}, Column: []int32{-1}},
		{Size: 2, Row: []int32{0}},
		{Size: 2, Weak: []bool{true}},
	} {
		if _, err := Analyze(t.Context(), p); err == nil {
			t.Errorf("%v was accepted", p)
		}
	}
}

func TestFits(t *testing.T) {
	a, err := Analyze(t.Context(), chainKKT(4).Pattern)
	if err != nil {
		t.Fatal(err)
	}
	other := chainKKT(4)
	if !a.Fits(other.Pattern) {
		t.Error("an equal pattern does not fit")
	}
	if other.Column[len(other.Column)-1] = 0; a.Fits(other.Pattern) {
		t.Error("a changed pattern fits")
	}
}
