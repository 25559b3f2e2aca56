package eval

// This file compiles sensitivity(f, p), the derivative of something at the solution by a datum.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/internal/sensitivity"
)

// Sensitivities answer for the current problem's last solve.
type Sensitivities interface {
	// Expect names a datum that will be asked for, so that one study can serve several.
	Expect(name string)
	// Rates differentiates a node of a twin by a datum, from below and from above.
	Rates(t *Twin, of graph.Node, by Symbol) ([2]sensitivity.Rate, error)
	// Tell passes on why a derivative is missing.
	Tell(at ast.Pos, message string)
}

// A Sensitivity is one derivative, from below and from above.
type Sensitivity struct {
	// By names the datum.
	By    string
	Rates [2]sensitivity.Rate
}

func (s Scope) isSensitivity(x ast.Expr) (*ast.Call, bool) {
	call, ok := x.(*ast.Call)
	return call, ok && call.Name == "sensitivity" && s.m.Lookup(call.Name) == nil && s.m.Functions[call.Name] == nil
}

func (s Scope) sensitivity(call *ast.Call) code {
	args, m := arguments(call, 2, 3), s.m
	find, side := s.rates(call.Pos, args[0], args[1]), func() float64 { return 0 }
	if len(args) == 3 {
		side = s.Number(args[2])
	}
	element := s.elementName(args[0])
	return code{number: func() float64 {
		found := find()
		rate := sensitivity.Both(found.Rates)
		if side := side(); side < 0 {
			rate = found.Rates[0]
		} else if side > 0 {
			rate = found.Rates[1]
		}
		if rate.Cause != "" {
			m.Sensitivities.Tell(call.Pos, element()+" has no derivative by "+found.By+": "+rate.Cause)
		}
		return rate.Value
	}}
}

// elementName compiles the name of an expression in a message, with the values of its subscripts if it is one element.
func (s Scope) elementName(x ast.Expr) func() string {
	ref, ok := x.(*ast.Ref)
	if !ok {
		return func() string { return ast.FormatExpr(x) }
	}
	key, suffix := s.Key(ref.Subscripts), ""
	if ref.Suffix != "" {
		suffix = "." + ref.Suffix
	}
	return func() string { return s.m.Strings().Subscripted(ref.Name, key()) + suffix }
}

// Sensitivities compiles the derivatives of an expression by a datum, or by each element of one.
func (s Scope) Sensitivities(of, by ast.Expr) func() []Sensitivity {
	loop := &Loop{m: s.m}
	if ref, ok := by.(*ast.Ref); ok {
		if each, inner, element := s.overWhole(ref); each != nil {
			loop, s, by = each, inner, element
		}
	}
	find := s.rates(of.Position(), of, by)
	return func() (all []Sensitivity) {
		for range loop.Bounded {
			all = append(all, find())
		}
		return all
	}
}

// wholeSensitivity gives a call the subscripts that its arguments were written without.
func (s Scope) wholeSensitivity(call *ast.Call) (_ Scope, _ ast.Expr, loops []*Loop) {
	each := *call
	each.Args = slices.Clone(arguments(call, 2, 3))
	for k, x := range each.Args[:2] {
		if ref, ok := x.(*ast.Ref); ok {
			if loop, inner, element := s.overWhole(ref); loop != nil {
				s, each.Args[k], loops = inner, element, append(loops, loop)
			}
		}
	}
	return s, &each, loops
}

func (s Scope) rates(at ast.Pos, of, by ast.Expr) func() Sensitivity {
	m := s.m
	if s.symbolic && s.unit.owner != nil && s.unit.owner.Kind != state.Func || s.unit.asks {
		txn.Fail(at, "a sensitivity is known only after a solve, so it cannot be part of the model, or of another")
	}
	datum := s.Target(by, state.Param, state.Variable).single()
	if e := datum.entity; e == nil || e.compiled().symbolic || by.(*ast.Ref).Suffix != "" {
		txn.Fail(by.Position(), "a sensitivity is by a numeric param, or by a fixed variable")
	}
	for b := s.names; b != nil; b = b.outer {
		if (b.code.varies() || b.vector != nil || s.unit.owner != nil && s.unit.owner.Kind == state.Func && b.code.cell == nil) && s.mentionsName(of, b.name) {
			txn.Fail(at, "sensitivity cannot be applied to the formal %s; apply it to the call of the func", b.name)
		}
	}
	s.symbolically().compile(of).asNode(s) // for its faults, and what it reads
	s.unit.volatile, s.unit.readsVariables = true, true
	if m.Sensitivities != nil {
		m.Sensitivities.Expect(datum.entity.Name)
	}
	var twin *Twin
	var node nodeFunc
	var clock uint64
	return func() Sensitivity {
		e, element := datum.find()
		switch {
		case m.Sensitivities == nil || m.expanding:
			txn.Fail(at, "a sensitivity is known only after a solve, so it cannot be part of the model")
		case e.Kind == state.Variable && e.IsActive(element):
			txn.Fail(by.Position(), "%s is not fixed, so there is no sensitivity by it", e.Element(element.Key))
		case e.Domain().Len() == set.Endless:
			txn.Fail(by.Position(), "%s has endlessly many subscripts, so there is no sensitivity by it", e.Name)
		}
		if twin == nil || clock != m.Clock {
			twin, node = m.Twin(HoldNone, e.Name), nil
		}
		var n graph.Node
		twin.Do(func() {
			if node == nil {
				node = twin.question(s.names, of)
			}
			n = node(twin.Expansion)
		})
		rates, err := m.Sensitivities.Rates(twin, n, Symbol{Name: e.Name, Position: element.Position})
		if m.Poll(at); err != nil {
			txn.Fail(at, "there are no sensitivities: %w", err)
		}
		clock = m.Clock
		return Sensitivity{e.Element(element.Key), rates}
	}
}

// question compiles what is to be differentiated. It refuses what would pass for a constant, although it follows the solve.
func (t *Twin) question(names *binding, x ast.Expr) nodeFunc {
	s := Scope{m: t.m, unit: &unit{asks: true}, names: names, symbolic: true}
	node := s.compile(x).asNode(s)
	if s.unit.volatile {
		txn.Fail(x.Position(), "a sensitivity is of variables, objectives, duals and data, with no suffix but .val, .body, .slack, .lslack, .uslack, .dual and .rc")
	}
	seen := map[*Entity]bool{}
	for pending := slices.Clone(s.unit.reads); len(pending) > 0; pending = pending[1:] {
		e := pending[0]
		if seen[e] || e.Kind == state.Variable {
			continue
		}
		if seen[e], pending = true, append(pending, e.Reads()...); e.code.volatile {
			txn.Fail(x.Position(), "%s is computed from current values, which have no sensitivity; declare it with var", e.Name)
		}
	}
	return node
}

// asked compiles a reference within a question, if it is one that only a question can follow.
func (t *Twin) asked(e *Entity, x *ast.Ref, key subscripts) (_ code, ok bool) {
	var node func(at state.Place) graph.Node
	limit := func(at state.Place) sensitivity.Limit {
		if e.Kind == state.Variable {
			return t.Bounds(e, at, e.Start(at))
		}
		return t.Limit(e, at)
	}
	g, isRow := t.Graph, e.Kind == state.Constraint && !e.IsPair() && !e.IsLogical()
	switch suffix := x.Suffix; {
	case e.Kind == state.Objective && (suffix == "" || suffix == "val"):
		node = func(at state.Place) graph.Node {
			if solved, where := t.m.Objective(); solved == e && where.Position == at.Position {
				return t.nodeOf(Symbol{Name: e.Name, Position: at.Position})
			}
			return limit(at).Body
		}
	case e.Kind == state.Defined && suffix == "val":
		return definedReference(e, key, x.Pos), true
	case e.Kind == state.Variable && suffix == "val":
		return variableReference(e, key, x.Pos), true
	case isRow && (suffix == "" || suffix == "dual") || e.Kind == state.Variable && suffix == "rc":
		node = func(at state.Place) graph.Node { return t.nodeOf(Symbol{e.Name, at.Position, true}) }
	case isRow && suffix == "body":
		node = func(at state.Place) graph.Node { return t.withoutData(limit(at).Body) }
	case (isRow || e.Kind == state.Variable) && slices.Contains([]string{"slack", "lslack", "uslack"}, suffix):
		node = func(at state.Place) graph.Node {
			l := limit(at)
			below, above := g.Sub(l.Body, l.Lower), g.Sub(l.Upper, l.Body)
			switch {
			case suffix == "lslack" || suffix == "slack" && t.valueOf(l.Upper) == infinity:
				return below
			case suffix == "uslack" || t.valueOf(l.Lower) == -infinity:
				return above
			}
			return g.Min(below, above)
		}
	default:
		return code{}, false
	}
	return code{node: func(*Expansion) graph.Node { return node(e.locate(key.evaluate(new(keyBuffer)), x.Pos)) }}, true
}

// withoutData leaves out of a sum the terms that hold no variable, which .body counts among the limits.
func (t *Twin) withoutData(sum graph.Node) graph.Node {
	g := t.Graph
	terms, _ := g.Flatten(nil, graph.Term{Weight: 1, Node: sum})
	return g.Sum(0, slices.DeleteFunc(terms, func(term graph.Term) bool {
		return !slices.ContainsFunc(g.Below(term.Node), func(n graph.Node) bool {
			if g.Op(n) != graph.OpVariable {
				return false
			}
			_, isData := t.symbols[g.Index(n)]
			return !isData
		})
	})...)
}
