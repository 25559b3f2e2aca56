package race

// This file is the barrier's side of a race.

import (
	"context"
	"errors"
	"iter"

	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

const (
	// tolerance is what the iterations aim at.
	tolerance = 1e-8
	// Past mostIterations the simplex method is the better hope.
	mostIterations = 400
)

var errCalledOff = errors.New("the barrier was called off")

// A rival takes one program to its optimum by the barrier method, in steps: the plan of the factor, and then each iteration.
type rival struct {
	model  *lp.Model
	reduce bool

	// next waits for a step, and reports false once the rival has ended. The plan's report is empty.
	next func() (interior.Report, bool)
	// abandon returns once nothing runs any more.
	abandon func()

	iterationWork int // known after the plan
	// Known at the end, unless it has failed: a point, or for a program that it has reduced, a basis.
	point         *lp.Point
	basis         lp.Basis
	crossoverWork int
}

// start lets the rival run ahead in the background, or else only while next is waiting.
func (r *rival) start(ctx context.Context, ahead bool) {
	ctx, cancel := context.WithCancel(ctx)
	steps, pull := func(yield func(interior.Report) bool) { r.solve(ctx, yield) }, iter.Pull[interior.Report]
	if ahead {
		pull = pullAhead
	}
	next, stop := pull(steps)
	r.next, r.abandon = next, func() { cancel(); stop() }
}

// pullAhead is [iter.Pull] with the steps on a goroutine that does not wait to be asked.
func pullAhead(steps iter.Seq[interior.Report]) (next func() (interior.Report, bool), stop func()) {
	reports := make(chan interior.Report, 1+mostIterations)
	var failure *any // a panic, which must reach the caller's goroutine
	go func() {
		defer close(reports)
		defer func() {
			if cause := recover(); cause != nil {
				failure = &cause
			}
		}()
		steps(func(report interior.Report) bool { reports <- report; return true })
	}()
	next = func() (interior.Report, bool) {
		report, more := <-reports
		if !more && failure != nil {
			cause := *failure
			failure = nil
			panic(cause)
		}
		return report, more
	}
	return next, func() {
		for more := true; more; {
			_, more = next()
		}
	}
}

func (r *rival) solve(ctx context.Context, yield func(interior.Report) bool) {
	if !r.reduce {
		if path := r.follow(ctx, r.model, yield); path != nil {
			r.point = new(path.Point())
		}
		return
	}
	reduced, feasible := presolve.Reduce(ctx, r.model, presolve.Options{AssumeOptimum: true})
	if !feasible {
		return
	}
	if path := r.follow(ctx, reduced.Model, yield); path != nil {
		solver, status := path.Vertex(ctx)
		if r.crossoverWork = solver.Work(); status == lp.Optimal {
			r.basis = reduced.Restore(presolve.SolutionOf(solver)).Basis
		}
	}
}

func (r *rival) hasWon() bool { return r.point != nil || r.basis != nil }

// follow returns a path that is near the optimum, or nil.
func (r *rival) follow(ctx context.Context, model *lp.Model, yield func(interior.Report) bool) *interior.Path {
	path := interior.New(interior.Program{Model: model})
	work, err := path.IterationWork(ctx)
	if r.iterationWork = work; err != nil || !yield(interior.Report{}) {
		return nil
	}
	iterations := 0
	path.Progress = func(report interior.Report) error {
		if iterations++; !yield(report) || iterations == mostIterations {
			return errCalledOff
		}
		return nil
	}
	if err := path.Follow(ctx, tolerance); err != nil && !path.Near() || ctx.Err() != nil {
		return nil
	}
	path.Settle(ctx, tolerance, mostIterations-iterations)
	return path
}
