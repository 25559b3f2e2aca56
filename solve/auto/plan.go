package auto

// This file holds the rules of the choice.

import (
	"cmp"
	"context"
	"math"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/angle"
	"github.com/nadir-opt/nadir/solve/barrier"
	"github.com/nadir-opt/nadir/solve/branch"
	"github.com/nadir-opt/nadir/solve/global"
	"github.com/nadir-opt/nadir/solve/internal/nonlinear/squares"
	"github.com/nadir-opt/nadir/solve/ipm"
	"github.com/nadir-opt/nadir/solve/kelley"
	"github.com/nadir-opt/nadir/solve/leastsq"
	"github.com/nadir-opt/nadir/solve/simplex"
)

const (
	// angleVariables is where the cutting angle method's exponential cost sets in.
	angleVariables = 5
	// kelleyVariables is where Newton steps on the smooth form overtake cutting
	// planes, which need some cuts for each variable.
	kelleyVariables = 100
	// A search over kinks is exponential too. Past so many binary variables, or nodes, a local method takes over.
	kinkBinaries, kinkNodes = 200, 20_000
	// Past fitParameters, orthogonal factors cost several times ipm's. They repay that, with
	// standard errors, where fitResiduals or more to a parameter show that data are being fitted.
	fitParameters, fitResiduals = 64, 5
	// fitChain lets rows define a prediction in two steps, and its residual. A longer
	// chain is a process in time, whose instability substitution would compound.
	fitChain = 3
	// A limit below fewIterations is meant to end the run, and not to start another strategy.
	fewIterations = 20
)

// A plan is the methods to try, in order, and the reason for the first.
type plan struct {
	why     string
	methods []solve.Method
	// local says that the methods may end with no proof, so that a global search can follow.
	local bool
	// whole, if not nil, is the last method without the limit that leaves room for that search.
	whole solve.Method
}

func planOf(why string, methods ...solve.Method) plan { return plan{why: why, methods: methods} }

func localPlan(why string, methods ...solve.Method) plan {
	return plan{why: why, methods: methods, local: true}
}

// integerPlan cuts a search short that can prove nothing, if a global one is to follow.
func (m Method) integerPlan(ctx context.Context, p *solve.Problem, why string, byKelley kelley.Method) plan {
	form := p.In(ctx, solve.Conic)
	if isConvex(form.In(ctx, solve.Separable)) && len(p.Pairs) == 0 || isConvex(form.In(ctx, solve.MixedInteger).In(ctx, solve.Separable)) {
		return planOf(why, byKelley)
	}
	if !m.searchesOn(p) {
		return localPlan(why, byKelley)
	}
	first := byKelley
	first.MaxIterations = cmp.Or(m.MaxIterations, firstNodes)
	return plan{why: why, methods: []solve.Method{first}, local: true, whole: byKelley}
}

func (m Method) plan(ctx context.Context, p *solve.Problem) plan {
	var (
		bySimplex = simplex.Method{MaxIterations: m.MaxIterations, Race: true}
		byBranch  = branch.Method{MaxIterations: m.MaxIterations}
		byKelley  = kelley.Method{MaxIterations: m.MaxIterations, Starts: m.Starts, Seed: m.Seed}
		byAngle   = angle.Method{MaxIterations: cmp.Or(m.MaxIterations, angleIterations(len(p.Start)))}
		byIPM     = ipm.Method{MaxIterations: m.MaxIterations, Retry: m.MaxIterations == 0 || m.MaxIterations >= fewIterations, Starts: m.Starts, Seed: m.Seed}
	)
	_, discrete := p.Discrete()
	switch {
	case len(p.Pairs) > 0:
		return m.pairPlan(ctx, p, byIPM, byBranch, byKelley)
	case isLinear(p) && discrete:
		return planOf("the model is linear with integer variables", byBranch)
	case isLinear(p):
		return planOf("the model is linear", bySimplex, byIPM)
	}
	_, kinked := p.Nonsmooth()
	switch {
	case hasLogic(ctx, p, discrete) && isLinear(p.In(ctx, solve.MixedInteger)):
		return planOf("the model has logic, and integer variables express the rest in linear rows", byBranch)
	case hasLogic(ctx, p, discrete):
		return m.integerPlan(ctx, p, "the model is nonlinear with logic", byKelley)
	case kinked && !discrete && isLinear(p.In(ctx, solve.Smooth)):
		return planOf("the model is piecewise linear and convex", bySimplex, byKelley)
	case kinked && isLinear(p.In(ctx, solve.MixedInteger)):
		return planOf("the model is piecewise linear, which integer variables express exactly", byBranch)
	case discrete && !isConvex(p.In(ctx, solve.Separable)) && isLinear(p.In(ctx, solve.MixedInteger)):
		if p.In(ctx, solve.MixedInteger).Rules == nil && m.searchesOn(p) && hasObjective(p) {
			return planOf("the model is linear but for products of binary variables", global.Method{MaxIterations: m.MaxIterations})
		}
		return planOf("the model is nonlinear only in integer variables, which further ones express exactly", byBranch)
	case discrete:
		return m.integerPlan(ctx, p, "the model is nonlinear with integer variables", byKelley)
	case p.In(ctx, solve.Perspective).Tips:
		return m.withLeastSquares(p, planOf("the model is convex, with norms or cones", byIPM, byKelley))
	case kinked && isConvex(p) && len(p.Start) > kelleyVariables && isSmooth(p.In(ctx, solve.Smooth)):
		return planOf("the model is convex and large, and its kinks can be rewritten away", byIPM, byKelley)
	case kinked && isConvex(p):
		return planOf("the model is convex with kinks", byKelley, byIPM)
	case len(p.Start) <= angleVariables && isNonnegative(p) && isICAR(p) && !isConvex(p):
		return localPlan("the model is small, not convex, and increasing and convex along rays", byAngle, byIPM)
	case kinked && jumps(p.In(ctx, solve.MixedInteger)):
		return planOf("the model has jumps, which integer variables express exactly", byKelley, byIPM)
	case kinked && hasFewChoices(p.In(ctx, solve.MixedInteger)):
		byKelley.MaxIterations = cmp.Or(m.MaxIterations, kinkNodes)
		return localPlan("only its kinks keep the model from being convex, and integer variables express them exactly", byKelley, byIPM)
	case kinked:
		return m.withLeastSquares(p, localPlan("the model is nonlinear and not proven convex", byIPM))
	case isQuadraticProgram(p) && isConvex(p):
		methods := []solve.Method{barrier.Method{MaxIterations: m.MaxIterations}, byIPM}
		if len(p.Start) <= kelleyVariables {
			methods = append(methods, byKelley)
		}
		return m.withLeastSquares(p, planOf("the model is a convex quadratic program", methods...))
	case len(p.Start) <= kelleyVariables && isConvex(p):
		return m.withLeastSquares(p, planOf("the model is smooth and convex", byIPM, byKelley))
	}
	return m.withLeastSquares(p, localPlan("the model is smooth and nonlinear", byIPM))
}

// withLeastSquares adds leastsq to the plan for a sum of squares: first if that
// is small or fits data, and otherwise last.
func (m Method) withLeastSquares(p *solve.Problem, rest plan) plan {
	// Working many defined variables into the residuals would make those dense.
	if rows := len(p.RowLower); rows > 0 && len(p.Start)-rows > fitParameters {
		return rest
	}
	p, _, err := solve.Prepare(p, nil)
	if err != nil {
		return rest
	}
	sum, err := squares.Find(p, fitChain)
	if err != nil || len(p.RowLower) > 0 && len(sum.Residuals) <= len(sum.Parameters) {
		return rest
	}
	method := leastsq.Method{MaxIterations: m.MaxIterations, Seed: m.Seed}
	if m.Starts > 1 {
		method.Search = "always"
	}
	if n := len(sum.Parameters); n <= fitParameters || m.Starts <= 1 && len(sum.Residuals) >= fitResiduals*n {
		rest.why, rest.methods = "the objective is a sum of squares", append([]solve.Method{method}, rest.methods...)
	} else {
		rest.methods = append(rest.methods, method)
	}
	return rest
}

// angleIterations hands a global search that drags on to a local method, after
// about the same work for any size: each variable makes an iteration four times as dear.
func angleIterations(variables int) int { return 250 << (2 * max(0, angleVariables-variables)) }

func isLinear(p *solve.Problem) bool {
	_, found := p.Nonlinear()
	return !found
}

func isQuadraticProgram(p *solve.Problem) bool {
	for i := range max(len(p.RowLower), len(p.RowUpper)) {
		if !p.Has(i, solve.Linear) {
			return false
		}
	}
	return p.Has(solve.ObjectiveRow, solve.Quadratic)
}

// hasLogic leaves out a continuous model whose conditions only join rows by "and".
func hasLogic(ctx context.Context, p *solve.Problem, discrete bool) bool {
	_, found := p.Conditional()
	if found && !discrete {
		_, found = p.In(ctx, solve.Smooth).Conditional()
	}
	return found
}

func jumps(form *solve.Problem) bool { return form.Rules != nil && form.Rules.Jumps }

func hasObjective(p *solve.Problem) bool {
	f := p.Expressions().Row(solve.ObjectiveRow)
	return len(f.Column) > 0 || f.Nonlinear != graph.Zero
}

func isSmooth(p *solve.Problem) bool {
	_, found := p.Nonsmooth()
	return !found
}

func isConvex(p *solve.Problem) bool {
	_, found := p.Nonconvex()
	return !found
}

// hasFewChoices reports whether a mixed-integer form is convex, and small enough to search.
func hasFewChoices(form *solve.Problem) bool {
	binaries := 0
	for _, integer := range form.Integer {
		if integer {
			binaries++
		}
	}
	return binaries > 0 && binaries <= kinkBinaries && isConvex(form)
}

// isNonnegative reports whether a bound, or a linear row in it alone, may keep each variable from falling below 0.
func isNonnegative(p *solve.Problem) bool {
	held := make([]bool, len(p.Start))
	pattern := p.JacobianPattern
	for i := range len(pattern.Start) - 1 {
		if first := pattern.Start[i]; pattern.Start[i+1] == first+1 && p.Has(i, solve.Linear) {
			held[pattern.Column[first]] = true
		}
	}
	for j := range held {
		if !held[j] && (j >= len(p.Lower) || p.Lower[j] < 0) {
			return false
		}
	}
	return true
}

func isICAR(p *solve.Problem) bool {
	for i, lower := range p.RowLower {
		if !p.Has(i, solve.Linear) && !(math.IsInf(lower, -1) && p.Has(i, solve.ICAR)) {
			return false
		}
	}
	return p.Has(solve.ObjectiveRow, solve.ICAR)
}
