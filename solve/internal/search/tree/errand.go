package tree

// This file has another core search neighbourhoods while the root is being cut. What it finds is
// collected at a moment that the lead's own clock decides, so the outcome does not depend on their speeds.

import "context"

// An errand is a run of neighbourhood searches by a mate.
type errand struct {
	mate   *search
	cancel context.CancelFunc
	done   chan *any // has nil, or a panic, which must reach the caller's goroutine
	due    int       // on the lead's clock
}

// improveBeside is called between rounds of cuts. It collects an errand that is due, and sends another for about so many ticks.
func (s *search) improveBeside(ticks int) {
	if s.errand != nil && s.clock < s.errand.due {
		return
	}
	if s.collect(); !s.returnToRoot() {
		return
	}
	s.errands++
	mate := s.newMate(s.Threads + s.errands)
	e := &errand{mate: mate, done: make(chan *any, 1), due: s.clock + max(ticks, s.neighbourhoodTicks())}
	mate.ctx, e.cancel = context.WithCancel(s.ctx)
	mate.Threads, s.errand = s.Threads-1, e
	go func(last int) {
		defer func() {
			if cause := recover(); cause != nil {
				e.done <- &cause
			}
			close(e.done)
		}()
		for mate.clock <= last && mate.ctx.Err() == nil && mate.returnToRoot() {
			mate.searchSomewhere()
		}
	}(e.due - s.neighbourhoodTicks()*2/3)
}

// collect waits for the errand, if there is one, and takes its point and what it has learned.
func (s *search) collect() {
	mate := s.awaitErrand()
	if mate == nil {
		return
	}
	s.adopt(mate.task.run)
	s.lessons, s.patience = mate.lessons, mate.patience
	s.updateCutoff()
}

// recall ends the errand. Its point counts only if the time is up, since it may have got anywhere.
func (s *search) recall() {
	if s.errand == nil {
		return
	}
	if s.errand.cancel(); s.ctx.Err() != nil {
		s.collect()
	}
	s.awaitErrand()
}

func (s *search) awaitErrand() (mate *search) {
	e := s.errand
	if e == nil {
		return nil
	}
	s.errand = nil
	defer e.cancel()
	if cause := <-e.done; cause != nil {
		panic(*cause)
	}
	return e.mate
}
