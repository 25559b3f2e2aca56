package ldl

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/algebra/order"
)

// tangledKKT has constraints that tie distant variables, and that an order blind
// to the diagonal takes long before any of those variables.
func tangledKKT(variables, constraints int) *matrix {
	m := newKKT(variables, constraints)
	for i := range variables {
		m.add(i, i, 1)
		term := []int{i, (2*i + 1) % variables, (3*i + 2) % variables}
		for _, a := range term {
			for _, b := range term {
				if a >= b {
					m.add(a, b, float64(i+1))
				}
			}
		}
	}
	for i := range constraints {
		m.add(variables+i, i, 1)
		m.add(variables+i, (4*i+3)%variables, 2)
		m.add(variables+i, (5*i+4)%variables, 3)
	}
	return m
}

func TestCostlyDelaysLeadToPairs(t *testing.T) {
	m := tangledKKT(1000, 750)
	f := m.newFactor(t)
	var works []float64
	for range 5 {
		if got := m.compute(t, f); got != (Inertia{1000, 750, 0}) {
			t.Fatalf("inertia %v", got)
		}
		checkResidual(t, m, f, 1e-8)
		works = append(works, f.plan.work+f.latest)
	}
	if works[4] > 0.7*works[0] {
		t.Errorf("the work of each factorisation: %.3g", works)
	}
}

// star ties each of many weak rows to the same variable, and gives them the diagonal asked for.
func star(rows int, diagonal float64) *matrix {
	m := newKKT(1, rows)
	m.add(0, 0, 1)
	for i := 1; i <= rows; i++ {
		m.add(i, 0, 1)
		m.add(i, i, diagonal)
	}
	return m
}

func TestCrowdOfWeakRowsStaysCheap(t *testing.T) {
	const rows = 40000
	for diagonal, want := range map[float64]Inertia{0: {1, 1, rows - 1}, -1e-11: {1, rows, 0}} {
		m := star(rows, diagonal)
		f := m.newFactor(t)
		if got := m.compute(t, f); got != want || f.latest > f.plan.work {
			t.Errorf("diagonal %g: inertia %v, with delays that cost %g", diagonal, got, f.latest)
		}
		b := m.times(randomVector(seeded(0), m.Size))
		x, residual := make([]float64, m.Size), make([]float64, m.Size)
		for range 3 { // such small pivots need refinement
			floats.Add(x, solved(f, floats.SubTo(residual, b, m.times(x))))
		}
		if d := distance(m.times(x), b); !(d < 1e-10) {
			t.Errorf("diagonal %g: residual %g", diagonal, d)
		}
	}
}

func TestTooLargeIsRefused(t *testing.T) {
	const rows = 60000
	full := &order.Tree{}
	for j := range int32(rows) {
		full.Count = append(full.Count, rows-j)
	}
	if _, err := newPlan(t.Context(), Pattern{}, nil, full); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a factor that fills in: %v", err)
	}

	m := star(rows, 0)
	for i := 1; i < rows; i += 2 {
		m.add(i, i+1, 0) // so that they are not leaves
	}
	if _, err := m.newFactor(t).Compute(t.Context(), m.values); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a front swollen by delays: %v", err)
	}
}

// A chain of faint rows hangs on one variable, which comes last, so that each pivot is too small until then.
func TestImpatienceAndOrderAvoidDelays(t *testing.T) {
	const rows = 2000
	m := star(rows, -3e-10)
	for i := 1; i < rows; i++ {
		m.add(i, i+1, 1e-10)
	}
	m.Weak = nil
	f := m.newFactor(t)
	f.Impatient = true
	if _, err := f.Compute(t.Context(), m.values); !errors.Is(err, ErrDelayed) {
		t.Errorf("an impatient factor gave %v", err)
	}
	f.InOrder = true
	if got := m.compute(t, f); got != (Inertia{1, rows, 0}) || f.Work() != f.plan.work {
		t.Errorf("inertia %v and work %g, where the plan's is %g", got, f.Work(), f.plan.work)
	}
}
