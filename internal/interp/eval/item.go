package eval

// This file compiles what is to be shown, which may be a whole indexed entity.

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// An Item is a value or a set, or one for each member of a domain.
type Item struct {
	// Domain is nil unless the item is an indexed name written without subscripts.
	Domain func() *set.Set
	// Just one of these is set. They take a member of the domain, and give
	// [set.None] or nil where an element has no data.
	Value   func(key []set.Value) set.Value
	Members func(key []set.Value) *set.Set
}

// Item compiles an expression, or a name that stands for all its elements.
func (s Scope) Item(x ast.Expr) Item {
	var item Item
	bind := func([]set.Value) {}
	if ref, ok := x.(*ast.Ref); ok {
		if loop, inner, element := s.overWhole(ref); loop != nil {
			item.Domain = loop.levels[0].set
			if e := s.m.Lookup(ref.Name); s.bound(ref.Name) == nil && ref.Suffix == "" && e != nil && e.whole(&item, ref.Pos) {
				return item
			}
			s, x, bind = inner, element, func(key []set.Value) { copy(loop.levels[0].cells, key) }
		}
	}
	if call, ok := s.isSensitivity(x); ok {
		var loops []*Loop
		if s, x, loops = s.wholeSensitivity(call); loops != nil {
			item.Domain, bind = product(loops)
		}
	}
	c, m := s.compile(x), s.m
	if c.set != nil {
		item.Members = func(key []set.Value) *set.Set { bind(key); return m.Listable(c.set(), c.pos) }
		return item
	}
	value := c.asValue(s).value
	item.Value = func(key []set.Value) set.Value { bind(key); return value() }
	return item
}

// product returns the domain of some loops of one level each, and a way to bind their dummy indices to a member.
func product(loops []*Loop) (domain func() *set.Set, bind func(key []set.Value)) {
	joined := &Loop{rectangular: true}
	for _, loop := range loops {
		joined.levels = append(joined.levels, loop.levels[0])
	}
	return joined.members(), func(key []set.Value) {
		for _, level := range joined.levels {
			key = key[copy(level.cells, key):]
		}
	}
}

// whole fills in the item for a param or a set, whose elements may lack data.
func (e *Entity) whole(item *Item, from ast.Pos) bool {
	switch e.Kind {
	case state.Param:
		item.Value = func(key []set.Value) set.Value { return e.paramAt(e.locate(key, from), from) }
	case state.Set:
		item.Members = func(key []set.Value) *set.Set {
			if members := e.setAt(e.locate(key, from), from); members != nil {
				return e.m.Listable(members, from)
			}
			return nil
		}
	default:
		return false
	}
	return true
}

// Element is [Item.Value] and [Item.Members] for subscripts that come from the host.
func (s Scope) Element(name, suffix string, key []set.Value) Item {
	ref := &ast.Ref{Name: name, Suffix: suffix}
	for _, v := range key {
		if v.IsString() {
			ref.Subscripts = append(ref.Subscripts, &ast.String{Value: s.m.Strings().Text(v)})
		} else {
			ref.Subscripts = append(ref.Subscripts, &ast.Number{Value: v.Float()})
		}
	}
	return s.Item(ref)
}

// Tuples compiles a set of numbers, and reports false if x is not a set. It
// serves options such as points = {(1, 2), (3, 4)}.
func (s Scope) Tuples(x ast.Expr) (func() [][]float64, bool) {
	var members func() *set.Set
	if tuple, ok := x.(*ast.Tuple); ok {
		members = s.listing(&ast.Indexing{Pos: tuple.Pos, Items: []ast.IndexItem{{X: tuple}}}, nil).set
	} else if members = s.compile(x).set; members == nil {
		return nil, false
	}
	return func() [][]float64 {
		var tuples [][]float64
		for _, member := range s.m.Listable(members(), x.Position()).All {
			tuple := make([]float64, len(member))
			for i, v := range member {
				if tuple[i] = v.Float(); v.IsString() {
					tuple[i] = s.m.parseNumber(v, x.Position())
				}
			}
			tuples = append(tuples, tuple)
		}
		return tuples
	}, true
}
