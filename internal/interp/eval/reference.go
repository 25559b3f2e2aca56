package eval

// This file compiles references to names.

import (
	"iter"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
)

func (s Scope) reference(x *ast.Ref) code {
	if b := s.bound(x.Name); b != nil {
		if b.vector != nil && x.Suffix == "" {
			return s.component(b.vector, x)
		}
		if x.Subscripts != nil || x.Suffix != "" {
			txn.Fail(x.Pos, "%s is a single value here, with no subscripts or suffixes", x.Name)
		}
		return b.code
	}
	e := s.m.Lookup(x.Name)
	if e == nil {
		return s.builtin(x)
	}
	if e.scalar && e.Kind == state.Variable && s.symbolic && x.Subscripts == nil && x.Suffix == "" {
		s.unit.note(e)
		return e.symbol()
	}
	key := s.components(x.Subscripts, e.Kind != state.Set)
	e.checkSubscripts(len(key), x.Pos)
	if s.use(e); key.vary() {
		return s.selection(e, x, key)
	}
	return s.elementOf(e, x, key)
}

func (s Scope) elementOf(e *Entity, x *ast.Ref, key subscripts) code {
	if s.m.twin != nil {
		if c, ok := s.m.twin.reference(s, e, x, key); ok {
			return c
		}
	}
	if x.Suffix == "" {
		switch {
		case e.Kind == state.Param:
			return paramReference(e, key, x.Pos)
		case e.Kind == state.Set:
			return setReference(e, key, x.Pos)
		case s.symbolic && e.Kind == state.Variable:
			return variableReference(e, key, x.Pos)
		case s.symbolic && (e.Kind == state.Defined || e.Kind == state.Objective):
			return definedReference(e, key, x.Pos)
		}
	} else if s.following {
		if c, ok := s.followed(e, x, key); ok {
			return c
		}
	}
	read := s.attribute(e.Kind, x)
	return code{value: func() set.Value { return read(e, e.locate(key.evaluate(new(keyBuffer)), x.Pos)) }}
}

// key notes a use of e, and compiles its subscripts.
func (s Scope) key(e *Entity, x *ast.Ref) subscripts {
	key := s.subscripts(x.Subscripts)
	e.checkSubscripts(len(key), x.Pos)
	s.use(e)
	return key
}

func (s Scope) use(e *Entity) {
	s.unit.note(e)
	if (e.Kind == state.Param || e.Kind == state.Set) && e.compiled().readsVariables {
		s.unit.readsVariables = true
	}
}

func paramReference(e *Entity, key subscripts, at ast.Pos) code {
	c := code{value: func() set.Value { return e.param(key, at) }}
	switch {
	case e.code.symbolic:
	case len(key) == 0:
		c.number = func() float64 {
			if e.refreshed == e.m.Clock && e.memo.first != 0 && e.watchedAs == 0 {
				return e.memo.first.Value().Float()
			}
			return e.param(nil, at).Float()
		}
	default:
		c.number = func() float64 { return e.param(key, at).Float() }
	}
	return c
}

func setReference(e *Entity, subscripts subscripts, at ast.Pos) code {
	return code{dim: e.code.dim, set: func() *set.Set {
		var buffer keyBuffer
		key := subscripts.evaluate(&buffer)
		position := e.position(key, at)
		members := e.setMemo.get(position)
		if members == nil {
			members = e.setAt(e.placeAt(position, key), at)
		}
		if members == nil {
			txn.Fail(at, "no data for the set %s", e.Element(key))
		}
		return members
	}}
}

// symbol returns a reference to a variable without subscripts. All share one pair of closures.
func (e *Entity) symbol() code {
	if e.add == nil {
		e.add = func(x *Expansion, scale float64) { x.addVariable(scale, e, 0) }
		e.node = func(x *Expansion) graph.Node { return x.variable(e, 0) }
	}
	return code{add: e.add, node: e.node}
}

func variableReference(e *Entity, key subscripts, at ast.Pos) code {
	return code{
		add: func(x *Expansion, scale float64) {
			var buffer keyBuffer
			x.addVariable(scale, e, e.position(key.evaluate(&buffer), at))
		},
		node: func(x *Expansion) graph.Node {
			var buffer keyBuffer
			return x.variable(e, e.position(key.evaluate(&buffer), at))
		},
	}
}

func definedReference(e *Entity, subscripts subscripts, at ast.Pos) code {
	return code{node: func(x *Expansion) graph.Node {
		var buffer keyBuffer
		key := subscripts.evaluate(&buffer)
		position := e.position(key, at)
		if known := x.Block(e).nodes.get(position); known != 0 {
			return known - 1
		}
		return x.Defined(e, e.placeAt(position, key))
	}}
}

// undefined fails for a name that is not in scope.
func (s Scope) undefined(name string, at ast.Pos, others iter.Seq[string]) {
	known := slices.AppendSeq(slices.Collect(s.m.Declared()), others)
	for b := s.names; b != nil; b = b.outer {
		known = append(known, b.name)
	}
	if factor := strings.TrimLeft(name, "0123456789"); factor != name && slices.Contains(known, factor) {
		txn.Fail(at, "%s is not defined; a product needs its '*'", name)
	}
	txn.Fail(at, "%s is not defined%s", name, lang.Suggest(name, slices.Values(known)))
}

// wholeEntity resolves a bare name.
func (s Scope) wholeEntity(x ast.Expr) *Entity {
	ref, ok := x.(*ast.Ref)
	if !ok || ref.Subscripts != nil || ref.Suffix != "" {
		txn.Fail(x.Position(), "expected a declared name")
	}
	return s.m.Named(ast.Ident{Pos: ref.Pos, Name: ref.Name})
}

// A Target is an entity, or one of its elements, as a command names it.
type Target struct {
	pos    ast.Pos
	entity *Entity // nil for a synonym such as _var[j]
	whole  bool
	find   func() (*Entity, state.Place)
}

// Target compiles a reference to an entity of one of some kinds.
func (s Scope) Target(x ast.Expr, kinds ...state.Kind) Target {
	ref, ok := x.(*ast.Ref)
	if !ok || s.bound(ref.Name) != nil {
		txn.Fail(x.Position(), "expected the name of a %s", alternatives(kinds))
	}
	t, kind := Target{pos: ref.Pos, entity: s.m.Lookup(ref.Name)}, state.Kind(0)
	if syn, ok := synonymNamed(ref.Name); ok && t.entity == nil && !syn.name {
		kind, t.find = syn.kind, s.synonymElement(syn, ref)
	} else {
		e := s.m.Named(ast.Ident{Pos: ref.Pos, Name: ref.Name})
		kind, t.whole = e.Kind, ref.Subscripts == nil && e.Decl.Declared().Over != nil
		if s.use(e); !t.whole || e.Subscripts() == 0 {
			key := s.key(e, ref)
			t.whole, t.find = false, func() (*Entity, state.Place) { return e, e.locate(key.evaluate(new(keyBuffer)), ref.Pos) }
		}
	}
	if !slices.Contains(kinds, kind) {
		txn.Fail(ref.Pos, "%s is %s, not a %s", ref.Name, kind.WithArticle(), alternatives(kinds))
	}
	return t
}

// single returns t, which must name one element.
func (t Target) single() Target {
	if t.whole {
		t.entity.checkSubscripts(0, t.pos)
	}
	return t
}

// Elements yields what t names.
func (t Target) Elements(yield func(*Entity, state.Place) bool) {
	if !t.whole {
		yield(t.find())
		return
	}
	t.entity.Elements(func(at state.Place) bool { return yield(t.entity, at) })
}

// Elements yields each of e's subscripts, with a key that it reuses.
func (e *Entity) Elements(yield func(state.Place) bool) {
	domain := e.FiniteDomain()
	key := make([]set.Value, domain.Dim())
	for position := range domain.Len() {
		domain.Visit(position, key)
		if e.m.Tick(e.Pos()); !yield(state.Place{Domain: domain, Position: position, Key: key}) {
			return
		}
	}
}

func alternatives(kinds []state.Kind) string {
	var words []string
	for _, kind := range kinds {
		if kind != state.Defined {
			words = append(words, kind.String())
		}
	}
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
