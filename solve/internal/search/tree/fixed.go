package tree

// This file holds what is left of a model once its integers are fixed.

import (
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
	"github.com/nadir-opt/nadir/solve/internal/linear/race"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A fixedProgram is the LP in a model's continuous columns. The integers' terms
// go into its limits, so that a big M spoils neither its scaling nor its tolerances.
type fixedProgram struct {
	whole         *lp.Model
	integers      lp.Matrix // the integer columns' entries, by the model's row
	columns, rows []int     // the model's for each of the solver's
	integerRows   []int     // the model's other rows
	solver        *lp.Solver
	folded        []float64 // by the solver's row: the size of the integers' terms
}

func newFixedProgram(model *lp.Model, integer []bool) *fixedProgram {
	f, rest := &fixedProgram{whole: model}, new(lp.Model)
	place := make([]int, len(integer))
	for j := range integer {
		if !integer[j] {
			place[j], f.columns = rest.AddColumn(model.Cost[j], model.Lower[j], model.Upper[j]), append(f.columns, j)
		}
	}
	var integers, others domain.Inequality
	for i, lower := range model.RowLower {
		integers.Reset(0)
		others.Reset(0)
		index, value := model.Rows.Line(i)
		for k, j := range index {
			if integer[j] {
				integers.Add(int(j), value[k])
			} else {
				others.Add(place[j], value[k])
			}
		}
		if f.integers.Append(integers.Index, integers.Value); len(others.Index) == 0 {
			f.integerRows = append(f.integerRows, i)
		} else {
			f.rows = append(f.rows, i)
			rest.AddRow(others.Index, others.Value, lower, model.RowUpper[i])
		}
	}
	f.solver, f.folded = lp.New(rest), make([]float64, len(f.rows))
	return f
}

// fix sets the LP's limits for the integers of x, and reports whether those meet the rows that have nothing else.
func (f *fixedProgram) fix(x []float64) bool {
	if slices.ContainsFunc(f.integerRows, func(i int) bool { return !f.meets(i, x) }) {
		return false
	}
	for k, i := range f.rows {
		terms := f.integers.PreciseDot(i, x)
		f.folded[k] = terms.Size()
		f.solver.SetBounds(len(f.columns)+k, less(f.whole.RowLower[i], terms), less(f.whole.RowUpper[i], terms))
	}
	return true
}

// approach finds a basis by way of presolve, for which fixed integers leave much to remove.
func (f *fixedProgram) approach(ctx context.Context, racing func(*lp.Solver) *race.Race) {
	reduced, feasible := presolve.Reduce(ctx, f.solver.Model(), presolve.Options{AssumeOptimum: true})
	if !feasible {
		return
	}
	solver := lp.New(reduced.Model)
	contest := racing(solver)
	contest.Presolved = true
	if status, _ := contest.Solve(ctx, lp.Limits{}); status != lp.Failed {
		f.solver.SetBasis(reduced.Restore(presolve.SolutionOf(solver)).Basis)
	}
}

// narrow gives the LP's columns other bounds, which are by the model's column.
func (f *fixedProgram) narrow(lower, upper []float64) {
	for k, j := range f.columns {
		if wasLower, wasUpper := f.solver.Bounds(k); lower[j] != wasLower || upper[j] != wasUpper {
			f.solver.SetBounds(k, lower[j], upper[j])
		}
	}
}

// meets allows for coefficients of a dozen digits, such as thirds. It goes by the
// smallest of them, and not by a lone binary's, so that no big M widens the allowance.
func (f *fixedProgram) meets(i int, x []float64) bool {
	terms := f.integers.PreciseDot(i, x)
	breach := max(less(f.whole.RowLower[i], terms), -less(f.whole.RowUpper[i], terms))
	if breach <= lp.OfFolded*terms.Size() {
		return true
	}
	index, value := f.integers.Line(i)
	smallest, count := math.Inf(1), 0.0
	for k, j := range index {
		smallest, count = min(smallest, math.Abs(value[k])), count+math.Abs(x[j])
	}
	return (len(index) > 1 || count > 1) && breach <= lp.Hair*smallest*count
}

// less returns limit − terms, rounded once.
func less(limit float64, terms float.Sum) float64 {
	if math.Abs(limit) >= lp.Infinity {
		return math.Copysign(math.Inf(1), limit)
	}
	terms.Add(-limit)
	return -terms.Value()
}

// point returns a copy of x with the given values of the continuous columns.
func (f *fixedProgram) point(x, values []float64) []float64 {
	x = slices.Clone(x)
	for k, v := range values {
		x[f.columns[k]] = v
	}
	return x
}

// duals returns the solver's, by the model's row.
func (f *fixedProgram) duals() []float64 {
	all := make([]float64, len(f.whole.RowLower))
	for k, y := range f.solver.Duals() {
		all[f.rows[k]] = y
	}
	return all
}
