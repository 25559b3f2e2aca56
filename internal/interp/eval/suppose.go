package eval

// This file lets a host try other data, and take it back.

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// Suppose runs a part that gives values and solves, and then undoes it. Unlike
// a failure, that keeps the compiled code and all that the part did not reach.
func (m *Model) Suppose(part func()) {
	began, random := m.Clock, m.Random
	m.Log.Suppose(part)
	m.Random = random
	m.Clock++
	for _, e := range m.Entities() {
		if e.Unchecked { // the check of its data was undone too
			e.domain = nil
		}
		if e.touched > began { // what is computed from it will follow by itself
			e.dropValues()
			e.touch()
		}
	}
}

// SettleData checks now what data can be, which spares each [Model.Suppose] that work.
func (m *Model) SettleData() {
	for _, e := range m.Entities() {
		if e.Unchecked {
			m.Attempt(func() { e.Domain() })
		}
	}
}

// Impose gives one element of a param a value, even if its declaration computes one.
func (e *Entity) Impose(key []set.Value, v set.Value) {
	e.assign(e.locate(key, ast.Pos{}), v, ast.Pos{})
}

// Verify fails unless an element exists. That of a param must also meet its restrictions.
func (e *Entity) Verify(key []set.Value, withValue bool) {
	if at := e.locate(key, ast.Pos{}); withValue && e.Kind == state.Param {
		e.paramAt(at, ast.Pos{})
	}
}

// DomainReads returns the entities that e's indexing names.
func (e *Entity) DomainReads() []*Entity { return e.compiled().head.reads }
