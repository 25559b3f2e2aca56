package race

// This file is the barrier's side of a race.

import (
	"context"
	"errors"

	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

const (
	// tolerance is what the iterations aim at.
	tolerance = 1e-8
	// usualIterations include what crossover is worth. Past mostIterations the simplex method is the better hope.
	usualIterations, mostIterations = 60, 400
)

var errTooMany = errors.New("too many iterations")

// A rival takes one program to an optimal basis by the barrier method.
type rival struct {
	ctx    context.Context
	cancel context.CancelFunc

	reduced *presolve.Reduced // nil without presolve
	model   *lp.Model
	path    *interior.Path // nil if it cannot start
	work    int

	// reports is nil until the rival runs, and closed once it has set basis or failure.
	reports chan interior.Report
	basis   lp.Basis
	failure *any // a panic, which must reach the caller's goroutine
}

// startRival plans the factor, and with atOnce goes on in the background.
func startRival(ctx context.Context, model *lp.Model, reduce, atOnce bool) *rival {
	r := &rival{model: model}
	r.ctx, r.cancel = context.WithCancel(ctx)
	if reduce {
		var feasible bool
		if r.reduced, feasible = presolve.Reduce(ctx, model, presolve.Options{AssumeOptimum: true}); !feasible {
			return r
		}
		r.model = r.reduced.Model
	}
	path := interior.New(interior.Program{Model: r.model})
	work, err := path.IterationWork(r.ctx)
	if err != nil {
		return r
	}
	if r.path, r.work = path, usualIterations*work; atOnce {
		r.start()
	}
	return r
}

// forecast returns the work that it is likely to take.
func (r *rival) forecast() int { return r.work }

func (r *rival) start() {
	r.reports = make(chan interior.Report, mostIterations)
	go func() {
		defer close(r.reports)
		defer func() {
			if cause := recover(); cause != nil {
				r.failure = &cause
			}
		}()
		r.basis = r.solve()
	}()
}

func (r *rival) solve() lp.Basis {
	iterations := 0
	r.path.Progress = func(report interior.Report) error {
		r.reports <- report
		if iterations++; iterations == mostIterations {
			return errTooMany
		}
		return nil
	}
	if err := r.path.Follow(r.ctx, tolerance); err != nil && !r.path.Near() || r.ctx.Err() != nil {
		return nil
	}
	r.path.Settle(r.ctx, tolerance, mostIterations-iterations)
	solver, status := r.path.Vertex(r.ctx)
	if status != lp.Optimal {
		return nil
	}
	if r.reduced == nil {
		return solver.Basis()
	}
	return r.reduced.Restore(presolve.SolutionOf(solver)).Basis
}

// finish returns an optimal basis, or nil. hear may be nil.
func (r *rival) finish(hear func(interior.Report)) lp.Basis {
	if r.path == nil {
		return nil
	}
	if r.reports == nil {
		r.start()
	}
	for report := range r.reports {
		if hear != nil {
			hear(report)
		}
	}
	if r.path = nil; r.failure != nil {
		panic(*r.failure)
	}
	return r.basis
}

// abandon returns once nothing runs any more.
func (r *rival) abandon() {
	if r.cancel(); r.reports != nil {
		r.finish(nil)
	}
}
