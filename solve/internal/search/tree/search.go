package tree

// This file holds the state of the search of one view, and its main loop.

import (
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/race"
	"github.com/nadir-opt/nadir/solve/internal/search/cuts"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
	"github.com/nadir-opt/nadir/solve/internal/search/symmetry"
)

// An outcome ends a search, or a part of one.
type outcome int

const (
	open      outcome = iota // there is more to do
	closed                   // no better point is left
	restart                  // a smaller view should be made
	stopped                  // by the context or the node limit
	unbounded                // the relaxation is
	broken                   // the LP could not be solved
)

type search struct {
	*task
	view
	relaxation
	cutoffs
	schedule
	enforcement

	integers  []int // the integer columns
	leverages []float64
	columns   lp.Matrix // of the model, once needed
	domain    *domain.Domain
	implied   *domain.Implications
	separator *cuts.Separator
	tangents  *tangents // nil without curves

	group      *symmetry.Group
	groupKnown bool

	queue    queue
	head     *node   // the first of the present plunge
	siblings []*node // the open nodes of the present plunge
	path     []*node // the node of each of the domain's levels
	inHand   *node   // the one being solved
	reported int     // the improvements that the observer has seen

	meter      meter
	branchedAt int  // the clock when the root was done
	assists    bool // it belongs to a team that another search leads
	away       bool // it is searching a neighbourhood
}

func newSearch(t *task, v view) *search {
	s := &search{task: t, view: v, domain: domain.New(v.model.Lower, v.model.Upper, v.integer)}
	for j, integer := range v.integer {
		if integer {
			s.integers = append(s.integers, j)
		}
	}
	for i := range v.model.RowLower {
		index, value := v.model.Rows.Line(i)
		s.domain.AddRange(index, value, v.model.RowLower[i], v.model.RowUpper[i])
	}
	s.implied = domain.NewImplications(s.domain)
	s.relaxation = relaxation{lp: lp.New(v.model), pool: cuts.NewPool(len(v.integer)), modelRows: len(v.model.RowLower)}
	s.lp.Progress = s.tick
	s.lp.Implied = func(j int) (lower, upper float64) { return s.domain.RootLower(j), s.domain.RootUpper(j) }
	s.race = race.New(s.lp)
	s.race.Report = func(interior.Report) { s.tick() }
	s.separator = cuts.NewSeparator(s.lp, s.domain, s.implied, s.pool)
	for _, q := range v.cuts {
		s.addCut(cuts.NewCut(q))
	}
	if v.unreduced {
		s.lp.SetBasis(v.places)
	} else if v.places != nil {
		s.lp.GuessBasis(t.ctx, v.places, v.values)
	}
	if t.Curves != nil {
		s.tangents = newTangents(s)
	}
	s.bindRules()
	s.watchObjective()
	return s
}

func (s *search) run() outcome {
	if result := s.solveRoot(); result != open {
		return result
	}
	s.queue.push(&node{bound: s.rootValue, estimate: s.rootValue})
	s.branchedAt = s.clock
	for len(s.queue.nodes) > 0 {
		if result := s.betweenPlunges(); result != open {
			return result
		}
		if s.wantsTeam() {
			return s.runAsTeam()
		}
		if result := s.plunge(s.queue.pop()); result != open {
			return result
		}
	}
	return closed
}

// betweenPlunges is the time for work at the root.
func (s *search) betweenPlunges() outcome {
	s.improve()
	if s.domain.Stale() && !s.returnToRoot() {
		return closed
	}
	if !s.assists && s.restartPays() {
		if !s.returnToRoot() {
			return closed
		}
		return restart
	}
	return open
}

func (s *search) returnToRoot() bool {
	s.path = s.path[:0]
	return s.domain.Restart() && s.propagate()
}

// plunge goes depth first from a node while the nodes stay promising, since
// each then starts from the last one's basis.
func (s *search) plunge(n *node) outcome {
	s.head = n
	for count := 0; n != nil; count++ {
		if s.spent() {
			s.setAside(n)
			return stopped
		}
		if s.wantsTeam() {
			s.setAside(n)
			return open
		}
		s.inHand = n
		s.tick()
		s.advance(ticksPerNode + ticksPerNodeColumn*len(s.integer))
		if n.bound < s.cutoff && s.activate(n) {
			if s.visited++; s.depth == 0 {
				s.nodes++
			}
			if result := s.process(n); result == stopped || result == unbounded {
				s.setAside(n)
				return result
			}
		}
		if s.inHand = nil; s.domain.Empty() {
			return closed
		}
		if s.depth == 0 && (s.nodes >= s.nextReport || s.reported != s.found) {
			s.noteProgress(nil)
		}
		n = s.nextInPlunge(count)
	}
	return open
}

// setAside ends a plunge, and leaves its nodes and the given one in the queue.
func (s *search) setAside(n *node) {
	for _, n := range append(s.siblings, n) {
		s.queue.push(n)
	}
	s.siblings, s.inHand = s.siblings[:0], nil
	s.noteProgress(nil)
}

// noteProgress tells the observer of the bound over all open nodes, and the given one.
func (s *search) noteProgress(also *node) {
	if s.shift != nil {
		return // others have nodes too
	}
	bound := min(s.lowestBound(), s.cutoffFloor)
	if also != nil {
		bound = min(bound, also.bound)
	}
	if s.prove(bound); s.depth == 0 {
		s.reported = s.found
		s.reviewBoxes()
		s.report(len(s.queue.nodes) + len(s.siblings))
	}
}

func (s *search) lowestBound() float64 {
	bound := s.queue.lowest()
	for _, n := range s.siblings {
		bound = min(bound, n.bound)
	}
	return bound
}

// nextInPlunge returns the newest open node, or nil after moving them all to the queue.
func (s *search) nextInPlunge(count int) *node {
	const (
		promising     = 0.4 // of the gap, above the best bound
		longestPlunge = 100
	)
	s.siblings = slices.DeleteFunc(s.siblings, func(n *node) bool { return n.bound >= s.cutoff })
	if len(s.siblings) == 0 {
		return nil
	}
	n, lowest := s.siblings[len(s.siblings)-1], s.lowestBound()
	isChild := n.depth == len(s.path)+1 && n.parent == s.lastSolved
	goesOn := isChild && count < n.depth/2 || n.bound-lowest <= promising*(s.cutoff-lowest) && (isChild || count < longestPlunge)
	if goesOn && !s.owesLearning() {
		s.siblings = s.siblings[:len(s.siblings)-1]
		return n
	}
	for _, n := range s.siblings {
		s.queue.push(n)
	}
	s.siblings = s.siblings[:0]
	return nil
}

// activate moves the domain to a node by way of its last ancestor on the path,
// and reports whether propagation leaves any point there.
func (s *search) activate(n *node) bool {
	var missing []*node
	at := n
	for ; at.depth > len(s.path) || at.depth > 0 && s.path[at.depth-1] != at; at = at.parent {
		missing = append(missing, at)
	}
	s.path = s.path[:at.depth]
	s.domain.Backtrack(at.depth)
	for _, next := range slices.Backward(missing) {
		before := s.domain.Depth()
		if !s.domain.Decide(next.branch) || !s.assume(next.fixings) {
			s.domain.Learn()
			s.domain.Backtrack(len(s.path))
			s.noteDeadEnd(next.branch)
			return false
		}
		s.noteInferences(next.branch, s.domain.Depth()-before)
		s.path = append(s.path, next)
	}
	return true
}

func (s *search) assume(bounds []domain.Bound) bool {
	for _, b := range bounds {
		if !s.domain.Assume(b) {
			return false
		}
	}
	return s.propagate()
}
