package lp

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/nadir-opt/nadir/solve/internal/algebra/lu"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// A Status is the outcome of [Solver.Solve].
type Status int

const (
	// Failed is a numerical breakdown.
	Failed Status = iota
	// Optimal means that the values and the duals are both feasible.
	Optimal
	// Infeasible comes with [Solver.FarkasRay], unless some variable's own limits cross.
	Infeasible
	// Unbounded comes with feasible values and [Solver.UnboundedRay].
	Unbounded
	// CutOff means that no feasible point is better than [Limits.Cutoff].
	CutOff
	// IterationLimit means that [Limits.Iterations] were used up.
	IterationLimit
	// Interrupted means that the context ended. The values may then be those of an earlier basis.
	Interrupted

	running // no outcome yet
)

// Limits end a solve early. The zero value sets none.
type Limits struct {
	Iterations int      // for this call, or NoIteration
	Cutoff     *float64 // stop once the optimum is known to exceed this
}

// NoIteration is the limit that allows none, since 0 sets no limit.
const NoIteration = -1

// A Place says where a variable stands in a basis. For a row, AtLower means
// that its activity is at its lower limit.
type Place byte

// The places. AtZero is for a nonbasic variable without limits.
const (
	Basic Place = iota
	AtLower
	AtUpper
	AtZero
)

// A Basis holds the place of each column and then of each row.
type Basis []Place

// A Solver holds one linear program and its current basis. The zero Solver is
// ready for [Solver.Load]. The slices that its methods return are its own: they
// must not be changed, and last until the next change or solve.
type Solver struct {
	// Tolerance is the breach of a limit that counts as none; 0 means 1e-7.
	Tolerance float64
	// Strict makes [Solver.Bound] and [Solver.Refuted] count even rounding error in full, on a column with a bound for it.
	Strict bool
	// Implied, if set, gives bounds that hold for a column although the program lacks them. Bound and Refuted may rest on them.
	Implied func(column int) (lower, upper float64)
	// Progress, if set, is called after each iteration.
	Progress func()

	program
	state
	factor   lu.Factor
	pivoting lu.Pivoting
	run      run
	random   rand.PCG

	iterations, work int
	// tolerance is the breach that each variable may have, in scaled terms, and
	// toleranceFor the setting that it was made from.
	tolerance    []float64
	toleranceFor float64

	// In an iteration: the leaving slot's row of B⁻¹ and of the tableau, the
	// entering variable's column of the tableau, and two more solutions with B.
	inverseRow        sparse.Vector
	row               tableauRow
	column, tau, step sparse.Vector
	ratio             ratioTest
	devex             devex
	whole             sparse.Vector // for solves that are not part of an iteration
	scratch           []float64     // by variable

	report     report
	probe      probe
	lagrangian lagrangian
}

// A run is the state of one call to Solve or Probe.
type run struct {
	ctx           context.Context
	lastIteration int
	cutoff        float64 // in scaled terms
	nextCutoff    int     // the iteration at which the cutoff may be tested again
	degenerate    int     // steps of no length since the last perturbation
	perturbations int
	repairs       int // of a singular basis
	cycles        int
	trail         trail
	// nearOptimum says that the values are all but final, so that flipping a bound would undo work.
	nearOptimum bool
}

const (
	defaultTolerance = 1e-7
	// defaultThreshold favours sparse factors; it is raised when they prove inaccurate.
	defaultThreshold, strictThreshold = 0.1, 0.9
	// maxRounds is how often the primal and the dual method may clean up after each other.
	maxRounds = 40
)

// New returns a solver for a copy of the model.
func New(model *Model) *Solver {
	s := new(Solver)
	s.Load(model)
	return s
}

// Load replaces the program with a copy of the model, reusing the solver's memory.
func (s *Solver) Load(model *Model) {
	s.load(model)
	s.place = sparse.Zeroed(s.place, s.n+s.m)
	for j := range s.n {
		s.place[j] = AtZero
	}
	s.lastWeight, s.basic = sparse.Zeroed(s.lastWeight, s.n+s.m), s.basic[:0]
	s.iterations, s.pivoting = 0, lu.Pivoting{Threshold: defaultThreshold, Smallest: smallestPivot}
	s.random.Seed(1, 1)
	s.run = run{}
	s.invalidate(staleShape)
}

// Solve optimises from the current basis.
func (s *Solver) Solve(ctx context.Context, limits Limits) Status {
	s.invalidate(stalePlaces)
	s.report.ray = s.report.ray[:0]
	s.pivoting = lu.Pivoting{Threshold: max(defaultThreshold, s.pivoting.Threshold/2), Smallest: smallestPivot}
	s.prepare()
	s.begin(ctx, limits)
	defer s.end()
	if s.limitsCross() {
		return Infeasible
	}
	return s.optimise(true)
}

func (s *Solver) begin(ctx context.Context, limits Limits) {
	s.run = run{ctx: ctx, lastIteration: math.MaxInt, cutoff: math.Inf(1)}
	if limits.Iterations != 0 && limits.Iterations < math.MaxInt-s.iterations {
		s.run.lastIteration = s.iterations + max(limits.Iterations, 0)
	}
	if limits.Cutoff != nil {
		s.run.cutoff = (*limits.Cutoff - s.offset) * s.costScale
	}
}

// end keeps an ended context, so that asking for the results starts no long factorisation.
func (s *Solver) end() {
	if !s.interrupted() {
		s.run.ctx = nil
	}
}

// optimise alternates the two methods. Each may change the program a little to
// get on, the dual its costs and the primal its bounds, and leaves the other to
// clean up. With flip it begins by putting each variable with two limits on the one that its reduced cost favours.
func (s *Solver) optimise(flip bool) Status {
	for round := range maxRounds {
		// Flipping a bound is the cheap way to dual feasibility, but late on it would undo the work.
		if !s.settle(flip && round == 0) {
			return Interrupted
		}
		primalFeasible, dualFeasible := s.primalFeasible(), s.dualFeasible()
		var status Status
		before := s.iterations
		switch {
		case primalFeasible && len(s.report.ray) > 0:
			return Unbounded
		case primalFeasible && dualFeasible:
			return Optimal
		case primalFeasible && (round > 0 || s.iterations > 0 || !flip):
			status = s.primal()
		default:
			status = s.dualFromAnywhere(round == 0 && !dualFeasible)
		}
		if status != Optimal && status != Unbounded {
			return status
		}
		if s.iterations == before && s.factor.Updates() > 0 {
			// The method saw no work where settling did: worn factors give the two different numbers.
			s.stale |= staleFactor
		}
		s.verify()
		s.loosenTolerances(round)
	}
	return Failed
}

// interrupted reports whether the context of a run has ended.
func (s *Solver) interrupted() bool { return s.run.ctx != nil && s.run.ctx.Err() != nil }

// checkLimits returns the reason to stop before another iteration, or running.
func (s *Solver) checkLimits() Status {
	// Beyond these, the method is going round in circles.
	const maxRepairs, maxPerturbations = 200, 200
	switch {
	case s.iterations >= s.run.lastIteration:
		return IterationLimit
	case s.interrupted():
		return Interrupted
	case s.run.repairs > maxRepairs || s.run.perturbations > maxPerturbations || s.run.cycles > maxCycles:
		return Failed
	}
	return running
}

func (s *Solver) countIteration() {
	s.iterations++
	s.work += 200 + 2*len(s.breaches) + 4*len(s.column.Index) + 5*len(s.row.index)
	if s.Progress != nil {
		s.Progress()
	}
}

// finestTolerance is, in scaled terms, what rounding may leave in a value near one.
const finestTolerance = 1e-11

// setTolerances makes each variable meet the tolerance both scaled and unscaled.
func (s *Solver) setTolerances() {
	s.toleranceFor = cmp.Or(s.Tolerance, defaultTolerance)
	s.tolerance = sparse.Sized(s.tolerance, s.n+s.m)
	for j, scale := range s.scale {
		s.tolerance[j] = s.toleranceFor
		if scale > 1 {
			s.tolerance[j] = max(s.toleranceFor/scale, min(s.toleranceFor, finestTolerance))
		}
	}
}

// loosenTolerances gives up, round by round, the part of the tolerances that is
// finer than the caller asked for in scaled terms: it may be chasing noise.
func (s *Solver) loosenTolerances(round int) {
	const patience = 6
	if round >= patience {
		for j, tolerance := range s.tolerance {
			s.tolerance[j] = max(tolerance, min(4*tolerance, s.toleranceFor))
		}
		s.dualFloor = min(4*s.dualFloor, s.toleranceFor)
		s.tolerancesLoosened = true
	}
}

// dualTolerance is the wrong-signed reduced cost that a variable may have.
func (s *Solver) dualTolerance(j int32) float64 {
	return max(s.dualFloor, s.toleranceFor*min(1, s.scale[j]*s.costScale))
}
