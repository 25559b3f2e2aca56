// Package txn makes a statement all or nothing. A fault unwinds to [Log.Run],
// which spares every closure an error result, and the changes so far are undone.
package txn

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/lang"
)

// A failure carries an error up to [Log.Run].
type failure struct{ err error }

// Fail abandons the transaction with an error at a place.
func Fail(at ast.Pos, format string, args ...any) {
	panic(failure{lang.Errorf(at, format, args...)})
}

// Must abandons the transaction if err is not nil.
func Must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// MustAt is [Must] for an error that may lack a place.
func MustAt(at ast.Pos, err error) {
	if placed, ok := errors.AsType[*lang.Error](err); at.File == nil || ok && placed.Pos.File != nil {
		Must(err)
	}
	if err != nil {
		Fail(at, "%w", err)
	}
}

// Try runs part of a transaction, and returns the error with which it failed.
// That undoes nothing, so the caller must pass the error on to [Must].
func Try(part func()) (err error) {
	defer func() {
		r := recover()
		if f, ok := r.(failure); ok {
			err = f.err
		} else if r != nil {
			panic(r)
		}
	}()
	part()
	return nil
}

// A Log runs transactions, one at a time. The zero value is ready.
type Log struct {
	ctx        context.Context
	number     uint64
	undo       []func()
	remembered map[any]bool
	ticks      uint
}

// Run runs change. If that fails, panics, or outlasts ctx, what it did is undone.
func (l *Log) Run(ctx context.Context, change func()) (err error) {
	l.ctx = ctx
	l.number++
	defer func() {
		r := recover()
		if r != nil {
			l.rollBack(0)
		}
		clear(l.undo)
		l.ctx, l.undo, l.remembered = nil, l.undo[:0], nil
		if f, ok := r.(failure); ok {
			err = f.err
		} else if r != nil {
			panic(r)
		}
	}()
	change()
	return nil
}

// Attempt runs a part that only reads, and reports whether it succeeded. The
// transaction goes on either way, unless its context has ended.
func (l *Log) Attempt(part func()) bool {
	mark := len(l.undo)
	if Try(part) == nil {
		return true
	}
	l.rollBack(mark)
	l.Poll(ast.Pos{})
	return false
}

// Suppose runs a part, and then undoes it. The transaction goes on.
func (l *Log) Suppose(part func()) {
	mark := len(l.undo)
	l.remembered = nil
	l.number++ // what has been saved so far is from before the mark
	part()
	l.rollBack(mark)
	l.number++
}

func (l *Log) rollBack(mark int) {
	for _, undo := range slices.Backward(l.undo[mark:]) {
		undo()
	}
	l.undo, l.remembered = l.undo[:mark:mark], nil
}

// Number tells the current transaction from all earlier ones.
func (l *Log) Number() uint64 { return l.number }

// OnFailure arranges for undo to run if the transaction fails.
func (l *Log) OnFailure(undo func()) { l.undo = append(l.undo, undo) }

// Assign sets a variable for the length of the transaction, and for good if it succeeds.
func Assign[T any](l *Log, variable *T, value T) {
	if !l.remembered[variable] {
		if l.remembered == nil {
			l.remembered = map[any]bool{}
		}
		l.remembered[variable] = true
		old := *variable
		l.OnFailure(func() { *variable = old })
	}
	*variable = value
}

// With returns a copy of a small map with one entry set, for use with [Assign].
func With[K comparable, V any](old map[K]V, key K, value V) map[K]V {
	updated := make(map[K]V, len(old)+1)
	maps.Copy(updated, old)
	updated[key] = value
	return updated
}

// Tick is called at each turn of a loop, and fails soon after the context ends.
func (l *Log) Tick(at ast.Pos) {
	if l.ticks++; l.ticks%256 == 0 {
		l.Poll(at)
	}
}

// Context returns that of the transaction.
func (l *Log) Context() context.Context { return l.ctx }

// Poll fails if the context has ended.
func (l *Log) Poll(at ast.Pos) {
	if err := memory.Err(l.ctx); err != nil {
		Fail(at, "stopped: %w", err)
	}
}
