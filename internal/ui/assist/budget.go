package assist

// This file bounds the work that a text can ask for.

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/lang"
)

const (
	// Past readingTime, a text is checked only for its syntax. Past expandingTime, nothing is proven of it.
	readingTime, expandingTime = time.Second, 2 * time.Second
	mostAllocated              = 256 << 20 // bytes, for either
	largestSet                 = 1_000_000
	longestString              = 1 << 14
	deepestRecursion           = 5_000
	// largestProof counts the nodes of the graph, since the proof of one row cannot be interrupted.
	largestProof = 200_000
)

// newSession returns one that has no solver, and drops what is written.
func (s *shelf) newSession(warn func(ast.Pos, string)) *script.Session {
	return script.New(script.Host{
		Warn: warn, ReadFile: s.content, WriteFile: func(string, []byte, bool) error { return nil },
		Selectable: func(method string) bool {
			_, known := catalogue().Lookup(method)
			return known
		},
		Limits: script.Limits{
			Limits:   state.Limits{Recursion: deepestRecursion, SetSize: largestSet, ExpandedSize: 2 * largestSet, StringLength: longestString},
			FileSize: mostAllocated / 8,
		},
	})
}

// A budget is a context that ends when its time or its memory is spent. It looks for
// itself whenever it is asked, since in a browser no timer fires while Go is busy.
type budget struct {
	context.Context
	deadline time.Time
	ceiling  uint64
	weighed  atomic.Int64 // when the memory was last looked at, in nanoseconds before the deadline
	overrun  atomic.Bool
}

func newBudget(ctx context.Context, allowed time.Duration) *budget {
	b := &budget{Context: ctx, deadline: time.Now().Add(allowed), ceiling: allocated() + mostAllocated}
	b.weighed.Store(int64(allowed))
	return b
}

// Err implements [context.Context].
func (b *budget) Err() error {
	const period = 20 * time.Millisecond // since weighing stops every goroutine
	left := time.Until(b.deadline)
	if time.Duration(b.weighed.Load())-left > period {
		b.weighed.Store(int64(left))
		b.overrun.Store(allocated() > b.ceiling)
	}
	if left < 0 || b.overrun.Load() {
		return context.DeadlineExceeded
	}
	return b.Context.Err()
}

// allocated does without package runtime/metrics, whose initialisation would slow every start.
func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

// isOverBudget reports whether an error comes of the limits here, which are below those of a run.
func isOverBudget(err error) bool {
	return errors.Is(err, ErrSkipped) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) || strings.Contains(messageOf(err), ", the limit on ")
}

func messageOf(err error) string {
	if placed, ok := errors.AsType[*lang.Error](err); ok {
		return placed.Message
	}
	return err.Error()
}
