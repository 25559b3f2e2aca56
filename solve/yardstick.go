package solve

// This file holds what the check's tolerances are relative to.

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/natural"
)

// A yardstick belongs to a standard problem, and is shared by its copies.
type yardstick struct {
	variables, rows int
	sizes           func() *natural.Sizes
	// units is nil unless the problem is a scaled one.
	units *units
	// differenced says that the Hessian is dense, and costs two gradients for each variable.
	differenced bool
	// hosted says that the formulas call a Go function.
	hosted func() bool
	// abandoned, which may be nil, cuts the sizes short. Whoever sets it must not use them then.
	abandoned func() bool
	// ctx is that of the [Run] under way. It ends the check's factorisations.
	ctx  context.Context
	last lastCheck
}

func newYardstick(ctx context.Context, p *Problem, differenced bool) *yardstick {
	own := *p
	own.yardstick = &yardstick{variables: len(p.Start), rows: p.rows(), sizes: sync.OnceValue(own.estimateSizes), differenced: differenced, hosted: sync.OnceValue(own.callsHost), ctx: ctx}
	return own.yardstick
}

func (p *Problem) estimateSizes() *natural.Sizes {
	m := natural.Model{Lower: p.Lower, Upper: p.Upper, Start: p.Start, Integer: p.Integer}
	m.RowLower, m.RowUpper = p.limitsWithLevels()
	if p.Expressions == nil {
		m.Start = make([]float64, len(p.Start))
		return p.sizesFromClosures(m)
	}
	e := p.Expressions()
	m.Graph, m.Objective = e.Graph, natural.Formula(e.Row(ObjectiveRow))
	m.Row = func(i int) natural.Formula { return natural.Formula(e.Row(i)) }
	m.Stopped = p.yardstick.abandoned
	s := natural.Estimate(m)
	if s.Steepness == natural.HighPower && p.leastObjective() >= s.Constant {
		s.Steepness = natural.Tame // it is meant to vanish
	}
	if s.Steepness != natural.Tame {
		p.sampleObjective(&s)
	}
	return &s
}

// sampleObjective sizes a steep objective by its values at the start and within the natural sizes.
func (p *Problem) sampleObjective(s *natural.Sizes) {
	halfway := floats.AddScaledTo(make([]float64, len(p.Start)), s.Origin, 0.5, s.Variable)
	largest := 0.0
	for _, x := range [][]float64{p.Start, halfway} {
		if size := math.Abs(p.Objective(p.withinBounds(x)) - s.Constant); float.Finite(size) {
			largest = max(largest, size)
		}
	}
	if 0 < largest && largest < s.Objective {
		s.Objective, s.ObjectiveTotal = largest, largest
	}
	s.LeastSlope, s.LeastPower = 0, 0
}

// sizesFromClosures reads the linear functions off their slopes, and takes the others as they are at the start.
func (p *Problem) sizesFromClosures(m natural.Model) *natural.Sizes {
	at := p.slopesAt(p.Start)
	m.Row = func(row int) natural.Formula {
		if !p.Has(row, Linear) {
			return natural.Formula{}
		}
		f, value := at.tangent(row), float.Sum{}
		value.Add(f.Constant)
		for k, j := range f.Column {
			value.AddProduct(-f.Coefficient[k], at.x[j])
		}
		if f.Constant = value.Value(); math.Abs(f.Constant) <= rounding*value.Size() {
			f.Constant = 0
		}
		return f
	}
	m.Objective = m.Row(ObjectiveRow)
	s := new(natural.Estimate(m))
	// A start may be far up a slope or at its foot, so two more points have a say, and the
	// estimate nearest to the user's 1 is taken.
	oneOut := floats.AddTo(make([]float64, len(at.x)), s.Origin, s.Variable)
	probes := []*point{at, p.slopesAt(make([]float64, len(at.x))), p.slopesAt(oneOut)}
	change := func(row int) float64 {
		var changes []float64
		for _, at := range probes {
			f, largest := at.tangent(row), 0.0
			for k, j := range f.Column {
				largest = max(largest, math.Abs(f.Coefficient[k])*s.Variable[j])
			}
			if largest > 0 && float.Finite(largest) {
				changes = append(changes, largest)
			}
		}
		if changes == nil {
			return 1
		}
		return slices.MinFunc(changes, func(a, b float64) int { return cmp.Compare(max(a, 1/a), max(b, 1/b)) })
	}
	for i := range s.Row {
		if !p.Has(i, Linear) {
			s.Row[i] = change(i)
			s.RowTotal[i] = s.Row[i]
		}
	}
	if !p.Has(ObjectiveRow, Linear) {
		s.Objective = change(ObjectiveRow)
		s.Constant = p.apparentConstant(probes, s)
		if s.ObjectiveTotal = s.Objective; p.Has(ObjectiveRow, Kinked) {
			s.LeastSlope = s.Objective
		} else {
			s.LeastPower = s.Objective
		}
	}
	return s
}

// apparentConstant returns the objective's least value at the probes if that dwarfs its changes, so that it does not widen the gap.
func (p *Problem) apparentConstant(probes []*point, s *natural.Sizes) float64 {
	const dwarfs = 1e3
	least := probes[0]
	for _, probe := range probes {
		if !(math.Abs(least.objective) <= math.Abs(probe.objective)) && float.Finite(probe.objective) {
			least = probe
		}
	}
	if !(math.Abs(least.objective) > dwarfs*s.Objective) {
		return s.Constant
	}
	// The slopes may all have been taken at a minimum.
	aside := p.Objective(p.withinBounds(floats.AddScaledTo(make([]float64, len(least.x)), least.x, 1/math.Phi, s.Variable)))
	if !(math.Abs(least.objective) > dwarfs*math.Abs(aside-least.objective)) {
		return s.Constant
	}
	return least.objective
}

// slopesAt is examine for the sizes themselves, which it must not ask for.
func (p *Problem) slopesAt(x []float64) *point {
	at := p.evaluate(p.withinBounds(x))
	at.gradient, at.jacobian = make([]float64, len(x)), make([]float64, len(p.JacobianPattern.Column))
	p.Gradient(at.x, at.gradient)
	p.Jacobian(at.x, at.jacobian)
	return at
}

// tangent has a function's value at the point in the place of its constant.
func (at *point) tangent(row int) natural.Formula {
	if row == ObjectiveRow {
		return natural.Formula{Constant: at.objective, Column: densePattern(1, func(int) int { return len(at.x) }).Column, Coefficient: at.gradient}
	}
	from, to := at.JacobianPattern.Start[row], at.JacobianPattern.Start[row+1]
	return natural.Formula{Constant: at.rows[row], Column: at.JacobianPattern.Column[from:to], Coefficient: at.jacobian[from:to]}
}

// magnitude is the size of a variable's value as the user has it, on which its rounding depends.
func (y *yardstick) magnitude(j int, v float64) float64 {
	if y.units != nil {
		v += y.units.origin[j] / y.units.variable[j]
	}
	return math.Abs(v)
}

// usersLimit is a row's limit counted from the user's 0.
func (y *yardstick) usersLimit(i int, limit float64) float64 {
	if y.units != nil {
		limit += y.units.level[i] / y.units.row[i]
	}
	return limit
}

// These three return the user's own 1, in the problem's units.

func (y *yardstick) oneOfVariable(j int) float64 {
	if y.units == nil {
		return 1
	}
	return 1 / y.units.variable[j]
}

func (y *yardstick) oneOfRow(i int) float64 {
	if y.units == nil {
		return 1
	}
	return 1 / y.units.row[i]
}

func (y *yardstick) oneOfObjective() float64 {
	if y.units == nil {
		return 1
	}
	return 1 / y.units.objective
}

func (y *yardstick) usersValue(j int, v float64) float64 {
	if y.units == nil {
		return v
	}
	return y.units.origin[j] + y.units.variable[j]*v
}
