package cuts

// This file turns a sum of rows into a knapsack over nonnegative variables, and
// the knapsack's cut back into the model's variables.

import (
	"math"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// cancelled is the share of its terms' size that inexact weights may leave of a coefficient that should be zero.
const cancelled = 1e-12

// shiftToBounds builds the knapsack for sign·sum ≤ 0. It fails on a free variable.
func (s *Separator) shiftToBounds(sign float64) bool {
	k := &s.knapsack
	k.items, k.slacks, k.limit = k.items[:0], k.slacks[:0], 0
	s.scratch.reset()
	s.Work += len(s.sum.index)
	noise, size := cancelled*s.sum.largest(), 0.0
	for _, v := range s.sum.index {
		size += s.sum.size[v] * math.Abs(s.x[v])
		switch a := sign * s.sum.value[v]; {
		case s.sum.cancelledAt(v) && (s.upper[v]-s.lower[v] > 1/tolerance || a == 0):
			k.limit -= a * s.x[v]
		case s.lower[v] == s.upper[v]:
			k.limit -= a * s.lower[v]
		case s.integer[v]:
			s.scratch.add(v, a)
		case !s.shiftContinuous(int(v), a):
			return false
		}
	}
	fractional := false
	for _, v := range s.scratch.index {
		if !s.shiftInteger(v, s.scratch.value[v], noise) {
			return false
		}
		fractional = fractional || fractionality(s.x[v]) > tolerance
	}
	k.limit += lp.Rounding * size // which matters far from the origin
	return fractional
}

func (s *Separator) boundOn(side domain.Side) bound {
	v := side.Column()
	switch {
	case v < s.n:
		return s.nearest[side]
	case side.IsUpper():
		return bound{base: -s.upper[v], distance: s.upper[v] - s.x[v]}
	}
	return bound{base: s.lower[v], distance: s.x[v] - s.lower[v]}
}

// shiftContinuous writes a continuous variable as its nearest bound plus a
// slack. A slack with a positive coefficient is dropped, which relaxes the row.
func (s *Separator) shiftContinuous(v int, a float64) bool {
	side := domain.LowerSide(v)
	if a < 0 {
		side, a = side.Opposite(), -a
	}
	b := s.boundOn(side)
	if other := s.boundOn(side.Opposite()); other.distance < b.distance-tolerance {
		side, a, b = side.Opposite(), -a, other
		s.knapsack.slacks = append(s.knapsack.slacks, slack{side, b, -a})
	}
	s.knapsack.limit -= a*b.base + s.addLiteral(b.literal, a*b.slope)
	s.knapsack.limit += lp.Rounding * math.Abs(a*b.slope)
	return !math.IsInf(b.base, 0)
}

// addLiteral adds weight·literal to the scratch sum, but for its constant, which it returns.
func (s *Separator) addLiteral(l domain.Literal, weight float64) (constant float64) {
	if weight == 0 {
		return 0
	}
	return s.addSide(domain.Side(l), weight) * (1 - l.Bound().Value)
}

func (s *Separator) addSide(side domain.Side, weight float64) float64 {
	if side.IsUpper() {
		s.scratch.add(int32(side.Column()), -weight)
	} else {
		s.scratch.add(int32(side.Column()), weight)
	}
	return weight
}

func (s *Separator) shiftInteger(v int32, a, noise float64) bool {
	it := item{side: domain.LowerSide(int(v)), base: s.lower[v], weight: a, value: s.x[v] - s.lower[v], span: s.upper[v] - s.lower[v]}
	if room := s.upper[v] - s.x[v]; room < it.value {
		it.side, it.base, it.weight, it.value = it.side.Opposite(), -s.upper[v], -a, room
	}
	k := &s.knapsack
	k.limit -= it.weight * it.base
	if math.Abs(a) > noise {
		k.items = append(k.items, it)
	} else if it.weight < 0 {
		k.limit -= it.weight * it.span
	}
	return math.Abs(k.limit) < math.MaxFloat64
}

// shiftBack offers the knapsack's cut to the pool.
func (s *Separator) shiftBack() bool {
	k := &s.knapsack
	s.scratch.reset()
	limit := k.cutLimit
	for _, it := range k.items {
		if it.cut != 0 {
			limit += s.addSide(it.side, it.cut) * it.base
		}
	}
	for _, t := range k.slacks {
		weight := -k.slackScale * t.weight
		limit += s.addSide(t.side, weight)*t.base - s.addLiteral(t.literal, -weight*t.slope)
	}
	size := s.scratch.largest()
	for _, v := range s.scratch.index {
		if int(v) >= s.n {
			s.addRow(&s.scratch, int(v)-s.n, s.scratch.value[v])
		}
	}
	s.cut.Reset(limit + cancelled*max(size, math.Abs(limit), math.Abs(k.cutLimit)))
	for _, v := range s.scratch.index {
		s.cut.Limit += lp.Rounding * s.scratch.size[v] * math.Abs(s.x[v])
		switch a := s.scratch.value[v]; {
		case int(v) >= s.n || a == 0:
		case s.scratch.cancelledAt(v) && s.upper[v]-s.lower[v] > 1/tolerance:
			s.cut.Limit -= a * s.x[v]
		default:
			s.cut.Add(int(v), a)
		}
	}
	return s.cut.Largest() > tolerance*size && s.offer()
}

// offer makes the cut safe and gives it to the pool if it is sparse and deep enough.
func (s *Separator) offer() bool {
	const (
		widestCut     = 1e6 // between coefficients; the LP cannot hold more to its tolerance
		leastEfficacy = 1e-5
	)
	q := &s.cut
	s.Work += len(q.Index)
	// A cut that is all but cancelled would have its rounding errors scaled up.
	size := q.Largest()
	if !Clean(q, s.domain, widestCut) || len(q.Index) > 100+s.n/100 || q.Excess(s.x) < tolerance*size {
		return false
	}
	TightenCoefficients(q, s.domain)
	scaleNicely(q, s.domain)
	return q.Excess(s.x) > max(10*tolerance, leastEfficacy*q.Norm()) && s.pool.Add(*q)
}
