package eval

// This file compiles operators. Each works on numbers where it can, and builds
// rows or graph nodes where an operand holds variables.

import (
	"math"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/stdlib"
)

func (s Scope) compile(x ast.Expr) code {
	s.height++
	s.unit.height = max(s.unit.height, int(s.height))
	if s.height > tallest/10 {
		txn.Fail(x.Position(), "this expression is nested more than %d deep", tallest/10)
	}
	c := s.dispatch(x)
	if c.pos = x.Position(); s.m.twin != nil {
		return s.m.twin.ofData(s, x, c)
	}
	return c
}

func (s Scope) dispatch(x ast.Expr) code {
	switch x := x.(type) {
	case *ast.Number:
		return literal(set.Number(x.Value))
	case *ast.String:
		return literal(s.m.Strings().Intern(x.Value))
	case *ast.Ref:
		return s.reference(x)
	case *ast.EnvRef:
		return s.option(x)
	case *ast.Call:
		return s.call(x)
	case *ast.Unary:
		if x.Operator == ast.Not {
			return s.not(s.compile(x.X))
		}
		return s.times(literal(set.Number(-1)), s.compile(x.X))
	case *ast.Sum:
		return s.sum(x)
	case *ast.Binary:
		return s.binary(x)
	case *ast.Conditional:
		return s.conditional(x)
	case *ast.Implication:
		return s.implication(x)
	case *ast.Counting:
		return s.counting(x)
	case *ast.Iterated:
		return s.hoisted(func() code { return s.iterated(x) })
	case *ast.Range:
		return s.hoisted(func() code { c, _ := s.levelSet(x); return c })
	case *ast.Interval:
		return s.interval(x)
	case *ast.Indexing:
		return s.hoisted(func() code { return s.braces(x) })
	case *ast.Piecewise:
		return s.piecewise(x)
	case *ast.Tuple:
		txn.Fail(x.Pos, "expected one value, not a tuple")
	}
	txn.Fail(x.Position(), "expected one value, not one for each member of a set")
	return code{}
}

func (s Scope) binary(x *ast.Binary) code {
	switch x.Operator {
	case ast.In, ast.NotIn:
		return s.in(x)
	case ast.Within, ast.NotWithin:
		return s.within(x)
	case ast.Union, ast.Inter, ast.Difference, ast.SymDiff, ast.Cross:
		return s.hoisted(func() code { return s.setOperation(x) })
	case ast.Concat:
		a, b, m := s.Text(x.X), s.Text(x.Y), s.m
		return code{value: func() set.Value { return m.intern(a()+b(), x.Pos) }}
	}
	a, b := s.compile(x.X), s.compile(x.Y)
	switch x.Operator {
	case ast.Times:
		return s.times(a, b)
	case ast.Divide:
		return s.divide(a, b, x.Pos)
	case ast.Power:
		return s.power(a, b, x.Pos)
	case ast.Quotient, ast.Remainder, ast.Excess:
		return s.apply(stdlib.Lookup(x.Operator.String()), x.Pos, a, b)
	case ast.And, ast.Or:
		return s.connective(x.Operator, a, b)
	case ast.ImpliedBy:
		return s.connective(ast.Or, s.not(b), a)
	case ast.Iff:
		return s.equivalence(a, b)
	}
	return s.compare(x.Operator, x.Pos, a, b)
}

func (s Scope) times(a, b code) code {
	if a.varies() && b.varies() {
		left, right := a.asNode(s), b.asNode(s)
		return code{node: func(x *Expansion) graph.Node { return x.square(x.Graph.Mul(left(x), right(x))) }}
	}
	if _, ok := b.literalNumber(); ok || a.varies() {
		a, b = b, a
	}
	k, known := a.literalNumber()
	if !b.varies() {
		if other, ok := b.literalNumber(); ok && known {
			return literal(set.Number(k * other))
		}
		left, right := a.asNumber(s).number, b.asNumber(s).number
		return code{number: func() float64 { return left() * right() }}
	}
	if node := b.node; known && k != 0 && b.add == nil {
		return code{add: func(x *Expansion, scale float64) { x.addNode(scale*k, node(x)) }}
	}
	add := b.asAdd(s)
	if known && k != 0 {
		return code{add: func(x *Expansion, scale float64) { add(x, scale*k) }}
	}
	factor := a.asNumber(s).number
	return code{add: func(x *Expansion, scale float64) {
		if k := factor(); k != 0 {
			add(x, scale*k)
		}
	}}
}

func (s Scope) onGraph(build func(*graph.Graph, graph.Node, graph.Node) graph.Node, a, b code) code {
	left, right := a.asNode(s), b.asNode(s)
	return code{node: func(x *Expansion) graph.Node { return build(x.Graph, left(x), right(x)) }}
}

// undefined fails for arithmetic on data that has no result. The values of
// variables may lie anywhere, so with them the result stands.
func (u *unit) undefined(at ast.Pos, what string) {
	if !u.readsVariables {
		txn.Fail(at, "cannot compute %s", what)
	}
}

func (s Scope) divide(a, b code, at ast.Pos) code {
	if b.varies() {
		return s.onGraph((*graph.Graph).Div, a, b)
	}
	divisor, u := b.asNumber(s).number, s.unit
	if a.varies() {
		add := a.asAdd(s)
		return code{add: func(x *Expansion, scale float64) {
			d := divisor()
			if d == 0 {
				txn.Fail(at, "division by zero")
			}
			add(x, scale/d)
		}}
	}
	dividend := a.asNumber(s).number
	return code{number: func() float64 {
		n, d := dividend(), divisor()
		if d == 0 {
			u.undefined(at, format(n)+" / 0")
		}
		return n / d
	}}
}

func (s Scope) power(a, b code, at ast.Pos) code {
	if k, known := b.literalNumber(); known && a.varies() {
		base := a.asNode(s)
		if k > 0 && math.Mod(k, 2) == 0 {
			return code{node: func(x *Expansion) graph.Node { return x.square(x.Graph.Pow(base(x), x.Graph.Constant(k))) }}
		}
		return code{node: func(x *Expansion) graph.Node { return x.Graph.Pow(base(x), x.Graph.Constant(k)) }}
	}
	if a.varies() || b.varies() {
		return s.onGraph((*graph.Graph).Pow, a, b)
	}
	base, u := a.asNumber(s).number, s.unit
	if k, _ := b.literalNumber(); k == 2 {
		return code{number: func() float64 { x := base(); return x * x }}
	}
	exponent := b.asNumber(s).number
	return code{number: func() float64 {
		x, y := base(), exponent()
		z := math.Pow(x, y)
		if math.IsNaN(z) || x == 0 && y < 0 {
			u.undefined(at, "("+format(x)+")^"+format(y))
		}
		return z
	}}
}

func (s Scope) compare(operator ast.Operator, at ast.Pos, a, b code) code {
	m := s.m
	if a.set != nil && (operator == ast.Equal || operator == ast.NotEqual) {
		dim := max(agree(at, a.dim, b.asSet().dim), 1)
		left, right := a.asSetOf(dim), b.asSetOf(dim)
		return code{truth: func() bool { return m.sameMembers(left(), right(), at) == (operator == ast.Equal) }}
	}
	if a.varies() || b.varies() {
		return s.compareOnGraph(operator, a, b)
	}
	left, right, holds := a.asValue(s).value, b.asValue(s).value, m.comparison(operator)
	return code{truth: func() bool { return holds(left(), right()) }}
}

// comparison returns a relation on values, in which numbers come before strings.
func (m *Model) comparison(operator ast.Operator) func(a, b set.Value) bool {
	texts := m.Strings()
	less := func(a, b set.Value) bool { // a string is NaN as a number
		return a.Float() < b.Float() || max(a, b).IsString() && texts.Compare(a, b) < 0
	}
	switch operator {
	case ast.Less:
		return less
	case ast.LessEqual:
		return func(a, b set.Value) bool { return a == b || less(a, b) }
	case ast.Greater:
		return func(a, b set.Value) bool { return less(b, a) }
	case ast.GreaterEqual:
		return func(a, b set.Value) bool { return a == b || less(b, a) }
	case ast.Equal:
		return func(a, b set.Value) bool { return a == b }
	}
	return func(a, b set.Value) bool { return a != b }
}

func (s Scope) conditional(x *ast.Conditional) code {
	cond, a, b := s.compile(x.Cond), s.compile(x.Then), literal(0)
	if x.Else != nil {
		b = s.compile(x.Else)
	} else if a.set != nil {
		b = code{set: a.set}
	}
	if cond.holdsVariables() && a.set == nil {
		return branchOnGraph(cond.asNode(s), a.asNode(s), b.asNode(s))
	}
	holds := cond.asTruth(s)
	switch {
	case a.set != nil:
		dim := agree(x.Pos, a.dim, b.asSet().dim)
		return code{dim: dim, set: choose(holds, a.asSetOf(max(dim, 1)), b.asSetOf(max(dim, 1)))}
	case a.varies() || b.varies():
		then, otherwise := a.asAdd(s), b.asAdd(s)
		return code{add: func(x *Expansion, scale float64) {
			if holds() {
				then(x, scale)
			} else {
				otherwise(x, scale)
			}
		}}
	case a.isNumeric() && b.isNumeric():
		return code{number: choose(holds, a.asNumber(s).number, b.asNumber(s).number)}
	}
	return code{value: choose(holds, a.asValue(s).value, b.asValue(s).value)}
}

func choose[T any](holds func() bool, then, otherwise func() T) func() T {
	return func() T {
		if holds() {
			return then()
		}
		return otherwise()
	}
}

// branchOnGraph builds only the branch that is taken, where that is known.
func branchOnGraph(cond, then, otherwise nodeFunc) code {
	return code{node: func(x *Expansion) graph.Node {
		c := cond(x)
		switch {
		case c == graph.Zero:
			return otherwise(x)
		case x.Graph.IsConstant(c):
			return then(x)
		}
		return x.Graph.If(c, then(x), otherwise(x))
	}}
}
