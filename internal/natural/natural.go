// Package natural estimates how large a model's variables, rows and objective
// are meant to be, from its data alone. A change of units changes each estimate
// by about the same factor, so a tolerance that is relative to them has no units.
//
// The estimate is dimensional analysis. The terms of a sum are taken to be about
// as large as its constant, or else as each other, and the argument of a function
// such as exp to be about 1. Each of these wishes is passed down to the variables,
// which move towards the median of what is asked of them, in logarithms. For a linear
// model that is the scaling of Curtis and Reid (1972), made robust and tied to the limits.
package natural

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
)

// A Model has the fields of a solve.Problem. Graph may be nil if every formula is linear.
type Model struct {
	Lower, Upper, Start []float64
	Integer             []bool
	RowLower, RowUpper  []float64
	Graph               *graph.Graph
	Objective           Formula
	Row                 func(int) Formula
	// Stopped, which may be nil, is asked now and then about a large model. Once it agrees, the sizes are all zero or nil.
	Stopped func() bool
}

// A Formula has the fields of a solve.Formula.
type Formula struct {
	Constant    float64
	Column      []int32
	Coefficient []float64
	Weight      float64
	Nonlinear   graph.Node
}

// Sizes are those of the model with each variable counted from its origin. They are positive.
type Sizes struct {
	// Origin is 0, or the lower of two bounds that are near each other and far from 0.
	Origin, Variable []float64
	// Constant is what the objective's linear part comes to at the origin.
	Constant float64
	// Row and Objective are the sizes of a typical term, and the other two of all together, or of the limit.
	Row, RowTotal             []float64
	Objective, ObjectiveTotal float64
	// LeastSlope is the size of the objective's smallest term that vanishes with
	// a slope, and LeastPower that of its smallest power or product times their number. Either may be +∞.
	LeastSlope, LeastPower float64
	// Steepness is the least of the objective's terms. The sizes of steep ones say little.
	Steepness Steepness
}

const (
	// A change of so many bits is worth another sweep, until the sweeps have visited
	// spareVisits terms; after that only a large one is, and not for ever.
	smallChange, largeChange   = 0.5, 4
	spareVisits                = 20_000
	mostSweeps, mostDearSweeps = 60, 12
	// agreed is the distance, in bits, within which wishes are averaged. One further off
	// counts for less in proportion, so that a negligible term does not drag a size along.
	agreed = 2
	// hearsay is the weight of a wish that rests on other estimates alone.
	hearsay = 0.25
	// hint is the weight of a wish that counts only where there is no other.
	hint = 0.001
	// farthest, in bits, keeps the squares of all sizes, and their inverses, finite.
	farthest = 200
	// noLimit is the size from which modellers mean a limit as none.
	noLimit = 1e20
)

// A quantity is a variable or a node. Its size is a logarithm to base 2.
type quantity struct {
	size                  float32
	wished, trust, weight float32
	// fixed says that no wish can change it.
	fixed bool
}

func (q *quantity) wish(change, weight float32) {
	trust := weight / max(agreed, change, -change)
	q.wished, q.trust, q.weight = q.wished+change*trust, q.trust+trust, max(q.weight, weight)
}

// granted returns the mean wish and its weight, and forgets them.
func (q *quantity) granted() (change, weight float32) {
	if q.weight > 0 {
		change, weight = q.wished/q.trust, q.weight
	}
	q.wished, q.trust, q.weight = 0, 0, 0
	return change, weight
}

// A term is a quantity times a factor, which is a logarithm too.
type term struct {
	*quantity
	factor float32
}

func (t term) total() float32 { return t.factor + t.size }

type analysis struct {
	Model
	origin           []float64
	shifted          bool // some origin is not 0
	variables, nodes []quantity
	order            []graph.Node // operands first
	terms            []term       // scratch
	visits           int
	ticks, asked     int // the work so far beyond the visits, and all of it when Stopped was last asked
	stopped          bool
	// anchoredOnly leaves out the wishes that a common factor on all variables would not change.
	anchoredOnly bool
	// trustInSwitches is the weight of a row such as x ≤ M·b. It is full only where nothing else sets a size.
	trustInSwitches float32
}

// Estimate returns the model's sizes. It costs a few passes over the model.
func Estimate(m Model) Sizes {
	a := newAnalysis(m)
	a.shiftToAnchors()
	for sweep := range mostSweeps {
		a.gatherWishes()
		if a.stopped {
			return Sizes{}
		}
		change, dear := a.grantWishes(), a.visits > spareVisits
		if change < smallChange || dear && (change < largeChange || sweep >= mostDearSweeps) {
			break
		}
	}
	return a.sizes()
}

func newAnalysis(m Model) *analysis {
	a := &analysis{Model: m, trustInSwitches: hearsay, variables: make([]quantity, len(m.Start))}
	a.chooseOrigins()
	for j, start := range m.Start {
		a.variables[j] = quantity{size: a.withinBounds(j, 0), fixed: m.Integer[j] || m.Lower[j] == m.Upper[j] && m.Lower[j] != 0}
		if !m.Integer[j] && math.Abs(start) > 1 && a.origin[j] == 0 {
			a.variables[j].size = a.withinBounds(j, bits(start))
		}
	}
	if m.Graph != nil {
		roots := []graph.Node{m.Objective.Nonlinear}
		for i := range m.RowLower {
			if n := m.Row(i).Nonlinear; n != graph.Zero {
				roots = append(roots, n)
			}
		}
		a.order, a.nodes = m.Graph.Below(roots...), make([]quantity, slices.Max(roots)+1)
	}
	return a
}

// shiftToAnchors gives all variables one factor, which sweeps would be slow to spread from a few limits.
func (a *analysis) shiftToAnchors() {
	a.anchoredOnly = true
	a.gatherWishes()
	a.anchoredOnly = false
	var wanted [2*farthest + 1]int // how many variables want each whole number of bits
	voters := 0
	for j := range a.variables {
		if change, weight := a.variables[j].granted(); weight == 1 && !a.variables[j].fixed && float.Finite(float64(change)) {
			wanted[int(min(max(change, -farthest), farthest)+farthest+0.5)]++
			voters++
		}
	}
	if voters == 0 {
		if a.trustInSwitches < 1 && slices.Contains(a.Integer, true) {
			a.trustInSwitches = 1
			a.shiftToAnchors()
		}
		return
	}
	median := 0
	for below := wanted[0]; 2*below < voters; below += wanted[median] {
		median++
	}
	for j := range a.variables {
		if v := &a.variables[j]; !v.fixed {
			v.size = a.withinBounds(j, v.size+float32(median-farthest))
		}
	}
}

func (a *analysis) gatherWishes() {
	a.measureNodes()
	for i := range a.RowLower {
		if a.stops() {
			return
		}
		a.balanceRow(i)
	}
	// Costs differ for good reasons, so they say little about sizes.
	a.balance(a.termsOf(a.Objective), 0, 0, 0, hint)
	for _, n := range slices.Backward(a.order) {
		if a.stops() {
			return
		}
		a.passDown(n)
	}
}

// stops looks up from the work about every ten milliseconds.
func (a *analysis) stops() bool {
	const between = 1 << 19
	if a.ticks++; a.ticks+a.visits > between+a.asked && a.Stopped != nil {
		a.asked, a.stopped = a.ticks+a.visits, a.Stopped()
	}
	return a.stopped
}

// grantWishes returns the largest change.
func (a *analysis) grantWishes() (largest float32) {
	for j := range a.variables {
		v := &a.variables[j]
		if reach := max(a.origin[j]-a.Lower[j], a.Upper[j]-a.origin[j]); 0 < reach && reach < noLimit {
			v.wish(bits(reach)-v.size, hint)
		}
		if change, _ := v.granted(); !v.fixed {
			before := v.size
			v.size = a.withinBounds(j, before+change)
			largest = max(largest, v.size-before, before-v.size)
		}
	}
	return largest
}

// withinBounds moves a size to those that a variable's bounds allow.
func (a *analysis) withinBounds(j int, size float32) float32 {
	lower, upper := a.Lower[j]-a.origin[j], a.Upper[j]-a.origin[j]
	if reach := max(-lower, upper); reach > 0 {
		size = min(size, bits(reach))
	}
	if least := max(lower, -upper); least > 0 {
		size = max(size, bits(least))
	}
	return min(max(size, -farthest), farthest)
}

// termsOf is valid until the next call.
func (a *analysis) termsOf(f Formula) []term {
	a.terms = slices.Grow(a.terms[:0], len(f.Column))
	for k, j := range f.Column {
		if f.Coefficient[k] != 0 {
			a.terms = append(a.terms, term{&a.variables[j], bits(f.Coefficient[k])})
		}
	}
	a.eachCurvedTerm(f, func(n graph.Node, factor float32) { a.terms = append(a.terms, term{a.quantityOf(n), factor}) })
	return a.terms
}

// balance asks the terms of a sum to be as large as its constant and its fixed
// terms. Without either, they are to be as large as each other, and to change as
// was wished of the whole with some weight.
func (a *analysis) balance(terms []term, constant float64, change, changeWeight, weight float32) {
	a.visits += len(terms)
	var anchors, others mean
	if constant != 0 && !a.isDust(constant, terms) {
		anchors.add(bits(constant))
	}
	var fixed mean
	for _, t := range terms {
		if t.fixed {
			fixed.add(t.total())
		} else {
			others.add(t.total())
		}
	}
	if fixed.count > 0 {
		anchors.add(fixed.value())
	}
	target := others.value() + change
	switch {
	case anchors.count > 0:
		target = anchors.value()
	case others.count == 1 || a.anchoredOnly:
		weight = changeWeight
	default:
		weight = max(changeWeight, hearsay*weight)
		target = others.value() + change*changeWeight/weight
	}
	for _, t := range terms {
		t.wish(target-t.total(), weight)
	}
}

func (a *analysis) sizes() Sizes {
	if a.measureNodes(); a.stopped {
		return Sizes{}
	}
	s := Sizes{
		Origin: a.origin, Constant: a.atOrigin(a.Objective, 0),
		Variable: make([]float64, len(a.variables)), Row: make([]float64, len(a.RowLower)), RowTotal: make([]float64, len(a.RowLower)),
	}
	for j, v := range a.variables {
		s.Variable[j] = number(v.size)
	}
	for i := range s.Row {
		f := a.Row(i)
		if a.visits += len(f.Column); a.stops() {
			return Sizes{}
		}
		s.Row[i], s.RowTotal[i] = typicalAndTotal(a.termsOf(f))
		s.RowTotal[i] = max(s.RowTotal[i], smallest(a.limits(i, f)))
	}
	s.Objective, s.ObjectiveTotal = typicalAndTotal(a.termsOf(a.Objective))
	s.LeastSlope, s.LeastPower = math.Inf(1), math.Inf(1)
	for _, t := range a.termsOf(Formula{Column: a.Objective.Column, Coefficient: a.Objective.Coefficient}) {
		s.LeastSlope = min(s.LeastSlope, number(t.total()))
	}
	powers := 0
	a.eachCurvedTerm(a.Objective, func(n graph.Node, factor float32) {
		least := &s.LeastSlope
		if op := a.Graph.Op(n); op == graph.OpPower || op == graph.OpProduct {
			least = &s.LeastPower
			powers++
		}
		*least = min(*least, number(factor+a.quantityOf(n).size))
	})
	s.Steepness = a.steepness()
	s.LeastPower *= float64(max(1, powers))
	return s
}

func typicalAndTotal(terms []term) (typical, total float64) {
	var m mean
	for _, t := range terms {
		m.add(t.total())
		total += number(t.total())
	}
	return number(m.value()), max(total, number(m.value()))
}

type mean struct{ sum, count float64 }

func (m *mean) add(v float32) { m.sum, m.count = m.sum+float64(v), m.count+1 }

func (m mean) value() float32 { return float32(m.sum / max(m.count, 1)) }

// smallest returns the smaller in size of two limits that say something, or 0.
func smallest(a, b float64) float64 {
	least := 0.0
	for _, v := range [...]float64{math.Abs(a), math.Abs(b)} {
		if 0 < v && v < noLimit && (least == 0 || v < least) {
			least = v
		}
	}
	return least
}

// bits is log₂|v| to within a tenth, read from the float's own bits.
func bits(v float64) float32 { return float32(int32(math.Float64bits(v)<<1>>33))*0x1p-20 - 1023 }

// number is the inverse of bits.
func number(size float32) float64 {
	return math.Float64frombits(uint64((min(max(float64(size), -2*farthest), 2*farthest) + 1023) * 0x1p52))
}
