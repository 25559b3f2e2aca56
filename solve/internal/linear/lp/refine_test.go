package lp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/lptest"
)

func program(cost, upper []float64, rows ...[]float64) *lp.Model {
	model := &lp.Model{Cost: cost, Lower: make([]float64, len(cost)), Upper: upper}
	for _, row := range rows {
		model.AddRow([]int32{0, 1, 2}[:len(cost)], row[1:], row[0], math.Inf(1))
	}
	return model
}

func TestRefineSeesWhatTheTolerancesHide(t *testing.T) {
	inf := math.Inf(1)
	// Each row is its lower limit, and then its coefficients.
	for name, c := range map[string]struct {
		model *lp.Model
		want  float64
	}{
		"a faint gain without end": {program([]float64{1, -1 - 0x1p-36}, []float64{inf, inf}, []float64{0, 1, -1}), -inf},
		"a faint conflict":         {program([]float64{1, 1}, []float64{inf, inf}, []float64{1 + 1e-10, 1, 1}, []float64{-1, -1, -1}), inf},
		"a faint way out":          {program([]float64{1, 0}, []float64{inf, 1}, []float64{2, 1e-26, 1}, []float64{0, 1, 1}), 1e26},
		"a faint obstacle":         {program([]float64{-1, 0}, []float64{inf, 1}, []float64{0, -1e-26, 1}, []float64{0, 1, 1}), -1e26},
	} {
		s := lp.New(c.model)
		if got := optimumOf(s, s.Solve(t.Context(), lp.Limits{})); lptest.Near(got, c.want) {
			t.Errorf("%s: the tolerances hide nothing", name)
		}
		if got := optimumOf(s, s.Refine(t.Context(), lp.Precision{})); !lptest.Near(got, c.want) {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func optimumOf(s *lp.Solver, status lp.Status) float64 {
	switch status {
	case lp.Optimal:
		return s.Objective()
	case lp.Infeasible:
		return math.Inf(1)
	case lp.Unbounded:
		return math.Inf(-1)
	default:
		return math.NaN()
	}
}

func TestAConflictOfAHairIsForgivenOnlyIfAccepted(t *testing.T) {
	model := program([]float64{1, 1}, []float64{1, 1}, []float64{1 + 1e-11, 1, 1}, []float64{-1, -1, -1})
	for accepted, want := range map[bool]lp.Status{true: lp.Optimal, false: lp.Infeasible} {
		if got := lp.New(model).Refine(t.Context(), lp.Precision{Accepts: func([]float64) bool { return accepted }}); got != want {
			t.Errorf("accepted %t: status %d, want %d", accepted, got, want)
		}
	}
}

func TestNoBoundOrRefutationIsFalse(t *testing.T) {
	misled := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 9))
		model := lptest.Random(r, 2+r.IntN(5), 1+r.IntN(5), 3)
		for j := range model.Cost {
			model.Cost[j] += float64(r.IntN(3)-1) * 0x1p-34 // within the tolerance
		}
		want, s := lptest.Exact(model, make([]bool, len(model.Cost))), lp.New(model)
		status := s.Solve(t.Context(), lp.Limits{Iterations: r.IntN(4)})
		if status == lp.Optimal && s.Objective() > want+1e-12 {
			misled++
		}
		if bound := s.Bound(); bound > want || status == lp.Infeasible && s.Refuted() && !math.IsInf(want, 1) {
			t.Errorf("seed %d: status %d with the bound %g, where the optimum is %g", seed, status, bound, want)
		}
	}
	if misled == 0 {
		t.Error("no objective was above the optimum")
	}
}

// Each pair of rows disagrees in the tenth digit about which of them binds.
func TestLastDigitsAreSparedOnlyIfThatSuffices(t *testing.T) {
	const pairs, hair = 2500, 1e-10
	model, start := new(lp.Model), make(lp.Basis, 3*pairs)
	for k := range pairs {
		j := []int32{int32(model.AddColumn(1, 0, math.Inf(1)))}
		model.AddRow(j, []float64{1}, 1, math.Inf(1))
		model.AddRow(j, []float64{1}, 1+hair*float64(k%100/99), math.Inf(1))
		start[pairs+2*k] = lp.AtLower
	}
	for suffices, want := range map[bool]float64{true: 1, false: 1 + hair} {
		s := lp.New(model)
		s.SetBasis(start)
		status := s.Refine(t.Context(), lp.Precision{Accepts: func([]float64) bool { return true }, Suffices: func() bool { return suffices }})
		if got := s.Values()[99]; status != lp.Optimal || got != want {
			t.Errorf("suffices %t: status %d at %.12g, want %.12g", suffices, status, got, want)
		}
	}
}
