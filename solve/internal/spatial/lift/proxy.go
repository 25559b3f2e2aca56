package lift

// This file gives a variable that is far from 1 in size a stand-in that is not, since its powers would be further still.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/natural"
	"github.com/nadir-opt/nadir/solve"
)

// A proxy is the column that the rows and terms read for a variable, which is unit times that.
type proxy struct {
	column int32
	unit   float64
}

func (l *lifter) addProxies(g *graph.Graph, formulas []solve.Formula, curved []bool) {
	const small, large = 0x1p-8, 0x1p12
	p := l.problem
	formula := func(row int) natural.Formula { return natural.Formula(formulas[row-solve.ObjectiveRow]) }
	sizes := natural.Estimate(natural.Model{
		Lower: p.Lower, Upper: p.Upper, Start: p.Start, Integer: p.Integer, RowLower: p.RowLower, RowUpper: p.RowUpper,
		Graph: g, Objective: formula(solve.ObjectiveRow), Row: formula,
	})
	l.proxies = make([]proxy, len(p.Start))
	for j := range l.proxies {
		x, box := int32(j), l.bounds(int32(j))
		l.proxies[j] = proxy{x, 1}
		size := min(sizes.Variable[j]+math.Abs(sizes.Origin[j]), box.Abs().Upper)
		if curved[j] && !p.Integer[j] && box.Lower < box.Upper && (box.Abs().Upper < small || size > large) {
			if size < small {
				size = box.Abs().Upper
			}
			unit := float.PowerOfTwoNear(size)
			l.proxies[j] = proxy{l.sumColumn(linear{index: []int32{x}, value: []float64{1 / unit}}), unit}
		}
	}
}

// variable returns the expression for one of the problem's. That is a constant if it is fixed.
func (l *lifter) variable(j int) graph.Node {
	if lower := l.problem.Lower[j]; lower == l.problem.Upper[j] {
		return l.g.Constant(lower)
	}
	return l.g.Scale(l.proxies[j].unit, l.g.Variable(int(l.proxies[j].column)))
}

// linearPart returns that of a formula, in the proxies.
func (l *lifter) linearPart(f solve.Formula) linear {
	sum := linear{constant: f.Constant}
	for k, j := range f.Column {
		sum.add(l.proxies[j].column, f.Coefficient[k]*l.proxies[j].unit)
	}
	return sum
}

// isVariable reports whether a column is a variable of the problem, or its proxy.
func (l *lifter) isVariable(j int32) bool {
	return int(j) < len(l.proxies) || slices.ContainsFunc(l.Columns[j].inputs, func(in input) bool {
		return int(in.column) < len(l.proxies) && l.proxies[in.column].column == j
	})
}
