package tree

// This file chooses among the splits that rules propose.

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// chooseSplit weighs each split by its breach and its column's record, and tries the first few if there is work to
// spare. It returns the best choice, or else a bound that the node has been shown to need.
func (s *search) chooseSplit() (best choice, forced []domain.Bound) {
	const mostTried, share, allowance = 6, 0.1, 1e6 // the last two of the work
	heaviest := slices.MaxFunc(s.splits, func(a, b Split) int { return cmp.Compare(a.Weight, b.Weight) }).Weight
	s.choices = s.choices[:0]
	for _, split := range s.splits {
		c := s.choiceOf(split)
		for way := range 2 {
			b, _ := c.branch(way)
			c.gains[way] = s.recordOf(b.Side)[shareClosed].or(s.overall[shareClosed].or(1))
		}
		c.score = split.Weight / heaviest * splitScore(c.gains)
		s.choices = append(s.choices, c)
	}
	slices.SortStableFunc(s.choices, func(a, b choice) int { return cmp.Compare(b.score, a.score) })
	candidates := s.choices[:min(len(s.choices), mostTried)]
	s.choices, best = s.choices[:0], candidates[0]
	best.gains = [2]float64{}
	if len(candidates) == 1 || s.depth > 0 || float64(s.trying) > share*float64(s.work-s.trying)+allowance {
		return best, nil
	}
	value, top := s.value, 0.0
	for _, c := range candidates {
		for way := range 2 {
			b, _ := c.branch(way)
			c.bounds[way] = max(value, s.probeBound(b))
			if c.gains[way] = s.noteClosed(b, value, c.bounds[way]); c.bounds[way] >= s.cutoff {
				other, _ := c.branch(1 - way)
				return c, []domain.Bound{other}
			}
		}
		if score := splitScore(c.gains); score > 1.05*top && c.gains[down]+c.gains[up] > 1e-3 {
			best, top = c, score
			best.gains = [2]float64{c.bounds[down] - value, c.bounds[up] - value}
		}
	}
	return best, nil
}

func splitScore(closed [2]float64) float64 {
	const slight = 0.02
	return math.Sqrt((closed[down] + slight) * (closed[up] + slight))
}

// noteClosed records, and returns, the share of the room above a bound that a split has closed.
func (s *search) noteClosed(b domain.Bound, from, to float64) float64 {
	share := min(1, max(0, to-from)/min(s.cutoff-from, 10*max(1, math.Abs(from))))
	if !(share >= 0) {
		return 0
	}
	s.note(b, shareClosed, share)
	return share
}

// solveProbe solves the LP of the present domain with a round of the rules' cuts, and goes back to a level.
func (s *search) solveProbe(level int) (bound float64) {
	const mostIterations = 500
	x, value, fractional := slices.Clone(s.x), s.value, slices.Clone(s.fractional)
	shot, start, work := s.snapshot(), s.lp.Iterations(), s.work
	result, bound := closed, value
	if s.propagate() {
		result = s.solveLP(mostIterations)
	}
	if result == open {
		if bound = s.value; s.cutByRules() {
			result = s.solveLP(mostIterations)
		}
	}
	switch result {
	case closed:
		bound = math.Inf(1)
	case open:
		bound = s.value
	default:
	}
	s.domain.Backtrack(level)
	if s.restore(shot); len(fractional) > 0 {
		s.solveLP(0)
	}
	s.probing, s.trying = s.probing+1+s.lp.Iterations()-start, s.trying+s.work-work
	s.x, s.value, s.fractional, s.ray = x, value, fractional, nil
	return bound
}
