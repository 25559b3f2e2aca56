package formula

// This file differentiates formulas.

import (
	"maps"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/diff"
	"github.com/nadir-opt/nadir/stdlib"
)

// Derivative returns the derivative of e by a symbol, with the choices of package [diff] at a kink.
func (b *Builder) Derivative(e, by *Expr) *Expr {
	return motion{b, map[*Expr]*Expr{by: b.one}, false}.rate(e)
}

// Directional returns the one-sided derivative of e when some symbols move at the given rates.
func (b *Builder) Directional(e *Expr, rates map[*Expr]*Expr) *Expr {
	return motion{b, maps.Clone(rates), true}.rate(e)
}

type motion struct {
	*Builder
	rates    map[*Expr]*Expr
	oneSided bool
}

func (m motion) rate(e *Expr) *Expr {
	if m.rates[e] == nil {
		m.rates[e] = m.chain(e, mapped(e.args, m.rate))
	}
	return m.rates[e]
}

func (m motion) chain(e *Expr, rates []*Expr) *Expr {
	switch {
	case e.kind == choice && m.oneSided:
		return m.choose(m.ahead(e.args[0]), rates[1], rates[2])
	case e.kind == choice:
		return m.choose(e.args[0], rates[1], rates[2])
	case e.kind == relation || e.isCall("sign") || !slices.ContainsFunc(rates, func(r *Expr) bool { return r != m.zero }):
		return m.zero
	case e.kind == sum:
		return m.Add(rates...)
	case e.isCall("abs") && m.oneSided && rates[0].kind == number: // whose sign says to which side 0 belongs
		falls := map[bool]ast.Operator{true: ast.LessEqual, false: ast.Less}[rates[0].value.Sign() < 0]
		return m.choose(m.relate(falls, e.args[0], m.zero), m.negated(rates[0]), rates[0])
	case e.isCall("abs") && m.oneSided:
		return m.choose(m.relate(ast.Equal, e.args[0], m.zero), m.call("abs", rates[0]), m.Mul(m.sign(e.args[0]), rates[0]))
	case e.isCall("min") || e.isCall("max"):
		return m.extreme(e, rates)
	}
	var terms []*Expr
	for k, rate := range rates {
		if rate != m.zero {
			terms = append(terms, m.Mul(m.partial(e, k), rate))
		}
	}
	return m.Add(terms...)
}

// extreme sets the first operand of a minimum or maximum against the rest.
func (m motion) extreme(e *Expr, rates []*Expr) *Expr {
	first, rest := e.args[0], m.call(e.name, e.args[1:]...)
	own, others := rates[0], m.rate(rest)
	if first.kind == number { // which the graph puts last, and that decides a tie
		first, rest, own, others = rest, first, others, own
	}
	low, high := first, rest // if the first wins
	if e.name == "max" {
		low, high = rest, first
	}
	switch {
	case m.oneSided:
		tie := m.call(e.name, own, others)
		if tie == own || tie == others && own != others {
			return m.choose(m.relate(map[bool]ast.Operator{true: ast.LessEqual, false: ast.Less}[tie == own], low, high), own, others)
		}
		return m.choose(m.relate(ast.Less, low, high), own, m.choose(m.relate(ast.Less, high, low), others, tie))
	case e.name == "min" && rest.kind == number:
		return m.choose(m.relate(ast.Less, low, high), own, others)
	}
	return m.choose(m.relate(ast.LessEqual, low, high), own, others)
}

// ahead returns whether a condition holds a short step along the direction.
func (m motion) ahead(condition *Expr) *Expr {
	switch args := condition.args; condition.operator {
	case ast.Less, ast.LessEqual, ast.Equal:
		return m.choose(m.relate(ast.Equal, args...), m.relate(condition.operator, mapped(args, m.rate)...), condition)
	case ast.And, ast.Or, ast.Not:
		return m.rebuild(condition, m.ahead)
	}
	if condition.kind == choice {
		return m.choose(m.ahead(condition.args[0]), m.ahead(condition.args[1]), m.ahead(condition.args[2]))
	}
	return m.relate(ast.Or, condition, m.rate(condition))
}

// partial returns the derivative of a product, a power or a call by its operand k.
func (b *Builder) partial(e *Expr, k int) *Expr {
	u := e.args[0]
	switch {
	case e.kind == product:
		return b.Mul(slices.Delete(slices.Clone(e.args), k, k+1)...)
	case e.kind == power && k == 0:
		return b.Mul(e.args[1], b.Pow(u, b.Sub(e.args[1], b.one)))
	case e.kind == power && u == b.zero:
		return b.zero
	case e.kind == power:
		return b.Mul(e, b.call("log", u))
	}
	switch e.name { // these have a rule that suits evaluation better than reading
	case "tan", "tanh":
		return b.Pow(b.call("cos"+e.name[3:], u), b.Int(-2))
	case "erf":
		return b.Mul(b.Int(2), b.Pow(b.pi, b.halves(-1)), b.call("exp", b.negated(b.Mul(u, u))))
	case "log1pexp":
		return b.div(b.call("exp", u), b.Add(b.one, b.call("exp", u)))
	case "logsumexp":
		return b.div(b.call("exp", e.args[k]), b.Add(mapped(e.args, func(a *Expr) *Expr { return b.call("exp", a) })...))
	}
	return b.fromTable(e, k)
}

// fromTable takes a function's own rule, by way of a graph whose variables are the arguments.
func (b *Builder) fromTable(e *Expr, k int) *Expr {
	g := graph.New()
	holes := make([]graph.Node, len(e.args))
	for j, a := range e.args {
		if holes[j] = g.Variable(j); a.kind == number {
			value, _ := a.value.Float64()
			holes[j] = g.Constant(value)
		}
	}
	var whole graph.Node
	if f, known := e.callee.(*stdlib.Function); known {
		whole = f.Call(g, holes...)
	} else {
		whole = g.Call(e.callee, holes...)
	}
	return b.FromGraph(g, diff.Derivative(g, whole, k), func(j int) *Expr { return e.args[j] })
}
