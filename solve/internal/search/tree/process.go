package tree

// This file does the work of one node.

import (
	"math"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// process solves a node's relaxation until it can be closed or split.
func (s *search) process(n *node) outcome {
	if !s.breakSymmetry(n) {
		return closed
	}
	s.warmStart(n)
	defer s.retireCuts()
	for round := 0; ; round++ {
		s.noteNarrowed(n)
		if result := s.solveAndSettle(); result != open {
			return s.dealWithUnsolved(n, result)
		}
		if n.distance > 0 && !n.ruled {
			s.noteGain(n.branch, n.distance, s.value-n.parent.value)
			n.distance = 0
		}
		gain := s.value - n.value
		n.value, n.bound = s.value, max(n.bound, s.value)
		if !s.breaksRules() && len(s.fractional) == 0 {
			return s.splitBlindly(n)
		}
		if !s.fix(n, s.reducedCostBounds()...) {
			return closed
		}
		if s.solutionExcluded() || s.cutAtNode(n, round, gain) {
			continue
		}
		narrowed := s.tightenAtNode(n)
		if len(narrowed) == 0 {
			if s.searchLocallyNowAndThen(); s.value >= s.cutoff {
				return closed
			}
			if narrowed = s.branch(n); len(narrowed) == 0 {
				return open
			}
		}
		if !s.fix(n, narrowed...) {
			return closed
		}
		if s.relaxed() && (len(s.fractional) == 0 || !s.integer[narrowed[0].Side.Column()]) {
			round = -1 // a narrower box has better cuts
		}
	}
}

// dealWithUnsolved takes the outcome of a solve that has left no solution.
func (s *search) dealWithUnsolved(n *node, result outcome) outcome {
	switch {
	case result == broken && s.ray != nil:
		return s.splitEndless(n)
	case result == broken:
		return s.splitBlindly(n)
	case result == closed && n.ruled:
		s.noteClosed(n.branch, n.parent.value, math.Inf(1))
	case result == closed && n.distance > 0:
		s.noteDeadEnd(n.branch)
	}
	return result
}

// branch splits a node, unless the choice of a split finds bounds that the node needs. It returns those.
func (s *search) branch(n *node) (forced []domain.Bound) {
	if n.ruled {
		s.noteClosed(n.branch, n.parent.value, s.value)
		n.ruled, n.distance = false, 0
	}
	if n == s.head {
		copy(s.guide, s.x)
	}
	c, forced := s.chooseBranch()
	if len(forced) == 0 {
		s.split(n, c)
		s.diveNowAndThen()
	}
	return forced
}

// fix adds bounds that hold in a node's whole subtree, and reports whether any point is left.
func (s *search) fix(n *node, bounds ...domain.Bound) bool {
	n.fixings = append(n.fixings, bounds...)
	if s.assume(bounds) {
		return true
	}
	s.domain.Learn()
	return false
}
