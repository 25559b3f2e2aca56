package tree

// This file shares the time between the LP and the search by propagation and clause learning.
// The two work on one domain, so that each has the other's clauses, bounds and points.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// workPerIteration is the domain's work that takes about as long as an iteration of a small LP.
const workPerIteration = 2000

// headStart is the work, a fifth of a second or so, that learning gets before the LP. It settles most puzzles.
const headStart = 20_000_000

// restsOnLearning reports whether the problem has logic and is mostly integer, so that its LP is likely to say little.
func (s *search) restsOnLearning() bool {
	const integersPerOther = 2
	return s.domain.Sharp() && len(s.integers) >= integersPerOther*(len(s.integer)-len(s.integers)-len(s.ruledList))
}

// learnFirst comes before all other work at the root, and reports whether any point may be left.
func (s *search) learnFirst() bool {
	if !s.restsOnLearning() {
		return true
	}
	s.learnInTurn()
	return s.returnToRoot()
}

// hasLearnedMuch reports whether a restart, which loses the clauses, would cost more than it brings.
func (s *search) hasLearnedMuch() bool { return s.restsOnLearning() && s.learning > 5*headStart }

// learnBesideLP takes turns with the first solve of the LP, which may be long.
func (s *search) learnBesideLP() outcome {
	const turn = 500 // iterations
	for {
		if s.learnInTurn(); !s.returnToRoot() {
			return closed
		}
		before := s.lp.Iterations()
		if s.depth > 0 || s.solveLP(turn) != broken || s.lp.Iterations() < before+turn {
			return open
		}
	}
}

// learningDue is the share of the work that learning should have had, which is larger while no point is known.
func (s *search) learningDue() int {
	const inNeighbourhood, workPerColumn = 2_000_000, 100 // the latter at each node
	others := (s.treeIterations()+s.improving)*(workPerIteration+4*(s.modelRows+len(s.integer))) +
		s.visited*workPerColumn*len(s.integer) + s.separator.Work + s.domain.Work - s.learning
	switch {
	case s.depth > 0:
		return inNeighbourhood
	case s.best == nil:
		return headStart + 4*others
	}
	return headStart/4 + others
}

// owesLearning reports whether a plunge should give way.
func (s *search) owesLearning() bool {
	return s.restsOnLearning() && s.learningDue() > s.learning+s.learning/2+headStart
}

// learnInTurn learns until that has had its share.
func (s *search) learnInTurn() {
	const leastTurn = 1_000_000
	for s.restsOnLearning() {
		due := s.learningDue()
		before := s.learning
		if due-before < leastTurn {
			return
		}
		turn := due - before
		if s.best == nil { // the first point changes what is due
			turn = min(turn, max(before, headStart/4))
		}
		if s.learn(turn); s.learning-before < turn {
			return
		}
	}
}

func (s *search) learnAtRoot() {
	if s.learnInTurn(); s.best == nil {
		s.learn(3_000_000)
	}
}

// learn searches by propagation and clause learning for the given work.
func (s *search) learn(work int) {
	if !s.returnToRoot() {
		return
	}
	if s.learner == nil {
		s.learner = domain.NewSearch(s.domain, s.preferences())
	}
	const workPerLP, workPerEntry = 200_000, 20
	workPerPoint := workPerLP
	if s.domain.Sharp() && len(s.integers) == len(s.integer) {
		workPerPoint = workPerIteration + workPerEntry*len(s.model.Rows.Index)
	}
	back, start := s.excursion(), s.domain.Work
	for s.domain.Work < start+work && !s.domain.Empty() && !s.gapClosed() && s.ctx.Err() == nil {
		if s.learner.Next(s.ctx, start+work) {
			s.finish()
			s.domain.Work += workPerPoint
		}
		if s.tick(); s.depth == 0 && s.reported != s.found {
			s.reported = s.found
			s.report(len(s.queue.nodes))
		}
	}
	s.learning += s.domain.Work - start
	back()
	s.lastSolved = nil
}

// preferences returns the values that learning tries first: the LP's, or before that has been solved, the cheapest.
func (s *search) preferences() []float64 {
	near := slices.Clone(s.rootX)
	if !s.restsOnLearning() {
		return near
	}
	for j, cost := range s.model.Cost {
		switch {
		case cost != 0:
			near[j] = math.Copysign(math.Inf(1), -cost)
		case s.best != nil && s.domain.Binary(j):
			near[j] = s.best[s.origin[j]]
		}
	}
	return near
}
