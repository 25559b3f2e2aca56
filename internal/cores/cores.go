// Package cores carries the most cores that a solve may use, and shares loops among them.
package cores

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

type key struct{}

// Limit returns a context whose work uses at most so many cores. With 0 it keeps the limit that it has.
func Limit(ctx context.Context, most int) context.Context {
	if most <= 0 {
		return ctx
	}
	return context.WithValue(ctx, key{}, most)
}

// Of returns the cores that a context's work may use, which without a limit are all.
func Of(ctx context.Context) int {
	if most, limited := ctx.Value(key{}).(int); limited {
		return most
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls do for each number below count, on up to so many goroutines, and waits.
// A panic in any of them goes on in the caller's.
func Each(threads, count int, do func(k int)) {
	if min(threads, count) <= 1 {
		for k := range count {
			do(k)
		}
		return
	}
	var (
		claimed  atomic.Int64
		panicked atomic.Pointer[any]
		helpers  sync.WaitGroup
	)
	work := func() {
		defer func() {
			if cause := recover(); cause != nil {
				panicked.Store(&cause)
			}
		}()
		for k := int(claimed.Add(1)) - 1; k < count; k = int(claimed.Add(1)) - 1 {
			do(k)
		}
	}
	for range min(threads, count) - 1 {
		helpers.Go(work)
	}
	work()
	if helpers.Wait(); panicked.Load() != nil {
		panic(*panicked.Load())
	}
}
