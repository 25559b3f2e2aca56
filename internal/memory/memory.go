// Package memory ends a context before the process outgrows a limit, and tells
// work whose size is known beforehand whether it would fit.
package memory

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// ErrLimit is wrapped by the cause of a context that a limit has ended, and by a refusal.
var ErrLimit = errors.New("the memory limit was reached")

// These are shares of the limit.
const (
	// Tidy is where garbage is collected, and again after each further step.
	Tidy, step = 0.7, 0.04
	// full is the most that may be in use. The rest is for garbage, and for checking and reporting the best point.
	full = 0.75
	// brim ends the context even if some of it may be garbage.
	brim = 0.88
)

// interval is a time in which a process can touch only a few megabytes.
const interval = 2 * time.Millisecond

type key struct{}

type watcher struct {
	limit   float64
	end     context.CancelCauseFunc
	outer   *watcher
	refusal atomic.Pointer[error]
}

// reached is a cause, which also counts as the context's own error.
type reached struct{ message string }

func (r reached) Error() string { return r.message }

func (reached) Is(target error) bool { return target == ErrLimit || target == context.Canceled }

// WithLimit returns a context that ends before the process holds so many bytes. It is watched until it is released.
func WithLimit(ctx context.Context, bytes int64) (_ context.Context, release context.CancelFunc) {
	w, released := &watcher{limit: float64(bytes), outer: watcherOf(ctx)}, make(chan struct{})
	ctx, w.end = context.WithCancelCause(context.WithValue(ctx, key{}, w))
	kept := 0.0
	if resident() > Tidy*w.limit {
		kept = w.tidy()
	}
	go w.watch(kept, released)
	var once atomic.Bool
	return ctx, func() {
		if w.end(nil); once.CompareAndSwap(false, true) {
			close(released)
		}
	}
}

func watcherOf(ctx context.Context) *watcher {
	w, _ := ctx.Value(key{}).(*watcher)
	return w
}

// watch goes on after the context has ended, since winding down leaves garbage too.
func (w *watcher) watch(kept float64, released <-chan struct{}) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	tidied, tidying := make(chan float64, 1), false
	for {
		select {
		case <-released:
			return
		case kept = <-tidied:
			tidying = false
		case <-ticker.C:
		}
		used := resident()
		if used > brim*w.limit {
			w.stop()
		}
		if kept = min(kept, used); !tidying && used > max(Tidy*w.limit, kept+step*w.limit) {
			tidying = true
			go func() { tidied <- w.tidy() }()
		}
	}
}

// tidy gives the garbage back to the system, and returns what is left.
func (w *watcher) tidy() (kept float64) {
	debug.FreeOSMemory()
	if kept = resident(); kept > full*w.limit {
		w.stop()
	}
	return kept
}

func (w *watcher) stop() {
	w.end(reached{"the memory limit of " + Format(w.limit) + " was reached"})
}

// Afford returns an error if some more bytes, for a purpose, would pass the context's limit.
// The context goes on, since there may be a way that needs less.
func Afford(ctx context.Context, bytes float64, purpose string) error {
	innermost := watcherOf(ctx)
	for w := innermost; w != nil; w = w.outer {
		fits := func() bool { return resident()+bytes <= full*w.limit }
		if bytes < step*w.limit || fits() { // the watcher is in time for a trifle
			continue
		}
		if debug.FreeOSMemory(); !fits() {
			err := fmt.Errorf("%w: %s needs about %s more, which %s leaves no room for", ErrLimit, purpose, Format(bytes), Format(w.limit))
			innermost.refusal.Store(&err)
			return err
		}
	}
	return nil
}

// Refusal returns the latest error of [Afford], or nil. Each call of it gives a new one.
func Refusal(ctx context.Context) error {
	if w := watcherOf(ctx); w != nil && w.refusal.Load() != nil {
		return *w.refusal.Load()
	}
	return nil
}

// Err is the context's error, or its cause if that is a memory limit.
func Err(ctx context.Context) error {
	err := ctx.Err()
	if err != nil && errors.Is(context.Cause(ctx), ErrLimit) {
		return context.Cause(ctx)
	}
	return err
}
