package lp

// This file keeps the basis, its values and its reduced costs in step with the program.

import (
	"cmp"
	"math"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// state is what an iteration changes.
type state struct {
	// The program being solved, which departs from the true one by perturbations,
	// shifts and the boxes of the first phase.
	cost, lower, upper []float64

	// By variable.
	place   Basis
	move    []float64 // the way that a nonbasic variable can go: 1, −1, or 0 if fixed, basic or free
	value   []float64 // of a nonbasic variable; 0 for a basic one
	reduced []float64 // reduced cost; 0 for a basic variable
	slotOf  []int32
	// lastWeight keeps the slots' weights while the basis is being rearranged; 0 is none.
	lastWeight []float64

	// By slot of the basis.
	basic []int32
	slots []slot
	// breaches lists every slot outside its limits, and some that have been.
	// During the dual method it may lack those that are no steeper than shelved.
	breaches []int32
	shelved  float64

	free               int     // nonbasic variables without limits
	objective          float64 // of the program being solved
	dualFloor          float64 // the least dual tolerance
	tolerancesLoosened bool
	stale              staleness
}

// A slot holds a basic variable.
type slot struct {
	value     float64
	low, high float64 // its limits, widened by its tolerance
	weight    float64 // the squared norm of its row of B⁻¹
	listed    bool    // in breaches
}

// staleness is a set of things to be brought up to date. Each includes what follows from it.
type staleness uint

const (
	valuesBit staleness = 1 << iota
	dualsBit
	placesBit
	boundsBit
	costsBit
	costScaleBit
	factorBit
	slotsBit
	shapeBit

	stalePlaces    = placesBit
	staleBounds    = boundsBit | stalePlaces
	staleCosts     = costsBit | dualsBit
	staleCostScale = costScaleBit | staleCosts
	staleFactor    = factorBit | dualsBit | valuesBit | stalePlaces
	staleSlots     = slotsBit | staleFactor
	staleShape     = shapeBit | staleSlots | staleBounds | staleCostScale
)

// invalidate records a change made by the caller.
func (s *Solver) invalidate(what staleness) {
	s.stale |= what
	s.report.current, s.probe.saved = 0, false
}

// due reports whether something is stale, and takes it off the list.
func (s *state) due(bit staleness) bool {
	was := s.stale&bit != 0
	s.stale &^= bit
	return was
}

// prepare does the part of settling that needs no factorisation.
func (s *Solver) prepare() {
	reshaped := s.due(shapeBit)
	if reshaped {
		s.work += 10 * (len(s.rows.Index) + s.n + s.m)
		s.buildColumns()
		s.resize()
	}
	if reshaped || s.tolerancesLoosened || s.toleranceFor != cmp.Or(s.Tolerance, defaultTolerance) {
		s.setTolerances()
		s.dualFloor, s.tolerancesLoosened = min(s.toleranceFor, 10*finestTolerance), false
		s.stale |= staleBounds
	}
	if s.due(costScaleBit) {
		s.scaleCosts()
	}
}

func (s *Solver) resize() {
	all := s.n + s.m
	s.cost, s.lower, s.upper = sparse.Sized(s.cost, all), sparse.Sized(s.lower, all), sparse.Sized(s.upper, all)
	s.move, s.value, s.reduced = sparse.Sized(s.move, all), sparse.Sized(s.value, all), sparse.Sized(s.reduced, all)
	s.slotOf, s.scratch = sparse.Sized(s.slotOf, all), sparse.Sized(s.scratch, all)
	for _, v := range []*sparse.Vector{&s.inverseRow, &s.column, &s.tau, &s.step, &s.whole} {
		v.Resize(s.m)
	}
	s.row.resize(s.n, s.m)
}

// settle returns to the true program and brings everything up to date. With
// flip, a nonbasic variable with two limits goes to the one that its reduced cost
// favours. It reports false if it was interrupted.
func (s *Solver) settle(flip bool) bool {
	s.prepare()
	if s.due(costsBit) {
		copy(s.cost, s.trueCost)
		s.stale |= dualsBit
	}
	if s.due(boundsBit) {
		copy(s.lower, s.trueLower)
		copy(s.upper, s.trueUpper)
		s.stale |= placesBit | valuesBit
	}
	if s.due(slotsBit) {
		s.fillSlots()
	}
	if s.stale&factorBit != 0 && !s.factorize() {
		return false
	}
	if s.due(dualsBit) {
		s.computeReducedCosts(s.cost, s.reduced)
	}
	if s.due(placesBit) {
		s.placeNonbasic(flip)
	}
	if s.due(valuesBit) {
		s.computeValues()
	}
	return true
}

// refresh factorises the basis again, and recomputes the values and reduced costs of the program being solved.
func (s *Solver) refresh() bool {
	if !s.factorize() {
		return false
	}
	s.computeReducedCosts(s.cost, s.reduced)
	s.computeValues()
	s.stale &^= dualsBit | valuesBit
	return true
}

// placeNonbasic puts each nonbasic variable on one of its limits.
func (s *Solver) placeNonbasic(flip bool) {
	s.noteSweep()
	s.free = 0
	for j, place := range s.place {
		if place == Basic {
			continue
		}
		if d := s.reduced[j]; flip && s.lower[j] < s.upper[j] && s.wrongWay(int32(j), place, d) {
			place = AtUpper
			if d > 0 {
				place = AtLower
			}
		}
		was := s.value[j]
		if s.setNonbasic(int32(j), place); s.value[j] != was {
			s.stale |= valuesBit
		}
	}
}

// wrongWay reports whether the objective falls as a variable leaves its place.
func (s *Solver) wrongWay(j int32, place Place, reduced float64) bool {
	return (place == AtZero || (place == AtLower) == (reduced < 0)) && math.Abs(reduced) > s.dualTolerance(j)
}

// setNonbasic puts a variable in the wanted place, if it has that limit, and otherwise on its limit nearest to zero.
func (s *state) setNonbasic(j int32, wanted Place) {
	lower, upper := s.lower[j], s.upper[j]
	switch {
	case wanted == AtLower && lower > -math.MaxFloat64, wanted == AtUpper && upper < math.MaxFloat64:
	case lower < -math.MaxFloat64 && upper > math.MaxFloat64:
		s.place[j], s.value[j], s.move[j] = AtZero, 0, 0
		s.free++
		return
	case math.Abs(lower) <= math.Abs(upper):
		wanted = AtLower
	default:
		wanted = AtUpper
	}
	s.place[j], s.value[j], s.move[j] = wanted, lower, 1
	if wanted == AtUpper {
		s.value[j], s.move[j] = upper, -1
	}
	if lower >= upper {
		s.move[j] = 0
	}
}

// computeValues solves for the basic variables.
func (s *Solver) computeValues() {
	for k := range s.slots {
		s.slots[k].value = 0
	}
	s.residual()
	s.correctValues()
}

// residual puts −[A −I]·v into s.whole, and returns its largest element.
func (s *Solver) residual() (largest float64) {
	s.noteSweep()
	s.whole.Clear()
	r := s.whole.Value
	copy(r, s.value[s.n:])
	for j, v := range s.value[:s.n] {
		if v != 0 {
			s.columns.AddTo(r, j, -v)
		}
	}
	for k, j := range s.basic {
		if v := s.slots[k].value; int(j) >= s.n {
			r[int(j)-s.n] += v
		} else if v != 0 {
			s.columns.AddTo(r, int(j), -v)
		}
	}
	s.whole.Relist(0)
	_, largest = extremes(r)
	return largest
}

// correctValues removes the residual in s.whole, and lists the breaches afresh.
func (s *Solver) correctValues() {
	s.factor.Solve(&s.whole)
	s.breaches, s.shelved = s.breaches[:0], 0
	for k, j := range s.basic {
		slot := &s.slots[k]
		slot.value += s.whole.Value[k]
		slot.listed = false
		s.limitSlot(int32(k), j)
	}
}

// limitSlot gives a slot the limits of its variable.
func (s *Solver) limitSlot(k, j int32) {
	slot := &s.slots[k]
	slot.low, slot.high = s.lower[j]-s.tolerance[j], s.upper[j]+s.tolerance[j]
	s.noteBreach(k, slot)
}

func (s *state) noteBreach(k int32, slot *slot) {
	if !slot.listed && (slot.value < slot.low || slot.value > slot.high) {
		slot.listed = true
		s.breaches = append(s.breaches, k)
	}
}

// computeReducedCosts solves for the duals of the given costs.
func (s *Solver) computeReducedCosts(cost, reduced []float64) {
	s.noteSweep()
	copy(reduced, cost)
	// A second pass removes what an ill-conditioned basis has left of the basic variables' costs.
	for pass := 0; pass < 2 && s.gatherBasic(reduced) > float64(pass)*finestTolerance; pass++ {
		s.factor.SolveTransposed(&s.whole)
		for _, i := range s.whole.Index {
			y := s.whole.Value[i]
			s.rows.AddTo(reduced, int(i), -y)
			reduced[s.n+int(i)] += y
		}
	}
	for _, j := range s.basic {
		reduced[j] = 0
	}
}

// gatherBasic puts the basic variables' elements into s.whole, and returns the largest.
func (s *Solver) gatherBasic(byVariable []float64) (largest float64) {
	s.whole.Clear()
	for k, j := range s.basic {
		if v := byVariable[j]; v != 0 {
			s.whole.Add(int32(k), v)
			if math.Abs(v) > largest {
				largest = math.Abs(v)
			}
		}
	}
	return largest
}

// verify follows the end of either method: it removes the error that the updates have gathered.
func (s *Solver) verify() {
	const (
		cleanResidual  = 1e-13
		grossResidual  = 1e-7 // more than refinement should be trusted with
		trustedUpdates = 50   // of the reduced costs
	)
	if s.factor.Updates() > trustedUpdates {
		s.stale |= dualsBit
	}
	if s.stale&(valuesBit|factorBit|boundsBit) != 0 {
		return
	}
	switch residual := s.residual(); {
	case !(residual < grossResidual) && s.factor.Updates() > 0:
		s.stale |= staleFactor
	case residual > cleanResidual:
		s.correctValues()
	}
}

func (s *state) primalFeasible() bool {
	for _, k := range s.breaches {
		if slot := &s.slots[k]; slot.value < slot.low || slot.value > slot.high {
			return false
		}
	}
	return true
}

func (s *Solver) dualFeasible() bool {
	for j := range int32(len(s.reduced)) {
		if s.attractive(j) {
			return false
		}
	}
	return true
}

// attractive reports whether the objective would fall if a variable entered the basis.
func (s *Solver) attractive(j int32) bool {
	d := s.reduced[j]
	return (d*s.move[j] < -s.dualFloor || s.free > 0 && s.place[j] == AtZero) && math.Abs(d) > s.dualTolerance(j)
}

// computeObjective uses that the basic variables' reduced costs are zero, as is each row's right side.
func (s *state) computeObjective() {
	s.objective = 0
	for j, v := range s.value {
		s.objective += v * s.reduced[j]
	}
}
