package solve

// This file evaluates a problem at a point, and measures the first-order conditions there.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/natural"
	"github.com/nadir-opt/nadir/solve/internal/evidence/newton"
)

// A point is a standard problem with its values, and some duals, at x.
type point struct {
	*Problem
	x, rows   []float64
	objective float64

	jacobian []float64
	// rowTerms is Σ|∂c/∂x·x| for each row, on which its rounding depends, and rowPlay the sum of each [point.play].
	rowTerms, rowPlay []float64

	gradient []float64
	// A dual whose row has no limit on that side is no evidence, and is zero here.
	duals []float64
	// reduced is ∇f − Jᵀ·duals, and terms the size of what cancels in it.
	reduced, terms []float64

	hessian *newton.Matrix // of the Lagrangian
}

func (p *Problem) evaluate(x []float64) *point {
	at := &point{Problem: p, x: x, rows: make([]float64, p.rows()), objective: p.Objective(x)}
	p.Constraints(x, at.rows)
	return at
}

// examine differentiates too. The duals may be nil.
func (p *Problem) examine(x, duals []float64) *point { return p.evaluate(x).withDuals(duals) }

func (at *point) differentiateRows() {
	if at.rowTerms != nil {
		return
	}
	pattern := at.JacobianPattern
	at.jacobian, at.rowTerms = make([]float64, len(pattern.Column)), make([]float64, len(at.rows))
	at.rowPlay = make([]float64, len(at.rows))
	at.Jacobian(at.x, at.jacobian)
	for i := range at.rows {
		// A curve may take its limit where its variables are 0, as exp(x) does 1.
		curved := at.RowLower[i] != 0 && at.RowUpper[i] != 0 && !at.Has(i, Linear)
		for k := pattern.Start[i]; k < pattern.Start[i+1]; k++ {
			j, least := int(pattern.Column[k]), 0.0
			if curved {
				least = at.yardstick.sizes().Variable[j]
			}
			at.rowTerms[i] += at.contribution(at.jacobian[k], j)
			at.rowPlay[i] += at.play(at.jacobian[k], j, least)
		}
	}
}

// contribution is |slope·x[j]|, and 0 for a slope that is not finite.
func (at *point) contribution(slope float64, j int) float64 {
	if term := math.Abs(slope) * at.yardstick.magnitude(j, at.x[j]); float.Finite(term) {
		return term
	}
	return 0
}

// play is the part of a contribution that a method has to find, and may miss by a
// share: none of an integer's, such as a big M, and no more than the bounds leave open.
// The variable counts as no smaller than least.
func (at *point) play(slope float64, j int, least float64) float64 {
	if at.Integer[j] || !float.Finite(slope) {
		return 0
	}
	return math.Abs(slope) * min(max(at.yardstick.magnitude(j, at.x[j]), least), at.Upper[j]-at.Lower[j])
}

func (at *point) withDuals(duals []float64) *point {
	at.differentiateRows()
	if at.gradient == nil {
		at.gradient = make([]float64, len(at.x))
		at.Gradient(at.x, at.gradient)
	}
	next := *at
	next.duals, next.hessian = make([]float64, len(at.rows)), nil
	for i, y := range duals {
		if !math.IsInf(roomToLimit(y, at.rows[i], at.RowLower[i], at.RowUpper[i]), 1) {
			next.duals[i] = y
		}
	}
	next.reduced, next.terms = slices.Clone(at.gradient), make([]float64, len(at.x))
	for j, g := range at.gradient {
		next.terms[j] = math.Abs(g)
	}
	at.JacobianPattern.weighRows(at.jacobian, next.duals, func(j int32, term float64) {
		next.reduced[j] -= term
		next.terms[j] += math.Abs(term)
	})
	return &next
}

// curvature returns the Hessian of the Lagrangian.
func (at *point) curvature() *newton.Matrix {
	if at.hessian != nil {
		return at.hessian
	}
	at.hessian = &newton.Matrix{}
	if _, curved := at.Nonlinear(); curved && at.yardstick.differenced && len(at.x) > mostDifferenced {
		at.hessian = at.secantCurvature()
	} else if curved {
		pattern, hessian := at.Hessian()
		weights := slices.Clone(at.duals)
		negateAll(weights)
		*at.hessian = newton.Matrix{Start: pattern.Start, Column: pattern.Column, Value: make([]float64, len(pattern.Column))}
		hessian(at.x, 1, weights, at.hessian.Value)
	}
	return at.hessian
}

// roomToLimit is the distance from v to the limit on which a multiplier of this sign presses.
func roomToLimit(multiplier, v, lower, upper float64) float64 {
	switch {
	case multiplier == 0 || lower == upper:
		return 0
	case multiplier > 0:
		return max(0, v-lower)
	}
	return max(0, upper-v)
}

// OptimalityError returns how far x and the duals are from the first-order
// conditions; they hold where it is at most [Tolerance]. That is cheap to
// measure, but not enough for [Problem.Check], which also asks for a bound.
//
// Each reduced cost must vanish, relative to the terms that cancel in it or to
// the objective's size over the variable's, or else press on a bound. What could
// still be gained by moving to the limits pressed on is summed, relative to the objective's size.
func (p *Problem) OptimalityError(x, duals []float64) float64 {
	p, err := p.standard()
	if err != nil || len(x) != len(p.Start) || duals != nil && len(duals) != p.rows() {
		return math.NaN()
	}
	return p.examine(x, duals).optimalityError()
}

func (at *point) optimalityError() float64 {
	residual := at.firstOrderError(make([]float64, len(at.x)))
	if residual > Tolerance {
		return min(residual, at.firstOrderError(at.gradientNoise(at.slopeRounding())))
	}
	return residual
}

func (at *point) firstOrderError(noise []float64) float64 {
	size, worst, total := at.objectiveSize(), 0.0, 0.0
	for i, y := range at.duals {
		total += math.Abs(y) * roomToLimit(y, at.rows[i], at.RowLower[i], at.RowUpper[i]) / size
	}
	for j, z := range at.reduced {
		room := roomToLimit(z, at.x[j], at.Lower[j], at.Upper[j])
		if at.Lower[j] == at.Upper[j] || at.Integer[j] || room == 0 && !math.IsNaN(z) {
			continue
		}
		excess := max(0, math.Abs(z)-noise[j])
		if residual, forgone := excess/max(at.terms[j], size/at.variableSize(j)), excess*room/size; forgone < residual {
			total += forgone
		} else {
			worst = max(worst, residual)
		}
	}
	return max(worst, total)
}

// objectiveSize is how large the objective is without its constant, or is meant to be.
func (at *point) objectiveSize() float64 {
	// The natural size is an estimate, and only so far is it believed to be large.
	return max(math.Abs(at.objective-at.yardstick.sizes().Constant), min(at.typicalTerm(), at.yardstick.oneOfObjective()/Tolerance))
}

// typicalTerm is the natural size of the objective's terms. Steep ones have none but that which they have here.
func (at *point) typicalTerm() float64 {
	const least = 1e-250 // leaves room to divide by it
	s := at.yardstick.sizes()
	if s.Steepness != natural.Tame {
		return max(math.Abs(at.objective-s.Constant), ulps*math.Abs(s.Constant), least*min(1, s.Objective))
	}
	return s.Objective
}

func (at *point) variableSize(j int) float64 {
	s := at.yardstick.sizes()
	return max(math.Abs(at.x[j]-s.Origin[j]), s.Variable[j])
}

// gradientNoise is how much each reduced cost changes when x moves by a share of
// itself. Under steep curvature no point within rounding does better.
func (at *point) gradientNoise(share float64) []float64 {
	h, noise := at.curvature(), make([]float64, len(at.x))
	for i := range len(h.Start) - 1 {
		for k := h.Start[i]; k < h.Start[i+1]; k++ {
			j := int(h.Column[k])
			if noise[i] += share * at.contribution(h.Value[k], j); i != j {
				noise[j] += share * at.contribution(h.Value[k], i)
			}
		}
	}
	return noise
}

// model returns the problem to second order, with the integer variables fixed.
func (at *point) model() *newton.Model {
	pattern, sizes := at.JacobianPattern, at.yardstick.sizes()
	m := &newton.Model{
		Variables: make([]newton.Place, len(at.x)), Rows: make([]newton.Place, len(at.rows)),
		Jacobian: newton.Matrix{Start: pattern.Start, Column: pattern.Column, Value: slices.Clone(at.jacobian)},
		Hessian:  *at.curvature(), Terms: slices.Clone(at.terms), Noise: at.slopeNoise(), Objective: at.objectiveSize(),
	}
	for j, v := range at.x {
		size := at.variableSize(j)
		m.Variables[j] = newton.Place{Below: v - at.Lower[j], Above: at.Upper[j] - v, Touch: rounding * size, Multiplier: at.reduced[j], Size: size}
		if at.Integer[j] || !float.Finite(at.reduced[j]) {
			m.Variables[j], m.Terms[j], m.Noise[j] = newton.Place{Size: size}, 0, 0
		}
	}
	for i, v := range at.rows {
		size, noise := max(at.rowTerms[i], sizes.Row[i]), ulps*max(at.rowTerms[i], math.Abs(v))
		beyondNoise := func(room float64) float64 { return room - min(max(room, -noise), noise) }
		m.Rows[i] = newton.Place{
			Below: beyondNoise(v - at.RowLower[i]), Above: beyondNoise(at.RowUpper[i] - v),
			Touch: rounding * size, Multiplier: at.duals[i], Size: size,
		}
	}
	return m
}
