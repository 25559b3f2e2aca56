package tree

// This file does the work at the root: probing, rounds of cuts and the first heuristics.

import (
	"cmp"
	"math"
	"slices"
)

// mostRestarts bounds the views of one task.
const mostRestarts = 10

func (s *search) solveRoot() outcome {
	s.x, s.guide = make([]float64, len(s.integer)), make([]float64, len(s.integer))
	s.rootX, s.value, s.rootValue = slices.Clone(s.x), math.Inf(-1), math.Inf(-1)
	if !s.propagate() || !s.learnFirst() || !s.probeAll() {
		return closed
	}
	if s.shrunkBy(0.02) {
		return restart
	}
	s.meetRelaxers(true)
	defer func() { s.rootTightening = s.tightening }()
	defer s.recall()
	for _, stage := range []func() outcome{s.completeStart, s.guessAtRoot, s.solveAtRoot, s.relaxAtRoot, s.roundAtRoot, s.cutAtRoot, s.searchAtRoot} {
		switch result := stage(); {
		case result == open && (s.ctx.Err() != nil || s.clock > s.deadline):
			return stopped
		case result == broken:
			return open
		case result != open:
			return result
		case s.shrunkBy(0.1):
			return restart
		}
	}
	s.rootIterations = s.lp.Iterations()
	if s.lp.Bound(); s.readProof() {
		s.follow(s.proof) // reduced-cost fixing, again with each better point
	}
	return open
}

// shrunkBy reports whether a restart is allowed and would remove the given share of the integers, or most of a big M.
func (s *search) shrunkBy(share float64) bool {
	if s.restarts >= mostRestarts || s.hasLearnedMuch() || s.depth > 0 && (s.restarts > 0 || s.unreduced) {
		return false
	}
	gone := 0
	for _, tie := range s.implied.Ties {
		if s.restarts == 0 && s.integer[tie.Follower] {
			gone++
		}
	}
	for _, j := range s.integers {
		if s.domain.RootLower(j) == s.domain.RootUpper(j) && s.model.Lower[j] < s.model.Upper[j] {
			gone++
		}
	}
	return float64(gone) > share*float64(len(s.integers)) || s.tightenBigMs(nil)
}

// restartPays reports whether so much has been fixed that it is worth giving up a young tree.
func (s *search) restartPays() bool {
	const young = 2000
	if s.visited > young || s.checked == s.found+s.visited/100 {
		return false
	}
	s.checked = s.found + s.visited/100
	return s.shrunkBy(0.25)
}

// probeAll probes the binaries, those in the most rows first, within a budget that grows with success.
func (s *search) probeAll() bool {
	const baseWork, workPerFixing = 3_000_000, 50_000
	rows := make([]int, len(s.integer))
	for _, j := range s.model.Rows.Index {
		rows[j]++
	}
	order := slices.Clone(s.integers)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rows[b], rows[a]) })
	limit := s.domain.Work + baseWork/(1+9*s.depth) + 10*len(s.model.Rows.Index)
	for _, j := range order {
		if s.domain.Work > limit || s.ctx.Err() != nil {
			break
		}
		if !s.domain.Fixed(j) {
			if s.implied.Probe(j); s.domain.Fixed(j) {
				limit += workPerFixing
			}
		}
	}
	return !s.domain.Empty()
}

// solveAtRoot solves the LP, and again while its reduced costs or new root bounds exclude its solution.
func (s *search) solveAtRoot() outcome {
	for {
		if !s.returnToRoot() {
			return closed
		}
		if result := s.solveAndSettle(); result != open {
			return result
		}
		s.rootX, s.guide, s.rootValue = append(s.rootX[:0], s.x...), append(s.guide[:0], s.x...), s.value
		if s.rootShot = s.snapshot(); s.lpTicks == 0 {
			s.noteFirstLP()
		}
		s.noteProgress(&node{bound: s.value})
		if !s.assume(s.reducedCostBounds()) {
			return closed
		}
		if !s.solutionExcluded() {
			return open
		}
	}
}

// noteFirstLP leaves a task whose start was slow some time to use it.
func (s *search) noteFirstLP() {
	s.tick()
	s.lpTicks = max(1, s.clock-s.began)
	s.deadline = max(s.deadline, s.clock+s.lpTicks)
}

// cutAtRoot adds rounds of cuts until the bound stalls.
func (s *search) cutAtRoot() outcome {
	const patience, iterationsPerRounding = 3, 10 // rounds without progress; all iterations for each that rounding takes
	mostRounds := 60
	if s.depth > 0 {
		mostRounds = 5
	}
	s.uncut = min(s.uncut, s.value)
	for round, stalled := 0, 0; round < mostRounds && stalled < patience && len(s.fractional) > 0 && s.clock < s.deadline; round++ {
		before, began := s.value, s.clock
		if result := s.cutOnce(); result != open {
			return result
		}
		if stalled++; s.value-before > s.worthARound(s.clock-began) {
			stalled = 0
		}
		idle := 2 // rounds
		if s.tangents.many() {
			idle = 0
		}
		if s.ageCuts(idle) > 0 {
			s.dropCuts(idle)
		}
		if s.tangents.many() || round%5 == 4 && (s.best == nil || s.diving*iterationsPerRounding < s.lp.Iterations()) {
			s.roundSolution()
		}
		s.learnInTurn()
		s.improveEarly(s.clock - began)
		if result := s.solveAtRoot(); result != open || s.shrunkBy(0.2) {
			return result
		}
	}
	if s.ageCuts(0) > 0 {
		s.dropCuts(0)
	}
	return s.solveAtRoot()
}

// worthARound is the least rise of the bound that counts as progress, which is more after a long round.
func (s *search) worthARound(ticks int) float64 {
	const ofGain, ofGap, rounding, longRound, mostFactor = 2e-3, 1e-2, 1e-9, 20_000_000, 10
	const gapPower = 0.2 // a small gap is worth long rounds, since the tree's LPs are as long
	factor := min(max(1, float64(ticks)/longRound), mostFactor)
	return min(factor*ofGain*(s.value-s.uncut), math.Pow(factor, gapPower)*ofGap*(s.cutoff-s.value)) + rounding*math.Abs(s.value)
}

func (s *search) cutOnce() outcome {
	const (
		probingWork       = 1_000_000
		longestSeparation = 5_000_000 // since it does not watch the context
	)
	limit := s.domain.Work + probingWork
	for _, j := range s.fractional {
		if s.domain.Work < limit {
			s.implied.Probe(j)
		}
	}
	if s.domain.Empty() {
		return closed
	}
	s.separator.Separate(min(500_000+40*len(s.model.Rows.Index), longestSeparation))
	if s.tick(); s.tangents != nil {
		s.addCuts(s.tangents.atFractionalPoint(true))
	}
	s.cutByRules()
	s.addCuts(s.pool.Select(s.x, 100+s.modelRows/5))
	return s.solveAtRoot()
}

// cutAtNode adds tangents for as long as they raise the bound by much, and at the
// head of a plunge, whose subtree is likely to be large, other cuts once. It reports whether it added any.
func (s *search) cutAtNode(n *node, round int, gain float64) bool {
	const (
		mostCuts, mostRounds = 10, 20
		workPerIteration     = 100        // that the separator may take
		ofGap, ofRoom        = 0.005, 0.1 // the gain that earns another round, of tangents and of relaxers
	)
	pays := round == 0 || round < mostRounds && gain > ofGap*min(s.cutoff-s.value, max(1, math.Abs(s.value)))
	added := s.tangents != nil && pays && s.addCuts(s.tangents.atFractionalPoint(false))
	if s.relaxed() {
		pays = round == 0 || round < mostRounds && gain > ofRoom*s.room()
	}
	added = pays && s.cutByRules() || added
	if round > 0 || s.hasLocalCuts() || s.depth > 0 || n.depth == 0 || n != s.head || s.separating > workPerIteration*s.lp.Iterations() {
		return added
	}
	before := s.separator.Work
	s.separator.Separate(100_000)
	s.separating += s.separator.Work - before + 5*len(s.model.Rows.Index)
	return s.addCuts(s.pool.Select(s.x, mostCuts)) || added
}
