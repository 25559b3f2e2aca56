package tree

// This file holds the heuristics that follow the LP: dives and the feasibility pump.

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A diveRule says which way to round a fractional integer, and at what risk.
type diveRule func(s *search, c choice) (way int, risk float64)

func nearerWay(c choice) (way int, distance float64) {
	fraction := c.at - math.Floor(c.at)
	if fraction < 0.5 {
		return down, fraction
	}
	return up, 1 - fraction
}

// byPseudocost rounds where the other way would cost most in comparison.
func byPseudocost(s *search, c choice) (way int, risk float64) {
	way, distance := nearerWay(c)
	if moved := c.at - s.rootX[c.column]; math.Abs(moved) > 0.4 {
		way = int(math.Copysign(0.5, moved) + 0.5)
	} else if distance > 0.3 && c.gains[1-way] < c.gains[way] {
		way = 1 - way
	}
	_, distance = c.branch(way)
	return way, math.Sqrt(distance) * (1 + c.gains[way]) / (1 + c.gains[1-way])
}

// byLength rounds against the objective where that costs least for each row that it settles.
func byLength(s *search, c choice) (way int, risk float64) {
	j := c.column
	if way = up; s.model.Cost[j] < 0 {
		way = down
	}
	_, distance := c.branch(way)
	rows := s.domain.Locks(domain.LowerSide(j)) + s.domain.Locks(domain.UpperSide(j))
	return way, distance * (math.Abs(s.model.Cost[j]) + domain.Tolerance) / float64(rows+1)
}

// byBest rounds towards the best point, or without one to the nearer integer.
func byBest(s *search, c choice) (way int, risk float64) {
	if s.best == nil {
		return nearerWay(c)
	}
	if s.best[s.origin[c.column]] > c.at {
		way = up
	}
	_, distance := c.branch(way)
	return way, distance
}

// diveOnce rounds the safest integers and solves again, by each rule in turn.
func (s *search) diveOnce() {
	const fractionalPerRounding = 20 // so that a dive takes few LPs however large the model
	rules := [...]diveRule{byPseudocost, byLength, byBest}
	rule := rules[(s.dives+s.restarts)%len(rules)]
	s.dives++
	defer s.excursion()()
	limit, bold := s.lp.Iterations()+1000+s.treeIterations()/10+s.modelRows/2, true
	result := s.solveAndSettle()
	for ; result == open && len(s.fractional) > 0 && s.lp.Iterations() < limit; limit-- {
		safest, level := s.roundings(rule), s.domain.Level()
		if many := len(safest) / fractionalPerRounding; bold && many > 1 {
			for _, r := range safest[:many] {
				s.tryBound(r.Bound)
			}
			if bold = s.solveAndSettle() == open; bold {
				continue
			}
			s.domain.Backtrack(level)
		}
		b := safest[0].Bound
		if !s.decideOrNot(b) {
			return
		}
		if result = s.solveAndSettle(); result == closed && s.domain.Holds(b) {
			if s.domain.Backtrack(level); s.domain.Decide(b.Not()) {
				result = s.solveAndSettle()
			}
		}
	}
	if result == open && len(s.fractional) > 0 && s.fixNear(slices.Clone(s.x)) { // out of iterations, but nearer than the root
		s.finish()
	}
}

type rounding struct {
	domain.Bound
	risk float64
}

// roundings returns one for each fractional integer, the safest first.
func (s *search) roundings(rule diveRule) []rounding {
	list := make([]rounding, len(s.fractional))
	for k, j := range s.fractional {
		c := s.predict(j)
		way, risk := rule(s, c)
		if !s.domain.Binary(j) {
			risk *= 1000
		}
		b, _ := c.branch(way)
		list[k] = rounding{b, risk}
	}
	slices.SortStableFunc(list, func(a, b rounding) int { return cmp.Compare(a.risk, b.risk) })
	return list
}

// pump looks for a first point by turns rounding the LP's solution and
// projecting the rounding onto the LP (Fischetti, Glover and Lodi).
func (s *search) pump() {
	const mostRounds = 30
	if s.best != nil {
		return
	}
	defer s.excursion()()
	solver := lp.New(s.narrowed().model)
	s.metered(solver)
	x, target := slices.Clone(s.x), make([]float64, len(s.x))
	budget, objectiveWeight := 1000+2*s.lp.Iterations(), 1/max(1, domain.Inequality{Value: s.model.Cost}.Largest())
	for round := 0; round < mostRounds && s.best == nil && solver.Iterations() < budget; round++ {
		for _, j := range s.integers {
			target[j] = math.Floor(x[j] + 0.2 + 0.6*s.random.Float64()) // the noise breaks cycles
		}
		if s.fixNear(target) {
			s.finish()
		}
		objectiveWeight *= 0.8
		for j, cost := range s.model.Cost {
			solver.SetCost(j, objectiveWeight*cost+s.pull(j, x[j], target[j]))
		}
		s.domain.Backtrack(0)
		if solver.Solve(s.ctx, lp.Limits{Iterations: budget}) != lp.Optimal {
			return
		}
		copy(x, solver.Values())
	}
}

// pull is the cost that draws an integer from x to its target, as propagation has amended that.
func (s *search) pull(j int, x, target float64) float64 {
	if !s.integer[j] {
		return 0
	}
	switch target = min(max(target, s.domain.Lower(j)), s.domain.Upper(j)); {
	case target == s.domain.RootLower(j):
		return 1
	case target == s.domain.RootUpper(j):
		return -1
	case x > target && !math.IsInf(s.domain.RootLower(j), 0):
		return 0.1
	case x < target && !math.IsInf(s.domain.RootUpper(j), 0):
		return -0.1
	}
	return 0
}
