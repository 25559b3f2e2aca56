package natural

// This file carries sizes up through the graph, and wishes down.

import (
	"math"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
)

// quantityOf gives a variable with an origin the fixed size of that origin, which only a sum can cancel.
func (a *analysis) quantityOf(n graph.Node) *quantity {
	if a.Graph.Op(n) == graph.OpVariable && a.origin[a.Graph.Index(n)] == 0 {
		return &a.variables[a.Graph.Index(n)]
	}
	return &a.nodes[n]
}

// eachCurvedTerm visits the terms of a formula's nonlinear part.
func (a *analysis) eachCurvedTerm(f Formula, visit func(n graph.Node, factor float32)) {
	switch {
	case f.Nonlinear == graph.Zero || f.Weight == 0:
	case a.Graph.Op(f.Nonlinear) == graph.OpSum:
		weights := a.Graph.Weights(f.Nonlinear)
		for k, n := range a.Graph.Operands(f.Nonlinear) {
			visit(n, bits(f.Weight*weights[k]))
		}
	default:
		visit(f.Nonlinear, bits(f.Weight))
	}
}

// degree returns p for a node that grows as the power p of its first operand.
func (a *analysis) degree(n graph.Node) (p float32, found bool) {
	g := a.Graph
	switch g.Op(n) {
	case graph.OpAbs:
		return 1, true
	case graph.OpPower:
		exponent := g.Operands(n)[1]
		return float32(g.Value(exponent)), g.IsConstant(exponent) && math.Abs(g.Value(exponent)) < farthest
	case graph.OpCall:
		switch g.Callee(n).Name() {
		case "sqrt":
			return 0.5, true
		case "floor", "ceil", "round", "trunc", "precision", "log1pexp":
			return 1, true
		}
	}
	return 0, false
}

// alike returns the operands that must have the same units, and the constant among them.
// They are valid until the next call.
func (a *analysis) alike(n graph.Node) (terms []term, constant float64) {
	g, operands := a.Graph, a.Graph.Operands(n)
	a.terms = a.terms[:0]
	switch g.Op(n) {
	case graph.OpSum:
		var atOrigin float.Sum
		atOrigin.Add(g.Value(n))
		for k, weight := range g.Weights(n) {
			q := &a.nodes[operands[k]]
			if g.Op(operands[k]) == graph.OpVariable {
				j := g.Index(operands[k])
				if q = &a.variables[j]; a.shifted {
					atOrigin.AddProduct(weight, a.origin[j])
				}
			}
			a.terms = append(a.terms, term{q, bits(weight)})
		}
		return a.terms, beyondRounding(atOrigin)
	case graph.OpIf:
		operands = operands[1:]
	}
	for _, operand := range operands {
		if g.IsConstant(operand) {
			constant = smallest(constant, g.Value(operand))
		} else {
			a.terms = append(a.terms, term{a.quantityOf(operand), 0})
		}
	}
	return a.terms, constant
}

func (a *analysis) measureNodes() {
	for _, n := range a.order {
		if a.stops() {
			return
		}
		a.nodes[n].size, a.nodes[n].fixed = a.measure(n)
	}
}

func (a *analysis) measure(n graph.Node) (size float32, fixed bool) {
	g, operands := a.Graph, a.Graph.Operands(n)
	switch op := g.Op(n); op {
	case graph.OpVariable:
		return bits(a.origin[g.Index(n)]), true
	case graph.OpConstant:
		return bits(g.Value(n)), true
	case graph.OpProduct, graph.OpQuotient:
		left, right := a.quantityOf(operands[0]), a.quantityOf(operands[1])
		if op == graph.OpQuotient {
			return left.size - right.size, left.fixed && right.fixed
		}
		return left.size + right.size, left.fixed && right.fixed
	case graph.OpSum, graph.OpMin, graph.OpMax, graph.OpIf:
		terms, constant := a.alike(n)
		size, fixed = -2*farthest, true
		for _, t := range terms {
			size, fixed = max(size, t.total()), fixed && t.fixed
		}
		switch {
		case constant != 0 && fixed:
			return max(size, bits(constant)), true
		case constant != 0 && !a.isDust(constant, terms): // which holds its size, whatever the sums around it wish
			return bits(constant), true
		case len(terms) == 0:
			return 0, true
		}
		return size, fixed
	}
	if p, found := a.degree(n); found {
		base := a.quantityOf(operands[0])
		return min(max(p*base.size, -2*farthest), 2*farthest), base.fixed
	}
	return 0, true
}

// passDown hands what was wished of a node, and what the node itself wishes, to its operands.
func (a *analysis) passDown(n graph.Node) {
	g, operands := a.Graph, a.Graph.Operands(n)
	if len(operands) == 0 {
		return
	}
	change, weight := a.nodes[n].granted()
	switch op := g.Op(n); op {
	case graph.OpProduct, graph.OpQuotient:
		left, right := a.quantityOf(operands[0]), a.quantityOf(operands[1])
		if !left.fixed && !right.fixed {
			change /= 2
		}
		if left.wish(change, weight); op == graph.OpQuotient {
			change = -change
		}
		right.wish(change, weight)
	case graph.OpSum, graph.OpMin, graph.OpMax, graph.OpIf, graph.OpLess, graph.OpLessEqual, graph.OpEqual:
		terms, constant := a.alike(n)
		a.balance(terms, constant, change, weight, 1)
	case graph.OpPower, graph.OpCall, graph.OpAbs:
		if p, found := a.degree(n); found {
			// A low power would magnify a wish beyond what it is worth.
			a.quantityOf(operands[0]).wish(change*p/max(p*p, 0.25), weight*min(1, 4*p*p))
		} else if op == graph.OpPower || takesPureNumber(g.Callee(n).Name()) {
			argument := a.quantityOf(operands[len(operands)-1])
			argument.wish(-argument.size, 1)
		}
	}
}

func takesPureNumber(function string) bool {
	switch function {
	case "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "asinh", "acosh", "atanh", "erf":
		return true
	}
	return false
}
