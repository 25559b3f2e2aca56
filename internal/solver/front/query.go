package front

// This file solves for one point of the front.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// A query minimises a weighted sum of the objectives, within limits on them.
type query struct {
	weight, limit pair
}

func only(k int) (weight pair) {
	weight[k] = 1
	return weight
}

// posed returns the instance of a query. start may be nil.
func (s *search) posed(base *compile.Instance, of [2]compile.Objective, q query, start []float64) *compile.Instance {
	in := variant.Of(base)
	if start != nil {
		in.Start = start
	}
	variant.Blend(in, false, of[:], q.weight[:])
	name := s.of[0].Name + " with " + s.of[1].Name
	for k, limit := range q.limit {
		if !math.IsInf(limit, 1) {
			variant.Limit(in, of[k], limit, "on "+s.of[k].Name)
		}
		if q.weight[1-k] == 0 {
			name = s.of[k].Name
		}
	}
	variant.Name(in, solve.ObjectiveRow, name)
	return in
}

// settled notes how a solve ended. After an error it stands in a result that has no point.
func (s *search) settled(result *solve.Result, err error) *solve.Result {
	if err != nil {
		s.err = cmp.Or(s.err, err)
		return &solve.Result{Status: solve.Failed, Bound: math.NaN()}
	}
	switch {
	case s.ctx.Err() != nil: // whose point is not kept
	case result.Status != solve.Optimal && result.Status != solve.Infeasible:
		s.limited = s.limited || result.Status == solve.Limit
		s.doubt = cmp.Or(s.doubt, fmt.Sprintf("a solve ended %s", result.Status))
	case s.solver.Gap > solve.Tolerance && math.Abs(result.Objective-result.Bound) > solve.Tolerance*math.Abs(result.Objective):
		s.doubt = cmp.Or(s.doubt, "the solves left a gap")
	}
	return result
}

// ask solves a query, and keeps what that proves.
func (s *search) ask(q query, start []float64) *solve.Result {
	if start == nil {
		start = s.startFor(q)
	}
	result := s.settled(s.solver.Solve(s.ctx, s.posed(s.in, s.minimised, q, start), nil, nil))
	s.floors[q] = variant.Floor(result, 1)
	return result
}

// startFor returns the best known point within a query's limits, or nil.
func (s *search) startFor(q query) (x []float64) {
	least := math.Inf(1)
	for _, p := range s.envelope.pieces {
		for _, at := range [...]spot{p.a, p.b} {
			if value := q.weight.dot(at.z); at.z[0] <= q.limit[0] && at.z[1] <= q.limit[1] && value < least {
				x, least = at.x, value
			}
		}
	}
	return x
}

// best minimises one objective within limits, and then the other. A point that is new becomes a sure one.
func (s *search) best(k int, q query) *solve.Result {
	q.weight = only(k)
	result := s.ask(q, nil)
	if result.Status == solve.Unbounded {
		return s.endless(k)
	}
	if !variant.Feasible(result) || s.ctx.Err() != nil {
		return result
	}
	at := s.spotAt(result.X)
	if slices.ContainsFunc(s.sure, func(old spot) bool { return s.envelope.covers(old, at) }) {
		return result
	}
	if !s.presses(result, k, q) {
		second := s.settled(s.second(s.solver, s.in, s.minimised, k, at))
		if second.Status == solve.Unbounded {
			return s.endless(1 - k)
		} else if s.ctx.Err() != nil {
			return &solve.Result{Status: solve.Limit}
		}
		if variant.Feasible(second) && second.Objective < at.z[1-k] {
			at = s.spotAt(second.X)
		}
	}
	s.sure = append(s.sure, at)
	s.envelope.add(piece{at, at})
	return result
}

func (s *search) endless(k int) *solve.Result {
	return &solve.Result{Status: solve.Unbounded, Message: s.of[k].Name + " improves without end"}
}

// second minimises the other objective while one keeps its value at a point.
func (s *search) second(solver *variant.Solver, base *compile.Instance, of [2]compile.Objective, k int, at spot) (*solve.Result, error) {
	hold := variant.Hold{Objective: of[k], Name: "on " + s.of[k].Name, Value: at.z[k], Gap: s.problems[k].AllowedGap(at.x, 0)}
	_, result, err := solver.SolveHolding(s.ctx, s.posed(base, of, query{only(1 - k), unlimited()}, at.x), hold)
	return result, err
}

// presses reports whether the limit on the other objective has a clear price. The point then minimises
// a sum with two positive weights, so that a second solve, which would have no interior, can gain nothing.
func (s *search) presses(result *solve.Result, k int, q query) bool {
	const clear = 1e-3 // of the slope between the front's ends
	if math.IsInf(q.limit[1-k], 1) || len(result.Duals) <= len(s.in.RowLower) || slices.Contains(s.in.Integer, true) {
		return false
	}
	for _, p := range s.problems {
		if _, kinked := p.Nonsmooth(); kinked {
			return false
		}
	}
	span := s.envelope.span()
	return math.Abs(result.Duals[len(s.in.RowLower)])*span[1-k] > clear*span[k]
}
