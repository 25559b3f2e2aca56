package tree

// This file decides when to look for points, and holds the rounding heuristics.

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A schedule counts the LP iterations, or other work, that each activity has taken.
type schedule struct {
	probing, diving, improving int
	separating, learning       int
	rootIterations             int
	dives                      int
	blindSplits, checked       int

	// The last solution at the root. A heuristic may since have left its own in x and value.
	rootX     []float64
	rootValue float64
	guide     []float64 // the solution of the root, or of the node at which the last plunge began
	choices   []choice
	learner   *domain.Search
}

// guessAtRoot looks for a first point without the LP if that proves slow, since it may take all
// the time there is, and no column is continuous. It puts each at the bound that its cost prefers.
func (s *search) guessAtRoot() outcome {
	const quick = 2000 // iterations
	if s.restsOnLearning() {
		return s.learnBesideLP()
	}
	if s.best != nil || s.depth > 0 || len(s.integers) < len(s.integer) || s.solveLP(quick) != broken {
		return open
	}
	s.roundTowards(func(j int) float64 {
		if s.model.Cost[j] < 0 {
			return s.domain.Upper(j)
		}
		return s.domain.Lower(j)
	})
	return open
}

// roundAtRoot runs the cheap heuristics, before any cuts.
func (s *search) roundAtRoot() outcome {
	s.roundSolution()
	s.alternate()
	return s.solveAtRoot()
}

// searchAtRoot runs the costly heuristics, each on a fresh solution of the root.
func (s *search) searchAtRoot() outcome {
	if len(s.integers) == 0 {
		return open
	}
	heuristics := []func(){s.roundSolution, s.diveOnce}
	if s.depth == 0 {
		heuristics = append(heuristics, s.collect, s.learnAtRoot, s.pump, s.tryCorners)
		if s.errand == nil { // an errand has searched those already
			heuristics = append(heuristics, func() { s.searchNeighbourhood(roundings) })
		}
		heuristics = append(heuristics, func() { s.searchNeighbourhood(nearBest) })
	}
	for _, heuristic := range heuristics {
		if s.ctx.Err() != nil || s.clock > s.deadline {
			return stopped
		}
		heuristic()
		if result := s.solveAtRoot(); result != open || s.shrunkBy(0.2) {
			return result
		}
	}
	return open
}

// treeIterations is the effort that the tree itself has taken.
func (s *search) treeIterations() int { return s.lp.Iterations() - s.diving }

// diveNowAndThen dives from the present node if dives have taken less than their share.
func (s *search) diveNowAndThen() {
	share := 20
	if s.best == nil {
		share = 5
	}
	if len(s.fractional) > 0 && s.diving*share < s.treeIterations()-s.rootIterations && len(s.siblings) <= 2 {
		s.diveOnce()
	}
}

// improve searches a neighbourhood, or by clause learning, if those have taken less than their share.
func (s *search) improve() {
	if s.depth > 0 || len(s.integers) == 0 {
		return
	}
	if allowed := s.treeIterations() * workPerIteration / 2; s.best == nil && s.learning < allowed {
		s.learn(allowed)
	}
	s.learnInTurn()
	s.alternate()
	if s.owesNeighbourhoods() && s.returnToRoot() {
		s.searchSomewhere()
	}
}

// owesNeighbourhoods gives them a share of the clock that follows their success.
func (s *search) owesNeighbourhoods() bool {
	all := s.lessons.total()
	share := 0.4 * float64(all.successes+1) / float64(all.tries+2)
	return float64(all.ticks) < share*float64(s.clock-all.ticks)
}

// improveEarly searches neighbourhoods between the cuts of a root that takes long, or beside them. The last round took so many ticks.
func (s *search) improveEarly(ticks int) {
	const long, longForErrands = 1_500_000_000, 200_000_000
	switch {
	case s.depth > 0 || s.tangents.many():
	case s.hasMates() && s.clock > longForErrands:
		s.improveBeside(ticks)
	case s.clock > long && s.owesNeighbourhoods() && s.returnToRoot():
		s.searchSomewhere()
	}
}

// tryCorners looks for a first point with the integers as high, and then as low, as propagation allows.
func (s *search) tryCorners() {
	for _, corner := range []func(int) float64{s.domain.RootUpper, s.domain.RootLower} {
		if s.best == nil {
			s.roundTowards(corner)
		}
	}
}

func (s *search) roundTowards(value func(j int) float64) {
	x := make([]float64, len(s.integer))
	for _, j := range s.integers {
		if x[j] = value(j); math.IsInf(x[j], 0) {
			x[j] = s.x[j]
		}
	}
	defer s.excursion()()
	if s.fixNear(x) {
		s.finish()
	}
}

// roundSolution rounds the LP's solution. Where propagation leads that astray, it keeps every integer next to its value.
func (s *search) roundSolution() {
	defer s.excursion()()
	x, level := slices.Clone(s.x), s.domain.Level()
	rounded := s.fixNear(x)
	if !rounded && s.best == nil {
		s.domain.Backtrack(level)
		rounded = s.confineAtOnce(s.nearSolution) && s.fixNear(x)
	}
	if rounded {
		s.finish()
	}
}

// excursion returns the function that puts the domain and the basis back as they are now.
func (s *search) excursion() (back func()) {
	level, shot, start := s.domain.Level(), s.snapshot(), s.lp.Iterations()
	return func() {
		s.domain.Backtrack(level)
		s.restore(shot)
		s.diving += 10 + s.lp.Iterations() - start
	}
}

// fixNear fixes the integers, the surest first, as near to x as propagation allows.
func (s *search) fixNear(x []float64) bool {
	order := slices.Clone(s.integers)
	doubt := func(j int) float64 {
		if x[j] < s.domain.RootLower(j)+domain.Tolerance {
			return 2 // those at their lower bounds mostly follow from the others
		}
		return math.Ceil(x[j]-domain.Tolerance) - x[j]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(doubt(a), doubt(b)) })
	limit := s.domain.Work + 1_000_000 + 20*len(s.model.Rows.Index)
	for _, j := range order {
		for !s.domain.Fixed(j) {
			if s.domain.Work > limit || !s.decideOrNot(s.toward(j, s.safeRounding(j, x[j]))) {
				return false
			}
		}
	}
	return true
}

// safeRounding rounds in a direction that no row opposes, or else to the nearest integer.
func (s *search) safeRounding(j int, v float64) float64 {
	switch {
	case !isFractional(v):
	case s.domain.Locks(domain.LowerSide(j)) <= 1 && s.domain.Locks(domain.UpperSide(j)) > 0:
		return math.Ceil(v)
	case s.domain.Locks(domain.UpperSide(j)) == 0:
		return math.Floor(v)
	}
	return math.Round(v)
}

// toward returns a bound that moves an unfixed integer towards a value.
func (s *search) toward(j int, value float64) domain.Bound {
	if lower := s.domain.Lower(j); value <= lower {
		return domain.AtMost(j, lower)
	}
	return domain.AtLeast(j, min(value, s.domain.Upper(j)))
}

// tryBound opens a level with b, unless b is settled already or fails.
func (s *search) tryBound(b domain.Bound) {
	if level := s.domain.Level(); !s.domain.Holds(b) && !s.domain.Excludes(b) && !s.domain.Decide(b) {
		s.domain.Backtrack(level)
	}
}

// decideOrNot opens a level with b, or with its negation if b fails, and reports whether either holds.
func (s *search) decideOrNot(b domain.Bound) bool {
	level := s.domain.Level()
	for _, side := range [2]domain.Bound{b, b.Not()} {
		if s.domain.Decide(side) {
			return true
		}
		s.domain.Learn()
		s.domain.Backtrack(level)
	}
	return false
}

// finish completes a domain whose integers are all fixed.
func (s *search) finish() {
	if s.tangents.many() {
		s.tangents.completeFixed(s.x)
		return
	}
	if len(s.integers) < len(s.integer) || s.tangents != nil {
		s.solveAndSettle()
		return
	}
	x := make([]float64, len(s.integer))
	for j := range x {
		x[j] = s.domain.Lower(j)
	}
	s.offer(x)
}
