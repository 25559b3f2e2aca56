package solve

// This file chooses the units in which a method sees a problem.

import (
	"math"
	"slices"
	"sync"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/natural"
)

// units say what a method's 1 is to the user: x = origin + variable·v for its v,
// likewise level + row·c for a row, and the objective without an origin. The
// factors are powers of two, which round nothing.
type units struct {
	variable, origin, row, level []float64
	objective                    float64
	// zoomed says that the units are those of the problem's start.
	zoomed bool
}

// A comfort is the range of sizes that is left as it is: within it the user's
// units are as good a guess as the natural sizes, and the papers' tables hold.
type comfort struct {
	least, most float64
	// reduced is the size that a larger one is brought to. A smaller one is brought to 1.
	reduced float64
}

var (
	// A linear program's tolerances are absolute, so large numbers only sharpen them, until rounding interferes.
	linearComfort = comfort{least: 0x1p-7, most: 0x1p24, reduced: 0x1p17}
	// Nonlinear methods take steps, and build boxes, of a size near 1.
	curvedComfort = comfort{least: 0x1p-14, most: 0x1p21, reduced: 1}
	// They bear large values of functions better than small ones, which pass their tolerances too soon.
	functionComfort = comfort{least: 0x1p-14, most: 0x1p21, reduced: 0x1p14}
	// anyComfort brings every size to 1.
	anyComfort = comfort{least: 1, most: 1, reduced: 1}
)

// narrow is the share of its distance from 0 below which a variable's reach calls for another origin.
const narrow = 0x1p-14

func (c comfort) unit(size float64) float64 { return c.unitOfSum(size, size) }

// unitOfSum acts only if all the terms together are small, or the typical one is large.
func (c comfort) unitOfSum(size, total float64) float64 {
	switch {
	case !(size > 0) || !float.Finite(total):
	case total < c.least:
		return float.PowerOfTwoNear(total)
	case size > c.most:
		return float.PowerOfTwoNear(size / c.reduced)
	}
	return 1
}

// oftenTooSmall reports whether more than a stray few of the sizes are too small.
func (c comfort) oftenTooSmall(variables, rows []float64) bool {
	const stray = 50 // one in so many
	small := 0
	for _, size := range slices.Concat(variables, rows) {
		if size < c.least {
			small++
		}
	}
	return small*stray > len(variables)+len(rows)
}

func (p *Problem) usersUnits() *units {
	n := len(p.Start)
	return &units{
		variable: slices.Repeat([]float64{1}, n), origin: make([]float64, n),
		row: slices.Repeat([]float64{1}, p.rows()), level: make([]float64, p.rows()), objective: 1,
	}
}

// naturalUnits brings the natural sizes into comfort.
func (p *Problem) naturalUnits() *units {
	s, c, functions := p.withStatedSizes(*p.yardstick.sizes()), curvedComfort, functionComfort
	if _, curved := p.Nonlinear(); !curved {
		c, functions = linearComfort, linearComfort
	}
	if _, discrete := p.Discrete(); discrete && c.oftenTooSmall(s.Variable, s.RowTotal) {
		// The user's units are then no guide, and cuts are found only where terms are alike in size.
		c, functions = anyComfort, anyComfort
	} else if c == curvedComfort && c.oftenTooSmall(s.Variable, nil) {
		c = anyComfort // scaling only those would part variables of like size by the whole range of comfort
	}
	u, movable := p.usersUnits(), p.originsMayMove()
	u.objective = functions.unitOfSum(s.Objective, s.ObjectiveTotal)
	for j, size := range s.Variable {
		if origin := math.Abs(s.Origin[j]); size < narrow*origin && movable() {
			u.origin[j] = s.Origin[j]
		}
		if u.variable[j] = c.unit(size); p.Integer[j] {
			u.variable[j] = 1
		}
	}
	for i, size := range s.Row {
		u.row[i] = functions.unitOfSum(size, s.RowTotal[i])
	}
	u.levelRows(p)
	return u
}

// withStatedSizes overrules a tiny estimate where a variable's start and bounds agree on a usual size. The
// steps of a path are as small as its rows suggest, but the path is not. Its rows grow with it.
func (p *Problem) withStatedSizes(s natural.Sizes) natural.Sizes {
	const agree = 16
	var stated []bool
	for j, size := range s.Variable {
		start := math.Abs(p.Start[j])
		if size < curvedComfort.least && start >= curvedComfort.least && s.Origin[j] == 0 && max(-p.Lower[j], p.Upper[j]) <= agree*start {
			if stated == nil {
				stated = make([]bool, len(s.Variable))
				s.Variable, s.Row, s.RowTotal = slices.Clone(s.Variable), slices.Clone(s.Row), slices.Clone(s.RowTotal)
			}
			s.Variable[j], stated[j] = start, true
		}
	}
	pattern := p.JacobianPattern
	for i := 0; i < len(s.Row) && stated != nil; i++ {
		for _, j := range pattern.Column[pattern.Start[i]:pattern.Start[i+1]] {
			if stated[j] {
				growth := s.Variable[j] / p.yardstick.sizes().Variable[j]
				s.Row[i], s.RowTotal[i] = growth*s.Row[i], growth*s.RowTotal[i]
				break
			}
		}
	}
	return s
}

// levelRows counts a row from its limit if one of its variables has an origin, which that limit has to cancel.
func (u *units) levelRows(p *Problem) {
	pattern := p.JacobianPattern
	for i := range u.level {
		limit := p.RowLower[i]
		if math.Abs(p.RowUpper[i]) < math.Abs(limit) {
			limit = p.RowUpper[i]
		}
		if float.Finite(limit) && slices.ContainsFunc(pattern.Column[pattern.Start[i]:pattern.Start[i+1]], func(j int32) bool { return u.origin[j] != 0 }) {
			u.level[i] = limit
		}
	}
}

// originsMayMove asks once, and only if need be. ICAR speaks of rays from the origin. And another
// origin would hide from a tree search, which the check cannot repeat, how coarsely far limits are rounded.
func (p *Problem) originsMayMove() func() bool {
	return sync.OnceValue(func() bool {
		_, curved := p.Nonlinear()
		_, discrete := p.Discrete()
		return !discrete && (!curved || !p.Has(ObjectiveRow, ICAR))
	})
}

func (u *units) changeNothing() bool {
	differs := func(from float64) func(float64) bool { return func(v float64) bool { return v != from } }
	return u.objective == 1 && !slices.ContainsFunc(u.variable, differs(1)) && !slices.ContainsFunc(u.row, differs(1)) &&
		!slices.ContainsFunc(u.origin, differs(0))
}

// extended gives units to the variables and rows that a reformulation adds, or may have restated.
func (u *units) extended(form *Problem, restated func(row int) bool) *units {
	all := form.naturalUnits()
	if u.zoomed && form.Tighten != nil {
		u.zoomAdditions(form, all)
	}
	copy(all.variable, u.variable)
	copy(all.origin, u.origin)
	all.objective = u.objective
	for i := range u.row {
		if form.RestoreDuals == nil || !restated(i) {
			all.row[i], all.level[i] = u.row[i], u.level[i]
		}
	}
	return all
}

// toUser stores the user's point for a method's in x, and returns that.
func (u *units) toUser(x, v []float64) []float64 {
	for j, value := range v {
		x[j] = u.origin[j] + u.variable[j]*value
	}
	return x
}

func (u *units) toMethod(x []float64) []float64 {
	if x == nil {
		return nil
	}
	v := make([]float64, len(x))
	for j, value := range x {
		v[j] = (value - u.origin[j]) / u.variable[j]
	}
	return v
}

func (u *units) rowsToMethod(rows []float64) {
	for i, v := range rows {
		rows[i] = (v - u.level[i]) / u.row[i]
	}
}

// times returns values[k]·factor·by[k], and over the same with 1/by[k]. Nil stays nil.
func times(values []float64, factor float64, by []float64) []float64 {
	values = slices.Clone(values)
	for k := range values {
		values[k] *= factor * by[k]
	}
	return values
}

func over(values []float64, factor float64, by []float64) []float64 {
	values = slices.Clone(values)
	for k := range values {
		values[k] *= factor / by[k]
	}
	return values
}

// Scaled returns a point in the user's units, such as one among a method's options,
// in the units of the problem that [Run] has given to the method.
func (p *Problem) Scaled(x []float64) []float64 {
	if p.yardstick == nil || p.yardstick.units == nil || len(x) > p.yardstick.variables {
		return slices.Clone(x)
	}
	return p.yardstick.units.toMethod(x)
}
