package nadir

// This file gives single expressions their derivatives.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// An Expression is a formula over some variables. It and its derivatives are
// for one goroutine at a time.
type Expression struct {
	formula eval.Formula
}

// ParseExpression reads an expression in which every name is a variable.
func ParseExpression(ctx context.Context, text string) (*Expression, error) {
	return New(Config{}).expression(ctx, text, true)
}

// Expression reads an expression over all the model's variables. It takes the
// params as they now stand.
func (m *Model) Expression(ctx context.Context, text string) (*Expression, error) {
	return m.expression(ctx, text, false)
}

func (m *Model) expression(ctx context.Context, text string, symbols bool) (e *Expression, err error) {
	err = m.use(ctx, func(state *eval.Model) {
		x, err := lang.ParseExpr(&ast.File{Name: "expression", Text: text})
		txn.Must(err)
		e = &Expression{*state.Formula(x, symbols)}
	})
	return e, err
}

// Variables returns the variables' names, in the order of a point's entries:
// that of their declarations, or else of their first use.
func (e *Expression) Variables() []string { return slices.Clone(e.formula.Names) }

// Partial returns the simplified derivative by one of [Expression.Variables]. Any other name is an error.
func (e *Expression) Partial(variable string) (*Expression, error) {
	if names := e.formula.Names; !slices.Contains(names, variable) {
		return nil, fmt.Errorf("the expression has no variable %s%s", variable, lang.Suggest(variable, slices.Values(names)))
	}
	return e.Derivative(variable), nil
}

// Derivative is [Expression.Partial], but gives 0 for a name that is no variable, even a misspelt one.
func (e *Expression) Derivative(variable string) *Expression {
	return &Expression{e.formula.Derivative(slices.Index(e.formula.Names, variable))}
}

// String returns the formula in the language.
func (e *Expression) String() string { return e.formula.String() }

// LaTeX returns the formula in LaTeX.
func (e *Expression) LaTeX() string { return e.formula.LaTeX() }

// Closures evaluate an expression, without allocating, on one goroutine at a
// time. They give NaN outside its domain, and for a slice of the wrong length.
type Closures struct {
	Value    func(x []float64) float64
	Gradient func(x, gradient []float64)
	// Directional is the one-sided derivative at x along d, which is right at a kink too.
	Directional func(x, d []float64) float64
}

// Compile returns the expression's closures.
func (e *Expression) Compile(ctx context.Context) (Closures, error) {
	in := compile.NewInstance(e.formula.Graph)
	for _, start := range e.formula.Values {
		in.AddVariable(math.Inf(-1), math.Inf(1), start, false)
	}
	in.SetObjective(false, graph.Term{Weight: 1, Node: e.formula.Node})
	p, err := in.Problem(ctx, nil)
	if err != nil {
		return Closures{}, err
	}
	return closuresOf(p), nil
}

func closuresOf(p *solve.Problem) Closures {
	n := len(p.Start)
	return Closures{
		Value: func(x []float64) float64 {
			if len(x) != n {
				return math.NaN()
			}
			return p.Objective(x)
		},
		Gradient: func(x, gradient []float64) {
			if len(x) == n && len(gradient) == n {
				p.Gradient(x, gradient)
				return
			}
			for j := range gradient {
				gradient[j] = math.NaN()
			}
		},
		Directional: func(x, d []float64) float64 {
			if len(x) != n || len(d) != n {
				return math.NaN()
			}
			return p.Directional(x, d, nil)
		},
	}
}
