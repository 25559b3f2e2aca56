// Package race sets the barrier method against a simplex solve that drags on.
//
// The winner is decided by counted work, not by the clock: each step of the barrier allows the simplex
// method some work, and that wins if it ends within its allowance. So the answer is the same on every
// run and for any number of cores. With one core the two take turns; with more they run side by side.
package race

import (
	"cmp"
	"context"
	"math"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

const (
	// headStart is the work, a tenth of a second, within which the simplex method has a program to itself, or in an even race as much as the barrier.
	// briefStart is what it has to itself in an even race.
	headStart, briefStart = 100_000_000, 5_000_000
	// planWork is what the barrier's plan takes for each entry and variable. Its start and its crossover are worth spareIterations.
	planWork, spareIterations = 400, 3
	// Beyond the head start the simplex method has a share of the work of usualIterations, which include crossover.
	// A later solve has a basis to go on from, and mostly wins.
	usualIterations, firstShare, laterShare = 60, 0.05, 0.5
	// From about so many variables on, each unit of the simplex method's work takes longer, since it waits for memory.
	cached, slowest = 100_000, 3
	never           = math.MaxInt
)

// A Race is a simplex solver with the barrier method at its side.
type Race struct {
	// Threads above 1 let both methods run at once.
	Threads int
	// Presolved says that the barrier need not make the program smaller.
	Presolved bool
	// Report, if set, hears of the barrier's iterations once the simplex method has had its turn.
	Report func(interior.Report)
	// Work is the barrier's, in the unit of [lp.Solver.Work].
	Work int

	solver *lp.Solver
	// fresh is the program of an even race.
	fresh *lp.Model
	// iterationWork is that of the last barrier solve.
	iterationWork int

	// During a solve: the simplex method's work at the start and at the next decision.
	ctx        context.Context
	began, due int
	share      float64
	rival      *rival
	steps      int               // that the rival has been asked for
	unheard    []interior.Report // which are passed on only once the barrier is the hope
}

// New takes over the solver's Progress, and goes on calling what was there.
func New(solver *lp.Solver) *Race {
	r := &Race{solver: solver, due: never}
	progress := solver.Progress
	solver.Progress = func() {
		if progress != nil {
			progress()
		}
		if solver.Work() >= r.due {
			r.decide()
		}
	}
	return r
}

// SolveAnew is [Race.Solve] for a program that it loads, with no basis to go on from. The barrier then joins almost at once.
func (r *Race) SolveAnew(ctx context.Context, model *lp.Model, limits lp.Limits) (status lp.Status, byBarrier bool) {
	r.fresh, r.iterationWork = model, 0
	defer func() { r.fresh = nil }()
	defer r.callOff()
	if limits.Iterations == 0 && planWork*sizeOf(model) >= headStart {
		r.callRival(ctx, model) // even loading takes long
	}
	r.solver.Load(model)
	return r.Solve(ctx, limits)
}

func sizeOf(model *lp.Model) int {
	return len(model.Cost) + len(model.RowLower) + len(model.Rows.Index)
}

// Solve is [lp.Solver.Solve], and reports whether the barrier found the basis. A limit on iterations leaves that out.
func (r *Race) Solve(ctx context.Context, limits lp.Limits) (status lp.Status, byBarrier bool) {
	if limits.Iterations != 0 {
		return r.solver.Solve(ctx, limits), false
	}
	defer r.callOff()
	if status = r.run(ctx, limits); r.due != never || !r.rival.hasWon() {
		return status, false
	}
	if r.rival.point != nil {
		r.crossOver(*r.rival.point)
	} else {
		r.solver.SetBasis(r.rival.basis)
	}
	return r.solver.Solve(ctx, limits), true
}

// crossOver uses the solver's own memory, and leaves it the factors. Its steps are not the simplex method's, so nobody hears of them.
func (r *Race) crossOver(point lp.Point) {
	s := r.solver
	defer func(tolerance float64, progress func()) { s.Tolerance, s.Progress = tolerance, progress }(s.Tolerance, s.Progress)
	s.Tolerance, s.Progress = min(cmp.Or(s.Tolerance, 1), interior.PivotTolerance), nil
	s.CrossOver(r.ctx, point)
}

func (r *Race) run(ctx context.Context, limits lp.Limits) lp.Status {
	if r.share = laterShare; r.solver.Iterations() == 0 {
		r.share = firstShare
	}
	columns, rows := r.solver.Size()
	r.share /= min(1+float64(columns+rows)/cached, slowest)
	r.ctx, r.began, r.steps, r.unheard = ctx, r.solver.Work(), 0, nil
	r.due = r.began + r.allowance()
	return r.solver.Solve(ctx, limits)
}

// allowance is the work that the simplex method may do before the rival's next step.
func (r *Race) allowance() int {
	even := headStart
	if r.fresh != nil {
		if even = briefStart; r.rival != nil {
			even += planWork * sizeOf(r.fresh)
		}
		if r.steps > 0 {
			even += (r.steps + spareIterations) * r.iterationWork
		}
	}
	return max(min(even, headStart), int(r.share*usualIterations*float64(r.iterationWork)))
}

func (r *Race) callRival(ctx context.Context, model *lp.Model) {
	r.rival = &rival{model: model, reduce: !r.Presolved}
	r.rival.start(cores.Limit(ctx, max(1, r.Threads)), r.Threads > 1)
}

// decide is called between two pivots: to start the barrier, and then to wait for its steps.
func (r *Race) decide() {
	if r.rival == nil && r.fresh != nil {
		r.callRival(r.ctx, r.fresh)
	} else if r.rival == nil {
		r.callRival(r.ctx, r.solver.Model())
	}
	for r.due = r.began + r.allowance(); r.due <= r.solver.Work(); r.due = r.began + r.allowance() {
		report, more := r.rival.next()
		if !more {
			r.Work += r.rival.crossoverWork
			if r.due = never; r.rival.hasWon() {
				r.passOn()
				r.solver.Halt()
			}
			return
		}
		if r.steps++; r.steps == 1 {
			r.iterationWork = r.rival.iterationWork
			r.Work += planWork*sizeOf(r.rival.model) + spareIterations*r.iterationWork
			continue
		}
		r.Work += r.iterationWork
		if r.unheard = append(r.unheard, report); r.due-r.began >= headStart {
			r.passOn()
		}
	}
}

func (r *Race) passOn() {
	for _, report := range r.unheard {
		if r.Report != nil {
			r.Report(report)
		}
	}
	r.unheard = r.unheard[:0]
}

func (r *Race) callOff() {
	if r.due = never; r.rival != nil {
		r.rival.abandon()
		r.rival = nil
	}
}
