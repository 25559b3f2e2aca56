package simplex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
	"github.com/nadir-opt/nadir/solve/internal/linear/race"
)

// Method is the bounded dual simplex method with steepest-edge pricing and a
// bound-flipping ratio test, after presolve and scaling. It ends at a vertex with
// its duals, or with a ray that proves the program infeasible or unbounded, and
// starts from the basis of [solve.Problem.Previous] where there is one.
type Method struct {
	// MaxIterations limits the number of pivots; 0 sets no limit.
	MaxIterations int `option:"max_iterations" help:"the most pivots; no limit by default"`
	// Tolerance is the breach of a limit, and the wrong-signed reduced cost, that count as none; 0 means 1e-7.
	Tolerance float64 `option:"tolerance" help:"the breach of a limit that counts as none; 1e-7 by default"`
	// Presolve says whether the program is first made smaller; nil means yes.
	Presolve *bool `option:"presolve" help:"make the program smaller first; true by default"`
	// Race lets the barrier method compete once the pivots drag on. The same one wins on every run.
	Race bool `option:"race" help:"let barrier compete on a large program, as plain solve does"`
}

// Name returns "simplex".
func (Method) Name() string { return "simplex" }

// Solve implements [solve.Method].
func (m Method) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	p, observe, err := solve.Prepare(p, observe)
	if err != nil {
		return solve.Answer{}, err
	}
	if err := m.validate(); err != nil {
		return solve.Answer{}, err
	}
	linear := p.In(ctx, solve.Smooth)
	if err := m.suits(ctx, p, linear); err != nil {
		return solve.Answer{}, err
	}
	model, _ := lp.Extract(linear)
	if row, found := model.NotFinite(); found {
		return solve.Answer{Message: linear.Describe(row) + " has a coefficient or a constant that is not finite"}, nil
	}
	s := search{ctx: ctx, method: m, problem: p, linear: linear, model: model, observe: observe}
	s.solver.Tolerance, s.solver.Progress = m.Tolerance, s.report
	if m.Race {
		s.race = race.New(&s.solver)
		s.race.Threads, s.race.Presolved, s.race.Report = p.Threads, true, s.reportBarrier
	}
	answer := s.run()
	if s.overtaken {
		answer.Method = "barrier"
	}
	return answer, nil
}

func (m Method) validate() error {
	const finest = 1e-12
	switch {
	case m.MaxIterations < 0:
		return errors.New("simplex: max_iterations cannot be negative")
	case m.Tolerance != 0 && !(m.Tolerance >= finest && m.Tolerance <= solve.Tolerance):
		return fmt.Errorf("simplex: tolerance must be from %g to %g", finest, solve.Tolerance)
	}
	return nil
}

func (m Method) suits(ctx context.Context, p, linear *solve.Problem) error {
	variable, discrete := linear.Discrete()
	row, curved := linear.Nonlinear()
	logical, conditional := linear.Conditional()
	switch {
	case len(p.Pairs) > 0:
		return &solve.UnsuitableError{Method: m.Name(), Reason: p.Describe(p.Pairs[0].Row) + " is a complementarity constraint", Instead: "ipm"}
	case conditional:
		return &solve.UnsuitableError{Method: m.Name(), Reason: p.Describe(logical) + " is a logical constraint", Instead: "kelley"}
	case curved:
		// The rows that a reformulation adds have no name that the user knows.
		if row >= len(p.RowLower) {
			row, _ = p.Nonlinear()
		}
		instead := "ipm"
		if _, curved := p.In(ctx, solve.MixedInteger).Nonlinear(); !curved {
			instead = "branch"
		} else if discrete {
			instead = "kelley"
		}
		return &solve.UnsuitableError{Method: m.Name(), Reason: p.Describe(row) + " is not linear", Instead: instead}
	case discrete:
		return &solve.UnsuitableError{Method: m.Name(), Reason: "variable " + linear.VariableName(variable) + " is integer", Instead: "branch"}
	}
	return nil
}

// A search is one solve.
type search struct {
	ctx             context.Context
	method          Method
	problem, linear *solve.Problem
	model           *lp.Model
	observe         solve.Observer
	solver          lp.Solver
	race            *race.Race // nil unless the barrier may compete
	overtaken       bool       // it has won
	iterations      int
	inDual          bool // the solver holds the dual program
}

func (s *search) run() solve.Answer {
	basis := s.previousBasis()
	if basis == nil && (s.method.Presolve == nil || *s.method.Presolve) {
		answer, reached := s.solveReduced()
		if answer.Claim == solve.ClaimLimit || s.holds(answer) {
			return answer
		}
		basis = reached
	}
	// An unbounded ray, and the last digits where postsolve has lost them, come from the whole program.
	if s.race != nil {
		s.race.Presolved = s.method.Presolve != nil && !*s.method.Presolve
	}
	first := s.answer(s.iterate(s.model, basis))
	if first.Claim == solve.ClaimLimit || s.holds(first) {
		return first
	}
	suffices := func() bool { return s.problem.Check(s.answer(lp.Optimal)).Status == solve.Optimal }
	refined := s.answer(s.solver.Refine(s.ctx, lp.Precision{Iterations: s.iterationsLeft(), Accepts: s.feasible, Suffices: suffices}))
	if refined.Claim != solve.ClaimFailed {
		return refined
	}
	// The check's own refinement needs no basis, and may get through where the bases do not.
	if first.Iterations = s.iterations; s.problem.Check(first).Status == solve.Optimal {
		return first
	}
	refined.X = first.X
	return refined
}

func (s *search) feasible(x []float64) bool { return s.linear.Violation(x) <= solve.Tolerance }

// solveReduced returns no claim unless the reduced program has an optimum, is infeasible or meets a limit.
func (s *search) solveReduced() (solve.Answer, lp.Basis) {
	reduced, feasible := presolve.Reduce(s.ctx, s.model, presolve.Options{AssumeOptimum: true, Abandon: true})
	var basis lp.Basis
	if reduced != nil {
		basis = s.basisFromDual(reduced.Model)
	}
	if s.ctx.Err() != nil {
		return solve.Answer{Claim: solve.ClaimLimit, Iterations: s.iterations}, nil
	}
	status := s.iterate(reduced.Model, basis)
	if status == lp.Optimal && feasible && math.IsInf(s.solver.Bound(), 0) {
		// A reduced cost of the wrong sign is mended sooner here, where the factors are at hand.
		if status = s.solver.Refine(s.ctx, lp.Precision{Iterations: s.iterationsLeft(), DualsOnly: true}); status == lp.Infeasible {
			status = lp.Failed
		}
	}
	var answer solve.Answer
	if ray := s.solver.FarkasRay(); status == lp.Infeasible && ray != nil {
		answer = solve.Answer{Claim: solve.ClaimInfeasible, Solved: s.linear, Iterations: s.iterations, Ray: reduced.FarkasRay(ray)}
	}
	if status == lp.Failed || !feasible {
		return answer, nil
	}
	solution := s.restore(reduced)
	if status == lp.Infeasible || status == lp.Unbounded {
		return answer, solution.Basis
	}
	return s.pointAnswer(status, solution), solution.Basis
}

// restore undoes presolve in the solver's solution.
func (s *search) restore(reduced *presolve.Reduced) presolve.Solution {
	return reduced.Restore(presolve.SolutionOf(&s.solver))
}

// iterate solves a program from a basis, which may be nil.
func (s *search) iterate(model *lp.Model, basis lp.Basis) (status lp.Status) {
	limits, byBarrier := lp.Limits{Iterations: s.iterationsLeft()}, false
	switch {
	case s.race == nil:
		s.load(model, basis)
		status = s.solver.Solve(s.ctx, limits)
	case basis == nil:
		status, byBarrier = s.race.SolveAnew(s.ctx, model, limits)
	default:
		s.load(model, basis)
		status, byBarrier = s.race.Solve(s.ctx, limits)
	}
	s.overtaken = s.overtaken || byBarrier
	return status
}

func (s *search) load(model *lp.Model, basis lp.Basis) {
	if s.solver.Load(model); basis != nil {
		s.solver.SetBasis(basis)
	}
}

func (s *search) reportBarrier(r interior.Report) {
	if s.iterations++; s.inDual {
		r.Objective = -r.Objective
	}
	s.observe(solve.Iteration{Number: s.iterations, Objective: r.Objective, Violation: r.Primal})
}

func (s *search) iterationsLeft() int {
	if s.method.MaxIterations == 0 {
		return 0
	}
	return cmp.Or(s.method.MaxIterations-s.iterations, lp.NoIteration)
}

// report tells the observer of every early iteration, and then of ever fewer. A
// report reads the whole program, which for a large one costs many iterations.
func (s *search) report() {
	const early, perDecade, variablesPerIteration = 100, 10, 500
	s.iterations++
	stride := 1
	for s.iterations > early*stride {
		stride *= perDecade
	}
	columns, rows := s.solver.Size()
	if s.iterations%max(min(stride, early), (columns+rows)/variablesPerIteration) == 0 {
		objective, breach := s.solver.Estimate()
		if s.inDual {
			objective = -objective
		}
		s.observe(solve.Iteration{Number: s.iterations, Objective: objective, Violation: breach})
	}
}

// holds reports whether the check bears an answer out. One that is known to fall short is not
// put to it, since refining the basis is far cheaper than what the check would try.
// Infeasibility by a hair does not count yet: the check may pass a point as well.
func (s *search) holds(answer solve.Answer) bool {
	if answer.Claim == solve.ClaimConverged && (answer.Bound == nil || !s.model.IsBoundedBy(answer.Duals) || !s.feasible(answer.X)) {
		return false
	}
	status := s.problem.Check(answer).Status
	return status == solve.Optimal || status == solve.Unbounded || status == solve.Infeasible && !s.model.NearlyMet(answer.Ray)
}

func (s *search) answer(status lp.Status) solve.Answer {
	answer := solve.Answer{Solved: s.linear, Iterations: s.iterations, Basis: s.solver.Basis().Record()}
	switch status {
	case lp.Failed:
		answer.Basis, answer.Message = nil, "the bases were too ill-conditioned to go on"
	case lp.Infeasible:
		answer.Claim, answer.Ray = solve.ClaimInfeasible, slices.Clone(s.solver.FarkasRay())
	case lp.Unbounded:
		answer.Claim, answer.X, answer.Ray = solve.ClaimUnbounded, slices.Clone(s.solver.Values()), slices.Clone(s.solver.UnboundedRay())
	default:
		return s.pointAnswer(status, presolve.Solution{
			Values: slices.Clone(s.solver.Values()), Duals: slices.Clone(s.solver.Duals()), Basis: s.solver.Basis(),
		})
	}
	return answer
}

// pointAnswer is for an optimum or a limit. The solver holds the program, whole or reduced, that the solution came from.
func (s *search) pointAnswer(status lp.Status, solution presolve.Solution) solve.Answer {
	answer := solve.Answer{Claim: solve.ClaimLimit, Solved: s.linear, Iterations: s.iterations, X: solution.Values, Basis: solution.Basis.Record()}
	switch status {
	case lp.Optimal:
		answer.Claim, answer.Duals = solve.ClaimConverged, solution.Duals
	case lp.IterationLimit:
		answer.Message = fmt.Sprintf("stopped after %d iterations", s.iterations)
	}
	if bound := s.solver.Bound(); !math.IsInf(bound, 0) {
		answer.Bound = &bound
	}
	return answer
}

func (s *search) previousBasis() lp.Basis {
	if s.problem.Previous == nil {
		return nil
	}
	return lp.RecordedBasis(s.problem.Previous.Basis, len(s.model.Cost)+len(s.model.RowLower))
}
