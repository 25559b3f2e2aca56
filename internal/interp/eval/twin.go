package eval

// This file expands a model with some of its data left symbolic, so that it can be differentiated by them.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/internal/sensitivity"
)

// A Twin is a copy of a model in which some params, and fixed variables, move. An element
// of such a param is its value plus a variable of the graph that stands at 0. Where a
// formula of those is needed as a number, it is worked out, and kept as a decision.
type Twin struct {
	*Expansion
	Decisions []sensitivity.Decision

	original *Model
	moved    []string
	follows  map[string]bool
	decided  map[graph.Node]bool
	values   []float64 // by node
	indices  map[Symbol]int
	symbols  map[int]Symbol
	sizes    map[int]float64
}

// A Symbol is what a variable of a twin's graph stands for: an element, or with Dual its dual.
type Symbol struct {
	Name     string
	Position int
	Dual     bool
}

// Twin returns a copy of m as it stands, in which the named entities move.
func (m *Model) Twin(holding Holding, moved ...string) *Twin {
	copied := m.Clone()
	copied.ShareStrings(&m.Model) // so that dummy indices mean the same in both
	copied.HeldCost = func(e *Entity, at state.Place) (float64, bool) { return m.HeldCost(m.Lookup(e.Name), at) }
	copied.Solver = func() SolverView {
		txn.Fail(ast.Pos{}, "what the solver is given has no sensitivity")
		return nil
	}
	copied.twin = &Twin{
		Expansion: copied.NewExpansion(holding), original: m, moved: moved, follows: map[string]bool{},
		decided: map[graph.Node]bool{}, indices: map[Symbol]int{}, symbols: map[int]Symbol{}, sizes: map[int]float64{},
	}
	return copied.twin
}

// Do runs work on the twin, within a transaction of the original.
func (t *Twin) Do(work func()) { txn.Must(t.m.Transact(t.original.Context(), work)) }

// Number counts the elements of variables as the original did. That comes before anything reads a param.
func (t *Twin) Number(variables *Numbering) {
	for _, r := range variables.Runs {
		e := t.m.Lookup(r.Entity.Name)
		t.Variables.Add(e, r.Domain)
		t.blocks[e] = &Block{expansion: t.Expansion, First: r.First}
	}
	for _, r := range variables.Runs {
		if e := t.Entity(r); !slices.Contains(t.moved, e.Name) {
			t.blocks[e].allHeld, t.blocks[e].held = e.Inactive()
		}
	}
}

// Entity returns the twin's copy of an entity.
func (t *Twin) Entity(r Run) *Entity {
	e := t.m.Lookup(r.Entity.Name)
	if !e.Domain().Same(r.Domain) {
		txn.Fail(e.Pos(), "the subscripts of %s hang on rounding, once the data may vary", e.Name)
	}
	return e
}

// Symbol returns what a variable of the graph stands for, and the magnitude if that is a param.
func (t *Twin) Symbol(index int) (_ Symbol, size float64) {
	if s, found := t.symbols[index]; found {
		return s, t.sizes[index]
	}
	e, at := t.Variables.Element(index)
	return Symbol{Name: e.Name, Position: at.Position}, 0
}

// Params yields the elements of params that have been read, with their indices in the graph.
func (t *Twin) Params(yield func(Symbol, int) bool) {
	for s, index := range t.indices {
		if !yield(s, index) {
			return
		}
	}
}

func (t *Twin) nodeOf(s Symbol) graph.Node {
	index, found := t.indices[s]
	if !found {
		index = t.Variables.Total
		t.Variables.Total++
		t.indices[s], t.symbols[index] = index, s
	}
	return t.Graph.Variable(index)
}

// moves reports whether an entity is one that moves, or is declared in terms of one.
func (t *Twin) moves(name string) bool {
	follows, known := t.follows[name]
	if !known {
		t.follows[name] = false
		follows = slices.Contains(t.moved, name) || slices.ContainsFunc(t.original.Lookup(name).Reads(), func(e *Entity) bool { return t.moves(e.Name) })
		t.follows[name] = follows
	}
	return follows
}

// reference compiles one that the original would take for a number.
func (t *Twin) reference(s Scope, e *Entity, x *ast.Ref, subscripts subscripts) (_ code, ok bool) {
	d, isParam := e.Decl.(*ast.ParamDecl)
	if !isParam && s.unit.asks {
		return t.asked(e, x, subscripts)
	}
	moved, from := slices.Contains(t.moved, e.Name), x.Pos
	if !isParam || d.Symbolic || !moved && (either(d.Value, d.Default) == nil || !t.moves(e.Name)) {
		return code{}, false
	}
	return code{node: func(*Expansion) graph.Node {
		var buffer keyBuffer
		key := subscripts.evaluate(&buffer)
		position := e.position(key, from)
		if known := t.Block(e).nodes.get(position); known != 0 {
			return known - 1
		}
		return t.param(e, e.placeAt(position, key), moved, from)
	}}, true
}

func (t *Twin) param(e *Entity, at state.Place, moved bool, from ast.Pos) (n graph.Node) {
	b := t.Block(e)
	if known := b.nodes.get(at.Position); known != 0 {
		return known - 1
	}
	if e.Values.Get(at) == 0 && e.Fallback == 0 && e.code.node != nil {
		e.fillIfDeep(at, func(at state.Place) { t.param(e, at, moved, from) })
		outer := e.enter(at, forValue)
		n = e.code.node(t.Expansion)
		e.leave(outer)
	} else if v := e.paramAt(at, from).Float(); math.IsNaN(v) {
		txn.Fail(from, "no value for %s", e.Element(at.Key))
	} else {
		n = t.Graph.Constant(v)
	}
	if value := t.valueOf(n); moved && float.Finite(value) {
		change := t.nodeOf(Symbol{Name: e.Name, Position: at.Position})
		n, t.sizes[t.Graph.Index(change)] = t.Graph.Add(n, change), math.Abs(value)
	}
	b.nodes.put(at.Domain, at.Position, n+1)
	return n
}

// valueOf returns that of a formula of the data.
func (t *Twin) valueOf(root graph.Node) float64 {
	g := t.Graph
	var operands []float64
	for n := graph.Node(len(t.values)); n <= root; n++ {
		value := 0.0
		if operands = operands[:0]; g.Op(n) != graph.OpVariable {
			for _, operand := range g.Operands(n) {
				operands = append(operands, t.values[operand])
			}
			value = g.Apply(n, operands)
		} else if _, isData := t.symbols[g.Index(n)]; !isData {
			e, at := t.Variables.Element(g.Index(n))
			value = e.StartAt(at.Position)
		}
		t.values = append(t.values, value)
	}
	return t.values[root]
}

func (t *Twin) decide(n graph.Node, at ast.Pos) float64 {
	if !t.Graph.IsConstant(n) && !t.decided[n] {
		t.decided[n], t.Decisions = true, append(t.Decisions, sensitivity.Decision{Node: n, Where: at.Where()})
	}
	return t.valueOf(n)
}

// ofData lets code that varies with the data alone serve as a number too, as it does in the original.
func (t *Twin) ofData(s Scope, x ast.Expr, c code) code {
	if !c.varies() || s.mentionsVariables(x) {
		return c
	}
	node, at := c.asNode(s), c.pos
	truth := func() bool { return t.decide(condition.Of(t.Graph, node(t.Expansion)), at) != 0 }
	if isCondition(x) {
		return code{pos: at, truth: truth}
	}
	number := func() float64 { return t.decide(node(t.Expansion), at) }
	return code{pos: at, ofData: true, truth: truth, number: number, value: code{number: number}.asValue(s).value, node: func(in *Expansion) graph.Node {
		if in != t.Expansion {
			return in.Graph.Constant(number())
		}
		return node(in)
	}}
}

func isCondition(x ast.Expr) bool {
	switch x := x.(type) {
	case *ast.Unary:
		return x.Operator == ast.Not
	case *ast.Iterated:
		return x.Operator == ast.And || x.Operator == ast.Or
	case *ast.Binary:
		return !slices.Contains([]ast.Operator{ast.Times, ast.Divide, ast.Power, ast.Quotient, ast.Remainder, ast.Excess}, x.Operator)
	}
	return false
}

// mentionsVariables reports whether an expression that varies does so with more than the data.
func (s Scope) mentionsVariables(x ast.Expr) (found bool) {
	varies := func(e *Entity) bool {
		return e.Kind == state.Variable || e.Kind == state.Defined || e.Kind == state.Objective
	}
	ast.Inspect(x, func(x ast.Expr) bool {
		switch x := x.(type) {
		case *ast.Call:
			e := s.m.Lookup(x.Name)
			found = found || e != nil && s.symbolic && slices.ContainsFunc(s.m.twin.original.Lookup(e.Name).Reads(), varies)
		case *ast.Ref:
			b := s.names
			for b != nil && b.name != x.Name {
				b = b.outer
			}
			if e := s.m.Lookup(x.Name); b != nil {
				found = found || b.code.holdsVariables() || b.vector != nil && b.vector.varies && !b.vector.ofData
			} else if e == nil {
				found = found || x.Name == "to_come" || x.Name == "net_in" || x.Name == "net_out"
			} else if s.unit.asks {
				found = found || varies(e) || e.Kind == state.Constraint
			} else {
				found = found || s.symbolic && x.Suffix == "" && varies(e)
			}
		}
		return !found
	})
	return found
}
