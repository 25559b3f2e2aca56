// Package solve defines an optimization [Problem] as plain closures, the
// [Method] interface that the packages below it implement, and [Run], which
// checks every answer before it reports a status.
package solve

import (
	"context"

	"github.com/nadir-opt/nadir/internal/condition"
)

// A Problem is
//
//	minimise (or maximise)  Objective(x)
//	subject to              RowLower ≤ Constraints(x) ≤ RowUpper
//	                        Lower ≤ x ≤ Upper
//
// Start gives the number of variables, and the longer of RowLower and RowUpper
// the number of rows. Every other field may be left out: [Run] supplies
// infinite limits, dense patterns and finite differences.
//
// The closures overwrite their output, keep no argument, and give NaN outside
// a function's domain. They need not be safe for concurrent use.
type Problem struct {
	Start              []float64
	Lower, Upper       []float64
	Integer            []bool
	RowLower, RowUpper []float64
	Maximize           bool
	// Pairs are complementarity constraints among the rows.
	Pairs []Pair

	Objective   func(x []float64) float64
	Constraints func(x, rows []float64)

	// Gradient and Jacobian give a subgradient at a kink of a convex function.
	Gradient        func(x, gradient []float64)
	Jacobian        func(x, values []float64)
	JacobianPattern Pattern

	// Hessian prepares the Hessian of the Lagrangian, which only some methods
	// need. The pattern holds the lower triangle.
	Hessian func() (Pattern, HessianFunc)

	// Directional returns the one-sided derivative of the objective at x along
	// d, and stores those of the constraints in rows.
	Directional func(x, d, rows []float64) float64

	// Expressions returns the formulas behind the closures. It is nil for a
	// problem that was built by hand.
	Expressions func() Expressions

	// Proven reports whether a row, or [ObjectiveRow], is known to have one
	// trait within the variables' bounds. Methods ask through [Problem.Has].
	Proven func(row int, trait Trait) bool
	// Assumed holds [Convex], [ICAR] or both, to stand in for a proof.
	Assumed Trait
	// Gap is the relative distance between a point and a bound at which a method
	// may stop, unless the method's own options set one; 0 means [Tolerance].
	Gap float64
	// Threads is the most cores to use; 0 means all. [Run] tells a method how many that is.
	// Without a time limit, the same problem and the same number give the same answer.
	Threads int
	// ShowBoxes asks a global search over two variables for [Iteration.Boxes]. It then uses one core.
	ShowBoxes bool

	// VariableName and RowName name things in messages.
	VariableName, RowName func(index int) string
	// Explain says why a value or a derivative is not finite at x, or returns "".
	Explain func(x []float64) string

	// Reformulate returns an equivalent problem in the given form, or nil if it
	// would not differ or if ctx ends first. Its leading variables and rows stand
	// for this problem's own. Methods ask through [Problem.In].
	Reformulate func(context.Context, Form) *Problem
	// Rules, on a [MixedInteger] form, are constraints that its rows only relax. They are
	// for the built-in methods: to any other, a form that has them is a relaxation.
	Rules *condition.Rules
	// Margins is set on a reformulation that holds strict comparisons by a margin, and so lacks the points within that.
	Margins bool
	// Tighten, on a reformulation, moves the variables that were given room (an
	// epigraph, a relaxed definition) back onto the values that they stand for.
	Tighten func(x []float64)
	// Tips is set on a [Perspective] form that has cones, at whose tips the solution may lie.
	Tips bool
	// RestoreDuals, on a reformulation that restates rows or adds bounds, turns the leading duals
	// and reduced costs of the minimisation at x into the original's. The check calls it.
	RestoreDuals func(x, duals, reduced []float64)

	// Copy returns the same problem with closures for another goroutine. Where
	// it is nil, methods evaluate from one goroutine at a time.
	Copy func() *Problem

	// Previous is the result for a problem with the same variables and rows,
	// from which a method may take its duals or its basis.
	Previous *Result

	yardstick *yardstick
}

// ObjectiveRow stands for the objective where a row's index is expected.
const ObjectiveRow = -1

// A Pattern places the entries of a sparse matrix by rows: row i holds the
// columns Column[Start[i]:Start[i+1]], which ascend.
type Pattern struct {
	Start, Column []int32
}

// A HessianFunc stores the entries of sigma·∇²Objective + Σ weights[i]·∇²Constraints[i].
type HessianFunc func(x []float64, sigma float64, weights, values []float64)

// A Form is a way of rewriting a problem that keeps its optimum.
type Form int

const (
	// Smooth replaces abs, min, max and piecewise-linear terms with continuous
	// variables and rows, wherever that is exact.
	Smooth Form = iota + 1
	// MixedInteger is Smooth, and uses integer variables for the other such terms,
	// for logic and pairs, and for the functions of integers that are not convex.
	MixedInteger
	// Separable gives each term of a convex sum a variable and a row of its
	// own, and relaxes an equality that only defines the objective.
	Separable
	// Interior is Smooth, and gives a bounded variable to each argument that could
	// leave its function's domain, on whose edge the solution may lie.
	Interior
	// Conic has the same variables and rows. Where a row's set is convex although its function
	// is not, as for x² + y² ≤ t² with t ≥ 0, it has a convex function for the same set; and
	// it has the bounds that linear rows imply, where a proof needs them.
	Conic
	// Perspective is Smooth. Where that makes the problem convex it is also Conic, and
	// writes ‖u‖ ≤ t as Σu²/t ≤ t, by which an interior method can approach the tip.
	Perspective
)

// In returns the problem in the given form, which may be p itself. A method
// that solves it says so in [Answer.Solved].
func (p *Problem) In(ctx context.Context, form Form) *Problem {
	if p.Reformulate != nil {
		if q := p.Reformulate(ctx, form); q != nil {
			return q
		}
	}
	if form == Perspective {
		return p.In(ctx, Smooth)
	}
	return p
}
