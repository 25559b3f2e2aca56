package compile

// This file gives an instance the closures of a problem.

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nadir-opt/nadir/compile/internal/eval"
	"github.com/nadir-opt/nadir/compile/internal/proof"
	"github.com/nadir-opt/nadir/compile/internal/shape"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/solve"
)

// A Cache keeps differentiated shapes from one compilation to the next, so that
// new data costs no new derivatives. Its zero value is ready, and it is safe for concurrent use.
type Cache struct {
	shapes shape.Cache
}

// Problem compiles the instance, which must not change while the problem is in
// use. The Hessian, the directional derivative, each proof and each
// reformulation wait until a method asks for them. The cache may be nil.
func (in *Instance) Problem(ctx context.Context, cache *Cache) (*solve.Problem, error) {
	if cache == nil {
		cache = &Cache{}
	}
	// A caller may well move a problem's limits, and the instance may serve again.
	own := *in
	own.Lower, own.Upper = slices.Clone(in.Lower), slices.Clone(in.Upper)
	own.RowLower, own.RowUpper = slices.Clone(in.RowLower), slices.Clone(in.RowUpper)
	c, err := newCompiled(ctx, &own, cache)
	if err != nil {
		return nil, err
	}
	return c.problem(), nil
}

// compiled is what all copies of a problem share.
type compiled struct {
	in        Instance
	plan      *eval.Plan
	cache     *Cache
	proofs    proofs
	noHessian atomic.Pointer[error]

	chains                   chains
	objectiveEdges, rowEdges *edges

	formsGuard sync.Mutex
	forms      map[solve.Form]*reformulation
}

func newCompiled(ctx context.Context, in *Instance, cache *Cache) (*compiled, error) {
	c, o := &compiled{in: *in, cache: cache, forms: map[solve.Form]*reformulation{}}, in.Objective
	c.proofs.in, c.proofs.prover = &c.in, proof.New(in.Graph, in.Lower, in.Upper)
	c.chains.made = map[solve.Form]chain{}
	if condition.AnyJumps(in.Graph) {
		c.objectiveEdges, c.rowEdges = c.findEdges(true), c.findEdges(false)
	}
	var err error
	c.plan, err = eval.NewPlan(ctx, withSafePowers(eval.Model{
		Graph: in.Graph, Variables: len(in.Start), Rows: in.Nonlinear, Linear: eval.Matrix(in.Linear),
		Objective: o.Nonlinear, ObjectiveLinear: eval.Matrix{Start: []int32{0, int32(len(o.Column))}, Column: o.Column, Value: o.Value},
		IsNorm: c.proofs.prover.IsNorm, QuadraticObjective: c.proofs.has(solve.ObjectiveRow, solve.Quadratic),
	}), &cache.shapes)
	return c, err
}

func (c *compiled) problem() *solve.Problem {
	in, e := &c.in, c.plan.NewEvaluator()
	p := &solve.Problem{
		Start: in.Start, Lower: in.Lower, Upper: in.Upper, Integer: in.Integer,
		RowLower: in.RowLower, RowUpper: in.RowUpper, Pairs: in.Pairs, Maximize: in.Objective.Maximize,
		Objective:   func(x []float64) float64 { return in.Objective.Constant + e.Objective(x) },
		Constraints: e.Constraints, Gradient: e.Gradient, Jacobian: e.Jacobian, Directional: e.Directional,
		VariableName: in.VariableName, RowName: in.RowName,
		Proven: c.proofs.has, Expressions: in.expressions,
	}
	e.Threads = &p.Threads
	p.Copy = func() *solve.Problem {
		twin := c.problem()
		twin.Threads = 1
		return twin
	}
	p.Rules, p.Margins = in.rules, in.margins
	c.judgeTies(p)
	p.JacobianPattern.Start, p.JacobianPattern.Column = c.plan.JacobianPattern()
	p.Reformulate = func(ctx context.Context, form solve.Form) *solve.Problem {
		q := c.reformulated(ctx, form)
		if q != nil {
			q.Threads = p.Threads
		}
		return q
	}
	p.Explain = func(x []float64) string { return cmp.Or(c.hessianFailure(), in.explain(x)) }
	p.Hessian = func() (solve.Pattern, solve.HessianFunc) {
		h, err := e.Hessian()
		if err != nil {
			c.noHessian.Store(&err)
			return missingHessian(len(in.Start))
		}
		start, column := h.Pattern()
		return solve.Pattern{Start: start, Column: column}, h.Evaluate
	}
	return p
}

// inForm makes each reformulation once, unless ctx cuts it short.
func (c *compiled) inForm(ctx context.Context, form solve.Form) *reformulation {
	c.formsGuard.Lock()
	defer c.formsGuard.Unlock()
	r, known := c.forms[form]
	if !known && form >= solve.Smooth && form <= solve.Interior {
		if r = c.reformulate(ctx, form, false); r != nil || ctx.Err() == nil {
			c.forms[form] = r
		}
	}
	return r
}

// missingHessian is a NaN, which sends a method to Explain for the reason.
func missingHessian(variables int) (solve.Pattern, solve.HessianFunc) {
	pattern := solve.Pattern{Start: make([]int32, variables+1), Column: []int32{0}}
	pattern.Start[variables] = 1
	return pattern, func(_ []float64, _ float64, _, values []float64) { values[0] = math.NaN() }
}

func (c *compiled) hessianFailure() string {
	if err := c.noHessian.Load(); err != nil {
		return (*err).Error()
	}
	return ""
}
