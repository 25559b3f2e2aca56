package tree

// This file chooses the variable to branch on, by reliability branching: the
// LP is probed for a variable until its record can predict the probe.

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// The two ways to branch.
const down, up = 0, 1

// A choice is a way to split a node.
type choice struct {
	column     int
	at         float64
	gains      [2]float64 // expected
	bounds     [2]float64 // proven
	score      float64
	continuous bool
	ruled      bool // it is a rule's split
}

func (c choice) branch(way int) (b domain.Bound, distance float64) {
	switch {
	case c.continuous && way == down:
		return domain.AtMost(c.column, c.at), 1
	case c.continuous:
		return domain.AtLeast(c.column, c.at), 1
	}
	if way == down {
		return domain.AtMost(c.column, math.Floor(c.at)), c.at - math.Floor(c.at)
	}
	return domain.AtLeast(c.column, math.Ceil(c.at)), math.Ceil(c.at) - c.at
}

// predict makes a choice from the records alone.
func (s *search) predict(j int) choice { return s.choiceOf(Split{Column: j, At: s.x[j]}) }

func (s *search) choiceOf(split Split) choice {
	c := choice{column: split.Column, at: split.At, bounds: [2]float64{s.value, s.value}}
	c.continuous, c.ruled = !s.integer[c.column], s.relaxed() && split.Weight > 0
	for way := range 2 {
		b, distance := c.branch(way)
		c.gains[way] = distance * s.recordOf(b.Side)[unitGain].or(s.overall[unitGain].or(1))
	}
	c.score = s.score(c)
	return c
}

// score is mostly the product of the gains. Conflicts, dead ends and inferences
// decide where the objective does not move.
func (s *search) score(c choice) float64 {
	const tiny = 1e-6
	saturated := func(v float64) float64 { return v / (1 + v) }
	product := func(a, b, usual float64) float64 {
		usual = max(usual, tiny)
		return saturated(max(a/usual, tiny) * max(b/usual, tiny))
	}
	d, u := s.recordOf(domain.UpperSide(c.column)), s.recordOf(domain.LowerSide(c.column))
	return product(c.gains[down], c.gains[up], s.overall[unitGain].or(0)) +
		0.005*saturated(s.domain.RecentActivity(c.column)/10) +
		0.002*product(d[deadEnds].or(0), u[deadEnds].or(0), s.overall[deadEnds].or(0)) +
		1e-6*product(d[inferences].or(0), u[inferences].or(0), s.overall[inferences].or(0))
}

// reliability is the number of observations after which a record is trusted.
// It falls as probing takes more than its share of the iterations.
func (s *search) reliability() int {
	const allowance = 20000
	switch budget := allowance + (s.lp.Iterations()-s.probing-s.diving)/2; {
	case s.depth > 0:
		return 0
	case s.probing < budget/8 && s.inHand == s.head: // whose subtree is likely to be large
		return math.MaxInt
	case s.probing < budget/2:
		return 4
	case s.probing < budget:
		return 2
	case s.probing < 2*budget:
		return 1
	}
	return 0
}

// chooseBranch returns the best choice, or else bounds that probing has shown the node to need.
func (s *search) chooseBranch() (best choice, forced []domain.Bound) {
	const lookahead = 8 // probes without a better choice
	if s.relaxed() && len(s.fractional) == 0 {
		return s.chooseSplit()
	}
	choices := s.choices[:0]
	for _, j := range s.fractional {
		choices = append(choices, s.predict(j))
	}
	for _, split := range s.splits {
		if !s.relaxed() && (len(s.fractional) == 0 || s.integer[split.Column] && !isFractional(s.x[split.Column])) {
			choices = append(choices, s.choiceOf(split))
		}
	}
	s.choices = choices
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(b.score, a.score) })
	best.score = -1
	reliable, idle := s.reliability(), 0
	for _, c := range choices {
		d, u := s.recordOf(domain.UpperSide(c.column)), s.recordOf(domain.LowerSide(c.column))
		if min(d[deadEnds].count, u[deadEnds].count) < reliable && idle < lookahead && len(choices) > 1 {
			if forced = s.probe(&c); len(forced) > 0 {
				return c, forced
			}
			idle++
		}
		if c.score > best.score {
			best, idle = c, 0
		}
	}
	return best, nil
}

// probe measures a choice. If one way is closed it returns the other's bound.
func (s *search) probe(c *choice) (forced []domain.Bound) {
	for way := range 2 {
		b, distance := c.branch(way)
		objective := s.probeBound(b)
		if objective >= s.cutoff {
			s.noteDeadEnd(b)
			other, _ := c.branch(1 - way)
			return []domain.Bound{other}
		}
		c.bounds[way] = max(s.value, objective)
		c.gains[way] = c.bounds[way] - s.value
		s.noteGain(b, distance, c.gains[way])
	}
	c.score = s.score(*c)
	return nil
}

// probeBound returns a bound on the objective under b.
func (s *search) probeBound(b domain.Bound) float64 {
	level, before := s.domain.Level(), s.domain.Depth()
	defer s.domain.Backtrack(level)
	if !s.domain.Decide(b) {
		s.domain.Learn()
		return math.Inf(1)
	}
	s.noteInferences(b, s.domain.Depth()-before)
	j, start := b.Side.Column(), s.lp.Iterations()
	if len(s.ruledList) > 0 && (!s.integer[j] || !isFractional(s.x[j])) { // the bound reaches the LP only through a rule
		return s.solveProbe(level)
	}
	const mostIterations = 40 // by which the ranking of the choices has mostly settled
	limits := lp.Limits{Iterations: min(mostIterations, 20+2*(start-s.probing-s.diving)/(s.visited+10))}
	if s.best != nil {
		limits.Cutoff = &s.cutoff
	}
	status, objective := s.lp.Probe(s.ctx, j, s.domain.Lower(j), s.domain.Upper(j), limits)
	s.probing += 1 + s.lp.Iterations() - start
	switch status {
	case lp.CutOff:
		return max(objective, s.cutoff)
	case lp.Optimal, lp.Infeasible, lp.IterationLimit:
		return objective
	default:
		return s.value
	}
}

// split opens a node's two children, the one to take first on top.
func (s *search) split(n *node, c choice) {
	const basisMemory = 1 << 28 // bytes
	var start *snapshot
	if len(s.queue.nodes)*(len(s.integer)+s.modelRows) < basisMemory {
		start = s.snapshot()
	}
	if s.relaxed() && n.depth > 0 {
		n.fixings = s.domain.AppendLatest(nil) // so that the node's cuts hold again when the search comes back
	}
	rest := s.value
	for _, other := range s.choices {
		if other.column != c.column {
			rest += min(other.gains[down], other.gains[up])
		}
	}
	first := s.preferredWay(c)
	for _, way := range [2]int{1 - first, first} {
		child := &node{parent: n, depth: n.depth + 1, start: start, bound: max(n.bound, c.bounds[way]), estimate: rest + c.gains[way]}
		child.branch, child.distance = c.branch(way)
		child.ruled = c.ruled
		s.siblings = append(s.siblings, child)
	}
	s.noteSplit(n, s.siblings[len(s.siblings)-2:])
}

// preferredWay goes on in the direction in which the variable has moved since
// the root, and otherwise the way that implies more.
func (s *search) preferredWay(c choice) int {
	if c.ruled {
		if c.bounds[down] < c.bounds[up] || c.bounds[down] == c.bounds[up] && s.x[c.column] < c.at {
			return down
		}
		return up
	}
	d, u := s.recordOf(domain.UpperSide(c.column)), s.recordOf(domain.LowerSide(c.column))
	moved := c.at - s.rootX[c.column]
	if (moved+1)*(u[inferences].or(0)+1) >= (1-moved)*(d[inferences].or(0)+1) {
		return up
	}
	return down
}
