package presolve

// This file bounds the duals, and fixes each variable whose reduced cost then has a known sign.

import (
	"math"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

const (
	// strictly is the size from which a reduced cost is surely not zero. In small units fewer are, and fewer variables are fixed.
	strictly = 1e-7
	// consistent is the share by which a dual's bounds may cross.
	consistent = strictly / 100
)

func (r *reducer) fixDominated() {
	lower, upper, found := r.dualBounds()
	if !found {
		return
	}
	for j := range int32(r.n) {
		if r.removed[j] || r.keep[j] {
			continue
		}
		sum := activityOf(r.columns[j], lower, upper)
		least, most := sum.ends()
		r.fixBySign(j, r.cost[j]-most, r.cost[j]-least, max(sum.size, math.Abs(r.cost[j])))
	}
	for i := range int32(r.m) {
		if v := r.variableOf(i); !r.removed[v] && r.lower[v] < r.upper[v] {
			r.fixBySign(v, lower[i], upper[i], 0)
		}
	}
}

// fixBySign takes the range of a variable's reduced cost, and the size of the terms behind it.
func (r *reducer) fixBySign(v int32, least, most, size float64) {
	place := lp.AtLower
	if zero := strictly * max(1, size); most < -zero {
		place = lp.AtUpper
	} else if !(least > zero) {
		return
	}
	switch {
	case !float.Finite(r.limit(v, place)):
	case int(v) < r.n:
		r.fixColumn(v, place)
	default:
		r.fixRow(v-int32(r.n), place)
	}
}

// dualBounds propagates the dual program's constraints: where a variable has no
// limit on one side, its reduced cost cannot point that way.
func (r *reducer) dualBounds() (lower, upper []float64, found bool) {
	r.dualLower, r.dualUpper = sparse.Sized(r.dualLower, r.m), sparse.Sized(r.dualUpper, r.m)
	lower, upper = r.dualLower, r.dualUpper
	for i := range int32(r.m) {
		lower[i], upper[i] = r.reducedCostRange(r.variableOf(i))
	}
	// The singletons go first, since they need no other bounds. Beyond them the
	// argument needs some duals to be feasible.
	for pass := 0; pass < 3 && (pass == 0 || r.assumeOptimum && !r.primalOnly); pass++ {
		for j, column := range r.columns {
			least, most := r.reducedCostRange(int32(j))
			if len(column) == 0 || r.integer[j] || r.keep[j] || (pass == 0) != (len(column) == 1) || least < 0 && most > 0 {
				continue
			}
			sum := activityOf(column, lower, upper)
			if min(sum.least.infinite, sum.most.infinite) > 1 {
				continue
			}
			for _, e := range column {
				i := e.index
				from, to := sum.implied(e.value, lower[i], upper[i], r.cost[j]-most, r.cost[j]-least)
				if lower[i], upper[i] = max(lower[i], from), min(upper[i], to); lower[i] > upper[i]+consistent*max(1, math.Abs(upper[i])) {
					return nil, nil, false
				}
			}
		}
	}
	return lower, upper, true
}

func (r *reducer) reducedCostRange(v int32) (least, most float64) {
	if float.Finite(r.upper[v]) {
		least = math.Inf(-1)
	}
	if float.Finite(r.lower[v]) {
		most = math.Inf(1)
	}
	return least, most
}
