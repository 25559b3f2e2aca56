package ipm

// This file solves from several starting points and keeps the best answer.

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/message"
)

// A multistart collects the answers from all starts. Each depends only on its
// number and the seed, and ties go to the lower number, so the result does not
// depend on the threads.
type multistart struct {
	method Method
	first  *task
	next   atomic.Int64

	guard         sync.Mutex
	best          ranked
	solved, steps int
	panicked      any
}

// ranked is an answer with what it is compared by.
type ranked struct {
	solve.Answer
	number    int
	objective float64
}

func (m Method) solveFromMany(ctx context.Context, first *task) solve.Answer {
	search := &multistart{method: m, first: first}
	search.best = rank(first.solve(ctx, m.strategies(first)), 0)
	if search.best.Claim == solve.ClaimConverged {
		search.solved++
	}
	if _, nonconvex := first.problem.Nonconvex(); settles(search.best.Answer) && (search.solved == 0 || !nonconvex) {
		return search.best.Answer
	}
	var workers sync.WaitGroup
	if first.problem.Copy != nil {
		threads := min(cores.Of(ctx), m.Starts-1)
		ctx = cores.Limit(ctx, cores.Of(ctx)/threads)
		for range threads - 1 {
			twin := first.problem.Copy()
			workers.Go(func() { search.work(ctx, twin) })
		}
	}
	search.work(ctx, first.problem)
	workers.Wait()
	if search.panicked != nil {
		panic(search.panicked)
	}
	first.steps += search.steps
	answer := search.best.Answer
	if search.best.number > 0 {
		answer.Solved = first.problem // in place of a worker's copy
	}
	answer.Message = message.Join(fmt.Sprintf("%d of %d starts converged; this is start %d", search.solved, m.Starts, search.best.number+1), answer.Message)
	if ctx.Err() != nil {
		answer.Claim = solve.ClaimLimit
	}
	return answer
}

func (s *multistart) work(ctx context.Context, p *solve.Problem) {
	// A closure's panic must reach [solve.Run], on the caller's goroutine.
	defer func() {
		if cause := recover(); cause != nil {
			s.guard.Lock()
			defer s.guard.Unlock()
			s.panicked = cause
		}
	}()
	for number := int(s.next.Add(1)); number < s.method.Starts && ctx.Err() == nil; number = int(s.next.Add(1)) {
		t := *s.first
		t.problem, t.original, t.journal = p, nil, &journal{observe: func(solve.Iteration) {}}
		t.start, t.planner = randomStart(s.first, number), s.first.planner.Fork()
		s.offer(rank(t.solve(ctx, []strategy{s.method.firstStrategy()}), number), t.steps)
	}
}

func (s *multistart) offer(r ranked, steps int) {
	s.guard.Lock()
	defer s.guard.Unlock()
	s.steps += steps
	if r.Claim == solve.ClaimConverged {
		s.solved++
	}
	if r.precedes(s.best) {
		s.best = r
	}
}

func rank(answer solve.Answer, number int) ranked {
	objective, _ := measure(answer)
	return ranked{answer, number, objective}
}

// precedes is a total order: solutions by objective, then the rest by number.
func (r ranked) precedes(other ranked) bool {
	solved := r.Claim == solve.ClaimConverged
	switch {
	case solved != (other.Claim == solve.ClaimConverged):
		return solved
	case solved && r.objective != other.objective:
		return r.objective < other.objective
	}
	return r.number < other.number
}

// randomStart draws each variable from its range where that is finite, and
// otherwise from around the given start, at a distance that varies between starts.
func randomStart(t *task, number int) []float64 {
	random := rand.New(rand.NewPCG(t.seed, uint64(number)))
	x := slices.Clone(t.start)
	lower, upper := t.reduction.Bounds()
	scatter(x, lower, upper, math.Pow(10, random.Float64()*1.5-0.5), random)
	for j := range x {
		if width := upper[j] - lower[j]; width <= 1e4*max(1, math.Abs(t.start[j])) {
			x[j] = lower[j] + random.Float64()*width
		}
	}
	return x
}
