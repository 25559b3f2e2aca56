package eval

// This file remembers what commands have read: they run once, and other data does not run them again.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// A reading is an entity on which a command's effect rests. If that effect is only a variable's value, start is the variable.
type reading struct{ read, start *Entity }

// subject is [Scope.Target] for what a command changes or chooses, and so does not read.
func (s Scope) subject(x ast.Expr, kinds ...state.Kind) Target {
	u, first := s.unit, len(s.unit.reads)
	t := s.Target(x, kinds...)
	if first < len(u.reads) && u.reads[first] == t.entity {
		u.reads = slices.Delete(u.reads, first, first+1)
		t.entity.notedBy = nil
	}
	if t.whole {
		for _, e := range t.entity.DomainReads() {
			u.note(e)
		}
	}
	return t
}

// NoteCommand records that a command, compiled in this scope, has left something behind that
// rests on what it read. If all that it left is the values of some variables, they are starts.
func (s Scope) NoteCommand(at ast.Pos, starts ...*Entity) {
	if starts == nil {
		starts = []*Entity{nil}
	}
	for _, e := range s.unit.reads {
		// After a solve, these stand for its result, which was had with the data of that time.
		if solved := e.Kind == state.Variable || e.Kind == state.Constraint || e.Kind == state.Objective; solved && s.m.Outcome.Solves > 0 {
			continue
		}
		for _, start := range starts {
			s.m.noteReading(reading{e, start}, at)
		}
	}
}

// noteDeclaredStart records that a command has kept the value which a variable's declaration gives it.
func (m *Model) noteDeclaredStart(e *Entity, at ast.Pos) {
	decl, ok := e.Decl.(*ast.VarDecl)
	if !ok {
		return
	}
	for _, x := range []ast.Expr{decl.Start, decl.Default} {
		ast.Inspect(x, func(x ast.Expr) bool {
			var read *Entity
			switch x := x.(type) {
			case *ast.Ref:
				read = m.Lookup(x.Name)
			case *ast.Call:
				read = m.Lookup(x.Name)
			}
			if read != nil {
				m.noteReading(reading{read, e}, at)
			}
			return true
		})
	}
}

func (m *Model) noteReading(r reading, at ast.Pos) {
	if m.commanded == nil {
		m.commanded = map[reading]ast.Pos{}
	}
	if _, known := m.commanded[r]; !known {
		m.commanded[r] = at
	}
}

// copyReadings gives a clone those whose entities still stand.
func (m *Model) copyReadings(to *Model) {
	for r, at := range m.commanded {
		if m.Lookup(r.read.Name) != r.read {
			continue
		}
		if r.read = to.Lookup(r.read.Name); r.start != nil {
			r.start = to.Lookup(r.start.Name)
		}
		to.noteReading(r, at)
	}
}

// Commanded finds a command that has read e. It is onlyStart if no such command has
// left more than the value of a variable that a solve is free to move.
func (e *Entity) Commanded() (at ast.Pos, onlyStart, found bool) {
	m := e.m
	if at, found = m.commanded[reading{read: e}]; found {
		return at, false, true
	}
	for _, v := range m.Entities() {
		if place, started := m.commanded[reading{e, v}]; started {
			_, read := m.commanded[reading{read: v}]
			if all, some := v.Inactive(); read || all || slices.Contains(some, true) {
				return place, false, true
			}
			at, found = place, true
		}
	}
	return at, found, found
}
