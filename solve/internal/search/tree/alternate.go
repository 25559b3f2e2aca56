package tree

// This file improves a point whose binaries choose among curves, as those do that assign customers to sites. It chooses
// the curves with the most room at the continuous values, solves for those values again, and so on (Cooper 1964).

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// An alternation is the account of that heuristic.
type alternation struct {
	from            int // the count of improvements when it last ran
	ticks, failures int
}

// alternate goes on from a new best point, if it has taken less than its share of the clock, which falls as it fails.
func (s *search) alternate() {
	const leastGain = 1e-3 // of the objective
	a, began := &s.alternation, s.clock
	if s.tangents == nil || s.depth > 0 || s.Rules != nil || a.from == s.found || a.ticks<<min(a.failures, 10) > s.clock-a.ticks {
		return
	}
	a.failures++
	// A largest distance stays as it is while the others are being put right, so gains earn patience.
	for x, stalled, gains := s.best, 0, 0; x != nil && stalled <= 1+gains/2 && s.ctx.Err() == nil && s.returnToRoot(); {
		before := s.objective
		x = s.tangents.reassign(x)
		if stalled++; before-s.objective > leastGain*math.Abs(before) {
			stalled, gains, a.failures = 0, gains+1, 0
		}
		s.noteProgress(&node{bound: s.rootValue})
	}
	s.domain.Backtrack(0)
	a.from, a.ticks = s.found, a.ticks+s.clock-began
}

// reassign returns the best point with the roomiest choice of curves at x, or nil if that is nothing new. Both are the problem's.
func (t *tangents) reassign(x []float64) []float64 {
	own := gather(x, t.origin)
	releases := t.releases(x, own)
	if len(releases) == 0 {
		return nil
	}
	for _, r := range releases {
		t.tryBound(r.Bound)
	}
	if !t.fixNear(own) || !slices.ContainsFunc(t.integers, func(j int) bool { return math.Abs(t.domain.Lower(j)-own[j]) > 0.5 }) {
		return nil
	}
	return t.completeFixed(own)
}

// releases returns the bounds that switch a curve or a row off, the one that would exclude x by most first.
func (t *tangents) releases(x, own []float64) (list []rounding) {
	add := func(q domain.Inequality) {
		if r, switched := t.release(q, own); switched {
			list = append(list, r)
		}
	}
	t.Curves.Tangents(x, math.Inf(-1), func(q *domain.Inequality) {
		t.toView(q)
		add(*q)
	})
	var q domain.Inequality
	for i, lower := range t.model.RowLower {
		index, value := t.model.Rows.Line(i)
		q.Index, q.Value, q.Limit = index, append(q.Value[:0], value...), t.model.RowUpper[i]
		if math.IsInf(q.Limit, 1) {
			q.Limit = lower
			q.Scale(-1)
		} else if !math.IsInf(lower, -1) {
			continue
		}
		add(q)
	}
	slices.SortStableFunc(list, func(a, b rounding) int { return cmp.Compare(b.risk, a.risk) })
	return list
}

// release is for an inequality with one binary, which switches more than the bound of a column.
func (t *tangents) release(q domain.Inequality, x []float64) (r rounding, switched bool) {
	binaries, at, squares := 0, 0, 0.0
	for k, j := range q.Index {
		if t.domain.Binary(int(j)) {
			binaries, at = binaries+1, k
		} else {
			squares += q.Value[k] * q.Value[k]
		}
	}
	if binaries != 1 || len(q.Index) < 3 {
		return r, false
	}
	j, weight := int(q.Index[at]), q.Value[at]
	off, on := domain.AtMost(j, 0), 1.0
	if weight < 0 {
		off, on = domain.AtLeast(j, 1), 0
	}
	return rounding{off, (q.Excess(x) + weight*(on-x[j])) / math.Sqrt(squares)}, true
}
