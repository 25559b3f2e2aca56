package eval

// This file records what each element of a declaration reads, so as to tell
// later which elements a change of data has reached.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// A Trace holds the values that the elements of one declaration have read from
// some params and fixed variables. It watches only those that have been seen to
// change, so that a model which is solved once pays nothing. The zero value is ready.
type Trace struct {
	// WholeSums keeps a sum from being traced turn by turn, which adds its constants in another order.
	WholeSums bool

	constants []float64 // by element, of a constraint
	watched   []watched
	reads     [][]read // by element
	pending   []read   // of the element under way

	sums    map[*Loop]*tracedSum
	summing bool
}

type watched struct {
	entity *Entity
	domain *set.Set // that the positions refer to, or nil if it was never asked for
}

type read struct {
	value    set.Value
	position int32
	watched  int32
}

const (
	// anywhere is the position of a read that any change of the entity spoils.
	anywhere = -1
	// mostReads bounds the memory for one element, beyond which it counts as reading everything.
	mostReads = 1 << 16
)

// Stale marks, by position, the elements that would now read other values
// from the entities that have changed. Where it cannot tell it reports false,
// and can the next time, once every element has been recorded again.
func (t *Trace) Stale(changed []*Entity) (stale []bool, known bool) {
	known = true
	for _, e := range changed {
		i := slices.IndexFunc(t.watched, func(w watched) bool { return w.entity == e })
		if i < 0 {
			t.watched = append(t.watched, watched{entity: e})
		}
		known = known && i >= 0 && t.watched[i].domain != nil && t.watched[i].domain.Same(e.Domain())
	}
	if !known {
		return nil, false
	}
	suspects := t.suspects(func(e *Entity) bool { return slices.Contains(changed, e) })
	stale = make([]bool, len(t.reads))
	for position, reads := range t.reads {
		stale[position] = firstSpoiled(reads, 0, suspects) >= 0
	}
	return stale, true
}

// suspects returns the watched entities that have changed, with nil in the place of the others.
func (t *Trace) suspects(changed func(*Entity) bool) []*Entity {
	suspects := make([]*Entity, len(t.watched))
	for i, w := range t.watched {
		if changed(w.entity) {
			suspects[i] = w.entity
		}
	}
	return suspects
}

// firstSpoiled returns the first read, from one on, that would now give another value, or -1.
func firstSpoiled(reads []read, from int, suspects []*Entity) int {
	for i, r := range reads[from:] {
		e, position := suspects[r.watched], int(r.position)
		if e == nil {
			continue
		}
		if position == anywhere || e.valueAt(position) != r.value {
			return from + i
		}
	}
	return -1
}

// valueAt returns the value of a param or a variable whose domain is up to date, or [set.None].
func (e *Entity) valueAt(position int) set.Value {
	if e.Kind == state.Variable {
		return set.Number(e.StartAt(position))
	}
	if known := e.memo.get(position); known != 0 {
		return known.Value()
	}
	return e.compute(state.Place{Domain: e.domain, Position: position, Key: e.domain.Member(position)}, e.Pos())
}

// Start has t record, until [Trace.Stop]. With afresh it forgets what every element has read.
func (t *Trace) Start(afresh bool) {
	if afresh {
		t.reads, t.sums = nil, nil
	}
	for i, w := range t.watched {
		w.entity.m.trace, w.entity.watchedAs = t, int32(i+1)
	}
}

// Keep files what has been read since the last Keep under the position of an element.
func (t *Trace) Keep(position int) {
	if missing := position + 1 - len(t.reads); missing > 0 {
		t.reads = append(t.reads, make([][]read, missing)...)
	}
	t.reads[position] = t.drain(t.reads[position][:0])
}

// drain moves the pending reads to the end of a list.
func (t *Trace) drain(to []read) []read {
	if len(t.pending) >= mostReads {
		t.pending = t.pending[:0]
		t.noteAll()
	}
	to, t.pending = append(to, t.pending...), t.pending[:0]
	return to
}

// noteAll records a read that any change spoils.
func (t *Trace) noteAll() {
	for _, w := range t.watched {
		w.entity.noteRead(anywhere, 0)
	}
}

// Stop ends the recording.
func (t *Trace) Stop() {
	for i, w := range t.watched {
		e := w.entity
		e.refresh()
		e.m.trace, e.watchedAs, t.watched[i].domain = nil, 0, e.domain
	}
	t.pending = t.pending[:0]
}

// noteRead records a value of an entity that is being watched.
func (e *Entity) noteRead(position int, v set.Value) {
	if position != anywhere && e.domain.Len() > math.MaxInt32 {
		position = anywhere
	}
	if t := e.m.trace; len(t.pending) < mostReads {
		t.pending = append(t.pending, read{v, int32(position), e.watchedAs - 1})
	}
}

// noteReads records the use of a value that was kept, and so reads nothing itself.
func (w *watch) noteReads() {
	for _, e := range w.reads {
		if e.watchedAs != 0 {
			e.noteRead(anywhere, 0)
		}
	}
}

// ChangedSince reports whether e's subscripts or values may differ from what they were at a time on the model's clock.
func (e *Entity) ChangedSince(clock uint64) bool {
	e.refresh()
	return e.changed > clock
}

// Steady reports whether e's declaration depends on nothing but [Entity.Reads]:
// on no option, suffix, random number or current value of a variable.
func (e *Entity) Steady() bool { return !e.compiled().volatile && !e.code.random }
