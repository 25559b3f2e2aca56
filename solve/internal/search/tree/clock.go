package tree

// This file keeps a clock of counted work, whose ticks take about a nanosecond each.

import (
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/race"
)

// What the units of other parts' work, and some whole steps, come to.
const (
	ticksPerDomainWork, ticksPerSeparatorWork, ticksPerRuleWork = 5, 12, 8
	ticksPerCompletedEntry                                      = 3000
	ticksPerNode, ticksPerNodeColumn                            = 3000, 25
	ticksPerPresolvedEntry, ticksPerJudgedEntry                 = 500, 20
)

// advance moves the clock on. A member of a team may pause here.
func (r *run) advance(ticks int) {
	for r.clock += ticks; r.shift != nil && r.clock >= r.shift.end; {
		r.shift.pause()
	}
}

// A meter follows a count of work.
type meter struct{ read int }

func (m *meter) since(now int) (work int) {
	work, m.read = now-m.read, now
	return work
}

// tick brings the clock up to date with a search.
func (s *search) tick() {
	s.advance(s.meter.since(s.lp.Work() + s.race.Work + ticksPerDomainWork*s.domain.Work + ticksPerSeparatorWork*s.separator.Work))
}

// metered returns a race for a solver whose work goes on the clock.
func (r *run) metered(solver *lp.Solver) (contest *race.Race) {
	var m meter
	solver.Progress = func() { r.advance(m.since(solver.Work() + contest.Work)) }
	contest = race.New(solver)
	contest.Threads = r.spareThreads()
	return contest
}

// spareThreads is the cores for a single solve, which a team or an errand takes for itself.
func (r *run) spareThreads() int {
	if r.shift != nil || r.errand != nil {
		return 1
	}
	return r.Threads
}
