package solve

// This file tells a minimum from a saddle, a plateau or a gentle slope. It
// refuses a point only on the evidence of a better one that is feasible.

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/ast/interval"
	"github.com/nadir-opt/nadir/internal/natural"
)

const (
	// clearGain is how many gaps a point must gain to show that another is no minimum.
	clearGain = 10
	// A search along a direction tries so many lengths, each this much shorter.
	mostLengths, shorter = 12, 4
	// mostMendings is how often a step is bent back onto curved rows.
	mostMendings = 8
)

// isBettered reports whether a Newton step disproves the method's word.
func (t *trial) isBettered(f *finding) bool {
	if _, kinked := f.at.Nonsmooth(); kinked && f.status == Optimal {
		return false
	}
	t.load(f.at)
	if step, ok := t.system.Advance(t.original.yardstick.ctx); ok {
		f.better = t.search(*f, step.Move, 1)
	}
	return f.better != nil
}

// examineMinimum takes the status away from a stationary point that is no minimum.
func (t *trial) examineMinimum(f *finding) {
	for _, test := range [...]func(finding) ([]float64, string){t.belowPlateau, t.belowSlope, t.belowSaddle, t.belowFlatSaddle} {
		if better, doubt := test(*f); better != nil {
			f.status, f.better, f.doubt = Failed, better, doubt
			return
		}
	}
	if s := f.at.yardstick.sizes(); s.Steepness != natural.Tame && f.at.objective == s.Constant &&
		t.leastObjective() < s.Constant && f.at.objectiveWithin(f.at.x, f.at.x) != interval.Point(s.Constant) {
		f.status, f.doubt = Failed, "the objective has underflowed at the final point; give a start, or take its logarithm"
	}
}

// belowSlope follows a Newton step that promises more than the gap.
func (t *trial) belowSlope(f finding) (better []float64, doubt string) {
	if f.step == nil || f.shortfall == 0 {
		return nil, ""
	}
	t.load(f.at)
	step, ok := t.system.Advance(t.original.yardstick.ctx)
	if !ok {
		return nil, ""
	}
	better = t.search(f, step.Move, 1)
	if slope := floats.Dot(f.at.reduced, step.Drift); slope < 0 {
		// Some way past where the whole objective would be gone, if it fell in a straight line.
		better = f.at.lower(better, t.search(f, step.Drift, shorter*2*f.at.objectiveSize()/-slope))
	}
	j := f.at.fastest(step.Move)
	return better, fmt.Sprintf("the objective still improves beyond %s = %.3g, although its slope is small",
		f.at.VariableName(j), f.at.yardstick.usersValue(j, f.at.x[j]))
}

// belowSaddle follows the negative curvature that the factorisation has met.
func (t *trial) belowSaddle(f finding) (better []float64, doubt string) {
	if f.step == nil {
		return nil, ""
	}
	t.load(f.at)
	direction := t.system.Downhill(t.original.yardstick.ctx)
	if direction == nil {
		return nil, ""
	}
	j := f.at.fastest(direction)
	length := f.at.variableSize(j) / math.Abs(direction[j])
	if better = t.search(f, direction, length); better == nil {
		better = t.search(f, direction, -length)
	}
	return better, fmt.Sprintf("the final point is a saddle: the objective curves down as %s moves", f.at.VariableName(j))
}

// threshold is the objective that a point must get below to disprove this one.
func (f finding) threshold() float64 { return f.at.objective - clearGain*f.localGap() }

// localGap is the gain that a local minimum may leave. No bound is claimed, so a
// vanishing objective need not be followed down a valley to its last digits.
func (f finding) localGap() float64 {
	return max(f.gap, min(precision*f.at.objectiveSize(), Tolerance*f.at.yardstick.oneOfObjective())/clearGain)
}

// fastest returns the variable that a direction moves most, for its size.
func (at *point) fastest(direction []float64) (variable int) {
	for j, d := range direction {
		if math.Abs(d)/at.variableSize(j) > math.Abs(direction[variable])/at.variableSize(variable) {
			variable = j
		}
	}
	return variable
}

// search returns a clearly better feasible point along a direction, or nil.
// The way there must lead down, or the point would belong to another valley.
func (t *trial) search(f finding, direction []float64, length float64) (better []float64) {
	for k, level := 0, 0; k < mostLengths && level < 2; k++ {
		next := f.at.evaluate(f.at.moved(direction, length))
		// The Lagrangian foretells what the objective would be on the rows, and bending back onto them is dear.
		objective := next.objective - floats.Dot(f.at.duals, next.rows) + floats.Dot(f.at.duals, f.at.rows)
		if objective < f.threshold() {
			if next = t.mend(f, next); next.violation() <= Tolerance {
				objective = next.priced(f.at)
			} else {
				objective = math.NaN()
			}
		}
		switch {
		case objective < f.threshold():
			better = f.at.lower(better, next.x)
		case objective > 2*f.at.objective-f.threshold():
			better = nil
		case math.IsNaN(objective):
		case better != nil:
			return better
		default:
			level++
		}
		length /= shorter
	}
	return better
}

// lower returns the point with the lower objective. Either may be nil.
func (p *Problem) lower(a, b []float64) []float64 {
	if a == nil || b != nil && p.Objective(b) < p.Objective(a) {
		return b
	}
	return a
}

// priced is the objective with the breaches charged at the duals of another point, so that they gain nothing.
func (at *point) priced(by *point) float64 {
	objective := at.objective
	for i, y := range by.duals {
		objective += math.Abs(y) * max(0, at.RowLower[i]-at.rows[i], at.rows[i]-at.RowUpper[i])
	}
	return objective
}

// mend moves a point near f's onto the limits of the rows that bind there, or that it breaches.
func (t *trial) mend(f finding, next *point) *point {
	at, change := f.at, make([]float64, len(next.rows))
	for last, k := math.Inf(1), 0; k < mostMendings; k++ {
		forgone := 0.0
		for i, v := range next.rows {
			target := v
			if y := math.Abs(at.duals[i]); y*math.Abs(v-at.rows[i]) > f.gap && y*roomToLimit(at.duals[i], at.rows[i], at.RowLower[i], at.RowUpper[i]) <= f.gap {
				target, forgone = at.rows[i], forgone+y*math.Abs(v-at.rows[i])
			}
			change[i] = min(max(target, at.RowLower[i]), at.RowUpper[i]) - v
		}
		miss := max(next.excess(), forgone/f.gap)
		if !(miss > 1 && miss < last) {
			break
		}
		t.load(at)
		last, next = miss, at.evaluate(next.moved(t.system.Mend(at.yardstick.ctx, change), 1))
	}
	return next
}
