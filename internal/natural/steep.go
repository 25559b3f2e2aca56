package natural

// This file finds the objectives, such as a likelihood, that take values of any size.

import (
	"math"

	"github.com/nadir-opt/nadir/ast/graph"
)

// Steepness says how fast a term changes its size.
type Steepness int

// The degrees of steepness.
const (
	Tame Steepness = iota
	HighPower
	Exponential
)

// highDegree is where halving a variable changes a term thirtyfold.
const highDegree = 5

func (a *analysis) steepness() Steepness {
	if len(a.Objective.Column) > 0 || a.Objective.Nonlinear == graph.Zero {
		return Tame
	}
	least, visits := math.Inf(1), 0
	a.eachCurvedTerm(a.Objective, func(n graph.Node, _ float32) {
		if least >= highDegree {
			visits = 0
			least = min(least, a.totalDegree(n, &visits))
		}
	})
	switch {
	case math.IsInf(least, 1):
		return Exponential
	case least >= highDegree:
		return HighPower
	}
	return Tame
}

// totalDegree counts the factors of a term, and an exponential as infinitely many.
func (a *analysis) totalDegree(n graph.Node, visits *int) float64 {
	const mostVisits = 10_000 // a term with so many factors is steep in any case
	g, operands := a.Graph, a.Graph.Operands(n)
	if *visits++; *visits > mostVisits {
		return highDegree
	}
	switch op := g.Op(n); {
	case op == graph.OpConstant:
		return 0
	case op == graph.OpProduct || op == graph.OpQuotient:
		return a.totalDegree(operands[0], visits) + a.totalDegree(operands[1], visits)
	case op == graph.OpPower && g.IsConstant(operands[1]):
		return math.Abs(g.Value(operands[1])) * a.totalDegree(operands[0], visits)
	case op == graph.OpPower, op == graph.OpCall && g.Callee(n).Name() == "exp":
		return math.Inf(1)
	}
	return 1
}
