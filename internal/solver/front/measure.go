package front

// This file says how finely each objective can be told apart, in its own units.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
)

const (
	// A resolution is ofSpan of the front's extent, but at least ofTerms of the objective's terms, ten times a row's allowance.
	ofSpan, ofTerms = 1e-6, 1e-8
	// finestGap is the least to which a search can be asked to close.
	finestGap = 1e-9
	// noisyGaps is the resolution of a curve in continuous variables, whose optimum is known only to its gap.
	noisyGaps = 8
	// ofResolution is how near two values are if they are the same.
	ofResolution = 0.25
)

// measure follows the solves for the two ends.
func (s *search) measure() {
	gap, curved := solve.Tolerance, false
	for k, o := range s.minimised {
		noise, low, high := 0.0, math.Inf(1), math.Inf(-1)
		for _, at := range s.sure {
			terms, linear := 0.0, 0.0
			for i, j := range o.Column {
				terms, linear = terms+math.Abs(o.Value[i]*at.x[j]), linear+o.Value[i]*at.x[j]
			}
			s.size[k] = max(s.size[k], terms+math.Abs(at.z[k]-linear))
			noise, low, high = max(noise, s.problems[k].AllowedGap(at.x, solve.Tolerance)), min(low, at.z[k]), max(high, at.z[k])
		}
		s.resolution[k] = max(ofSpan*(high-low), ofTerms*s.size[k])
		if _, bent := s.problems[k].In(s.ctx, solve.MixedInteger).Nonlinear(); bent && !s.isDiscrete(k) || s.resolution[k] == 0 {
			s.resolution[k], curved = max(s.resolution[k], noisyGaps*noise), curved || bent
		}
		if step := s.stepOf(k); step/2 >= finestGap*s.size[k] && step > 0 {
			s.resolution[k], s.stepped[k] = step/2, true
		}
		if s.size[k] > 0 {
			gap = min(gap, ofResolution*s.resolution[k]/s.size[k])
		}
	}
	if s.solver.Gap == 0 && !curved && gap < solve.Tolerance {
		s.solver.Gap = max(gap, finestGap)
		for k, end := range [...]spot{s.sure[0], s.sure[len(s.sure)-1]} {
			if q := (query{only(k), unlimited()}); s.floors[q] < end.z[k]-s.resolution[k] {
				delete(s.floors, q) // to be asked again, more finely
			}
		}
	}
	s.envelope = envelope{tie: pair{ofResolution * s.resolution[0], ofResolution * s.resolution[1]}}
	for _, at := range s.sure {
		s.envelope.add(piece{at, at})
	}
}

// isDiscrete reports whether only integer variables move an objective.
func (s *search) isDiscrete(k int) bool {
	o, g := s.minimised[k], s.in.Graph
	moves := func(j int) bool { return !s.in.Integer[j] && s.in.Lower[j] < s.in.Upper[j] }
	return !slices.ContainsFunc(o.Column, func(j int32) bool { return moves(int(j)) }) &&
		!slices.ContainsFunc(g.Below(o.Nonlinear), func(n graph.Node) bool { return g.Op(n) == graph.OpVariable && moves(g.Index(n)) })
}

// stepOf returns a number of which an objective is always a whole multiple, or NaN.
func (s *search) stepOf(k int) float64 {
	o, g, steps := s.minimised[k], s.in.Graph, map[graph.Node]float64{}
	ofVariable := func(j int) float64 {
		if s.in.Integer[j] {
			return 1
		}
		return math.NaN()
	}
	for _, n := range g.Below(o.Nonlinear) {
		if g.Op(n) == graph.OpVariable {
			steps[n] = ofVariable(g.Index(n))
		} else {
			steps[n] = stepOfNode(g, n, steps)
		}
	}
	parts := []float64{steps[o.Nonlinear]}
	for i, j := range o.Column {
		parts = append(parts, o.Value[i]*ofVariable(int(j)))
	}
	return commonStep(parts)
}

func stepOfNode(g *graph.Graph, n graph.Node, steps map[graph.Node]float64) float64 {
	var of []float64
	for _, operand := range g.Operands(n) {
		of = append(of, steps[operand])
	}
	switch op := g.Op(n); {
	case op == graph.OpConstant:
		return math.Abs(g.Value(n))
	case op.IsTruth():
		return 1
	case op == graph.OpSum:
		for i, weight := range g.Weights(n) {
			of[i] *= weight
		}
		return commonStep(append(of, g.Value(n)))
	case op == graph.OpProduct:
		return of[0] * of[1]
	case op == graph.OpPower:
		if exponent := g.Operands(n)[1]; g.IsConstant(exponent) && g.Value(exponent) == math.Abs(math.Round(g.Value(exponent))) {
			return math.Pow(of[0], g.Value(exponent))
		}
	case op == graph.OpIf:
		return commonStep(of[1:])
	case op == graph.OpAbs || op == graph.OpMin || op == graph.OpMax:
		return commonStep(of)
	}
	return math.NaN()
}

// commonStep is 0 for nothing but zeros, and NaN where there is none.
func commonStep(values []float64) float64 {
	if values = slices.DeleteFunc(values, func(v float64) bool { return v == 0 }); len(values) == 0 {
		return 0
	}
	if float.AllFinite(values...) {
		if step := float.CommonStep(values); step > 0 {
			return step
		}
	}
	return math.NaN()
}
