package nadir

// This file keeps a solve within its time and its memory.

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/solve"
)

// ErrMemoryLimit is wrapped by the error of a call that [WithMemoryLimit] has cut short, and by the context's cause.
var ErrMemoryLimit = memory.ErrLimit

// WithMemoryLimit is like [context.WithTimeout], for the bytes that the whole process holds. The
// context ends at about three quarters of them, which leaves room to report the best point,
// and a solve under it refuses a factorisation that would not fit. Near the limit it forces
// collections, but it changes none of the runtime's settings. Call release when the work is done.
func WithMemoryLimit(ctx context.Context, bytes int64) (_ context.Context, release context.CancelFunc) {
	return memory.WithLimit(ctx, bytes)
}

// withinLimits applies those of the solver's options, and brings any deadline forward
// by the time that it takes to check, store and print a point of a large model.
func (t task) withinLimits(ctx context.Context) (_ context.Context, release func()) {
	const perElement, trifle = 400 * time.Nanosecond, 50 * time.Millisecond
	var releases []context.CancelFunc
	narrow := func(narrower context.Context, release context.CancelFunc) {
		ctx, releases = narrower, append(releases, release)
	}
	if limit := t.settings.TimeLimit; limit > 0 {
		narrow(context.WithTimeout(ctx, limit))
	}
	if limit := t.settings.MemoryLimit; limit > 0 {
		narrow(memory.WithLimit(ctx, limit))
	}
	if deadline, set := ctx.Deadline(); set {
		if reserve := min(perElement*time.Duration(len(t.Start)+len(t.RowLower)), time.Until(deadline)/2); reserve > trifle {
			narrow(context.WithDeadline(ctx, deadline.Add(-reserve)))
		}
	}
	return ctx, func() {
		for _, release := range releases {
			release()
		}
	}
}

// mentionMemory names it as the cause where it has cut a solve short. An earlier refusal is not this solve's.
func mentionMemory(ctx context.Context, r *solve.Result, earlier error) {
	cause := memory.Err(ctx)
	switch refusal := memory.Refusal(ctx); {
	case refusal != nil && !errors.Is(refusal, earlier) && r.Status != solve.Optimal && r.Status != solve.Infeasible && r.Status != solve.Unbounded:
		cause = refusal // the check, too, may have gone without its factors
	case !errors.Is(cause, memory.ErrLimit) || r.Status != solve.Limit && r.Status != solve.Failed:
		return
	}
	r.Status = solve.Limit
	if !strings.Contains(r.Message, cause.Error()) {
		r.Message = joined(cause.Error(), r.Message)
	}
}
