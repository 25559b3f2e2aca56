package kelley

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/nonlinear/feasible"
	"github.com/nadir-opt/nadir/solve/internal/search/tree"
)

// Method minimises over a polytope that contains the feasible set, and cuts off
// each solution with tangent planes. An iteration costs one Jacobian and one
// warm-started linear program. Subgradients serve at kinks.
//
// Variant, Theta and Box concern only problems without integer variables.
type Method struct {
	// Variant is "classic" for the paper's one cut at the most violated
	// constraint, "multi" for a cut at each violated one, "boundary" to add cuts
	// where the way to an interior point enters the feasible set, or "level" to
	// add cuts at the best point's projection onto a level set.
	Variant       string  `option:"variant" choices:"level,classic,multi,boundary" help:"where the cuts are taken (default level)"`
	Theta         float64 `option:"theta" help:"drop the slack cuts each time the violation has fallen by this factor (default never)"`
	Box           float64 `option:"box" help:"the first half-width of the artificial box for unbounded variables (default 100)"`
	Gap           float64 `option:"gap" help:"the relative distance between the best point and the bound at which to stop (default 1e-6)"`
	MaxIterations int     `option:"max_iterations" help:"the most linear programs (default 10000), or with integer variables nodes (default no limit)"`
	Starts        int     `option:"starts" help:"with integer variables, solve a nonconvex model's relaxation from this many starting points (default 1)"`
	Seed          int     `option:"seed" help:"the seed of the random starting points"`
}

const (
	level    = "level"
	classic  = "classic"
	multi    = "multi"
	boundary = "boundary"
)

// Name returns "kelley".
func (Method) Name() string { return "kelley" }

// Solve implements [solve.Method].
func (m Method) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	p, observe, err := solve.Prepare(p, observe)
	if err != nil {
		return solve.Answer{}, err
	}
	m.Variant = cmp.Or(m.Variant, level)
	if err := m.check(); err != nil {
		return solve.Answer{}, err
	}
	conic := convexWithCones(ctx, p)
	answer, err := m.solve(ctx, p, conic, observe)
	if conic != p {
		answer.Solved = cmp.Or(answer.Solved, conic)
	}
	return answer, err
}

// convexWithCones returns the conic form if that gives the cuts a proof, and otherwise the problem itself.
func convexWithCones(ctx context.Context, p *solve.Problem) *solve.Problem {
	if conic := p.In(ctx, solve.Conic); conic != p {
		if _, found := integerForm(ctx, conic).In(ctx, solve.Separable).Nonconvex(); !found {
			return conic
		}
	}
	return p
}

// solve takes a form of the problem as written. That has the last word on an integer point: a cone that a norm misses by a trifle, its square misses by more.
func (m Method) solve(ctx context.Context, written, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	if _, found := p.Discrete(); found || gainsByIntegers(ctx, p) {
		return m.solveInteger(ctx, written, p, observe), nil
	}
	if _, logical := p.Conditional(); logical || len(p.Pairs) > 0 {
		return m.solveLogical(ctx, written, p, observe)
	}
	form := p
	if _, found := curvedEquality(p); found || m.Variant != classic {
		form = p.In(ctx, solve.Separable)
	}
	if row, found := curvedEquality(form); found {
		return solve.Answer{}, &solve.UnsuitableError{Method: m.Name(), Reason: form.Describe(row) + " is a nonlinear equality", Instead: "ipm"}
	}
	c := newCurves(ctx, p, form)
	if c == nil {
		return solve.Answer{Claim: solve.ClaimLimit, X: p.Start}, nil
	}
	if answer, found := tree.NotFinite(form, c.model, c.modelRows); found {
		return answer, nil
	}
	return feasible.OrWithinDomains(ctx, m, p, observe, newCutter(m, c, observe).solve()), nil
}

// solveLogical takes a problem whose own variables are continuous. Its logic may or may not leave a choice.
func (m Method) solveLogical(ctx context.Context, written, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	form := p.In(ctx, solve.MixedInteger)
	if err := feasible.Unpaired(form, m.Name()); err != nil { // which only a problem built by hand still has
		return solve.Answer{}, err
	}
	if _, found := form.Discrete(); found || form == p {
		return m.solveInteger(ctx, written, p, observe), nil
	}
	answer, err := m.solve(ctx, written, form, observe)
	answer.Solved = cmp.Or(answer.Solved, form)
	return answer, err
}

func (m Method) check() error {
	switch {
	case m.Variant != level && m.Variant != classic && m.Variant != multi && m.Variant != boundary:
		return fmt.Errorf("kelley: variant must be level, classic, multi or boundary, not %q", m.Variant)
	case !(m.Theta >= 0 && m.Theta < 1):
		return fmt.Errorf("kelley: theta must be at least 0 and below 1, not %g", m.Theta)
	case m.Starts < 0:
		return fmt.Errorf("kelley: starts must be positive, not %d", m.Starts)
	case !(m.Box >= 0) || math.IsInf(m.Box, 1):
		return fmt.Errorf("kelley: box must be positive and finite, not %g", m.Box)
	}
	return tree.CheckOptions(m.Name(), m.Gap, m.MaxIterations)
}

func curvedEquality(p *solve.Problem) (row int, found bool) {
	for i, lower := range p.RowLower {
		if lower == p.RowUpper[i] && !p.Has(i, solve.Linear) {
			return i, true
		}
	}
	return 0, false
}
