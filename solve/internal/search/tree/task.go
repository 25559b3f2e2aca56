package tree

// This file takes a problem, or a neighbourhood, through presolve and its restarts.

import "math"

// A task is the solving of the problem, or of a neighbourhood in it, through all its restarts.
type task struct {
	*run
	*history
	depth           int  // 0 for the problem itself
	undivided       bool // solving its blocks apart has failed
	restarts        int
	visited         int // nodes
	maxNodes        int
	began, deadline int     // on the clock
	lpTicks         int     // until its first LP was solved
	iterations      int     // of the LPs of searches that have ended
	uncut           float64 // the first LP's value
	floor           float64 // a bound for all that has been discarded
}

func (r *run) newTask(h *history, depth, maxNodes int) *task {
	return &task{run: r, history: h, depth: depth, maxNodes: maxNodes, began: r.clock, deadline: math.MaxInt, uncut: math.Inf(1), floor: math.Inf(1)}
}

func (t *task) solve(v view) Status {
	for ; ; t.restarts++ {
		if t.gapClosed() {
			return Finished
		}
		reduced, feasible := v.presolve(t.ctx)
		t.advance(ticksPerPresolvedEntry * len(v.model.Rows.Index))
		if !feasible {
			t.prove(math.Inf(1))
			return Finished
		}
		if t.ctx.Err() != nil {
			return Stopped
		}
		if t.depth > 0 && t.restarts == 0 && v.keepsBasis(reduced) {
			reduced = v
			reduced.unreduced = true
		}
		var apart outcome
		switch v, apart = t.solveBlocks(reduced); apart {
		case restart:
			continue
		case closed:
			return Finished
		case stopped:
			return Stopped
		default:
		}
		s := newSearch(t, reduced)
		outcome := s.run()
		t.iterations += s.lp.Iterations()
		t.floor = min(t.floor, s.cutoffFloor)
		switch outcome {
		case restart:
			v = s.rebuild()
		case stopped:
			return Stopped
		case unbounded:
			return Unbounded
		default:
			t.prove(math.Inf(1))
			return Finished
		}
	}
}

// spent reports whether the task must stop.
func (t *task) spent() bool {
	return t.ctx.Err() != nil || t.visited >= t.maxNodes || t.clock > t.deadline
}

func (r *run) gapClosed() bool { return r.objective-r.bound <= r.allowed }

// prove takes note of a bound on all that is still to be searched.
func (t *task) prove(open float64) {
	if t.depth == 0 {
		t.bound = max(t.bound, min(open, t.floor))
	}
}
