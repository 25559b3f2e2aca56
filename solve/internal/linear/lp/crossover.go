package lp

// This file goes from a point within the optimal face to a vertex (Megiddo 1991; Bixby and
// Saltzman 1994). A basis is guessed. The duals are then pushed until no basic variable has
// a reduced cost, and the values until no nonbasic one is off its limit. Each push
// keeps the two feasible and complementary, and takes at most one pivot.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/algebra/lu"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

const (
	// leastPushPivot is larger than the simplex method's, since a push may leave a small error for that to mend.
	leastPushPivot = 1e-6
	// leastGuessedPivot leaves a column that is nearly dependent out of the first basis.
	leastGuessedPivot = 1e-3
)

// A Point is what an interior method finds. Its slices are by variable, so that a row's reduced cost is its dual.
type Point struct {
	Values, Reduced []float64
	// Stiffness is a variable's multiplier over its room, in units where each is typically 1. Above 1, it is taken to be on its limit.
	Stiffness []float64
}

// A crossing holds a point, in scaled terms, on its way to the solver's basis.
type crossing struct {
	*Solver
	x, z []float64
	// stakes has one for each entry of the row or the column in hand.
	stakes []stake
}

// A stake is a quantity that a push uses up at some rate.
type stake struct{ room, rate float64 }

// CrossOver is [Solver.Solve] from a point that is nearly optimal. From any other point it only takes longer.
func (s *Solver) CrossOver(ctx context.Context, from Point) Status {
	s.invalidate(staleBounds | staleCosts)
	s.report.ray = s.report.ray[:0]
	clear(s.lastWeight)
	s.prepare()
	s.begin(ctx, Limits{})
	defer s.end()
	s.run.nearOptimum = true
	if s.limitsCross() {
		return Infeasible
	}
	if !s.push(from) {
		return Interrupted
	}
	// What is left is small, so shifted costs serve better than a first phase.
	if !s.primalFeasible() {
		if status := s.dualFromAnywhere(false); status != Optimal {
			return status
		}
		s.verify()
	}
	return s.optimise(false)
}

// push settles at a basis that is as nearly optimal as the point. It reports false if it was interrupted.
func (s *Solver) push(from Point) bool {
	c := crossing{Solver: s, x: make([]float64, s.n+s.m), z: make([]float64, s.n+s.m)}
	c.guessBasis(c.partition(from))
	pushed := s.settle(false) && c.pushDuals() && c.pushValues()
	s.invalidate(staleFactor) // even after an interruption, since pushes keep neither the slots' values nor the reduced costs
	return pushed && s.settle(false)
}

// partition makes the point complementary, and returns the variables that are off their limits, the least stiff first.
func (c *crossing) partition(from Point) (loose []int32) {
	for j, scale := range c.scale {
		lower, upper := c.trueLower[j], c.trueUpper[j]
		x, z := min(max(from.Values[j]/scale, lower), upper), from.Reduced[j]*scale*c.costScale
		limit := lower
		if c.place[j] = AtLower; upper-x < x-lower {
			c.place[j], limit = AtUpper, upper
		}
		switch {
		case lower == upper:
			c.x[j], c.z[j] = limit, z
		case from.Stiffness[j] > 1 && !math.IsInf(limit, 0):
			if c.x[j] = limit; (z > 0) == (c.place[j] == AtLower) {
				c.z[j] = z
			}
		default:
			c.x[j], loose = x, append(loose, int32(j))
		}
	}
	slices.SortFunc(loose, func(a, b int32) int {
		return cmp.Or(cmp.Compare(from.Stiffness[a], from.Stiffness[b]), cmp.Compare(b, a))
	})
	return loose
}

// guessBasis takes the first loose variables that are independent, and fills up with rows.
func (c *crossing) guessBasis(loose []int32) {
	columns, empty := c.columns, int32(c.n+c.m)
	columns.Start = append(slices.Clip(columns.Start), int32(len(columns.Index)))
	basis := slices.Repeat([]int32{empty}, c.m)
	copy(basis, loose)
	slices.Sort(basis)
	gaps := c.factor.Factorize(&columns, basis, lu.Pivoting{Threshold: defaultThreshold, Smallest: leastGuessedPivot}, c.interrupted)
	for _, gap := range gaps {
		basis[gap.Slot] = int32(c.n) + gap.Row
	}
	for _, j := range basis {
		c.place[j] = Basic
	}
	c.basic = c.basic[:0]
	c.invalidate(staleSlots)
}

// ready reports whether there are factors for another push.
func (c *crossing) ready() bool {
	return !c.interrupted() && (!c.needsRefresh() || c.factorize())
}

// adrift reports whether a nonbasic variable is off its place.
func (c *crossing) adrift(j int32) bool { return c.x[j] != c.value[j] }

func (c *crossing) pushDuals() bool {
	for k := range int32(c.m) {
		if c.z[c.basic[k]] == 0 {
			continue
		}
		if !c.ready() {
			return false
		}
		c.pushDual(k)
	}
	return true
}

// pushDual takes the reduced cost of slot k's variable towards zero. If another's gets there first, the two change places.
func (c *crossing) pushDual(k int32) {
	leaving := c.basic[k]
	c.factor.InverseRow(k, &c.inverseRow)
	c.priceRow()
	way, length := math.Copysign(1, c.z[leaving]), math.Abs(c.z[leaving])
	c.stakes = sparse.Sized(c.stakes, len(c.row.index))
	for e, j := range c.row.index {
		if c.z[j] == 0 && (c.place[j] == AtZero || c.adrift(j)) {
			c.stakes[e] = stake{0, math.Abs(c.row.value[e])}
		} else {
			c.stakes[e] = stake{c.z[j] * c.move[j], way * c.row.value[e] * c.move[j]}
		}
	}
	blocker, length := firstToBlock(c.stakes, length, c.toleranceFor/10)
	for e, j := range c.row.index {
		was := c.z[j]
		if c.z[j] -= way * length * c.row.value[e]; c.z[j]*c.move[j] < 0 || was == 0 && (c.place[j] == AtZero || c.adrift(j)) {
			c.z[j] = 0
		}
	}
	if c.z[leaving] -= way * length; blocker != none {
		entering := c.row.index[blocker]
		c.z[entering] = 0
		c.column.Clear()
		c.column.AddLine(&c.columns, int(entering), 1)
		c.factor.Enter(&c.column)
		c.exchange(k, entering, c.row.value[blocker])
	}
}

func (c *crossing) pushValues() bool {
	// A repair of the basis may set other variables adrift.
	const passes = 3
	for range passes {
		for j := range int32(len(c.x)) {
			if c.place[j] == Basic || !c.adrift(j) {
				continue
			}
			if !c.ready() {
				return false
			}
			if c.place[j] != Basic {
				c.pushValue(j)
			}
		}
	}
	return true
}

// pushValue takes a nonbasic variable towards its place. If a basic one meets a limit first, the two change places.
func (c *crossing) pushValue(j int32) {
	c.solveEntering(j)
	slots, way := c.column.Index, math.Copysign(1, c.value[j]-c.x[j])
	c.stakes = sparse.Sized(c.stakes, len(slots))
	for e, k := range slots {
		if v, fall := c.basic[k], way*c.column.Value[k]; fall > 0 {
			c.stakes[e] = stake{c.x[v] - c.lower[v], fall}
		} else {
			c.stakes[e] = stake{c.upper[v] - c.x[v], -fall}
		}
	}
	blocker, length := firstToBlock(c.stakes, math.Abs(c.value[j]-c.x[j]), c.toleranceFor/10)
	for _, k := range slots {
		v := c.basic[k]
		c.x[v] = min(max(c.x[v]-way*length*c.column.Value[k], c.lower[v]), c.upper[v])
	}
	if blocker == none {
		c.x[j] = c.value[j]
		return
	}
	k := slots[blocker]
	leaving := c.basic[k]
	if c.x[j], c.x[leaving] = c.x[j]+way*length, c.upper[leaving]; way*c.column.Value[k] > 0 {
		c.x[leaving] = c.lower[leaving]
	}
	c.factor.Leave(k)
	c.exchange(k, j, c.column.Value[k])
}

// exchange is a pivot for which the factors are prepared. The variable that leaves is on a limit.
func (c *crossing) exchange(k, entering int32, pivot float64) {
	place := AtLower
	if leaving := c.basic[k]; c.x[leaving] != c.lower[leaving] {
		place = AtUpper
	}
	if c.replace(k, entering, place); !c.factor.Update(k, pivot) {
		c.distrustFactors()
	}
	c.countIteration()
}

// firstToBlock is Harris's ratio test. It returns the fastest of the stakes that end a step short of its length, or none; and the step.
func firstToBlock(stakes []stake, length, tolerance float64) (blocker int, step float64) {
	reach := length
	for _, s := range stakes {
		if s.room+tolerance < reach*s.rate && s.rate > leastPushPivot {
			reach = (s.room + tolerance) / s.rate
		}
	}
	blocker, step = none, length
	if reach == length {
		return blocker, step
	}
	fastest := leastPushPivot
	for e, s := range stakes {
		if s.rate > fastest && s.room/s.rate <= reach {
			blocker, step, fastest = e, s.room/s.rate, s.rate
		}
	}
	return blocker, step
}
