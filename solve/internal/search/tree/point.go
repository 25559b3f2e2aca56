package tree

// This file decides which points count. The integers are rounded first and the rest
// is solved again, since a millionth of an integer can carry a whole row past a big M.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// withWholeBounds returns the model with its integers' bounds rounded inward, but for rounding in the data.
func withWholeBounds(model *lp.Model, integer []bool) *lp.Model {
	const ofBound = 1e-10
	slack := func(bound float64) float64 { return min(ofBound*math.Abs(bound), solve.Tolerance) }
	whole := *model
	whole.Lower, whole.Upper = slices.Clone(model.Lower), slices.Clone(model.Upper)
	for j, lower := range model.Lower {
		if upper := model.Upper[j]; integer[j] {
			whole.Lower[j], whole.Upper[j] = math.Ceil(lower-slack(lower))+0, math.Floor(upper+slack(upper))
		}
	}
	return &whole
}

// rounded moves x onto whole integers and into its bounds, and returns it.
func (r *run) rounded(x []float64) []float64 {
	for j, v := range x {
		if r.Integer[j] {
			v = math.Round(v) + 0 // no −0
		}
		x[j] = min(max(v, r.Model.Lower[j]), r.Model.Upper[j])
	}
	return x
}

// A Settler is a [Rule] that comes down to bounds once the integers are fixed.
type Settler interface {
	// Settle narrows the bounds of the continuous columns for the whole integers of x, and reports whether those break no rule.
	Settle(x, lower, upper []float64) bool
}

// settle returns the bounds that the rules leave for the integers of x, or nil if no rule has a say.
func (r *run) settle(x []float64) (lower, upper []float64, holds bool) {
	for _, rule := range r.Rules {
		settler, settles := rule.(Settler)
		if !settles {
			continue
		}
		if lower == nil {
			lower, upper = slices.Clone(r.Model.Lower), slices.Clone(r.Model.Upper)
		}
		if !settler.Settle(x, lower, upper) {
			return nil, nil, false
		}
	}
	for j := range lower {
		if lower[j]-upper[j] > lp.Hair*math.Abs(upper[j]) {
			return nil, nil, false
		}
		lower[j] = min(lower[j], upper[j])
		x[j] = min(max(x[j], lower[j]), upper[j])
	}
	return lower, upper, true
}

// consider tries x, which it may keep, as a solution. It returns a bound on all points with the same integers.
func (r *run) consider(x []float64) (bound float64) {
	lower, upper, holds := r.settle(r.rounded(x))
	if !holds {
		return math.Inf(1)
	}
	if r.Curves != nil || r.Local != nil {
		r.keepIfBetter(x, nil)
		return math.Inf(-1)
	}
	if r.fixed == nil {
		r.fixed = newFixedProgram(r.Model, r.Integer)
		r.metered(r.fixed.solver)
	}
	f := r.fixed
	accepts := func(values []float64) bool {
		_, feasible := r.Judge(f.point(x, values))
		return feasible
	}
	if !f.fix(x) {
		return math.Inf(1)
	}
	if lower != nil {
		f.narrow(lower, upper)
	}
	if r.isLarge() {
		f.approach(r.ctx, r.metered)
	}
	switch f.solver.Refine(r.ctx, lp.Precision{Folded: f.folded, Accepts: accepts}) {
	case lp.Infeasible:
		return math.Inf(1)
	case lp.Optimal:
		if objective := r.keepIfBetter(f.point(x, f.solver.Values()), f.duals()); !math.IsInf(objective, 1) {
			return objective
		}
		if len(f.columns) == 0 {
			return math.Inf(1)
		}
	}
	r.keepIfBetter(x, nil)
	return math.Inf(-1)
}

// isLarge reports whether the model is linear, and so large that solving it with fixed integers is a good part of the work.
func (r *run) isLarge() bool {
	const rows = 2000
	return len(r.Model.RowLower) > rows && r.Curves == nil && r.Rules == nil
}

// keepRoughly reports whether x is feasible once its integers are rounded.
func (r *run) keepRoughly(x []float64) bool {
	finds := r.ownFinds
	feasible := !math.IsInf(r.keepIfBetter(r.rounded(x), nil), 1)
	r.rough = r.rough || r.ownFinds > finds
	return feasible
}

// solveBestAgain gives a rough best point its last digits and its duals, unless the gap would then be open.
func (r *run) solveBestAgain() {
	if !r.rough {
		return
	}
	best, objective, allowed := r.best, r.objective, r.allowed
	r.objective = math.Inf(1)
	if r.consider(slices.Clone(best)); !r.gapClosed() {
		r.best, r.objective, r.allowed, r.duals = best, objective, allowed, nil
	}
}

// footing returns a point on an unbounded LP's ray that is feasible once it is rounded: the start, or
// else the last solution, far along it. If there is none, it moves that solution back to the start.
func (s *search) footing() []float64 {
	for _, x := range [...][]float64{s.lp.Values(), s.x} {
		if foot := s.rounded(s.expand(x)); !s.domain.Sharp() || s.mend(foot) {
			return foot
		}
	}
	s.x = append(s.x[:0], s.lp.Values()...)
	return nil
}

// mend reports whether a point with whole integers is feasible, once the rules and the judge have had their say.
func (r *run) mend(x []float64) (feasible bool) {
	if _, _, feasible = r.settle(x); feasible {
		_, feasible = r.Judge(x)
	}
	return feasible
}

// keepIfBetter returns the objective at x, or +∞ if x is not feasible.
func (r *run) keepIfBetter(x, duals []float64) float64 {
	r.advance(ticksPerJudgedEntry * len(r.Model.Rows.Index))
	objective, feasible := r.Judge(x)
	if !feasible {
		return math.Inf(1)
	}
	if objective < r.objective {
		r.best, r.objective, r.duals, r.allowed = x, objective, duals, r.AllowedGap(x, r.Gap)
		r.rough, r.found, r.ownFinds = false, r.found+1, r.ownFinds+1
		r.remember(x)
		r.improveBest()
	}
	return objective
}

func (r *run) improveBest() {
	improve := r.Improve
	if improve == nil {
		return
	}
	point, work := improve(r.best)
	if r.spend(work); point != nil {
		r.Improve = nil
		r.keepIfBetter(point, nil)
		r.Improve = improve
	}
}
