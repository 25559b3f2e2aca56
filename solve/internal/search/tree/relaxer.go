package tree

// This file does the work for rules whose cuts grow tighter as the box shrinks.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A Relaxer is an [Enforcer] whose cuts rest on the bounds of some columns.
type Relaxer interface {
	// Outline visits the cuts to begin with.
	Outline(visit func(q domain.Inequality, within []domain.Bound))
	// Hinges visits the columns whose bounds are worth an LP each.
	Hinges(visit func(column int))
	// Work returns what it has done since the last call.
	Work() int
}

func (s *search) relaxed() bool { return len(s.relaxers) > 0 }

func (s *search) meetRelaxers(outlined bool) {
	for _, e := range s.enforcers {
		if r, relaxes := e.(Relaxer); relaxes {
			s.lp.Strict, s.lp.Tolerance = true, curvedTolerance
			s.relaxers = append(s.relaxers, r)
			r.Hinges(func(j int) { s.hinges = append(s.hinges, j) })
			if outlined {
				r.Outline(s.addRuleCut)
			}
		}
	}
}

// relaxAtRoot cuts, looks for a point and narrows the box, in turn, for as long as the box shrinks.
func (s *search) relaxAtRoot() outcome {
	const (
		mostPasses, mostWork = 12, 30_000_000
		leastShrunk          = 0.05 // of the hinges' ranges, for another pass
	)
	if !s.relaxed() {
		return open
	}
	for pass := 0; ; pass++ {
		if result := s.cutRootByRules(); result != open {
			return result
		}
		if s.depth == 0 && (pass < 2 || s.best == nil) && s.restarts == 0 {
			s.searchLocally()
			if result := s.solveAtRoot(); result != open {
				return result
			}
		}
		if s.depth > 0 || pass >= mostPasses || pass > 0 && s.tightening > mostWork {
			return open
		}
		bounds, shrunk := s.tighten()
		if !s.assume(bounds) {
			return closed
		}
		if result := s.solveAtRoot(); result != open {
			return result
		}
		if shrunk < leastShrunk {
			return s.cutRootByRules()
		}
	}
}

func (s *search) cutRootByRules() outcome {
	const mostRounds, patience, progress = 200, 3, 0.01
	for round, stalled := 0, 0; round < mostRounds && stalled < patience && s.cutByRules(); round++ {
		before := s.value
		if result := s.solveAtRoot(); result != open {
			return result
		}
		if stalled++; s.value-before > progress*s.room() {
			stalled = 0
		}
		if s.ageCuts(5) > 0 {
			s.dropCuts(5)
		}
	}
	return open
}

// room is how far the bound has still to rise, or without a point, a guess at that.
func (s *search) room() float64 { return min(s.cutoff-s.value, max(1, math.Abs(s.value))) }

// tightenAtNode narrows the box by LPs if those have taken less than their share, and returns the new bounds.
func (s *search) tightenAtNode(n *node) []domain.Bound {
	if !s.relaxed() || s.depth > 0 || n.depth == 0 || n.tightened || len(s.hinges) == 0 {
		return nil
	}
	const (
		sharePerShrinking, mostShare = 2.5, 2 // of the other work
		much                         = 0.3    // shrinking that earns the node another turn
	)
	share := min(sharePerShrinking*s.tightenings.or(0.1), mostShare)
	if float64(s.tightening-s.rootTightening) > share*float64(s.work-s.tightening-s.polishing) {
		return nil
	}
	bounds, shrunk := s.tighten()
	s.tightenings.add(shrunk)
	n.tightened = shrunk < much
	return bounds
}

// searchLocally solves from the LP's solution, within the present box.
func (s *search) searchLocally() {
	if s.Local == nil {
		return
	}
	x := slices.Clone(s.x)
	if len(s.fractional) > 0 {
		level := s.domain.Level()
		if s.fixNear(x) {
			for _, j := range s.integers {
				x[j] = s.domain.Lower(j)
			}
		}
		s.domain.Backtrack(level)
	}
	lower, upper := slices.Clone(s.Model.Lower), slices.Clone(s.Model.Upper)
	for _, j := range s.ruledList {
		lower[s.origin[j]], upper[s.origin[j]] = s.domain.Lower(j), s.domain.Upper(j)
	}
	found := s.found
	point, work := s.Local(s.ctx, s.rounded(s.expand(x)), lower, upper)
	if point != nil {
		s.consider(point)
		s.updateCutoff()
	}
	s.polishing += work
	s.spend(work)
	if s.polishes++; s.found > found {
		s.polished++
	}
}

// searchLocallyNowAndThen gives local solves a share of the work that falls as they fail.
func (s *search) searchLocallyNowAndThen() {
	const firstShare = 0.3
	share := firstShare * float64(1+s.polished) / math.Sqrt(float64(1+s.polishes))
	if s.best == nil {
		share = 1
	}
	switch {
	case !s.relaxed():
	case float64(s.polishing) < share*float64(s.work-s.polishing) && (len(s.fractional) == 0 || s.visited%10 == 0):
		s.searchLocally()
	case len(s.fractional) > 0 && s.value < s.cutoff:
		s.offer(s.x) // its rounding
	}
}

// spend counts work that no meter sees.
func (r *run) spend(work int) {
	r.count(work)
	r.advance(ticksPerRuleWork * work)
}

// count ends the run once it has had its due.
func (r *run) count(work int) {
	if r.work += work; r.MaxWork > 0 && r.work > r.MaxWork {
		r.stop()
	}
}

// workOf is that of a solve with some iterations, in units that take a few nanoseconds each.
func workOf(columns, rows, iterations int) int { return (columns + rows + 30) * (10 + 2*iterations) }

// getUnstuck deals with a solution that no cut excludes and no rule wants split, and reports whether a split
// is now proposed. Such a solution is all but feasible, so a local solve should find a point as good.
func (s *search) getUnstuck(first bool) bool {
	if first {
		s.searchLocally()
	}
	// Where rounding is all that is left of the gap, such splits could go on for ever.
	const hopeless = 200
	s.stuck = true
	s.blindSplits++
	return s.value < s.cutoff && s.blindSplits < hopeless+s.visited/4 && s.breaksRules()
}
