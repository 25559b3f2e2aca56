package eval

// This file writes derivatives for people to read.

import (
	"maps"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/diff"
	"github.com/nadir-opt/nadir/internal/formula"
	"github.com/nadir-opt/nadir/internal/formula/indexed"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/stdlib"
)

// Written compiles a derivative into its simplified formula, as text.
func (s Scope) Written(x ast.Expr) func() string {
	if by := s.indexedVariables(x.(*ast.Call)); by != nil {
		of, inner := s.differentiated(x.(*ast.Call))
		inner.checkNames(of)
		return func() string {
			d, err := s.m.Indexed().Differentiate(of, by...)
			txn.Must(err)
			return d.String()
		}
	}
	s = s.symbolically()
	node, m := s.compile(x).asNode(s), s.m
	return func() string {
		free, b := m.atPoint().unheld(), m.builder(false)
		n := node(free)
		if exact := s.exactly(x, free, n, b); exact != nil {
			if exact = b.Attempt(func() *formula.Expr { return b.Simplify(exact) }); exact != nil {
				return ast.FormatExpr(b.Syntax(exact))
			}
		}
		return free.Format(diff.Simplify(free.Graph, n))
	}
}

// checkNames fails for whatever in x is not defined, or is misused.
func (s Scope) checkNames(x ast.Expr) {
	if _, whole := s.wholeIndexed(x); whole {
		return
	}
	if ref, ok := x.(*ast.Ref); ok { // whose own subscripts may be new names, as in c[i]
		for _, index := range ref.Subscripts {
			if s.isOpenIndex(index) {
				anySet := &ast.Range{Pos: ref.Pos, From: &ast.Number{}, To: &ast.Number{}}
				_, s = s.Loop(&ast.Indexing{Pos: ref.Pos, Items: []ast.IndexItem{{Pattern: []ast.Expr{index}, X: anySet}}})
			}
		}
	}
	s.compile(x)
}

func (s Scope) leavesIndexOpen(x ast.Expr) bool {
	_, whole := s.wholeIndexed(x)
	ref, ok := x.(*ast.Ref)
	return whole || ok && slices.ContainsFunc(ref.Subscripts, s.isOpenIndex)
}

func (s Scope) isOpenIndex(index ast.Expr) bool {
	name, ok := index.(*ast.Ref)
	return ok && name.Subscripts == nil && !s.Knows(name.Name)
}

// indexedVariables returns those of a call of diff that leaves an index open, or else nil.
func (s Scope) indexedVariables(call *ast.Call) (by []*ast.Ref) {
	open := s.leavesIndexOpen(arguments(call, 2, -1)[0])
	for _, x := range call.Args[1:] {
		ref, ok := x.(*ast.Ref)
		if !ok || call.Name != "diff" || s.m.Lookup(ref.Name) == nil {
			return nil
		}
		by, open = append(by, ref), open || s.leavesIndexOpen(ref)
	}
	if !open {
		return nil
	}
	return by
}

// Indexed returns what differentiates the model as it is written.
func (m *Model) Indexed() indexed.Model {
	return indexed.Model{
		Declaration: func(name string) ast.Decl {
			if e := m.Lookup(name); e != nil {
				return e.Decl
			}
			return nil
		},
		Subscripts: func(name string) int { return m.Lookup(name).Subscripts() },
		Dimension:  func(name string) int { return m.Lookup(name).compiled().dim },
		Function:   m.numericFunction,
		PiIsTaken:  m.builder(false).PiIsTaken,
	}
}

// CheckDifferentiable fails for an expression that diff would refuse for its names.
func (m *Model) CheckDifferentiable(x ast.Expr) {
	of, inner := m.Scope().differentiated(&ast.Call{Args: []ast.Expr{x, x}})
	inner.checkNames(of)
}

func (m *Model) numericFunction(name string) *stdlib.Function {
	if e := m.Lookup(name); e != nil && e.Kind == state.Func {
		return nil
	}
	return m.function(name, ast.Pos{}, false)
}

// builder returns one that writes π as pi, unless that name means something else.
func (m *Model) builder(piVaries bool) *formula.Builder {
	b := formula.New()
	b.PiIsTaken = piVaries
	if e := m.Lookup("pi"); e != nil {
		b.PiIsTaken = true
		if d, ok := e.Decl.(*ast.ParamDecl); ok && d.Over == nil && d.Value != nil && len(e.Reads()) == 0 {
			b.PiIsTaken = e.param(nil, e.Pos()) != set.Number(math.Pi)
		}
	}
	return b
}

func fromGraph(b *formula.Builder, g *graph.Graph, n graph.Node, name func(int) string) *formula.Expr {
	return b.FromGraph(g, n, func(j int) *formula.Expr { return b.Variable(name(j)) })
}

// exactly returns the formula of x, whose node is given, or nil if that is too large. The
// syntax still has log(2) where the graph has only its digits, so it is read first.
func (s Scope) exactly(x ast.Expr, free *Expansion, n graph.Node, b *formula.Builder) (exact *formula.Expr) {
	if !s.unit.random { // whose numbers would be drawn afresh
		exact = b.Attempt(func() *formula.Expr { return exactReader{s, free, b}.read(x) })
	}
	if exact == nil {
		exact = b.Attempt(func() *formula.Expr { return fromGraph(b, free.Graph, n, free.variableName) })
	}
	return exact
}

type exactReader struct {
	Scope
	free *Expansion
	b    *formula.Builder
}

func (r exactReader) in(s Scope) exactReader { return exactReader{s, r.free, r.b} }

func (r exactReader) read(x ast.Expr) *formula.Expr {
	return formula.Reader{Builder: r.b, Function: r.m.numericFunction, Other: r.other}.Read(x)
}

func (r exactReader) other(x ast.Expr) *formula.Expr {
	c := r.compile(x)
	switch x := x.(type) {
	case *ast.Iterated:
		if c.varies() && (x.Operator == ast.Plus || x.Operator == ast.Times) {
			return r.iterated(x)
		}
	case *ast.Call:
		if r.IsDerivative(x) {
			return r.derivative(x)
		}
	case *ast.Ref:
		if e, body := r.plainDefinition(x); body != nil {
			return r.in(Scope{m: r.m, unit: &unit{owner: e}, symbolic: true}).read(body)
		}
	}
	return r.ofNode(c.asNode(r.Scope)(r.free))
}

func (r exactReader) ofNode(n graph.Node) *formula.Expr {
	return fromGraph(r.b, r.free.Graph, n, r.free.variableName)
}

func (r exactReader) iterated(x *ast.Iterated) *formula.Expr {
	loop, inner := r.Loop(x.Over)
	var parts []*formula.Expr
	for range loop.Kept {
		if parts = append(parts, r.in(inner).read(x.Body)); len(parts) > formula.Largest {
			break
		}
	}
	if len(parts) > formula.Largest {
		formula.Abandon()
	} else if x.Operator == ast.Times {
		return r.b.Mul(parts...)
	}
	return r.b.Add(parts...)
}

func (r exactReader) derivative(call *ast.Call) *formula.Expr {
	of, inner := r.differentiated(call)
	f := r.in(inner).read(of)
	if call.Name == "directional" {
		direction, rates := r.direction(call)(r.free), map[*formula.Expr]*formula.Expr{}
		for _, j := range slices.Sorted(maps.Keys(direction)) {
			rates[r.b.Variable(r.free.variableName(j))] = r.ofNode(direction[j])
		}
		return r.b.Simplify(r.b.Directional(f, rates))
	}
	for _, variable := range call.Args[1:] {
		f = r.b.Simplify(r.b.Derivative(f, r.read(variable)))
	}
	return f
}

// plainDefinition returns the body of an objective or a defined variable without subscripts, if that says it all.
func (r exactReader) plainDefinition(x *ast.Ref) (*Entity, ast.Expr) {
	e := r.m.Lookup(x.Name)
	if e == nil || r.bound(x.Name) != nil || e.Decl.Declared().Over != nil || e.Random() || r.m.columnwise ||
		x.Suffix != "" && (x.Suffix != "val" || !r.following) {
		return nil, nil
	}
	switch d := e.Decl.(type) {
	case *ast.VarDecl:
		return e, d.Value
	case *ast.ObjectiveDecl:
		return e, d.Body
	}
	return nil, nil
}
