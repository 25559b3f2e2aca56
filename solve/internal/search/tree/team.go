package tree

// This file shares a tree among several searches, each on a core of its own. They work in shifts of
// so many ticks, pause wherever they then are, and exchange what they know only between
// shifts. So the outcome does not depend on their speeds.

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/cuts"
)

const (
	// aloneTicks is what a tree takes before others are worth starting, apart from the cost of setting each up.
	aloneTicks = 15_000_000
	// After longIdle without a node, a member searches a neighbourhood. It then waits longer by each search that has failed.
	longIdle = 30_000_000
	// A longer shift evens out the members' speeds, and a shorter one keeps them better informed.
	shortestShift, longestShift, shiftsSoFar = 1_000_000, 30_000_000, 60
)

// A shift is a member's link to the goroutine that leads its team.
type shift struct {
	end    int           // on the member's clock
	resume chan struct{} // closed to dismiss the member
	paused chan outcome  // open, unless the member has ended; closed once it is gone
	panic  *any          // of a closure, which must reach the caller's goroutine
}

// pause does not return if the team is dismissed, since the member may be anywhere in a solve.
func (h *shift) pause() {
	h.paused <- open
	h.await()
}

func (h *shift) await() {
	if _, goesOn := <-h.resume; !goesOn {
		h.end = math.MaxInt
		runtime.Goexit()
	}
}

type team struct {
	members []*search
	root    []float64 // by side: the bounds that all have been told of
	worked  int
}

// hasMates reports whether other searches may be started.
func (s *search) hasMates() bool {
	return s.Fork != nil && s.Threads > 1 && s.shift == nil && s.depth == 0 && s.MaxNodes == 0 && s.MaxWork == 0
}

func (s *search) wantsTeam() bool {
	return s.hasMates() && s.clock-s.branchedAt > aloneTicks+ticksPerPresolvedEntry*len(s.model.Rows.Index)/10
}

// newMate returns a search of the same view, which knows what the root does.
func (s *search) newMate(number int) *search {
	r := &run{
		Problem: s.Fork(), ctx: s.ctx, stop: s.stop, loose: -1, objective: math.Inf(1), bound: s.bound, clock: s.clock,
		random: rand.New(rand.NewPCG(uint64(s.restarts), uint64(2+number))), completed: map[string]bool{},
		work: s.work, tightening: s.tightening, trying: s.trying, polishing: s.polishing, polishes: s.polishes, polished: s.polished,
		lessons: s.lessons, patience: s.patience, earlier: slices.Clone(s.earlier[:max(0, len(s.earlier)-1)]), started: true,
	}
	r.Model, r.Gap, r.Observe = s.Model, s.Gap, nil
	r.adopt(s.task.run)
	v := s.view
	v.model, v.places, v.cuts = s.boundedModel(), nil, nil
	mate := newSearch(r.newTask(s.copyHistory(), 0, math.MaxInt), v)
	mate.x, mate.rootX, mate.value = slices.Clone(s.rootX), slices.Clone(s.rootX), s.bound
	mate.guide = slices.Clone(s.rootX)
	mate.rootTightening, mate.tightenings, mate.assists = s.rootTightening, s.tightenings, true
	mate.implied.Causes, mate.dives, mate.branchedAt = s.implied.Causes, number, s.branchedAt
	mate.lpTicks, mate.group, mate.groupKnown = s.lpTicks, s.symmetries(), true
	mate.meetRelaxers(false)
	if mate.rootShot = mate.own(s.rootShot); mate.rootShot != nil { // an unbounded root leaves none
		mate.restore(mate.rootShot)
	}
	return mate
}

// own returns another search's snapshot in terms of this one's cuts.
func (s *search) own(shot *snapshot) *snapshot {
	if shot == nil {
		return nil
	}
	tight := make([]*cuts.Cut, len(shot.tight))
	for k, c := range shot.tight {
		tight[k] = s.pool.Adopt(c)
	}
	return &snapshot{shot.basis, tight}
}

// runAsTeam searches all the open nodes.
func (s *search) runAsTeam() outcome {
	if !s.returnToRoot() {
		return closed
	}
	t := &team{members: []*search{s}, root: slices.Repeat([]float64{math.Inf(-1)}, 2*len(s.integer))}
	for number := 1; number < s.Threads; number++ {
		t.members = append(t.members, s.newMate(number))
	}
	observe := s.Observe // which only this goroutine may call
	s.Observe = nil
	defer func() { s.Observe = observe }()
	for _, member := range t.members {
		member.join()
	}
	defer t.dismiss()
	for {
		t.deal()
		outcomes := t.workOneShift()
		t.exchange()
		lowest, remaining := t.survey()
		switch {
		case slices.Contains(outcomes, unbounded):
			culprit := t.members[slices.Index(outcomes, unbounded)]
			s.foot, s.endless, s.loose = culprit.foot, culprit.endless, culprit.loose
			return unbounded
		case slices.Contains(outcomes, closed) || remaining == 0:
			return closed
		}
		if s.prove(lowest); s.nodes >= s.nextReport || s.reported != s.found {
			s.reported, s.Observe = s.found, observe
			s.report(remaining)
			s.Observe = nil
		}
		switch s.waiting = remaining; {
		case slices.Contains(outcomes, stopped) || s.ctx.Err() != nil:
			return stopped
		case outcomes[0] == restart:
			return restart
		}
	}
}

// join starts the search's goroutine, which waits for its first shift.
func (s *search) join() {
	h := &shift{end: s.clock, resume: make(chan struct{}), paused: make(chan outcome)}
	s.shift, s.sharing = h, true
	go func() {
		defer close(h.paused)
		defer func() {
			if cause := recover(); cause != nil {
				h.panic = &cause
			}
		}()
		h.await()
		h.paused <- s.serve()
	}()
}

// serve works on whatever nodes it is dealt.
func (s *search) serve() outcome {
	for lastBusy, patience := s.clock, longIdle; ; {
		if result := s.betweenPlunges(); result != open {
			return result
		}
		switch {
		case len(s.queue.nodes) > 0:
			if result := s.plunge(s.queue.pop()); result != open {
				return result
			}
		case s.clock-lastBusy > patience && len(s.integers) > 0 && s.returnToRoot():
			began, found := s.clock, s.ownFinds
			if s.searchSomewhere(); s.ownFinds == found {
				patience += s.clock - began
			}
		default:
			s.advance(s.shift.end - s.clock)
			continue
		}
		lastBusy = s.clock
	}
}

func (t *team) workOneShift() []outcome {
	length := min(max(t.worked/shiftsSoFar, shortestShift), longestShift)
	if slices.ContainsFunc(t.members, (*search).idle) {
		length = shortestShift
	}
	t.worked += length
	for _, member := range t.members {
		member.shift.end += length
		member.shift.resume <- struct{}{}
	}
	outcomes := make([]outcome, len(t.members))
	for k, member := range t.members {
		outcomes[k] = <-member.shift.paused
	}
	for _, member := range t.members {
		if member.shift.panic != nil {
			panic(*member.shift.panic)
		}
	}
	return outcomes
}

func (s *search) idle() bool {
	return s.inHand == nil && !s.away && len(s.queue.nodes)+len(s.siblings) == 0
}

func (t *team) dismiss() {
	for _, member := range t.members {
		close(member.shift.resume)
		for range member.shift.paused {
			continue
		}
		member.shift, member.sharing, member.news = nil, false, nil
	}
}

// survey returns the least bound of the open nodes, and their number.
func (t *team) survey() (lowest float64, remaining int) {
	lead := t.members[0]
	lowest = math.Inf(1)
	for k, member := range t.members {
		if k > 0 {
			lead.nodes, member.nodes = lead.nodes+member.nodes, 0
		}
		lead.floor, lowest = min(lead.floor, member.floor, member.cutoffFloor), min(lowest, member.lowestBound())
		if remaining += len(member.queue.nodes) + len(member.siblings); member.inHand != nil {
			lowest, remaining = min(lowest, member.inHand.bound), remaining+1
		}
	}
	return lowest, remaining
}
