package race

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/lptest"
)

// membrane lifts a grid as far as its tension and some obstacles allow. It needs a dear pivot for each point, and few Newton steps.
func membrane(side int32) *lp.Model {
	r, model := rand.New(rand.NewPCG(1, 7)), new(lp.Model)
	for range side * side {
		model.AddColumn(-1, 0, 30+1000*r.Float64())
	}
	for j := range side * side {
		var index []int32
		var value []float64
		for _, k := range []int32{j - side, j - 1, j, j + 1, j + side} {
			if k == j {
				index, value = append(index, k), append(value, 4)
			} else if k >= 0 && k < side*side {
				index, value = append(index, k), append(value, -1)
			}
		}
		model.AddRow(index, value, math.Inf(-1), 1)
	}
	return model
}

func TestThreadsDoNotChangeTheWinner(t *testing.T) {
	model := membrane(55)
	var first lp.Basis
	for _, threads := range []int{2, 1} {
		solver, heard := lp.New(model), 0
		r := New(solver)
		r.Threads, r.Report = threads, func(interior.Report) { heard++ }
		status, byBarrier := r.Solve(t.Context(), lp.Limits{})
		if result := lptest.Judge(model, solver, status); result.Status != solve.Optimal || !byBarrier || heard == 0 {
			t.Fatalf("%d threads: %s, by the barrier %t, after %d of its iterations", threads, result.Status, byBarrier, heard)
		}
		if first != nil && !slices.Equal(first, solver.Basis()) {
			t.Error("the bases differ")
		}
		first = slices.Clone(solver.Basis())
		solver.SetBounds(0, 0.01, 10)
		if status, byBarrier := r.Solve(t.Context(), lp.Limits{}); status != lp.Optimal || byBarrier {
			t.Errorf("after a small change: status %d, by the barrier %t", status, byBarrier)
		}
		if testing.Short() {
			break
		}
	}
}

func TestSimplexGoesOnWhereTheConcurrentBarrierStalls(t *testing.T) {
	if testing.Short() {
		t.Skip("the simplex method takes long under the race detector")
	}
	model := membrane(55)
	solver := lp.New(model)
	New(solver).Solve(t.Context(), lp.Limits{})
	all := make([]int32, len(model.Cost))
	for j := range all {
		all[j] = int32(j)
	}
	model.AddRow(all, model.Cost, math.Inf(-1), 1.001*solver.Objective())
	solver = lp.New(model)
	r := New(solver)
	r.Threads = 2
	status, byBarrier := r.Solve(t.Context(), lp.Limits{})
	if result := lptest.Judge(model, solver, status); result.Status != solve.Infeasible || byBarrier || r.Work == 0 {
		t.Errorf("got %s, by the barrier %t, after %d of its work", result.Status, byBarrier, r.Work)
	}
}

func TestThreadsDoNotChangeTheWinnerOfAnEvenRace(t *testing.T) {
	winners := map[bool]int{}
	for _, side := range []int32{8, 24, 42} {
		model := membrane(side)
		var first lp.Basis
		for _, threads := range []int{2, 1} {
			solver := new(lp.Solver)
			r := New(solver)
			r.Threads, r.Presolved = threads, true
			status, byBarrier := r.SolveAnew(t.Context(), model, lp.Limits{})
			if result := lptest.Judge(model, solver, status); result.Status != solve.Optimal || first != nil && !slices.Equal(first, solver.Basis()) {
				t.Fatalf("side %d, %d threads: %s, or another basis", side, threads, result.Status)
			}
			first = slices.Clone(solver.Basis())
			winners[byBarrier]++
		}
	}
	if len(winners) != 2 {
		t.Errorf("one method won every race: %v", winners)
	}
}
