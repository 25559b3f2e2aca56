package barrier

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/nadir-opt/nadir/internal/algebra/definite"
	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// Method is the primal-dual barrier method for linear and convex quadratic programs. On a
// linear one it ends at a vertex with its basis, from which the simplex method can start again.
type Method struct {
	// MaxIterations limits the Newton iterations, and not the pivots of crossover; 0 means 1000.
	MaxIterations int `option:"max_iterations" help:"the most Newton iterations; 1000 by default"`
	// Tolerance is the relative residual and gap that the iterations aim at first; 0 means 1e-8.
	Tolerance float64 `option:"tolerance" help:"the relative residual and gap to aim at; 1e-8 by default"`
	// Crossover says whether a linear program's optimum is taken to a vertex; nil means yes.
	Crossover *bool `option:"crossover" help:"go on to a vertex of a linear model; true by default"`
	// Presolve says whether the program is first made smaller; nil means yes.
	Presolve *bool `option:"presolve" help:"make the program smaller first; true by default"`
}

const (
	defaultIterations                 = 1000
	defaultTolerance, finestTolerance = 1e-8, 1e-14
)

// Name returns "barrier".
func (Method) Name() string { return "barrier" }

// Solve implements [solve.Method].
func (m Method) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	p, observe, err := solve.Prepare(p, observe)
	if err != nil {
		return solve.Answer{}, err
	}
	if err := m.validate(); err != nil {
		return solve.Answer{}, err
	}
	ctx = cores.Limit(ctx, p.Threads)
	smooth := p.In(ctx, solve.Smooth)
	if err := m.suits(p, smooth); err != nil {
		return solve.Answer{}, err
	}
	program := extract(smooth)
	row, found := program.NotFinite()
	if !float.AllFinite(program.Hessian.Value...) {
		row, found = solve.ObjectiveRow, true
	}
	if found {
		return solve.Answer{Message: smooth.Describe(row) + " has a coefficient or a constant that is not finite"}, nil
	}
	if !smooth.Has(solve.ObjectiveRow, solve.Convex) && !nearlyConvex(&program.Hessian) {
		return solve.Answer{}, &solve.UnsuitableError{Method: m.Name(), Reason: "the objective is not proven convex", Instead: "ipm"}
	}
	m.MaxIterations, m.Tolerance = cmp.Or(m.MaxIterations, defaultIterations), cmp.Or(m.Tolerance, defaultTolerance)
	s := search{ctx: ctx, method: m, problem: p, smooth: smooth, program: program, observe: observe}
	answer := s.run()
	answer.Solved, answer.Iterations = smooth, s.iterations
	return answer, nil
}

func (m Method) validate() error {
	switch {
	case m.MaxIterations < 0:
		return errors.New("barrier: max_iterations cannot be negative")
	case m.Tolerance != 0 && !(m.Tolerance >= finestTolerance && m.Tolerance <= solve.Tolerance):
		return fmt.Errorf("barrier: tolerance must be from %g to %g", finestTolerance, solve.Tolerance)
	}
	return nil
}

func (m Method) suits(p, smooth *solve.Problem) error {
	refusal := func(reason, instead string) error {
		return &solve.UnsuitableError{Method: m.Name(), Reason: reason, Instead: instead}
	}
	if len(p.Pairs) > 0 {
		return refusal(p.Describe(p.Pairs[0].Row)+" is a complementarity constraint", "ipm")
	}
	if row, found := smooth.Conditional(); found {
		return refusal(p.Describe(row)+" is a logical constraint", "kelley")
	}
	if j, found := smooth.Discrete(); found {
		instead := "branch"
		if _, curved := smooth.Nonlinear(); curved {
			instead = "kelley"
		}
		return refusal("variable "+smooth.VariableName(j)+" is integer", instead)
	}
	for row := range smooth.RowLower {
		if !smooth.Has(row, solve.Linear) {
			// The rows that a reformulation adds have no name that the user knows.
			if row >= len(p.RowLower) {
				row, _ = p.Nonlinear()
			}
			return refusal(p.Describe(row)+" is not linear", "ipm")
		}
	}
	if !smooth.Has(solve.ObjectiveRow, solve.Quadratic) {
		return refusal("the objective is neither linear nor quadratic", "ipm")
	}
	return nil
}

// nearlyConvex passes a Hessian that rounded data have made a little indefinite, as they often do a covariance matrix.
func nearlyConvex(hessian *lp.Matrix) bool {
	const rounding = 1e-4 // of the diagonal
	var entries []definite.Entry
	for i := range int32(hessian.Len()) {
		index, value := hessian.Line(int(i))
		for k, j := range index {
			if j == i {
				entries = append(entries, definite.Entry{I: i, J: j, Value: value[k] * (1 + rounding) / 2})
			} else if j < i {
				entries = append(entries, definite.Entry{I: i, J: j, Value: value[k]})
			}
		}
	}
	return definite.Nonnegative(entries)
}

// extract reads a problem that suits the method.
func extract(p *solve.Problem) interior.Program {
	model, _ := lp.Extract(p)
	program := interior.Program{Model: model}
	if p.Has(solve.ObjectiveRow, solve.Linear) {
		return program
	}
	n := len(p.Start)
	origin := make([]float64, n)
	model.Offset = p.Objective(origin)
	p.Gradient(origin, model.Cost)
	pattern, hessian := p.Hessian()
	below := lp.Matrix{Start: pattern.Start, Index: pattern.Column, Value: make([]float64, len(pattern.Column))}
	hessian(origin, 1, make([]float64, len(p.RowLower)), below.Value)
	var above lp.Matrix
	above.Transpose(&below, n)
	var index []int32
	var value []float64
	for j := range below.Len() {
		left, leftValue := below.Line(j)
		right, rightValue := above.Line(j)
		if len(right) > 0 && int(right[0]) == j {
			right, rightValue = right[1:], rightValue[1:]
		}
		index, value = append(append(index[:0], left...), right...), append(append(value[:0], leftValue...), rightValue...)
		program.Hessian.Append(index, value)
	}
	return program
}

func isInfinite(limit float64) bool { return math.Abs(limit) >= lp.Infinity }
