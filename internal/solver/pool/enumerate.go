package pool

// This file ranks the assignments of the integer variables, by the partition of Hamacher and Queyranne (1985).
// Each region leaves out at most one known point. Once its best is known too, a bound on one
// variable parts the two, so a further point costs two solves of ever smaller problems.

import (
	"cmp"
	"container/heap"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

type enumeration struct {
	*found
	integers []int
	known    map[string]*solve.Result // by assignment
	open     queue
	// doubt is the least value that a point may have in the regions whose solves proved too little.
	doubt float64
	cause string // of that
	// limited is set once a solve has run into a limit, and loose once one has stopped at a wide gap.
	limited, loose bool
}

func (f *found) enumerate(ctx context.Context, first *solve.Result) List {
	e := &enumeration{found: f, known: map[string]*solve.Result{}, doubt: math.Inf(1)}
	for j, integer := range f.in.Integer[:f.Declared] {
		if integer {
			e.integers = append(e.integers, j)
		}
	}
	e.settle(&region{floor: math.Inf(-1)}, first)
	for len(e.open) > 0 && e.matters(e.open[0].floor) && ctx.Err() == nil {
		if r := heap.Pop(&e.open).(*region); r.best != nil {
			e.split(r)
		} else {
			e.search(ctx, r)
		}
	}
	if len(e.open) > 0 && e.matters(e.open[0].floor) {
		e.limited = true
		e.distrust(e.open[0].floor, "")
	}
	return e.list()
}

// cutoff is the value past which no point is wanted.
func (e *enumeration) cutoff() float64 {
	if len(e.points) >= e.Count {
		return min(e.edge(), e.value(e.points[e.Count-1]))
	}
	return e.edge()
}

// matters reports whether a point of some value would change the list.
func (e *enumeration) matters(value float64) bool {
	return value <= e.edge() && !math.IsInf(value, 1) && (len(e.points) < e.Count || value < e.value(e.points[e.Count-1]))
}

// search solves a region, or gives it up once its bound has passed the cutoff. As a row, that would slow the solve.
func (e *enumeration) search(ctx context.Context, r *region) {
	in := variant.Of(e.in)
	r.limits.apply(in.Lower, in.Upper)
	if r.without != nil {
		e.exclude(in, r.without)
	}
	in.Start = e.startIn(r, in.Lower, in.Upper)
	brief, giveUp := context.WithCancel(ctx)
	defer giveUp()
	result, err := e.solver.Solve(brief, in, nil, func(step solve.Iteration) {
		if brief.Err() != nil {
			return
		}
		e.harvest(step)
		if step.Bound != nil && e.sense*(*step.Bound) > e.cutoff()+e.tie {
			giveUp()
		}
	})
	// A method may show a bound on its way that it does not stand by in the end.
	if err == nil && brief.Err() != nil && ctx.Err() == nil && e.matters(variant.Floor(result, e.sense)) {
		result, err = e.solver.Solve(ctx, in, nil, nil)
	}
	if err != nil {
		e.distrust(r.floor, "a solve was refused: "+err.Error())
		return
	}
	e.settle(r, result)
}

// settle takes in the result for a region.
func (e *enumeration) settle(r *region, result *solve.Result) {
	usable := variant.Feasible(result) && (r.without == nil || e.differing(result.X, r.without) >= 0)
	if usable {
		e.add(result)
	}
	switch floor := max(r.floor, variant.Floor(result, e.sense)); {
	case !e.matters(floor):
	case usable && result.Status == solve.Optimal:
		e.loose = e.loose || e.value(result)-floor > 2*max(e.tie, solve.Tolerance*math.Abs(result.Objective))
	default:
		e.limited = e.limited || result.Status == solve.Limit
		e.distrust(floor, fmt.Sprintf("a solve ended %s", result.Status))
	}
	if usable {
		r.best, r.floor = result.X, e.value(result)
		e.open.push(r)
	}
}

func (e *enumeration) distrust(floor float64, cause string) {
	if floor < e.doubt {
		e.doubt, e.cause = floor, cause
	}
}

// harvest keeps the points that a search passes on its way. They lower the cutoff, and serve as starts.
func (e *enumeration) harvest(step solve.Iteration) {
	if len(step.X) != len(e.in.Start) || !(step.Violation <= solve.Tolerance) || !e.matters(e.sense*step.Objective) {
		return
	}
	if old := e.known[e.key(step.X)]; old != nil && e.value(old) <= e.sense*step.Objective+e.tie {
		return
	}
	if checked := e.whole.Check(solve.Answer{Claim: solve.ClaimLimit, X: step.X}); variant.Feasible(checked) {
		checked.Objective = e.sense*checked.Objective + 0
		e.add(checked)
	}
}

// add keeps the best point of each assignment.
func (e *enumeration) add(r *solve.Result) {
	key := e.key(r.X)
	if old := e.known[key]; old != nil {
		if e.value(old) < e.value(r) && (old.Status.Solved() || !r.Status.Solved() || e.value(old) < e.value(r)-e.tie) {
			return
		}
		at := slices.Index(e.points, old)
		e.points = slices.Delete(e.points, at, at+1)
	}
	e.known[key] = r
	e.insert(r)
}

func (e *enumeration) key(x []float64) string {
	var key []byte
	for _, j := range e.integers {
		key = binary.AppendVarint(key, int64(math.Round(x[j])))
	}
	return string(key)
}

// differing returns an integer variable in which two points differ, or −1.
func (e *enumeration) differing(x, y []float64) int {
	for _, j := range e.integers {
		if x[j] != y[j] {
			return j
		}
	}
	return -1
}

// startIn returns the best known point of a region, or else one that is near it.
func (e *enumeration) startIn(r *region, lower, upper []float64) []float64 {
	for _, p := range e.points {
		outside := func(j int) bool { return p.X[j] < lower[j] || p.X[j] > upper[j] }
		if !slices.ContainsFunc(e.integers, outside) && (r.without == nil || e.differing(p.X, r.without) >= 0) {
			return p.X
		}
	}
	if r.without != nil {
		return r.without
	}
	return e.points[0].X
}

func (e *enumeration) list() List {
	l := List{Points: e.wanted(), Complete: !e.matters(e.doubt)}
	l.Proven, l.Stopped = min(e.upTo(e.doubt), len(l.Points)), e.limited && !l.Complete
	n, solutions := len(l.Points), count(len(l.Points), "solution", "solutions")
	switch {
	case l.Complete && n == e.Count && e.hasGap():
		l.Summary = solutions + ", proven to be the best; more may lie within the gap"
	case l.Complete && n == e.Count:
		l.Summary = solutions + ", proven to be the best"
	case l.Complete && e.hasGap():
		l.Summary = solutions + ", and it is proven that no other lies within the gap"
	case l.Complete && len(e.integers) < e.Declared:
		l.Summary = solutions + ", and it is proven that no other exists with other integers"
	case l.Complete:
		l.Summary = solutions + ", and it is proven that no other exists"
	default:
		if l.Stopped {
			e.cause = "a limit cut the search short"
		}
		l.Summary = fmt.Sprintf("%s, of which %s proven to be the best: %s", solutions, leading(l.Proven, n), cmp.Or(e.cause, "the search failed"))
	}
	if l.Proven > 0 && e.loose {
		l.Summary += " (but only to the wide gap at which the solves may stop)"
	}
	return l
}

func leading(some, all int) string {
	switch some {
	case 0:
		return "none is"
	case 1:
		return "the first is"
	case all:
		return "all are"
	}
	return fmt.Sprintf("the first %d are", some)
}
