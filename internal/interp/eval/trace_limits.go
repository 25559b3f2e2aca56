package eval

// This file lets a row keep its body where a change has reached only its limits.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// A stretch is a part of the reads of a unit.
type stretch struct{ from, to int32 }

// side compiles one side of a constraint, and returns all that it reads.
func (s Scope) side(x ast.Expr) (code, stretch) {
	u := s.unit
	outer, from := u.mark, len(u.reads)
	u.mark = from
	c := s.compile(x)
	u.mark = outer
	return c, stretch{int32(from), int32(len(u.reads))}
}

// BodyUnwatched reports whether the body of a constraint reads nothing that the recording trace watches.
func (e *Entity) BodyUnwatched() bool {
	r := e.code.row
	return r.apart && !slices.ContainsFunc(e.code.reads[r.reads.from:r.reads.to], func(read *Entity) bool { return read.watchedAs != 0 })
}

// Limits works out those of a row, without its body.
func (e *Entity) Limits(at state.Place) (lower, upper float64) {
	stream := e.enter(at, forRow)
	lower, upper = e.code.row.limits()
	e.leave(stream)
	return lower, upper
}

// KeepConstant notes the constant in the body of an element's row.
func (t *Trace) KeepConstant(position int, constant float64) {
	if missing := position + 1 - len(t.constants); missing > 0 {
		t.constants = append(t.constants, make([]float64, missing)...)
	}
	t.constants[position] = constant
}

// Constant returns what [Trace.KeepConstant] has noted.
func (t *Trace) Constant(position int) float64 { return t.constants[position] }
