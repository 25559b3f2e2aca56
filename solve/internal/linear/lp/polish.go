package lp

// This file solves with a basis to the last digit, by residuals in twice the
// precision, and clears the result of the zeros that failed to cancel.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// polishValues changes the basic elements of v, which is by variable, until [A −I]·v = 0.
func (s *Solver) polishValues(v []float64) {
	s.correctRepeatedly(s.factor.Solve, func(i int) float64 {
		sum := s.rows.PreciseDot(i, v)
		sum.Add(-v[s.n+i])
		return -sum.Value()
	}, func(k int32, change float64) { v[s.basic[k]] += change })
}

// polishDuals returns the reduced costs of all variables for the given costs.
func (s *Solver) polishDuals(cost []float64) []float64 {
	y := make([]float64, s.m)
	reduced := func(j int) float64 {
		sum := s.columns.PreciseDot(j, y)
		sum.Add(-cost[j])
		return -sum.Value()
	}
	s.correctRepeatedly(s.factor.SolveTransposed,
		func(k int) float64 { return reduced(int(s.basic[k])) },
		func(i int32, change float64) { y[i] += change })
	all := make([]float64, s.n+s.m)
	for j, place := range s.place {
		if place != Basic {
			all[j] = reduced(j)
		}
	}
	return all
}

// correctRepeatedly is iterative refinement, for as long as the corrections shrink.
func (s *Solver) correctRepeatedly(solve func(*sparse.Vector), residual func(int) float64, correct func(int32, float64)) {
	const (
		mostPasses = 12
		// magnified lifts every part of a residual above what the factors' solves neglect.
		magnified = 0x1p100
	)
	last := math.Inf(1)
	for range mostPasses {
		s.whole.Clear()
		for i := range s.whole.Value {
			s.whole.Value[i] = residual(i)
		}
		_, largest := extremes(s.whole.Value)
		factor := magnified / float.PowerOfTwoNear(largest)
		if !float.Finite(factor) {
			return
		}
		s.whole.Relist(0)
		for _, i := range s.whole.Index {
			s.whole.Value[i] *= factor
		}
		solve(&s.whole)
		_, change := extremes(s.whole.Value)
		if change /= factor; !float.Finite(change) {
			return
		}
		for _, i := range s.whole.Index {
			correct(i, s.whole.Value[i]/factor)
		}
		if change > last/2 {
			return
		}
		last = change
	}
}

// A system is a solution with a basis, and the conditions that it should meet.
// Each sum is a constant plus sign times a line's product with the unknowns. For
// values the unknowns are the columns and the lines the rows; for duals it is the other way round.
type system struct {
	lines, crossing *Matrix
	sign            float64
	constants       []float64 // nil for none
	unknowns, sums  span
	sizes           []float64 // of each sum's terms
}

// A span is some values, and the range that each should keep to.
type span struct{ value, lower, upper []float64 }

func (p span) part(from, to int) span {
	return span{p.value[from:to], p.lower[from:to], p.upper[from:to]}
}

func (p span) breach(j int) float64 { return max(p.lower[j]-p.value[j], p.value[j]-p.upper[j], 0) }

func (s *Solver) primalSystem(all span) *system {
	return &system{lines: &s.rows, crossing: &s.columns, sign: 1, unknowns: all.part(0, s.n), sums: all.part(s.n, s.n+s.m)}
}

func (s *Solver) dualSystem(all span, cost []float64) *system {
	return &system{lines: &s.columns, crossing: &s.rows, sign: -1, constants: cost, unknowns: all.part(s.n, s.n+s.m), sums: all.part(0, s.n)}
}

// sift moves the unknowns into their ranges, and sets the faint ones to zero. One
// that some sum turns out to need is put back, so nothing is lost for being small.
func (y *system) sift() {
	u := y.unknowns
	for j, v := range u.value {
		u.value[j] = min(max(v, u.lower[j]), u.upper[j])
	}
	kept := slices.Clone(u.value)
	_, largest := extremes(kept)
	for j, v := range kept {
		if math.Abs(v) <= Cancelled*largest && u.lower[j] <= 0 && u.upper[j] >= 0 {
			u.value[j] = 0
		}
	}
	y.sizes = make([]float64, len(y.sums.value))
	queue, queued := make([]int32, len(y.sizes)), slices.Repeat([]bool{true}, len(y.sizes))
	for i := range queue {
		queue[i] = int32(i)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := int(queue[0])
		queued[i] = false
		if y.addUp(i); !y.misses(i) {
			continue
		}
		index, value := y.lines.Line(i)
		for k, j := range index {
			if u.value[j] == kept[j] || math.Abs(value[k]*kept[j]) < float.Epsilon*y.sizes[i] {
				continue
			}
			u.value[j] = kept[j]
			crossed, _ := y.crossing.Line(int(j))
			for _, other := range crossed {
				if !queued[other] {
					queue, queued[other] = append(queue, other), true
				}
			}
		}
	}
}

func (y *system) addUp(i int) {
	sum := y.lines.PreciseDot(i, y.unknowns.value)
	if y.constants != nil {
		sum.AddProduct(y.sign, y.constants[i])
	}
	y.sums.value[i], y.sizes[i] = y.sign*sum.Value(), sum.Size()
}

// misses reports whether a sum is out of its range by more than rounding, with a margin for whoever sums it again.
func (y *system) misses(i int) bool { return !(y.sums.breach(i) <= Cancelled/4*y.sizes[i]) }

// worst returns the largest breach among the sums that fail a test, or 0.
func (y *system) worst(fails func(i int) bool) (breach float64) {
	for i := range y.sizes {
		if fails(i) {
			breach = max(breach, y.sums.breach(i))
		}
	}
	return breach
}
