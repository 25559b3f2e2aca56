package lp

// This file derives bounds on the optimum that trust neither the factors nor the
// tolerances (Neumaier and Shcherbina 2004). Any weights for the rows give a valid
// bound, once the rows are summed anew and each column is put where it costs least.

import (
	"math"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

const (
	// Cancelled is the share of its terms' size that rounding may leave of a sum that should be zero.
	Cancelled = 1e-13
	// Rounding is the share of its terms' size by which a short sum, or its data, may be off.
	Rounding = 4 * float.Epsilon
)

// A lagrangian is the costs less a weighted sum of the rows: coefficient·x + constant.
type lagrangian struct {
	coefficient []float64
	size        []float64 // of each coefficient's terms
	constant    float64
	weights     []float64
	unit        float64 // of the caller's objective, in these terms
	offset      float64
}

// Bound returns the lower bound on the optimum that the current duals prove, or
// −∞. A reduced cost of the wrong sign counts in full, unless it is only rounding error.
func (s *Solver) Bound() float64 {
	if !s.settle(false) {
		return math.Inf(-1)
	}
	return s.unscaledBound()
}

// Refuted reports, after [Infeasible], whether [Solver.FarkasRay] holds as strictly as [Solver.Bound] does.
func (s *Solver) Refuted() bool {
	if len(s.report.ray) == 0 {
		return true // some limits cross
	}
	l := &s.lagrangian
	l.weights = sparse.Sized(l.weights, s.m)
	for i, w := range s.report.ray {
		l.weights[i] = w * s.scale[s.n+i]
	}
	l.unit, l.offset = 1, 0
	return s.leastLagrangian(nil, l.weights) > 0
}

// Proof visits the terms of the sum behind the last [Solver.Bound] or
// [Solver.Refuted], and returns its constant. At any point that meets the rows,
// the sum is at most the objective in the first case, and at most zero in the second.
func (s *Solver) Proof(visit func(column int, coefficient float64)) (constant float64) {
	l := &s.lagrangian
	for j, a := range l.coefficient {
		if a != 0 {
			visit(j, a/(s.scale[j]*l.unit))
		}
	}
	return l.constant/l.unit + l.offset
}

func (s *Solver) unscaledBound() float64 { return s.dualBound()/s.costScale + s.offset }

// provesCutoff reports whether the true program is as far past the cutoff as the one being solved.
func (s *Solver) provesCutoff() bool {
	const pause = 10 // iterations after a failed proof
	if s.iterations < s.run.nextCutoff {
		return false
	}
	s.run.nextCutoff = s.iterations + pause
	return s.dualBound() > s.run.cutoff
}

// dualBound is the least value of the true program's Lagrangian at the basis's duals.
func (s *Solver) dualBound() float64 {
	reduced := s.reduced
	if s.stale&costsBit != 0 {
		reduced = s.scratch
		s.computeReducedCosts(s.trueCost, reduced)
	}
	s.lagrangian.unit, s.lagrangian.offset = s.costScale, s.offset
	return s.leastLagrangian(s.trueCost[:s.n], reduced[s.n:])
}

// leastLagrangian returns a value that the Lagrangian does not fall below within the true bounds. cost may be nil.
func (s *Solver) leastLagrangian(cost, weights []float64) float64 {
	l := &s.lagrangian
	s.work += 6*(s.n+s.m) + len(s.rows.Index)
	size, heaviest := s.sumRows(cost, weights)
	least := 0.0
	for j, a := range l.coefficient {
		if l.size[j] == 0 {
			continue
		}
		at := s.trueLower[j]
		if a < 0 {
			at = s.trueUpper[j]
		}
		now := s.value[j]
		if s.place[j] == Basic {
			now = s.slots[s.slotOf[j]].value
		}
		if at != now && !(s.Strict && float.Finite(at)) && (math.Abs(a) <= Cancelled*l.size[j] || math.Abs(a) <= Cancelled*heaviest && s.withinNoise(j, weights, heaviest)) {
			at, l.coefficient[j], l.constant = now, 0, l.constant+a*now
		} else {
			at = s.impliedIfInfinite(j, at)
			least += a * at
		}
		size += l.size[j] * math.Abs(at)
	}
	if float.Finite(size) {
		l.constant -= Rounding * size
		return least + l.constant
	}
	return math.Inf(-1)
}

func (s *Solver) impliedIfInfinite(j int, limit float64) float64 {
	if float.Finite(limit) || s.Implied == nil {
		return limit
	}
	lower, upper := s.Implied(j)
	if limit < 0 {
		return lower / s.scale[j]
	}
	return upper / s.scale[j]
}

// sumRows sets the Lagrangian, without the weights that have no limit to press
// on. It returns the size of the constant's terms, and the largest weight.
func (s *Solver) sumRows(cost, weights []float64) (size, heaviest float64) {
	l := &s.lagrangian
	l.coefficient, l.size = sparse.Zeroed(l.coefficient, s.n), sparse.Zeroed(l.size, s.n)
	coefficient, sizes := l.coefficient, l.size[:len(l.coefficient)]
	for j, c := range cost {
		coefficient[j], sizes[j] = c, math.Abs(c)
	}
	var constant float.Sum
	for i, w := range weights {
		if w == 0 {
			continue
		}
		limit := s.trueLower[s.n+i]
		if w < 0 {
			limit = s.trueUpper[s.n+i]
		}
		if !float.Finite(limit) {
			continue
		}
		if constant.AddProduct(w, limit); math.Abs(w) > heaviest {
			heaviest = math.Abs(w)
		}
		index, value := s.rows.Line(i)
		value = value[:len(index)]
		for k, j := range index {
			term := w * value[k]
			coefficient[j] -= term
			sizes[j] += math.Abs(term)
		}
	}
	l.constant = constant.Value()
	return constant.Size(), heaviest
}

// withinNoise reports whether the error that a solve leaves in the weights explains column j's
// coefficient. It goes by the column's own entries, so that a small one is not taken for noise.
func (s *Solver) withinNoise(j int, weights []float64, heaviest float64) bool {
	index, value := s.columns.Line(j)
	reach := 0.0
	for k, i := range index {
		if weights[i] != 0 {
			reach += math.Abs(value[k])
		}
	}
	return math.Abs(s.lagrangian.coefficient[j]) <= Cancelled*heaviest*reach
}
