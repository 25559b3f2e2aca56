package eval

// This file compiles diff and directional.

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/diff"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// unheld returns the expansion in which x's derivatives are taken, where even a
// fixed variable can vary.
func (x *Expansion) unheld() *Expansion {
	if x.holding == HoldNone {
		return x
	}
	if x.free == nil {
		x.free = x.m.NewExpansion(HoldNone)
	}
	return x.free
}

// IsDerivative reports whether x is a call of diff or directional, which display shows as a formula.
func (s Scope) IsDerivative(x ast.Expr) bool {
	call, ok := x.(*ast.Call)
	if !ok {
		return false
	}
	own := s.m.Lookup(call.Name)
	return (call.Name == "diff" || call.Name == "directional") && (own == nil || own.Kind != state.Func) && s.m.Functions[call.Name] == nil
}

// differentiated returns the first argument of a derivative, and its scope. Alone
// there, a constraint is its body and not its dual, and x.val is x.
func (s Scope) differentiated(call *ast.Call) (ast.Expr, Scope) {
	x := arguments(call, 2, -1)[0]
	s.symbolic, s.following = true, true
	if ref, ok := x.(*ast.Ref); ok && s.bound(ref.Name) == nil && s.m.Lookup(ref.Name) != nil {
		copied := *ref
		if kind := s.m.Lookup(ref.Name).Kind; kind == state.Constraint {
			copied.Suffix = cmp.Or(ref.Suffix, "body")
		} else if kind == state.Variable && ref.Suffix == "val" {
			copied.Suffix = ""
		}
		return &copied, s
	}
	return x, s
}

// followed compiles a suffix that changes with the variables, within a derivative.
func (s Scope) followed(e *Entity, x *ast.Ref, key subscripts) (code, bool) {
	suffix := x.Suffix
	if _, rest, sided := splitSuffix(suffix); sided && e.IsPair() {
		suffix = rest
	}
	switch {
	case !changes(suffix) || !slices.Contains(state.Suffixes(e.Kind), suffix) || e.Kind == state.Variable && suffix == "val":
		return code{}, false
	case e.Kind != state.Constraint && suffix == "val":
		return definedReference(e, key, x.Pos), true
	case e.Kind != state.Constraint:
		txn.Fail(x.Pos, "%s.%s cannot be differentiated; write it with %s itself", x.Name, x.Suffix, x.Name)
	case e.IsLogical() || e.IsPair():
		txn.Fail(x.Pos, "%s is a logical or complementarity constraint, which has no derivative", x.Name)
	}
	return code{node: func(free *Expansion) graph.Node {
		row, lower, upper := free.Row(e, e.locate(key.evaluate(new(keyBuffer)), x.Pos))
		g, constant := free.Graph, row.Constant
		row.Constant = 0
		body := free.sumNode(row)
		below, above := g.Sub(body, g.Constant(Shifted(lower, constant))), g.Sub(g.Constant(Shifted(upper, constant)), body)
		switch {
		case suffix == "lslack" || suffix == "slack" && upper == infinity:
			return below
		case suffix == "uslack" || suffix == "slack" && lower == -infinity:
			return above
		case suffix == "slack":
			return g.Min(below, above)
		}
		return body
	}}, true
}

func changes(suffix string) bool {
	return slices.Contains([]string{"val", "body", "slack", "lslack", "uslack"}, suffix)
}

// derivative compiles diff(f, x), diff(f, x, y, …) for higher derivatives, and directional(f, x, dx, y, dy, …).
func (s Scope) derivative(call *ast.Call) code {
	for b := s.names; b != nil; b = b.outer {
		if varies := b.code.varies() || b.vector != nil && b.vector.varies; varies && s.mentionsName(call, b.name) {
			txn.Fail(call.Pos, "%s cannot be applied to the formal %s; apply it to the call of the func", call.Name, b.name)
		}
	}
	of, inner := s.differentiated(call)
	f := inner.compile(of).asNode(s)
	if !s.symbolic {
		s.unit.volatile, s.unit.readsVariables = true, true
	}
	if call.Name == "directional" {
		return s.directional(f, s.direction(call))
	}
	var by []func(*Expansion) int
	for _, x := range call.Args[1:] {
		by = append(by, s.variableIndex(x, call))
	}
	return s.settle(onFreeGraph(func(free *Expansion) graph.Node {
		n := f(free)
		for _, variable := range by {
			n = diff.Derivative(free.Graph, n, variable(free))
		}
		return n
	}))
}

func (s Scope) variableIndex(x ast.Expr, call *ast.Call) func(*Expansion) int {
	if name, whole := s.wholeIndexed(x); whole && call.Name == "diff" {
		txn.Fail(x.Position(), "%s needs its subscripts for a value; display shows the derivative by all of %[1]s as a formula", name.Name)
	}
	node := s.symbolically().compile(x).asNode(s)
	return func(free *Expansion) int {
		v := node(free)
		if free.Graph.Op(v) != graph.OpVariable {
			txn.Fail(x.Position(), "%s needs a variable here", call.Name)
		}
		return free.Graph.Index(v)
	}
}

// wholeIndexed returns the entity that x names, if it leaves out the subscripts.
func (s Scope) wholeIndexed(x ast.Expr) (*Entity, bool) {
	ref, ok := x.(*ast.Ref)
	if !ok || ref.Subscripts != nil || s.bound(ref.Name) != nil {
		return nil, false
	}
	e := s.m.Lookup(ref.Name)
	return e, e != nil && e.Subscripts() > 0
}

// onFreeGraph builds where every variable can vary, and then puts in those that are held.
func onFreeGraph(build nodeFunc) code {
	return code{node: func(x *Expansion) graph.Node {
		free := x.unheld()
		n := build(free)
		if free == x {
			return n
		}
		return x.Graph.Substitute(free.Graph, func(j int) graph.Node {
			e, at := free.Variables.Element(j)
			return x.variable(e, at.Position)
		}, n)[0]
	}}
}

// direction compiles the pairs of a variable and its rate. Two indexed names stand for all their pairs.
func (s Scope) direction(call *ast.Call) func(*Expansion) map[int]graph.Node {
	type argument struct {
		at   ast.Pos
		node nodeFunc
	}
	list := slices.Clone(call.Args[1:])
	for i := 0; i+1 < len(list); i++ {
		variable, whole := s.wholeIndexed(list[i])
		if _, also := s.wholeIndexed(list[i+1]); whole && also {
			list = slices.Replace(list, i, i+2, ast.Expr(elementPairs(variable, list[i].(*ast.Ref), list[i+1].(*ast.Ref))))
		}
	}
	all := Spread(s.symbolically(), list, func(s Scope, x ast.Expr) argument { return argument{x.Position(), s.compile(x).asNode(s)} })
	return func(free *Expansion) map[int]graph.Node {
		rates, moving := map[int]graph.Node{}, -1
		for a := range all {
			switch n := a.node(free); {
			case moving >= 0:
				rates[moving], moving = free.Graph.Add(rates[moving], n), -1
			case free.Graph.Op(n) != graph.OpVariable:
				txn.Fail(a.at, "directional needs a variable here, and then its rate")
			default:
				moving = free.Graph.Index(n)
			}
		}
		if moving >= 0 {
			txn.Fail(call.Pos, "directional needs a rate after each variable, as in directional(f, x, -1, y, 4)")
		}
		return rates
	}
}

// elementPairs returns {i in the variable's indexing} (x[i], d[i]).
func elementPairs(variable *Entity, x, d *ast.Ref) *ast.Each {
	var indices []ast.Expr
	for i := range variable.Subscripts() {
		indices = append(indices, &ast.Ref{Pos: x.Pos, Name: " " + strconv.Itoa(i)})
	}
	over := &ast.Indexing{Pos: x.Pos, Items: []ast.IndexItem{{Pattern: indices, X: variable.Decl.Declared().Over}}}
	element := func(r *ast.Ref) ast.Expr {
		return &ast.Ref{Pos: r.Pos, Name: r.Name, Subscripts: indices, Suffix: r.Suffix}
	}
	return &ast.Each{Pos: x.Pos, Over: over, Body: []ast.Expr{element(x), element(d)}}
}

func (s Scope) directional(f nodeFunc, direction func(*Expansion) map[int]graph.Node) code {
	if s.symbolic {
		return onFreeGraph(func(free *Expansion) graph.Node {
			root, rates := f(free), direction(free)
			return diff.Directional(free.Graph, root, func(j int) graph.Node { return rates[j] })
		})
	}
	// A value comes from the evaluator, which also knows the points where the chain rule meets 0·∞.
	m := s.m
	return code{number: func() float64 {
		free := m.atPoint().unheld()
		root, rates := f(free), direction(free)
		current := func(j int) float64 {
			e, at := free.Variables.Element(j)
			return e.heldAt(at.Position)
		}
		in, d := compile.NewInstance(graph.New()), []float64{}
		root = in.Graph.Substitute(free.Graph, func(j int) graph.Node {
			d = append(d, free.Graph.Evaluate(rates[j], current))
			in.AddVariable(-infinity, infinity, current(j), false)
			return in.Graph.Variable(len(d) - 1)
		}, root)[0]
		in.SetObjective(false, graph.Term{Weight: 1, Node: root})
		p, err := in.Problem(context.Background(), nil)
		txn.Must(err)
		return p.Directional(in.Start, d, nil)
	}}
}

func (Scope) mentionsName(x ast.Expr, name string) (found bool) {
	ast.Inspect(x, func(x ast.Expr) bool {
		ref, ok := x.(*ast.Ref)
		found = found || ok && ref.Name == name
		return !found
	})
	return found
}
