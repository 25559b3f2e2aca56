package expand

// This file decides what of the old instance still holds. A declaration is
// worked out again if a name that it reads has changed. If only values of params
// or of fixed variables have, its trace narrows that to the elements that read them.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/grow"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// A revision compares the model with the instance that was last made of it.
type revision struct {
	old        *Expanded // nil in a fresh expansion
	traces     map[*eval.Entity]*eval.Trace
	repeatable bool

	entities []compared // by serial
	back     []int32    // for each column of the old instance its variable's number now, or -1
	nextRow  int        // of the old instance, and the likeliest to be asked for
}

type compared struct {
	change change
	run    *eval.Run // in the old instance, or nil
}

// A change says how an entity differs, for those who read it.
type change uint8

const (
	unknown change = iota
	unchanged
	inValues
	wholly
)

// beginRevision comes once the problem's variables are numbered, and carries the old graph over to those numbers.
func (b *builder) beginRevision() {
	old, x, entities := b.old, b.expansion, b.m.Entities()
	if len(entities) > 0 {
		b.entities = make([]compared, entities[len(entities)-1].Serial+1)
	}
	for _, runs := range [][]eval.Run{old.variables.Runs, old.rows.Runs, old.objective.Runs} {
		for i := range runs {
			b.entities[runs[i].Entity.Serial].run = &runs[i]
		}
	}
	b.back = sized(&b.spares.back, max(len(old.Instance.Start), x.Variables.Total))
	for column := range b.back {
		b.back[column] = -1
	}
	for _, r := range x.Variables.Runs {
		b.entities[r.Entity.Serial].change = b.compareVariable(r, x.Block(r.Entity))
		if before := b.entities[r.Entity.Serial].run; before != nil && before.First != r.First {
			clear(b.traces) // whose sums hold the numbers of variables
		}
	}
	x.Graph = old.Instance.Graph.Clone()
	if x.Graph.Len() > int(graph.One)+1 {
		x.Graph.Renumber(b.back)
	}
	b.Instance.Graph = x.Graph
	b.takeSpareRows()
}

// compareVariable also fills in the variable's part of back.
func (r *revision) compareVariable(now eval.Run, block *eval.Block) change {
	before, result := r.entities[now.Entity.Serial].run, unchanged
	if before == nil || !before.Domain.Same(now.Domain) {
		return wholly
	}
	for position, column := range r.old.columnOf[before.First:][:now.Domain.Len()] {
		if column >= 0 {
			r.back[column] = int32(now.First + position)
		}
		switch held := block.Holds(position); {
		case held != (column == heldColumn):
			result = wholly
		case held && result == unchanged && now.Entity.StartAt(position) != r.old.values[before.First+position]:
			result = inValues
		}
	}
	return result
}

func (r *revision) changeOf(e *eval.Entity) change {
	c := &r.entities[e.Serial].change
	if *c != unknown {
		return *c
	}
	*c = wholly // as is a variable outside the problem, which is numbered only if a row asks for it
	switch e.Kind {
	case state.Func, state.Function: // its callers read what it reads
		*c = unchanged
	case state.Param, state.Set:
		if !e.ChangedSince(r.old.clock) {
			*c = unchanged
		} else if e.Kind == state.Param {
			*c = inValues
		}
	case state.Defined, state.Objective:
		if values, whole := r.changesIn(e); !whole && values == nil {
			*c = unchanged
		}
	}
	return *c
}

// changesIn returns what e reads that has other values, unless more than values has changed.
func (r *revision) changesIn(e *eval.Entity) (values []*eval.Entity, whole bool) {
	if !e.Steady() {
		return nil, true
	}
	for _, read := range e.Reads() {
		switch r.changeOf(read) {
		case wholly:
			return nil, true
		case inValues:
			values = append(values, read)
		}
	}
	return values, false
}

// A review says which elements of one declaration are as they were, and records
// what the others read as they are worked out again.
type review struct {
	before *eval.Run // nil if none is
	stale  []bool    // by position; it may be short
	trace  *eval.Trace
}

// review must be followed by [review.end].
func (r *revision) review(e *eval.Entity, domain *set.Set) review {
	v := review{trace: r.traces[e]}
	if r.old != nil {
		before := r.entities[e.Serial].run
		values, whole := r.changesIn(e)
		holds := !whole && before != nil && before.Domain.Same(domain)
		if holds && values != nil {
			if v.trace == nil {
				v.trace = &eval.Trace{}
				r.traces[e] = v.trace
			}
			v.stale, holds = v.trace.Stale(values)
		}
		if holds {
			v.before = before
		}
	}
	if v.trace != nil {
		v.trace.WholeSums = r.repeatable
		v.trace.Start(v.before == nil)
	}
	return v
}

// unchanged returns an element's number in the old instance's numbering, unless a change has reached it.
func (v *review) unchanged(position int) (number int, ok bool) {
	if v.before == nil || position < len(v.stale) && v.stale[position] {
		return 0, false
	}
	return v.before.First + position, true
}

// redone follows the working out of an element.
func (v *review) redone(position int) {
	if v.trace != nil {
		v.trace.Keep(position)
	}
}

func (v *review) end() {
	if v.trace != nil {
		v.trace.Stop()
	}
}

// oldRow returns the row of the old instance that still holds for an element.
func (r *revision) oldRow(v *review, position int) (row int, ok bool) {
	number, ok := v.unchanged(position)
	if !ok {
		return 0, false
	}
	return r.rowNumbered(number)
}

// rowNumbered returns the row of the old instance that an element had, if any.
func (r *revision) rowNumbered(number int) (row int, ok bool) {
	chosen := r.old.rows.Chosen
	ok = true
	if row = r.nextRow; row >= len(chosen) || int(chosen[row]) != number {
		row, ok = slices.BinarySearch(chosen, int32(number))
	}
	r.nextRow = row + 1
	return row, ok
}

// oldColumn returns the column of the old instance whose bounds still hold for an element, or less than 0.
func (r *revision) oldColumn(v *review, position int) int32 {
	if number, ok := v.unchanged(position); ok {
		return r.old.columnOf[number]
	}
	return -1
}

// appendColumns appends columns of the old instance under their numbers now, which keeps their order.
func (r *revision) appendColumns(to, columns []int32) []int32 {
	to = grow.Room(to, len(columns))[:len(to)+len(columns)]
	added, back := to[len(to)-len(columns):], r.back
	for k, column := range columns {
		added[k] = back[column]
	}
	return to
}
