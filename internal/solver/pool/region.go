package pool

// This file divides the integer points into regions.

import (
	"container/heap"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/solver/variant"
)

// A region is a box of integer points, less one that is already known.
type region struct {
	limits  *limit
	without []float64 // or nil
	best    []float64 // nil until it is solved
	// floor is the value of best, and until then that of a region which held this one.
	floor float64
}

// A limit narrows one variable, within a chain of others.
type limit struct {
	column       int
	lower, upper float64
	outer        *limit
}

func (l *limit) atMost(j int, v float64) *limit  { return &limit{j, math.Inf(-1), v, l} }
func (l *limit) atLeast(j int, v float64) *limit { return &limit{j, v, math.Inf(1), l} }

func (l *limit) apply(lower, upper []float64) {
	for ; l != nil; l = l.outer {
		lower[l.column], upper[l.column] = max(lower[l.column], l.lower), min(upper[l.column], l.upper)
	}
}

// split opens the rest of a region whose best point has been listed.
func (e *enumeration) split(r *region) {
	limits := r.limits
	if r.without != nil {
		j := e.differing(r.best, r.without)
		if v := r.best[j]; r.without[j] < v {
			e.openWithout(limits.atMost(j, v-1), r.without, r.floor)
			limits = limits.atLeast(j, v)
		} else {
			e.openWithout(limits.atLeast(j, v+1), r.without, r.floor)
			limits = limits.atMost(j, v)
		}
	}
	e.openWithout(limits, r.best, r.floor)
}

// openWithout opens a box less one point. A linear row can cut off only a corner, so
// wherever the point is between a variable's bounds, what lies below becomes a region of its own.
func (e *enumeration) openWithout(limits *limit, x []float64, floor float64) {
	lower, upper := slices.Clone(e.in.Lower), slices.Clone(e.in.Upper)
	limits.apply(lower, upper)
	alone := true
	for _, j := range e.integers {
		below, above := x[j]-1 >= lower[j], x[j]+1 <= upper[j]
		if below && above {
			e.open.push(&region{limits: limits.atMost(j, x[j]-1), floor: floor})
			limits = limits.atLeast(j, x[j])
		}
		alone = alone && !below && !above
	}
	if !alone {
		e.open.push(&region{limits: limits, without: x, floor: floor})
	}
}

// exclude adds the row that cuts a corner off the instance's box.
func (e *enumeration) exclude(in *compile.Instance, x []float64) {
	var columns []int32
	var values []float64
	least := 1.0
	for _, j := range e.integers {
		if x[j]-1 >= in.Lower[j] {
			columns, values, least = append(columns, int32(j)), append(values, -1), least-x[j]
		} else if x[j]+1 <= in.Upper[j] {
			columns, values, least = append(columns, int32(j)), append(values, 1), least+x[j]
		}
	}
	variant.Name(in, in.AddLinearRow(least, math.Inf(1), columns, values), "another solution")
}

// A queue has the region with the lowest floor first.
type queue []*region

func (q *queue) push(r *region) { heap.Push(q, r) }

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].floor < q[j].floor }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(r any)        { *q = append(*q, r.(*region)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
