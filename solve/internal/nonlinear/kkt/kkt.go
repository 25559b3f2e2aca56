// Package kkt solves the linear systems of Newton's method under constraints,
//
//	[ H + D₁  Jᵀ ] [ dx ]
//	[ J       D₂ ] [ dy ] = right-hand side,
//
// where D₁ and D₂ are diagonal.
package kkt

import (
	"context"
	"math"

	"github.com/nadir-opt/nadir/internal/algebra/ldl"
	"github.com/nadir-opt/nadir/solve/internal/nonlinear/nlp"
)

const (
	// refined is the relative residual below which refinement would not change a Newton step.
	refined = 1e-10
	// unusable is the relative residual above which the matrix is singular in all but name.
	unusable = 1e-5
	// trustedGrowth caps how much a large solution may excuse a large residual.
	trustedGrowth  = 1e6
	maxRefinements = 8
)

// A System is the matrix for one model, with its factors.
type System struct {
	// Diagonal holds D₁ and then D₂. The caller fills all three before [System.Factor].
	Diagonal, Hessian, Jacobian []float64

	pattern                 ldl.Pattern
	factor                  *ldl.Factor
	values                  []float64
	weight, residual, trial []float64
}

// A Planner keeps its last system for other models with the same pattern, which
// may take turns with it. Its zero value is ready.
type Planner struct {
	analysis *ldl.Analysis
	system   *System
}

// Fork returns a planner for another goroutine, which shares only the elimination plan.
func (p *Planner) Fork() Planner { return Planner{analysis: p.analysis} }

// System returns a system for the model.
func (p *Planner) System(ctx context.Context, m *nlp.Model) (*System, error) {
	pattern := patternOf(m)
	if p.analysis == nil || !p.analysis.Fits(pattern) {
		analysis, err := ldl.Analyze(ctx, pattern)
		if err != nil {
			return nil, err
		}
		*p = Planner{analysis: analysis}
	}
	if p.system == nil {
		size, values := pattern.Size, make([]float64, len(pattern.Row))
		split := size + len(m.HessianRow)
		p.system = &System{
			Diagonal: values[:size], Hessian: values[size:split], Jacobian: values[split:],
			pattern: pattern, factor: ldl.NewFactor(p.analysis), values: values,
			weight: make([]float64, size), residual: make([]float64, size), trial: make([]float64, size),
		}
	}
	return p.system, nil
}

func patternOf(m *nlp.Model) ldl.Pattern {
	n := len(m.Lower)
	size := n + len(m.RowLower)
	entries := size + len(m.HessianRow) + len(m.Jacobian)
	p := ldl.Pattern{Size: size, Row: make([]int32, size, entries), Column: make([]int32, size, entries), Weak: make([]bool, size), Constraints: size - n}
	for i := range int32(size) {
		p.Row[i], p.Column[i] = i, i
	}
	p.Row = append(p.Row, m.HessianRow...)
	p.Column = append(append(p.Column, m.HessianColumn...), m.Pattern.Column...)
	for i, lower := range m.RowLower {
		p.Weak[n+i] = lower == m.RowUpper[i]
		for range m.Pattern.Start[i+1] - m.Pattern.Start[i] {
			p.Row = append(p.Row, int32(n+i))
		}
	}
	return p
}

// Factor factors the matrix as it stands. It may give up with [ldl.ErrNonconvex]
// where H + D₁ is not positive definite along the rows.
func (s *System) Factor(ctx context.Context) (ldl.Inertia, error) {
	// Barrier terms make some equations enormous; unweighted, they would hide the others' residuals.
	for i, d := range s.Diagonal {
		s.weight[i] = 1
		if d = math.Abs(d); d > 1 {
			s.weight[i] = 1 / math.Sqrt(d)
		}
	}
	return s.factor.ComputeConvex(ctx, s.values)
}

// Work is about what a factorisation costs, in floating-point operations, with its share of the solves and evaluations.
func (s *System) Work() float64 {
	const perEntry = 1000
	return s.factor.Work() + perEntry*float64(len(s.values))
}

// Tighten makes later factorisations more stable, and reports false if it cannot.
func (s *System) Tighten() bool { return s.factor.Tighten() }

// Solve stores the solution in x, refines it, and reports whether it is usable.
func (s *System) Solve(rhs, x []float64) bool {
	copy(x, rhs)
	s.factor.Solve(x)
	size := s.norm(rhs)
	miss := s.measure(rhs, x)
	for range maxRefinements {
		if !(miss > refined*size) {
			break
		}
		s.factor.Solve(s.residual)
		for i, v := range x {
			s.trial[i] = v + s.residual[i]
		}
		before, after := miss, s.measure(rhs, s.trial)
		if after < before {
			copy(x, s.trial)
			miss = after
		}
		if !(after < before/2) {
			break
		}
	}
	return miss <= unusable*size || miss <= unusable*min(largest(x), trustedGrowth*size)
}

// measure stores the residual of x and returns its norm.
func (s *System) measure(rhs, x []float64) float64 {
	r := s.residual
	for i, d := range s.Diagonal {
		r[i] = rhs[i] - d*x[i]
	}
	size := s.pattern.Size
	rows, columns := s.pattern.Row[size:], s.pattern.Column[size:]
	for k, v := range s.values[size:] {
		i, j := rows[k], columns[k]
		r[i] -= v * x[j]
		if i != j {
			r[j] -= v * x[i]
		}
	}
	return s.norm(r)
}

// norm is the weighted maximum norm, and NaN if any entry is.
func (s *System) norm(v []float64) float64 {
	worst, poison := 0.0, 0.0
	for i, w := range s.weight {
		a := math.Abs(v[i]) * w
		poison += a
		if a > worst {
			worst = a
		}
	}
	return worst + 0*poison
}

func largest(v []float64) float64 {
	worst := 0.0
	for _, a := range v {
		worst = max(worst, math.Abs(a))
	}
	return worst
}

// Curvature returns dᵀHd, and the sum of its terms' sizes.
func (s *System) Curvature(d []float64) (curvature, size float64) {
	rows, columns := s.pattern.Row[s.pattern.Size:], s.pattern.Column[s.pattern.Size:]
	for k, v := range s.Hessian {
		term := v * d[rows[k]] * d[columns[k]]
		if rows[k] != columns[k] {
			term *= 2
		}
		curvature, size = curvature+term, size+math.Abs(term)
	}
	return curvature, size
}
