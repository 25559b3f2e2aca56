// Package domain keeps the bounds of a mixed-integer model during a search:
// it propagates linear inequalities, clauses and other constraints, learns
// clauses from conflicts, and probes binary variables for what they imply.
package domain

import (
	"math"
	"slices"
)

// Tolerance is how far an inequality may be exceeded, and a value be from an
// integer, before anything is concluded from it. In smaller units less is
// concluded, and nothing false: it never lets a point pass as feasible.
const Tolerance = 1e-6

// A Side is a variable x or its negative −x, so that every bound is a lower bound.
type Side int32

// LowerSide is x[j], whose lower bound is that of the variable.
func LowerSide(j int) Side { return Side(2 * j) }

// UpperSide is −x[j], whose lower bound is minus the variable's upper bound.
func UpperSide(j int) Side { return Side(2*j + 1) }

// Column is the variable's index.
func (s Side) Column() int { return int(s >> 1) }

// Opposite is the same variable with the other sign.
func (s Side) Opposite() Side { return s ^ 1 }

// IsUpper reports whether s is the negative of its variable.
func (s Side) IsUpper() bool { return s&1 == 1 }

// Of returns the side's value at x.
func (s Side) Of(x []float64) float64 {
	if s.IsUpper() {
		return -x[s>>1]
	}
	return x[s>>1]
}

// A Bound is the statement Side ≥ Value.
type Bound struct {
	Side  Side
	Value float64
}

// AtLeast is x[j] ≥ v.
func AtLeast(j int, v float64) Bound { return Bound{LowerSide(j), v} }

// AtMost is x[j] ≤ v.
func AtMost(j int, v float64) Bound { return Bound{UpperSide(j), -v} }

// Not negates a bound on an integer variable.
func (b Bound) Not() Bound { return Bound{b.Side.Opposite(), 1 - b.Value} }

// A Domain is a stack of bounds. Level 0, the root, holds those that are valid
// everywhere; each decision opens a level.
type Domain struct {
	Integer []bool
	// Work counts the terms visited, as a clock that is the same on every run.
	Work int
	// Adviser may be nil.
	Adviser Adviser

	bound, root []float64 // by side
	trail       []step
	latest      []int32 // by side: its last step, or none
	levels      []int   // the trail's length at each decision
	pending     []Bound // valid everywhere, but found away from the root

	rows    []row
	uses    [][]use // by side
	queue   []int32
	failed  reason // the row or clause that left no point
	lowered bool   // some limit has fallen since the last restart
	empty   bool   // the root itself has no point

	clauses
	inferences
	analysis
	circles
	encodings []encoding
	roles     []role // by column; nil without encodings
	gaps      []Bound
	sharp     bool // see [Domain.Sharpen]

	changed   []int32
	isChanged []bool
}

// A step is one tightening, with what is needed to undo and to explain it.
type step struct {
	Bound
	was      float64
	previous int32
	level    int32
	reason   reason
}

// A reason is a row (0, 1, …), a clause (−2, −4, …), an inference (−3, −5, …) or none.
type reason int32

const none = -1

func clauseReason(c int32) reason { return reason(-2 - 2*c) }

func inferenceReason(k int32) reason { return reason(-3 - 2*k) }

// index returns the number of a clause or an inference, and which it is.
func (r reason) index() (k int32, isClause bool) { return int32(-2-r) >> 1, r&1 == 0 }

// New returns the domain with the given bounds and no inequalities.
func New(lower, upper []float64, integer []bool) *Domain {
	n := len(lower)
	d := &Domain{
		Integer: integer, bound: make([]float64, 2*n), latest: slices.Repeat([]int32{none}, 2*n),
		uses: make([][]use, 2*n), isChanged: make([]bool, n),
	}
	d.watches, d.Activity, d.bump = make([][]watch, 2*n), make([]float64, n), 1
	d.inClause, d.LongestClause = make([]int, 2*n), 20+n/10
	for j := range n {
		l, u := lower[j], upper[j]
		if integer[j] {
			l, u = math.Ceil(l-Tolerance), math.Floor(u+Tolerance)
		}
		d.bound[LowerSide(j)], d.bound[UpperSide(j)] = l, -u
		d.empty = d.empty || l > u+Tolerance
	}
	d.root = slices.Clone(d.bound)
	return d
}

// Lower is the present lower bound of x[j].
func (d *Domain) Lower(j int) float64 { return d.bound[2*j] }

// Upper is the present upper bound of x[j].
func (d *Domain) Upper(j int) float64 { return 0 - d.bound[2*j+1] }

// RootLower is the lower bound of x[j] that is valid everywhere.
func (d *Domain) RootLower(j int) float64 { return d.root[2*j] }

// RootUpper is the upper bound of x[j] that is valid everywhere.
func (d *Domain) RootUpper(j int) float64 { return 0 - d.root[2*j+1] }

// Fixed reports whether x[j] has one value left.
func (d *Domain) Fixed(j int) bool { return d.bound[2*j]+d.bound[2*j+1] >= 0 }

// Binary reports whether x[j] is an integer with root bounds 0 and 1.
func (d *Domain) Binary(j int) bool {
	return d.Integer[j] && d.root[2*j] == 0 && d.root[2*j+1] == -1
}

// Holds reports whether the present bounds imply b.
func (d *Domain) Holds(b Bound) bool { return d.bound[b.Side] >= b.Value }

// HoldsAtRoot reports whether b is known to hold everywhere.
func (d *Domain) HoldsAtRoot(b Bound) bool { return d.root[b.Side] >= b.Value }

// Fail notes that no point is left, for a reason from which nothing can be learned. It returns false.
func (d *Domain) Fail() bool { return d.fail(none) }

// AppendLatest appends the last bound on each side that the present level has tightened.
func (d *Domain) AppendLatest(bounds []Bound) []Bound {
	for at := len(d.trail) - 1; at >= 0 && int(d.trail[at].level) == len(d.levels); at-- {
		if s := d.trail[at]; int(d.latest[s.Side]) == at {
			bounds = append(bounds, s.Bound)
		}
	}
	return bounds
}

// Excludes reports whether the present bounds contradict b.
func (d *Domain) Excludes(b Bound) bool { return d.bound[b.Side.Opposite()]+b.Value > Tolerance }

// Level is the number of decisions in force.
func (d *Domain) Level() int { return len(d.levels) }

// Depth is the number of tightenings in force.
func (d *Domain) Depth() int { return len(d.trail) }

// Empty reports whether the root is known to hold no point.
func (d *Domain) Empty() bool { return d.empty }

// Decide opens a level with the bound b and propagates it. It reports whether
// any point may be left; if not, the caller must [Domain.Backtrack].
func (d *Domain) Decide(b Bound) bool {
	d.Open()
	return d.Assume(b) && d.Propagate()
}

// Open opens a level for the bounds that are assumed next.
func (d *Domain) Open() { d.levels = append(d.levels, len(d.trail)) }

// Assume adds b to the present level without propagating it.
func (d *Domain) Assume(b Bound) bool {
	if d.Excludes(b) {
		return d.fail(none)
	}
	if !d.Holds(b) {
		d.tighten(b, none)
	}
	return true
}

// Restrict records a bound that is valid everywhere. It takes effect at the
// next propagation at the root.
func (d *Domain) Restrict(b Bound) {
	if d.root[b.Side] < b.Value {
		d.pending = append(d.pending, b)
	}
}

// workPerStep is what a step costs by itself, which counts where few inequalities read it.
const workPerStep = 8

func (d *Domain) tighten(b Bound, why reason) {
	s := b.Side
	b.Value = min(b.Value, -d.bound[s.Opposite()])
	was := d.bound[s]
	d.bound[s] = b.Value
	if len(d.levels) == 0 {
		d.root[s] = b.Value
	}
	d.trail = append(d.trail, step{b, was, d.latest[s], int32(len(d.levels)), why})
	d.latest[s] = int32(len(d.trail) - 1)
	d.noteChange(s.Column())
	d.raiseActivities(s, was, b.Value)
	if d.sharp {
		d.Work += workPerStep
	}
	if d.readers != nil {
		d.wake(s.Column())
	}
}

// Backtrack undoes every level above the given one.
func (d *Domain) Backtrack(level int) {
	if level >= len(d.levels) {
		return
	}
	keep := d.levels[level]
	for _, undone := range slices.Backward(d.trail[keep:]) {
		s := undone.Side
		d.lowerActivities(s, undone.Value, undone.was)
		d.bound[s], d.latest[s] = undone.was, undone.previous
		d.noteChange(s.Column())
	}
	d.trail, d.levels = d.trail[:keep], d.levels[:level]
	d.watched = min(d.watched, keep)
	d.forgetCauses(keep)
	d.abandonQueue()
}

func (d *Domain) noteChange(j int) {
	if !d.isChanged[j] {
		d.isChanged[j] = true
		d.changed = append(d.changed, int32(j))
	}
}

// Changes visits each variable whose bounds have moved since the last call.
func (d *Domain) Changes(visit func(j int)) {
	for _, j := range d.changed {
		d.isChanged[j] = false
		visit(int(j))
	}
	d.changed = d.changed[:0]
}

// Locks counts the inequalities that raising a side can violate.
func (d *Domain) Locks(s Side) int { return len(d.uses[s]) }
