// Package interior follows the central path of a linear or a convex quadratic
// program, by a primal-dual method from an infeasible start. Package barrier describes the algorithm.
//
// Its point is only near an optimum. [lp.Solver.CrossOver] takes that of a linear program to a vertex.
package interior

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// A Program is a model with ½·xᵀ·Hessian·x added to its objective. No limits may cross.
type Program struct {
	*lp.Model
	// Hessian is positive semidefinite, and has both triangles. It may have no lines.
	Hessian lp.Matrix
}

// ErrStalled says that the iterations have stopped gaining, which is also how a program without an optimum ends.
var ErrStalled = errors.New("the iterations stalled")

// A point has a value for each variable, a dual for each row, and a slack and a multiplier for each side.
type point struct{ value, dual, slack, multiplier []float64 }

func (f *form) newPoint() point {
	return point{make([]float64, f.n+f.m), make([]float64, f.m), make([]float64, len(f.sides)), make([]float64, len(f.sides))}
}

// A Path is the state of the method on one program. Its results are those of the best point so far.
type Path struct {
	// Progress, if set, is called after each iteration. An error ends [Path.Follow].
	Progress func(Report) error

	program Program
	*form
	point
	measures
	system *system

	best      point
	bestError float64
	// earlier is each side's multiplier over its slack at the best point but one.
	earlier []float64
	watch   watch
	// boldness multiplies the start's slacks and multipliers.
	boldness float64
	// The regularisation of the values, and of the duals.
	primalWeight, dualWeight float64

	direction, trial *direction
	correctors       int
	// refines is false while the factors are so accurate that solutions need not be measured.
	refines bool
	// settling is set where an iteration is not worth stabler factors.
	settling bool
	// give is, by row, the inverse of the sum of multiplier over slack, and 0 for an equation.
	give, inverseSlack []float64
	rhs, solution      []float64
}

// A Report describes an iterate. Its errors are relative.
type Report struct{ Objective, Primal, Dual, Gap float64 }

// New returns a path that has not been started.
func New(program Program) *Path {
	f := newForm(program)
	variables, sides := f.n+f.m, len(f.sides)
	return &Path{
		program: program, form: f, point: f.newPoint(), best: f.newPoint(), bestError: math.Inf(1), system: newSystem(f),
		boldness:  1,
		measures:  measures{rowResidual: make([]float64, f.m), dualResidual: make([]float64, variables), sideResidual: make([]float64, sides)},
		direction: &direction{point: f.newPoint(), target: make([]float64, sides)},
		trial:     &direction{point: f.newPoint(), target: make([]float64, sides)},
		give:      make([]float64, f.m), inverseSlack: make([]float64, sides),
		earlier: make([]float64, sides), rhs: make([]float64, variables), solution: make([]float64, variables),
	}
}

// Follow iterates until the relative errors are within a tolerance. It may be called again with a finer one.
func (p *Path) Follow(ctx context.Context, tolerance float64) error {
	if len(p.strips) >= leastShared {
		p.threads = cores.Of(ctx)
	}
	if p.correctors == 0 { // which the start sets
		if err := p.start(ctx); err != nil {
			return err
		}
	}
	for p.bestError > tolerance {
		if err := p.iterate(ctx, tolerance); err != nil {
			return err
		}
	}
	return nil
}

// Settle takes up to so many more iterations where the objective is small beside the typical cost, as it is among
// penalties that are not paid. The gap then says too little about which limits hold, and crossover would have to find out.
func (p *Path) Settle(ctx context.Context, tolerance float64, most int) {
	const finest, enough, fall = 1e-13, 6, 100
	p.settling = true
	for most = min(most, enough); most > 0 && p.bareGap > tolerance && p.bestError > finest; most-- {
		// Costs so small would be outweighed by the regularisation, and the values would only creep.
		if p.primalWeight /= fall; p.iterate(ctx, p.bestError) != nil {
			break
		}
	}
	p.settling, p.primalWeight = false, primalRegularisation
}

func (p *Path) iterate(ctx context.Context, tolerance float64) error {
	if err := p.keepGoing(ctx); err != nil {
		return err
	}
	p.setAccuracy(tolerance)
	length, err := p.step(ctx)
	if err != nil {
		return err
	}
	p.measure()
	p.remember()
	p.relaxDuals(length)
	p.watch.note(&p.measures, length)
	if p.Progress == nil {
		return nil
	}
	return p.Progress(p.Report)
}

// Error returns the largest relative error of the best point, which is +∞ if there is none.
func (p *Path) Error() float64 { return p.bestError }

// affordableCorrectors allows more, the more a factorisation costs beside a solve.
func (p *Path) affordableCorrectors() int {
	const most, workPerEntry = 3, 150
	size := float64(len(p.system.values) + len(p.rows.Index) + p.n + p.m + 1)
	return int(min(max(1, math.Log2(1+p.system.analysis.Work()/(workPerEntry*size))), most))
}

func (p *Path) remember() {
	if p.worst() < p.bestError {
		p.bestError = p.worst()
		p.each(func(s strip) {
			floats.DivTo(s.sidesOf(p.earlier), s.sidesOf(p.best.multiplier), s.sidesOf(p.best.slack))
			copy(s.variablesOf(p.best.value), s.variablesOf(p.value))
			copy(p.rowsOf(s, p.best.dual), p.rowsOf(s, p.dual))
			copy(s.sidesOf(p.best.slack), s.sidesOf(p.slack))
			copy(s.sidesOf(p.best.multiplier), s.sidesOf(p.multiplier))
		})
	}
}

// Point returns the best point, in the program's terms. Each value is within its
// limits. A reduced cost is that of the multipliers, so its sign suits the limits.
func (p *Path) Point() lp.Point {
	model := p.program.Model
	n, all := len(model.Cost), len(model.Cost)+len(model.RowLower)
	at := lp.Point{Values: make([]float64, all), Reduced: make([]float64, all), Stiffness: make([]float64, all)}
	copy(at.Values, model.Lower)
	for v, source := range p.source {
		at.Values[source] = min(max(p.best.value[v], p.lower[v]), p.upper[v]) * p.unit[v]
		if p.isEquation(v) {
			at.Reduced[source] = p.best.dual[v-p.n] * p.costUnit / p.unit[v]
		}
	}
	for k, side := range p.sides {
		source := p.source[side.variable]
		at.Reduced[source] += side.sign * p.best.multiplier[k] * p.costUnit / p.unit[side.variable]
		at.Stiffness[source] += p.foreseenStiffness(k)
	}
	// The form knows nothing of the fixed columns, nor of their share in the rows.
	reduced := p.program.Slopes(at.Values[:n])
	for i := range model.RowLower {
		at.Values[n+i] = min(max(model.Rows.Dot(i, at.Values), model.RowLower[i]), model.RowUpper[i])
		model.Rows.AddTo(reduced, i, -at.Reduced[n+i])
	}
	for j := range n {
		if lower, upper := limits(model.Lower[j], model.Upper[j]); lower == upper {
			at.Reduced[j] = model.Cost[j] + reduced[j]
		}
	}
	return at
}

// foreseenStiffness carries a side's multiplier over its slack a few iterations further. Which of the
// two is on its way to zero shows in that trend long before it does in their sizes, which have units.
func (p *Path) foreseenStiffness(k int) float64 {
	stiffness := p.best.multiplier[k] / p.best.slack[k]
	if trend := stiffness / p.earlier[k]; float.Finite(trend) {
		return stiffness * trend * trend
	}
	return stiffness
}

// Slopes returns what the Hessian adds to the costs at x.
func (p Program) Slopes(x []float64) []float64 {
	slopes := make([]float64, len(p.Cost))
	for j := range p.Hessian.Len() {
		slopes[j] = p.Hessian.Dot(j, x)
	}
	return slopes
}
