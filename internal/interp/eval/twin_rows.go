package eval

// This file gives a twin its rows, bounds and piecewise-linear terms, in which the original needs plain numbers.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/sensitivity"
)

func (t *Twin) boundNode(b bound) graph.Node {
	if b.node != nil {
		return b.node(t.Expansion)
	}
	return t.Graph.Constant(b.value())
}

// Limit works out a constraint, or the body of an objective.
func (t *Twin) Limit(e *Entity, at state.Place) (l sensitivity.Limit) {
	r := e.compiled().row
	stream := e.enter(at, forRow) // one stream of random numbers, in the order of the original
	l.Lower, l.Upper = t.boundNode(r.lower), t.boundNode(r.upper)
	if r.equality {
		l.Upper = l.Lower
	}
	t.row = element{e, at.Position}
	l.Body = t.sumNode(t.sumOf(func(x *Expansion, scale float64) {
		if r.body(x, scale); !e.code.takesColumns {
			x.addColumns(scale)
		}
	}, 1))
	e.leave(stream)
	return l
}

// movableInterval returns a variable's set if that only gives it two bounds.
func movableInterval(d *ast.VarDecl) (*ast.Interval, bool) {
	ends, ok := d.In.(*ast.Interval)
	// An open end of an integer is rounded inwards.
	rounded := ok && (ends.OpenFrom || ends.OpenTo) && (ends.Integer || d.Integer || d.Binary)
	return ends, ok && !rounded
}

// Bounds works out those of a variable that has a value. Of a set with gaps, they are those of the span that it is in.
func (t *Twin) Bounds(e *Entity, at state.Place, value float64) sensitivity.Limit {
	g, v, d := t.Graph, e.compiled().variable, e.Decl.(*ast.VarDecl)
	stream := e.enter(at, forBounds)
	l := sensitivity.Limit{Body: t.variable(e, at.Position), Lower: t.boundNode(v.lower), Upper: t.boundNode(v.upper)}
	if given := e.bound("lb", at, math.NaN()); !math.IsNaN(given) {
		l.Lower = g.Constant(given)
	}
	if given := e.bound("ub", at, math.NaN()); !math.IsNaN(given) {
		l.Upper = g.Constant(given)
	}
	within := func(s Span) { l.Lower, l.Upper = g.Max(l.Lower, g.Constant(s.Low)), g.Min(l.Upper, g.Constant(s.High)) }
	if v.ends != nil {
		l.Lower, l.Upper = g.Max(l.Lower, t.boundNode(v.ends[0])), g.Min(l.Upper, t.boundNode(v.ends[1]))
	} else if v.in != nil {
		spans, _ := v.in.describe(t.m, d.Integer || d.Binary, d.In.Position())
		distance := func(s Span) float64 { return max(s.Low-value, value-s.High) }
		nearest := spans[0]
		for _, s := range spans {
			if distance(s) < distance(nearest) {
				nearest = s
			}
		}
		within(nearest)
	}
	if e.leave(stream); d.Binary {
		within(Span{High: 1})
	}
	return l
}

// ReadsValues returns a declaration that has read a variable's value as a number, or nil.
func (t *Twin) ReadsValues() *Entity {
	all := t.m.Entities()
	if k := slices.IndexFunc(all, func(e *Entity) bool { return e.code != nil && e.code.readsVariables }); k >= 0 {
		return all[k]
	}
	return nil
}

// piecewise compiles a term whose breakpoints or slopes move. The original has checked their number and order.
func (t *Twin) piecewise(s Scope, p *ast.Piecewise) (_ code, moves bool) {
	compile := func(s Scope, x ast.Expr) nodeFunc {
		c := s.compile(x)
		moves = moves || c.ofData
		return c.asNode(s)
	}
	breakpoints, slopes := Spread(s, p.Breakpoints, compile), Spread(s, p.Slopes, compile)
	argument, zero := compile(s, p.X), compile(s, either(p.Zero, &ast.Number{Pos: p.Pos}))
	return code{node: func(x *Expansion) graph.Node {
		g := x.Graph
		var at, by []graph.Node
		for node := range breakpoints {
			at = append(at, node(x))
		}
		for node := range slopes {
			by = append(by, node(x))
		}
		u, origin := argument(x), zero(x)
		terms := []graph.Term{{Weight: 1, Node: g.Mul(by[0], g.Sub(u, origin))}}
		for k, b := range at {
			if !g.IsConstant(b) || !math.IsInf(g.Value(b), 1) {
				terms = append(terms, graph.Term{Weight: 1, Node: g.Mul(g.Sub(by[k+1], by[k]), g.Sub(g.Max(u, b), g.Max(origin, b)))})
			}
		}
		return g.Sum(0, terms...)
	}}, moves
}
