package interior

// This file restates a program in the terms and the units of the iterations.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// A form is a program without its fixed columns and its rows that have no limits, scaled
// by powers of two. As in package lp, variable j < n is a column, and n+i is the activity of row i.
type form struct {
	n, m          int
	rows, columns lp.Matrix
	cost          []float64
	// The Hessian is its diagonal, and whole lines of the other entries.
	curvature []float64
	coupling  lp.Matrix
	quadratic bool
	// lower and upper are by variable, and equal only for an equation.
	lower, upper []float64
	sides        []side
	strips       []strip
	// threads share the strips.
	threads int

	// source is the program's index for each variable, whose value there is unit times that here.
	source []int32
	unit   []float64
	// The program's objective is offset plus costUnit times that here.
	offset, costUnit float64
}

// A side is one limit of a variable: sign·(value − limit) ≥ 0.
type side struct {
	variable    int32
	sign, limit float64
}

func newForm(p Program) *form {
	most := len(p.Cost) + len(p.RowLower)
	f := &form{offset: p.Offset, cost: make([]float64, 0, len(p.Cost)), source: make([]int32, 0, most), lower: make([]float64, 0, most), upper: make([]float64, 0, most)}
	place, fixed := f.keepColumns(p)
	f.keepRows(p, place, fixed)
	f.keepHessian(p, place, fixed)
	f.scale()
	f.columns.Transpose(&f.rows, f.n)
	f.sides = make([]side, 0, most+f.n)
	for v, lower := range f.lower {
		if f.isEquation(v) {
			continue
		}
		if float.Finite(lower) {
			f.sides = append(f.sides, side{int32(v), 1, lower})
		}
		if upper := f.upper[v]; float.Finite(upper) {
			f.sides = append(f.sides, side{int32(v), -1, upper})
		}
	}
	f.cutStrips()
	return f
}

func (f *form) isEquation(v int) bool { return f.lower[v] == f.upper[v] }

func (f *form) isFree(v int) bool { return !float.Finite(f.lower[v]) && !float.Finite(f.upper[v]) }

// limits reads huge ones as none, and two that differ only by rounding as one.
func limits(lower, upper float64) (float64, float64) {
	if lower <= -lp.Infinity {
		lower = math.Inf(-1)
	}
	if upper >= lp.Infinity {
		upper = math.Inf(1)
	}
	if width := upper - lower; float.Finite(width) && width <= lp.Cancelled*math.Abs(lower) {
		upper = lower
	}
	return lower, upper
}

func (f *form) addVariable(source int, lower, upper float64) {
	f.source, f.lower, f.upper = append(f.source, int32(source)), append(f.lower, lower), append(f.upper, upper)
}

// keepColumns returns each column's place in the form, or −1 and its value.
func (f *form) keepColumns(p Program) (place []int32, fixed []float64) {
	place, fixed = make([]int32, len(p.Cost)), make([]float64, len(p.Cost))
	for j, cost := range p.Cost {
		lower, upper := limits(p.Lower[j], p.Upper[j])
		if lower == upper {
			place[j], fixed[j] = -1, lower
			f.offset += cost * lower
			continue
		}
		place[j], f.cost = int32(f.n), append(f.cost, cost)
		f.addVariable(j, lower, upper)
		f.n++
	}
	return place, fixed
}

func (f *form) keepRows(p Program, place []int32, fixed []float64) {
	f.rows = roomFor(&p.Rows)
	for i := range p.RowLower {
		lower, upper := limits(p.RowLower[i], p.RowUpper[i])
		if !float.Finite(lower) && !float.Finite(upper) {
			continue
		}
		appendKept(&f.rows, &p.Rows, i, place)
		constant := p.Rows.Dot(i, fixed)
		f.addVariable(len(p.Cost)+i, lower-constant, upper-constant)
		f.m++
	}
}

// roomFor returns a matrix without lines, which can take all of another's.
func roomFor(a *lp.Matrix) lp.Matrix {
	return lp.Matrix{Start: make([]int32, 1, a.Len()+1), Index: make([]int32, 0, len(a.Index)), Value: make([]float64, 0, len(a.Index))}
}

// appendKept adds line i of from, with each index at its place, unless that is −1.
func appendKept(to, from *lp.Matrix, i int, place []int32) {
	index, value := from.Line(i)
	for k, j := range index {
		if place[j] >= 0 {
			to.Index, to.Value = append(to.Index, place[j]), append(to.Value, value[k])
		}
	}
	to.Start = append(to.Start, int32(len(to.Index)))
}

func (f *form) keepHessian(p Program, place []int32, fixed []float64) {
	f.curvature, f.coupling.Start = make([]float64, f.n), make([]int32, f.n+1)
	if p.Hessian.Len() == 0 {
		return
	}
	f.coupling.Start = f.coupling.Start[:1]
	for j, own := range place {
		slope := p.Hessian.Dot(j, fixed)
		if own < 0 {
			f.offset += slope * fixed[j] / 2
			continue
		}
		f.cost[own] += slope
		index, value := p.Hessian.Line(j)
		if k := slices.Index(index, int32(j)); k >= 0 {
			f.curvature[own], f.quadratic = value[k], true
		}
		place[j] = -1
		appendKept(&f.coupling, &p.Hessian, j, place)
		place[j] = own
	}
}

// scale equilibrates the rows, and then brings the typical limit and the typical cost near one.
func (f *form) scale() {
	f.unit = make([]float64, f.n+f.m)
	lp.Equilibrate(&f.rows, f.unit[:f.n], f.unit[f.n:])
	var lengths, costs typical
	for v, unit := range f.unit {
		lengths.add(f.lower[v] / unit)
		lengths.add(f.upper[v] / unit)
	}
	length := lengths.size()
	for v := range f.unit {
		f.unit[v] *= length
		f.lower[v], f.upper[v] = f.lower[v]/f.unit[v], f.upper[v]/f.unit[v]
	}
	for j, unit := range f.unit[:f.n] {
		costs.add(math.Abs(f.cost[j])*unit + f.curvature[j]*unit*unit)
	}
	f.costUnit = costs.size()
	for j, unit := range f.unit[:f.n] {
		factor := unit / f.costUnit
		f.cost[j] *= factor
		f.curvature[j] *= factor * unit
		index, value := f.coupling.Line(j)
		for k, other := range index {
			value[k] *= factor * f.unit[other]
		}
	}
}

// typical finds the median size of some numbers, to a power of two. Those that are 0 or infinite have none.
type typical struct {
	counts [1 << exponentBits]int32
	total  int32
}

const exponentBits, fractionBits = 11, 52

func (t *typical) add(v float64) {
	if exponent := math.Float64bits(math.Abs(v)) >> fractionBits; exponent != 0 && float.Finite(v) {
		t.counts[exponent]++
		t.total++
	}
}

func (t *typical) size() float64 {
	below := int32(0)
	for exponent, count := range t.counts {
		if below += count; 2*below > t.total {
			return math.Float64frombits(uint64(exponent) << fractionBits)
		}
	}
	return 1
}

// curve returns element j of the Hessian times x.
func (f *form) curve(j int, x []float64) float64 {
	if !f.quadratic {
		return 0
	}
	return f.curvature[j]*x[j] + f.coupling.Dot(j, x)
}
