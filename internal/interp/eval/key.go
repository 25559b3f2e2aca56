package eval

// This file compiles subscripts, which a large model evaluates more than anything else.

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A keyBuffer keeps the usual keys off the heap.
type keyBuffer [4]set.Value

// A subscript is one component of a key. A constant, and a dummy index plus a
// constant, are read without a call.
type subscript struct {
	constant state.Entry
	cell     *set.Value
	offset   float64
	value    func() set.Value
	node     nodeFunc // in the place of all those, if it holds variables
}

func (c code) asSubscript(s Scope) subscript {
	if c.constant != 0 {
		return subscript{constant: c.constant}
	}
	return subscript{cell: c.cell, offset: c.offset, value: c.asValue(s).value}
}

// subscripts are the compiled components of a key.
type subscripts []subscript

func (c subscripts) evaluate(buffer *keyBuffer) []set.Value {
	key := buffer[:0]
	for i := range c {
		var v set.Value
		switch component := &c[i]; {
		case component.cell != nil && component.offset == 0:
			v = *component.cell
		case component.cell != nil && !component.cell.IsString():
			v = set.Number(component.cell.Float() + component.offset)
		case component.constant != 0:
			v = component.constant.Value()
		default:
			v = component.value()
		}
		key = append(key, v)
	}
	return key
}

func (s Scope) subscripts(list []ast.Expr) subscripts { return s.components(list, false) }

func (s Scope) components(list []ast.Expr, mayVary bool) subscripts {
	key := make(subscripts, 0, len(list))
	for _, x := range list {
		if tuple, ok := x.(*ast.Tuple); ok {
			key = append(key, s.components(tuple.Elements, mayVary)...)
		} else if c := s.compile(x); mayVary && c.holdsVariables() {
			key = append(key, subscript{node: c.asNode(s)})
		} else {
			key = append(key, c.asSubscript(s))
		}
	}
	return key
}

// Key compiles a list of subscripts.
func (s Scope) Key(list []ast.Expr) func() []set.Value {
	key := s.subscripts(list)
	return func() []set.Value { return key.evaluate(new(keyBuffer)) }
}

// tuple compiles a value or a tuple.
func (s Scope) tuple(x ast.Expr) subscripts { return s.subscripts([]ast.Expr{x}) }

// position finds a subscript, which must be in e's domain. Unlike a [place], it
// lets the key stay on the stack.
func (e *Entity) position(key []set.Value, from ast.Pos) int {
	position := e.Domain().Find(key)
	if position < 0 {
		txn.Fail(from, "%s does not exist: the subscript is outside %s", e.Element(key), ast.FormatExpr(e.Decl.Declared().Over))
	}
	return position
}

// locate is position for a key that may be kept.
func (e *Entity) locate(key []set.Value, from ast.Pos) state.Place {
	position := e.position(key, from)
	return state.Place{Domain: e.domain, Position: position, Key: key}
}

// placeAt returns the place of a key that is on the stack.
func (e *Entity) placeAt(position int, key []set.Value) state.Place {
	return state.Place{Domain: e.domain, Position: position, Key: append([]set.Value(nil), key...)}
}
