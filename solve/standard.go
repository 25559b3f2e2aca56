package solve

// This file turns a caller's problem into the one that methods see: a
// minimisation with nothing left out.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/nadir-opt/nadir/internal/cores"
)

// standard returns p itself if it is a minimisation with nothing left out.
func (p *Problem) standard() (*Problem, error) {
	if p == nil {
		return nil, errors.New("solve: a problem is needed")
	}
	if p.isStandard() {
		return p, nil
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	return standardize(context.Background(), p, &callCounts{}), nil
}

func (p *Problem) isStandard() bool {
	n, m := len(p.Start), p.rows()
	sized := len(p.Lower) == n && len(p.Upper) == n && len(p.Integer) == n &&
		len(p.RowLower) == m && len(p.RowUpper) == m && len(p.JacobianPattern.Start) == m+1
	evaluated := p.Objective != nil && p.Constraints != nil &&
		p.Gradient != nil && p.Jacobian != nil && p.Hessian != nil && p.Directional != nil
	measured := p.yardstick != nil && p.yardstick.variables == n && p.yardstick.rows == m
	return sized && evaluated && measured && !p.Maximize && p.VariableName != nil && p.RowName != nil && p.Explain != nil
}

func (p *Problem) validate() error {
	n, m := len(p.Start), p.rows()
	for _, field := range []struct {
		name   string
		values []float64
		length int
	}{
		{"Start", p.Start, n}, {"Lower", p.Lower, n}, {"Upper", p.Upper, n},
		{"RowLower", p.RowLower, m}, {"RowUpper", p.RowUpper, m},
	} {
		if len(field.values) != 0 && len(field.values) != field.length {
			return fmt.Errorf("solve: %s has %d entries, not %d", field.name, len(field.values), field.length)
		}
		if i := slices.IndexFunc(field.values, math.IsNaN); i >= 0 {
			return fmt.Errorf("solve: %s[%d] is NaN", field.name, i)
		}
	}
	switch {
	case !(p.Gap >= 0 && p.Gap <= 1):
		return fmt.Errorf("solve: the gap must be from 0 to 1, not %g", p.Gap)
	case p.Threads < 0:
		return fmt.Errorf("solve: the number of threads must not be negative, and is %d", p.Threads)
	case len(p.Integer) != 0 && len(p.Integer) != n:
		return fmt.Errorf("solve: Integer has %d entries, not %d", len(p.Integer), n)
	case m > 0 && p.Constraints == nil:
		return fmt.Errorf("solve: there are limits for %d rows but no Constraints", m)
	case p.JacobianPattern.Start != nil && !p.JacobianPattern.fits(m, n):
		return fmt.Errorf("solve: JacobianPattern is not %d rows of ascending columns below %d", m, n)
	}
	return p.validatePairs()
}

func (s Pattern) fits(rows, columns int) bool {
	if len(s.Start) != rows+1 || s.Start[0] != 0 || int(s.Start[rows]) != len(s.Column) || !slices.IsSorted(s.Start) {
		return false
	}
	for i := range rows {
		last := int32(-1)
		for _, j := range s.Column[s.Start[i]:s.Start[i+1]] {
			if j <= last || int(j) >= columns {
				return false
			}
			last = j
		}
	}
	return true
}

func standardize(ctx context.Context, original *Problem, calls *callCounts) *Problem {
	p := new(*original)
	p.Threads = cmp.Or(p.Threads, cores.Of(ctx))
	p.fillLimits()
	p.fillFunctions()
	p.fillDerivatives()
	if p.Maximize {
		p.turnIntoMinimum()
	}
	p.Hessian = sync.OnceValues(p.Hessian)
	p.yardstick = newYardstick(ctx, p, original.Hessian == nil)
	p.count(calls)
	if original.Copy != nil {
		p.Copy = func() *Problem {
			twin := standardize(ctx, original.Copy(), calls)
			twin.yardstick = p.yardstick
			twin.Start, twin.Assumed, twin.Gap, twin.Previous = p.Start, p.Assumed, p.Gap, p.Previous
			twin.Threads = 1 // the other cores are in use already
			return twin
		}
	}
	if original.Reformulate != nil {
		p.Reformulate = oncePerForm(func(limit context.Context, form Form) *Problem {
			q := original.Reformulate(limit, form)
			if q != nil {
				q = standardize(ctx, q, calls)
				q.Assumed, q.Gap, q.Threads = original.Assumed, original.Gap, p.Threads
			}
			return q
		})
	}
	return p
}

// oncePerForm remembers each reformulation, unless ctx cut it short.
func oncePerForm(reformulate func(context.Context, Form) *Problem) func(context.Context, Form) *Problem {
	var guard sync.Mutex
	forms := map[Form]*Problem{}
	return func(ctx context.Context, form Form) *Problem {
		guard.Lock()
		defer guard.Unlock()
		q, known := forms[form]
		if !known {
			if q = reformulate(ctx, form); q != nil || ctx.Err() == nil {
				forms[form] = q
			}
		}
		return q
	}
}

func (p *Problem) fillLimits() {
	n, m := len(p.Start), p.rows()
	p.Lower, p.Upper = orRepeated(p.Lower, math.Inf(-1), n), orRepeated(p.Upper, math.Inf(1), n)
	p.RowLower, p.RowUpper = orRepeated(p.RowLower, math.Inf(-1), m), orRepeated(p.RowUpper, math.Inf(1), m)
	p.Integer = orRepeated(p.Integer, false, n)
	if previous := p.Previous; previous != nil && (len(previous.X) != n || len(previous.Duals) != m) {
		p.Previous = nil
	}
}

func orRepeated[T bool | float64](values []T, missing T, n int) []T {
	if len(values) == n {
		return values
	}
	return slices.Repeat([]T{missing}, n)
}

func (p *Problem) fillFunctions() {
	if p.Objective == nil {
		p.Objective = func([]float64) float64 { return 0 }
		p.Gradient = func(_, gradient []float64) { clear(gradient) }
		proven := p.Proven
		p.Proven = func(row int, trait Trait) bool {
			if row == ObjectiveRow {
				return trait == Linear
			}
			return proven != nil && proven(row, trait)
		}
	}
	if p.Constraints == nil {
		p.Constraints = func(_, _ []float64) {}
		p.Jacobian = func(_, _ []float64) {}
	}
	if p.VariableName == nil {
		p.VariableName = func(j int) string { return fmt.Sprintf("x[%d]", j) }
	}
	if p.RowName == nil {
		p.RowName = numberedRow
	}
	if p.Explain == nil {
		p.Explain = func([]float64) string { return "" }
	}
}

func numberedRow(i int) string { return fmt.Sprintf("c[%d]", i) }

func (p *Problem) turnIntoMinimum() {
	was := *p
	p.Maximize = false
	p.Objective = func(x []float64) float64 { return -was.Objective(x) }
	p.Gradient = func(x, gradient []float64) {
		was.Gradient(x, gradient)
		negateAll(gradient)
	}
	p.Directional = func(x, d, rows []float64) float64 { return -was.Directional(x, d, rows) }
	p.Hessian = func() (Pattern, HessianFunc) {
		pattern, hessian := was.Hessian()
		return pattern, func(x []float64, sigma float64, weights, values []float64) { hessian(x, -sigma, weights, values) }
	}
	p.Proven = func(row int, trait Trait) bool {
		if row == ObjectiveRow {
			switch trait {
			case Convex:
				trait = Concave
			case Concave:
				trait = Convex
			}
		}
		return was.proves(row, trait)
	}
	if was.Expressions != nil {
		p.Expressions = func() Expressions { return was.Expressions().withNegatedObjective() }
	}
	if was.Previous != nil {
		p.Previous = was.Previous.negated()
	}
}

func (p *Problem) count(calls *callCounts) {
	objective, constraints := p.Objective, p.Constraints
	p.Objective = func(x []float64) float64 {
		calls.objective.Add(1)
		return objective(x)
	}
	p.Constraints = func(x, rows []float64) {
		calls.constraints.Add(1)
		constraints(x, rows)
	}
}
