package presolve_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/lptest"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

func TestPostsolveGivesAnOptimalBasicSolution(t *testing.T) {
	var before, after, optima int
	for seed := range uint64(12000) {
		r := rand.New(rand.NewPCG(seed, 3))
		size := []int{6, 12, 50}[seed%3]
		model := lptest.Random(r, r.IntN(size), r.IntN(size), 1+r.IntN(3))
		if seed%2 == 0 {
			model = lptest.Rescaled(r, model, 10)
		}
		whole := lp.New(model)
		want := whole.Solve(t.Context(), lp.Limits{})
		var s lp.Solver
		got := lp.Infeasible
		reduced, feasible := presolve.Reduce(t.Context(), model, presolve.Options{AssumeOptimum: want == lp.Optimal})
		if feasible {
			s.Load(reduced.Model)
			got = s.Solve(t.Context(), lp.Limits{})
		}
		if got != want {
			t.Fatalf("seed %d: the reduced program has status %d, not %d", seed, got, want)
		}
		if want != lp.Optimal {
			continue
		}
		solution := reduced.Restore(presolve.SolutionOf(&s))
		result := lptest.Problem(model).Check(solve.Answer{Claim: solve.ClaimConverged, X: solution.Values, Duals: solution.Duals})
		if result.Status != solve.Optimal || !lptest.Near(s.Objective(), whole.Objective()) {
			t.Fatalf("seed %d: %s at %g, not %g: %s", seed, result.Status, s.Objective(), whole.Objective(), result.Message)
		}
		if dual := dualObjective(model, solution); !lptest.Near(dual, whole.Objective()) {
			t.Fatalf("seed %d: the duals are worth %g, not %g", seed, dual, whole.Objective())
		}
		if !slices.EqualFunc(solution.ReducedCosts, result.ReducedCosts, lptest.Near) {
			t.Fatalf("seed %d: reduced costs %v, not %v", seed, solution.ReducedCosts, result.ReducedCosts)
		}
		// A free nonbasic sum of two columns may have no counterpart.
		whole.Load(model)
		if whole.SetBasis(solution.Basis); whole.Solve(t.Context(), lp.Limits{}) != lp.Optimal || whole.Iterations() > 0 && !slices.Contains(s.Basis(), lp.AtZero) {
			t.Fatalf("seed %d: the basis is %d iterations from optimal", seed, whole.Iterations())
		}
		before, after, optima = before+len(model.Cost), after+len(reduced.Columns), optima+1
	}
	if optima < 3000 || after > before/2 {
		t.Errorf("%d programs went from %d columns to %d", optima, before, after)
	}
}

func TestARayOfTheReducedProgramProvesTheOriginalInfeasible(t *testing.T) {
	found := map[bool]int{}
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 9))
		size := []int{6, 12, 50}[seed%3]
		model := lptest.Rescaled(r, lptest.Random(r, r.IntN(size), r.IntN(size), 1+r.IntN(3)), 10)
		s := lp.New(model)
		if s.Solve(t.Context(), lp.Limits{}) == lp.Optimal {
			// To ask for better than the optimum is a conflict that presolve seldom sees.
			var all []int32
			for j := range model.Cost {
				all = append(all, int32(j))
			}
			model.AddRow(all, model.Cost, math.Inf(-1), s.Objective()-model.Offset-0.5)
		}
		reduced, feasible := presolve.Reduce(t.Context(), model, presolve.Options{})
		s.Load(reduced.Model)
		if s.Solve(t.Context(), lp.Limits{}) != lp.Infeasible {
			if !feasible {
				t.Fatalf("seed %d: the rows at fault are feasible", seed)
			}
			continue
		}
		answer := solve.Answer{Claim: solve.ClaimInfeasible, Ray: reduced.FarkasRay(s.FarkasRay())}
		if result := lptest.Problem(model).Check(answer); result.Status != solve.Infeasible {
			t.Fatalf("seed %d: %s", seed, result.Message)
		}
		found[feasible]++
	}
	if min(found[false], found[true]) < 500 {
		t.Errorf("presolve found %d programs infeasible, and the simplex method %d", found[false], found[true])
	}
}

func dualObjective(model *lp.Model, solution presolve.Solution) float64 {
	sum := model.Offset
	add := func(duals, lower, upper []float64) {
		for k, y := range duals {
			if y > 1e-9 {
				sum += y * lower[k]
			} else if y < -1e-9 {
				sum += y * upper[k]
			}
		}
	}
	add(solution.Duals, model.RowLower, model.RowUpper)
	add(solution.ReducedCosts, model.Lower, model.Upper)
	return sum
}

// enumerate returns the optimum over all values of the listed columns, each of which is charged a concave term of its own.
func enumerate(t *testing.T, s *lp.Solver, columns []int, charge []float64) (best float64, x []float64) {
	if len(columns) == 0 {
		switch s.Solve(t.Context(), lp.Limits{}) {
		case lp.Optimal:
			return s.Objective(), slices.Clone(s.Values())
		case lp.Unbounded:
			return math.Inf(-1), nil
		}
		return math.Inf(1), nil
	}
	best = math.Inf(1)
	lower, upper := s.Bounds(columns[0])
	for v := lower; v <= upper; v++ {
		s.SetBounds(columns[0], v, v)
		if objective, point := enumerate(t, s, columns[1:], charge[1:]); objective-charge[0]*v*v < best {
			best, x = objective-charge[0]*v*v, point
		}
	}
	s.SetBounds(columns[0], lower, upper)
	return best, x
}

func TestIntegerProgramsKeepTheirOptimum(t *testing.T) {
	for seed := range uint64(6000) {
		r := rand.New(rand.NewPCG(seed, 4))
		model := lptest.Random(r, 1+r.IntN(8), r.IntN(7), 2+r.IntN(2))
		n := len(model.Cost)
		options, charge := presolve.Options{Integer: make([]bool, n), Keep: make([]bool, n)}, make([]float64, n)
		for range 4 {
			j := r.IntN(n)
			options.Integer[j], model.Lower[j], model.Upper[j] = true, max(model.Lower[j], -3), min(model.Upper[j], 3)
			if r.IntN(5) == 0 {
				options.Keep[j], charge[j] = true, 2
			}
		}
		optimum := func(model *lp.Model, original func(int) int) (float64, []float64) {
			var columns []int
			var charges []float64
			for j := range model.Cost {
				if options.Integer[original(j)] {
					columns, charges = append(columns, j), append(charges, charge[original(j)])
				}
			}
			return enumerate(t, lp.New(model), columns, charges)
		}
		want, _ := optimum(model, func(j int) int { return j })
		got, x := math.Inf(1), []float64(nil)
		reduced, feasible := presolve.Reduce(t.Context(), model, options)
		if feasible {
			got, x = optimum(reduced.Model, func(j int) int { return int(reduced.Columns[j]) })
		}
		if !lptest.Near(got, want) {
			t.Fatalf("seed %d: the optimum is %g, not %g", seed, got, want)
		}
		if math.IsInf(got, 0) {
			continue
		}
		x = reduced.Values(x)
		p := lptest.Problem(model)
		p.Integer = options.Integer
		objective := p.Objective(x)
		for j, v := range x {
			objective -= charge[j] * v * v
		}
		if p.Violation(x) > 1e-9 || !lptest.Near(objective, want) {
			t.Fatalf("seed %d: the point is worth %g, not %g, with violation %g", seed, objective, want, p.Violation(x))
		}
	}
}

func TestABigCoefficientShrinksToWhatIsNeeded(t *testing.T) {
	var model lp.Model
	model.AddColumn(-1, 0, 4)
	model.AddColumn(-1, 0, 3)
	model.AddColumn(5, 0, 1)
	model.AddRow([]int32{0, 1, 2}, []float64{1, 2, -1000}, math.Inf(-1), 0)
	reduced, _ := presolve.Reduce(t.Context(), &model, presolve.Options{Integer: []bool{false, false, true}})
	if got := reduced.Model.Rows.Value; !slices.Equal(got, []float64{1, 2, -10}) {
		t.Errorf("the row is %v", got)
	}
}

func TestLimitsMoveInToMultiplesOfTheCommonDivisor(t *testing.T) {
	inf := math.Inf(1)
	model := lp.Model{Cost: []float64{1, 1, 1}, Lower: []float64{-inf, -inf, -inf}, Upper: []float64{inf, inf, inf}}
	model.AddRow([]int32{0, 1, 2}, []float64{6, 4, -10}, 1, 7.5)
	options := presolve.Options{Integer: []bool{true, true, true}}
	if reduced, _ := presolve.Reduce(t.Context(), &model, options); reduced.Model.RowLower[0] != 1 || reduced.Model.RowUpper[0] != 3 {
		t.Errorf("the halved row's limits are %v and %v", reduced.Model.RowLower, reduced.Model.RowUpper)
	}
	model.RowUpper[0] = 1.5
	if _, feasible := presolve.Reduce(t.Context(), &model, options); feasible {
		t.Error("an even sum lies between 1 and 1.5")
	}
}

func TestAnEndedContextLeavesAnEquivalentProgram(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	model := lptest.Random(rand.New(rand.NewPCG(1, 5)), 30, 30, 2)
	reduced, _ := presolve.Reduce(ctx, model, presolve.Options{})
	if !slices.Equal(reduced.Model.Rows.Value, model.Rows.Value) || !slices.Equal(reduced.Model.Cost, model.Cost) {
		t.Error("the program has changed")
	}
}
