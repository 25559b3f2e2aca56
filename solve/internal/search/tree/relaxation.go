package tree

// This file keeps the LP in step with the domain, and reads its solutions.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/race"
	"github.com/nadir-opt/nadir/solve/internal/search/cuts"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

type relaxation struct {
	lp        *lp.Solver
	race      *race.Race
	pool      *cuts.Pool
	modelRows int
	active    []*cuts.Cut // the LP's rows after the model's
	rootShot  *snapshot   // nil until the root has been solved

	// The last solution, the bound that its duals prove, and its fractional integers.
	x          []float64
	value      float64
	fractional []int

	lastSolved   *node
	implications []domain.Bound
	proof        domain.Inequality
}

// solveLP solves the relaxation of the present domain. If that closes it, the domain learns why.
func (s *search) solveLP(iterations int) outcome {
	s.ray = nil
	s.dropStrayCuts()
	s.domain.Changes(func(j int) {
		lower, upper := s.boundsInLP(j)
		if wasLower, wasUpper := s.lp.Bounds(j); lower != wasLower || upper != wasUpper {
			s.lp.SetBounds(j, lower, upper)
		}
	})
	limits := lp.Limits{Iterations: iterations}
	if s.best != nil {
		limits.Cutoff = &s.cutoff
	}
	before := s.lp.Iterations()
	s.race.Threads, s.race.Presolved = s.spareThreads(), s.domain.Level() == 0 && !s.unreduced
	status, _ := s.race.Solve(s.ctx, limits)
	s.count(workOf(len(s.integer), s.modelRows+len(s.active), s.lp.Iterations()-before))
	for _, r := range s.relaxers {
		s.spend(r.Work())
	}
	if status == lp.Failed {
		s.lp.SetBasis(slices.Repeat(lp.Basis{lp.AtLower}, len(s.integer)))
		status = s.lp.Solve(s.ctx, limits)
	}
	result := s.believe(status)
	if status != lp.IterationLimit && (result == broken || result == unbounded || result == open && s.lp.Objective() >= s.cutoff) {
		return s.refineLP()
	}
	return result
}

// refineLP solves the same relaxation beyond the LP's tolerances.
func (s *search) refineLP() outcome {
	return s.believe(s.lp.Refine(s.ctx, lp.Precision{Derived: true}))
}

// believe takes from a solve only what its duals or its ray prove.
func (s *search) believe(status lp.Status) outcome {
	switch status {
	case lp.Optimal, lp.CutOff:
		bound := s.lp.Bound()
		if bound >= s.cutoff {
			s.value = bound
			s.learnFromProof(s.cutoff)
			return closed
		}
		if status == lp.Optimal && !math.IsInf(bound, -1) {
			s.value = bound
			s.readSolution()
			return open
		}
	case lp.Infeasible:
		if s.lp.Refuted() {
			if s.value = math.Inf(1); s.lp.FarkasRay() != nil {
				s.learnFromProof(0)
			}
			return closed
		}
	case lp.Unbounded:
		return unbounded
	case lp.Interrupted:
		return stopped
	}
	return broken
}

func (s *search) readSolution() {
	s.x, s.fractional = append(s.x[:0], s.lp.Values()...), s.fractional[:0]
	for _, j := range s.integers {
		if lower, upper := s.domain.Lower(j), s.domain.Upper(j); s.x[j] > lower && s.x[j] < upper && isFractional(s.x[j]) {
			s.fractional = append(s.fractional, j)
		}
	}
	derived := func(j int) bool { return s.Derived[s.origin[j]] }
	if s.Derived != nil && slices.ContainsFunc(s.fractional, func(j int) bool { return !derived(j) }) {
		s.fractional = slices.DeleteFunc(s.fractional, derived)
	}
}

func isFractional(v float64) bool { return math.Abs(v-math.Round(v)) > domain.Tolerance }

// whollyIntegral reports whether rounding the last solution changes no more than its last digits.
func (s *search) whollyIntegral() bool {
	return !slices.ContainsFunc(s.integers, func(j int) bool {
		return math.Abs(s.x[j]-math.Round(s.x[j])) > lp.OfFolded*max(1, math.Abs(s.x[j]))
	})
}

// solutionExcluded reports whether the domain has moved past the last solution.
func (s *search) solutionExcluded() bool {
	excluded := func(j int) bool {
		lower, upper := s.lp.Bounds(j)
		x := min(max(s.x[j], lower), upper)
		return x < s.domain.Lower(j)-domain.Tolerance || x > s.domain.Upper(j)+domain.Tolerance
	}
	return slices.ContainsFunc(s.integers, excluded) || slices.ContainsFunc(s.ruledList, excluded)
}

// solveAndSettle solves the LP and, while its solution is integral, tries that
// as a point and cuts it off with tangents. If the outcome is open, the
// solution is fractional, breaks a rule, or else is beyond mending.
func (s *search) solveAndSettle() outcome {
	const mostRounds, mostRayRounds = 500, 20
	s.stuck = false
	for round, refined := 0, -1; ; round++ {
		before := s.lp.Iterations()
		var result outcome
		if round == refined {
			result = s.refineLP()
		} else {
			result = s.solveLP(0)
		}
		if result == unbounded && s.tangents != nil && round < mostRounds && s.tangents.alongRay(round) {
			continue
		}
		if result == unbounded && s.enforcers != nil {
			if s.readRay(); round < mostRayRounds && s.cutByRules() {
				continue
			}
			return broken
		}
		if result == open && s.domain.Level() == 0 {
			s.prove(min(s.value, s.cutoffFloor))
		}
		if result != open || len(s.fractional) > 0 {
			return result
		}
		if s.tangents == nil || s.whollyIntegral() {
			s.offerSolution(round == refined)
		}
		if s.value >= s.cutoff {
			return closed
		}
		stuck := round >= mostRounds || round > 1 && s.lp.Iterations() == before
		switch {
		case s.breaksRules():
			return open
		case s.relaxed() && !stuck && s.cutByRules():
		case s.relaxed() && s.getUnstuck(refined < 0):
			return open
		case s.tangents != nil && s.tangents.atIntegerPoint(round, stuck):
		case s.value >= s.cutoff:
			return closed
		case refined < 0:
			refined = round + 1 // the fault may lie in what the LP's tolerances let through
		default:
			return open
		}
	}
}

// offer tries a point of the view, with nearly whole integers, as a solution. It
// returns a bound on all points with the same integers.
func (s *search) offer(x []float64) (bound float64) {
	bound = s.consider(s.expand(x))
	s.updateCutoff()
	return bound
}

// offerSolution offers the LP's own. That of a large model is first judged as it stands, since to solve it again takes long.
func (s *search) offerSolution(again bool) {
	if again || !s.isLarge() || !s.keepRoughly(s.expand(s.x)) {
		s.offer(s.x)
	}
	s.updateCutoff()
}

// learnFromProof gives the domain the sum of rows that closed the LP by exceeding a level.
func (s *search) learnFromProof(level float64) {
	if s.domain.Level() > 0 && !s.hasLocalCuts() && s.readProof() {
		s.proof.Limit += level + lp.Hair*s.proof.Largest() // the analysis goes right up to the limit
		s.domain.LearnFrom(s.proof)
	}
}

// readProof sets proof to the LP's last one. If that was of a bound, the cutoff is still to be added to its limit.
func (s *search) readProof() bool {
	const widestProof = 1e9
	s.proof.Reset(0)
	constant := s.lp.Proof(s.proof.Add)
	s.proof.Limit = -constant
	return cuts.Clean(&s.proof, s.domain, widestProof)
}
