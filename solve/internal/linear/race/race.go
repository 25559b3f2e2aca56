// Package race sets the barrier method against a simplex solve that drags on.
//
// The winner is decided by counted work, not by the clock: the simplex method wins if it ends
// within a share of the work that the barrier's factor foretells. So the answer is the same on every
// run and for any number of cores. With one core the two take turns; with more they run side by side.
package race

import (
	"context"
	"math"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

const (
	// headStart is the work, a tenth of a second, within which the simplex method has a program to itself.
	headStart = 100_000_000
	// firstShare of the barrier's work is allowed to a first solve. A later one has a basis to go on from, and mostly wins.
	firstShare, laterShare = 0.15, 0.5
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

	solver   *lp.Solver
	foretold int // the work of the last barrier solve

	// During a solve: the simplex method's work at the start and at the next decision.
	ctx        context.Context
	began, due int
	share      float64
	rival      *rival
	winning    lp.Basis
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

// Solve is [lp.Solver.Solve], and reports whether the barrier found the basis. A limit on iterations leaves that out.
func (r *Race) Solve(ctx context.Context, limits lp.Limits) (status lp.Status, byBarrier bool) {
	if limits.Iterations != 0 {
		return r.solver.Solve(ctx, limits), false
	}
	if status = r.run(ctx, limits); r.winning == nil {
		return status, false
	}
	r.solver.SetBasis(r.winning)
	return r.solver.Solve(ctx, limits), true
}

func (r *Race) run(ctx context.Context, limits lp.Limits) lp.Status {
	if r.share = laterShare; r.solver.Iterations() == 0 {
		r.share = firstShare
	}
	columns, rows := r.solver.Size()
	r.share /= min(1+float64(columns+rows)/cached, slowest)
	r.ctx, r.began, r.winning = ctx, r.solver.Work(), nil
	r.due = r.began + max(headStart, r.allowance())
	defer r.callOff()
	return r.solver.Solve(ctx, limits)
}

func (r *Race) allowance() int { return int(r.share * float64(r.foretold)) }

// decide is called between two pivots: to start the barrier, and then to wait for it.
func (r *Race) decide() {
	if r.rival == nil {
		r.rival = startRival(cores.Limit(r.ctx, max(1, r.Threads)), r.solver.Model(), !r.Presolved, r.Threads > 1)
		if r.foretold = r.rival.forecast(); r.began+r.allowance() > r.solver.Work() {
			r.due = r.began + r.allowance()
			return
		}
	}
	r.due, r.Work = never, r.Work+r.foretold
	if r.winning = r.rival.finish(r.Report); r.winning != nil {
		r.solver.Halt()
	}
}

func (r *Race) callOff() {
	if r.due = never; r.rival != nil {
		r.rival.abandon()
		r.rival = nil
	}
}
