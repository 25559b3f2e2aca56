package nadir

// This file solves one model for many cases, side by side.

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/solve"
)

// A Sweep says what differs between the cases of [Model.Sweep], and what to keep of each.
type Sweep struct {
	// Params are what a case gives values for, such as "price" or "cost['New York',2]".
	Params []string
	// Reports are expressions, each of one value, to work out at a case's solution.
	Reports []string
	// Jobs is how many cases are solved at a time, each on one core unless
	// [Config.Threads] says more. 0 means enough to use every core.
	Jobs int
	// TimeLimit, unless it is 0, bounds each solve.
	TimeLimit time.Duration
	// Typical is the case from whose solution the convex ones without integers start; nil means the first.
	Typical []any
	// Warm starts all cases from there, so that some may end at another local optimum than they would alone.
	Warm bool
	// Unordered yields each case as soon as it is done.
	Unordered bool
}

// A Case is the outcome for one set of values.
type Case struct {
	// Index counts the cases from 0, and Values are those that were given.
	Index  int
	Values []any
	// Status is [solve.Failed] if the values are faulty. Message says why a case is not solved, or lacks a report.
	Status  solve.Status
	Message string
	// Objective is NaN without a feasible point.
	Objective float64
	// Reports has a float64 or a string for each of [Sweep.Reports], or nil where there is no value.
	Reports []any
}

// Sweep solves the model as it stands once for each case, and yields the outcomes in order.
//
// A case has a value for each of [Sweep.Params]: a number, a string, a bool, nil to keep
// the model's own, or an error to fail with. Its slice may be reused. No case affects
// the model or another case, and without a time limit none depends on [Sweep.Jobs].
// Of the Config's callbacks only Warn is called, and its Methods and Functions run concurrently.
//
// An error is the last thing yielded. It means that ctx has ended, or that the sweep does not fit the
// model, as when a command such as let has read one of the params. That is found even if there are no cases.
func (m *Model) Sweep(ctx context.Context, s Sweep, cases iter.Seq[[]any]) iter.Seq2[Case, error] {
	return func(yield func(Case, error) bool) {
		plan, err := m.planSweep(ctx, s)
		if err != nil {
			yield(Case{}, err)
			return
		}
		outcomes := plan.solveAll(ctx, cases)
		if !s.Unordered {
			outcomes = inOrder(outcomes)
		}
		for c := range outcomes {
			if !yield(c, nil) {
				return
			}
		}
		if err := memory.Err(ctx); err != nil {
			yield(Case{}, fmt.Errorf("stopped: %w", err))
		}
	}
}

// solveAll draws the cases on the caller's goroutine. It leaves out those that the end of ctx cuts short.
func (p *sweepPlan) solveAll(ctx context.Context, cases iter.Seq[[]any]) iter.Seq[Case] {
	const queued = 32 // for each job, so that none waits while the caller's goroutine has no core
	return func(yield func(Case) bool) {
		jobs := cmp.Or(p.Jobs, max(1, runtime.GOMAXPROCS(0)/p.model.config.Threads))
		waiting, done := make(chan Case, queued*jobs), make(chan Case, queued*jobs)
		ctx, stop := context.WithCancel(ctx)
		var workers sync.WaitGroup
		finish := sync.OnceFunc(func() {
			close(waiting)
			go func() { workers.Wait(); close(done) }()
		})
		defer func() {
			stop()
			finish()
			for range done { //nolint:revive // nothing outlives the loop over the sweep
			}
		}()
		index := 0
		for values := range cases {
			if ctx.Err() != nil {
				break
			}
			if index == 0 {
				p.findStart(ctx, values)
			}
			if index < jobs {
				workers.Go(func() { p.work(ctx, waiting, done) })
			}
			if !offer(Case{Index: index, Values: slices.Clone(values)}, waiting, done, yield) {
				return
			}
			index++
		}
		finish()
		for c := range done {
			if !yield(c) {
				return
			}
		}
	}
}

// offer queues a case, and meanwhile yields those that are done. It reports whether more are wanted.
func offer(next Case, waiting chan<- Case, done <-chan Case, yield func(Case) bool) bool {
	for {
		select {
		case waiting <- next:
			return true
		case c := <-done:
			if !yield(c) {
				return false
			}
		}
	}
}

func (p *sweepPlan) work(ctx context.Context, waiting <-chan Case, done chan<- Case) {
	const casesPerCopy = 4096 // a model never forgets a string, and cases may bring new ones
	var w *sweeper
	for c := range waiting {
		if ctx.Err() != nil {
			continue
		}
		if w == nil || w.solved == casesPerCopy {
			w = p.newSweeper()
		}
		if c = w.solve(ctx, c); ctx.Err() == nil {
			done <- c
		}
	}
}

// inOrder holds a case back until all before it have come.
func inOrder(cases iter.Seq[Case]) iter.Seq[Case] {
	return func(yield func(Case) bool) {
		early, next := map[int]Case{}, 0
		for c := range cases {
			early[c.Index] = c
			for c, ready := early[next]; ready; c, ready = early[next] {
				if delete(early, next); !yield(c) {
					return
				}
				next++
			}
		}
	}
}
