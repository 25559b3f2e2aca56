package eval

// This file compiles sum, prod and their kin, and piecewise-linear terms.

import (
	"iter"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

func (s Scope) iterated(x *ast.Iterated) code {
	if x.Operator == ast.Union || x.Operator == ast.Inter || x.Operator == ast.SetOf {
		return s.iteratedSet(x)
	}
	loop, inner := s.Loop(x.Over)
	body := inner.compile(x.Body)
	if x.Operator == ast.Count {
		body = s.truthOf(body)
	}
	switch {
	case body.varies() && (x.Operator == ast.Plus || x.Operator == ast.Count):
		add, traced, u := body.asAdd(s), s.tracesSums(), s.unit
		return code{add: func(e *Expansion, scale float64) {
			if t := e.m.trace; t != nil && traced && t.summable(e, u) {
				t.addSum(e, scale, loop, add)
				return
			}
			for range loop.Bounded {
				add(e, scale)
				e.checkSize(x.Pos)
			}
		}}
	case body.varies():
		return foldOnGraph(x, loop, body.asNode(s))
	case x.Operator == ast.And || x.Operator == ast.Or:
		holds, decisive := body.asTruth(s), x.Operator == ast.Or
		return code{truth: func() bool {
			for range loop.All {
				if holds() == decisive {
					return decisive
				}
			}
			return !decisive
		}}
	}
	return fold(x.Operator, loop, body.asNumber(s).number)
}

func fold(operator ast.Operator, loop *Loop, number func() float64) code {
	neutral, combine := 0.0, func(a, b float64) float64 { return a + b }
	switch operator {
	case ast.Times:
		neutral, combine = 1, func(a, b float64) float64 { return a * b }
	case ast.Min:
		neutral, combine = infinity, math.Min
	case ast.Max:
		neutral, combine = -infinity, math.Max
	}
	return code{number: func() float64 {
		result := neutral
		for range loop.Bounded {
			result = combine(result, number())
		}
		return result
	}}
}

func foldOnGraph(it *ast.Iterated, loop *Loop, node nodeFunc) code {
	return code{node: func(x *Expansion) graph.Node {
		var nodes []graph.Node
		for range loop.Bounded {
			nodes = append(nodes, node(x))
			x.checkSize(it.Pos)
		}
		g := x.Graph
		switch it.Operator {
		case ast.Times:
			return g.Product(nodes...)
		case ast.Min:
			return g.Min(nodes...)
		case ast.Max:
			return g.Max(nodes...)
		case ast.And:
			return condition.All(g, nodes...)
		}
		return condition.Any(g, nodes...)
	}}
}

func (s Scope) piecewise(p *ast.Piecewise) code {
	if s.m.twin != nil {
		if c, moves := s.m.twin.piecewise(s, p); moves {
			return c
		}
	}
	breakpoints, slopes := Spread(s, p.Breakpoints, Scope.Number), Spread(s, p.Slopes, Scope.Number)
	argument := s.compile(p.X)
	node, zero := argument.asNode(s), func() float64 { return 0 }
	if p.Zero != nil {
		zero = s.Number(p.Zero)
	}
	c := code{node: func(x *Expansion) graph.Node {
		at, by := evaluateAll(breakpoints), evaluateAll(slopes)
		if len(by) != len(at)+1 {
			txn.Fail(p.Pos, "a piecewise-linear term with %s needs %s, not %d",
				plural(len(at), "breakpoint"), plural(len(at)+1, "slope"), len(by))
		}
		if !slices.IsSorted(at) {
			txn.Fail(p.Pos, "the breakpoints of a piecewise-linear term must not decrease")
		}
		g := x.Graph
		return g.Sub(g.Piecewise(node(x), at, by), g.Piecewise(g.Constant(zero()), at, by))
	}}
	if argument.varies() {
		return c
	}
	return s.atPoint(c)
}

func evaluateAll[T any](items iter.Seq[func() T]) []T {
	var values []T
	for item := range items {
		values = append(values, item())
	}
	return values
}
