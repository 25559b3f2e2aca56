package eval

// This file traces a long linear sum turn by turn, so that a new cost works out
// one term of an objective again and not all of them.

import (
	"slices"
	"sort"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/grow"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// longSum is the number of terms from which a sum is worth keeping.
const longSum = 256

// A tracedSum is what a sum gave, and read, at each turn of its loop.
type tracedSum struct {
	clock     uint64 // when it last held
	scale     float64
	loopReads []read // which decide the turns
	turns     []turn
	cells     []set.Value // the loop's, for each turn
	terms     []graph.Term
	reads     []read
}

type turn struct {
	terms, reads   int // where its own end
	constant, held float64
}

// tracesSums reports whether a sum in this scope is the same each time that its declaration's one row is expanded.
func (s Scope) tracesSums() bool {
	e := s.unit.owner
	return e != nil && e.scalar && (e.Kind == state.Objective || e.Kind == state.Constraint) && s.level() == 0
}

// summable reports whether a sum in u is an outermost one of the row that t is recording.
func (t *Trace) summable(x *Expansion, u *unit) bool {
	return !t.WholeSums && !t.summing && x.holding == HoldFixed && x.m.depth == 1 && x.row.entity == u.owner
}

// addSum adds scale times a sum to x.
func (t *Trace) addSum(x *Expansion, scale float64, loop *Loop, add addFunc) {
	outer := t.pending
	t.pending, t.summing = nil, true
	s := t.sums[loop]
	if s == nil || s.scale != scale || !t.update(s, x, loop, add) {
		s = t.record(x, scale, loop, add)
	}
	s.clock, t.pending, t.summing = x.clock, outer, false

	x.terms = append(grow.Room(x.terms, len(s.terms)), s.terms...)
	constant, held := x.constant, x.held
	for k := range s.turns {
		constant, held = constant+s.turns[k].constant, held+s.turns[k].held
	}
	x.constant, x.held = constant, held
	x.checkSize(loop.pos)
	// A node might not outlive this graph: its variables can fall out of use.
	if len(s.terms) < longSum || slices.ContainsFunc(s.terms, func(term graph.Term) bool { return term.Node >= 0 }) {
		delete(t.sums, loop)
		t.pending = append(append(t.pending, s.loopReads...), s.reads...)
		return
	}
	if t.sums == nil {
		t.sums = map[*Loop]*tracedSum{}
	}
	t.sums[loop] = s
	t.noteAll()
}

func (t *Trace) record(x *Expansion, scale float64, loop *Loop, add addFunc) *tracedSum {
	s := &tracedSum{scale: scale}
	for range loop.Bounded {
		s.loopReads = t.drain(s.loopReads)
		for i := range loop.levels {
			s.cells = append(s.cells, loop.levels[i].cells...)
		}
		part := x.sumOf(add, scale)
		x.tally.add(1, part.Tally)
		s.terms, s.reads = append(s.terms, part.Terms...), t.drain(s.reads)
		s.turns = append(s.turns, turn{len(s.terms), len(s.reads), part.Constant, part.Held})
		if len(s.terms) > x.m.Limits.ExpandedSize {
			x.RefuseSize(loop.pos)
		}
		x.checkSize(loop.pos)
	}
	s.loopReads = t.drain(s.loopReads)
	return s
}

// update works out again the turns that read other values now. It gives up if
// there might be other turns, or if one no longer fits its place.
func (t *Trace) update(s *tracedSum, x *Expansion, loop *Loop, add addFunc) bool {
	suspects := t.suspects(func(e *Entity) bool { return e.changed > s.clock })
	if firstSpoiled(s.loopReads, 0, suspects) >= 0 {
		return false
	}
	for at := firstSpoiled(s.reads, 0, suspects); at >= 0; {
		k := sort.Search(len(s.turns), func(k int) bool { return s.turns[k].reads > at })
		u, before := &s.turns[k], turn{}
		if k > 0 {
			before = s.turns[k-1]
		}
		cells := s.cells[k*(len(s.cells)/len(s.turns)):]
		for i := range loop.levels {
			cells = cells[copy(loop.levels[i].cells, cells):]
		}
		t.pending = t.pending[:0]
		part := x.sumOf(add, s.scale)
		if len(part.Terms) != u.terms-before.terms || len(t.drain(s.reads[before.reads:before.reads:u.reads])) != u.reads-before.reads {
			return false
		}
		copy(s.terms[before.terms:], part.Terms)
		u.constant, u.held = part.Constant, part.Held
		at = firstSpoiled(s.reads, u.reads, suspects)
	}
	return true
}
