package ipm

// This file shares the work among strategies until one succeeds.

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/message"
)

const (
	// usualTurn is the number of iterations within which most successful attempts end.
	usualTurn = 100
	// The favourite's turns are this many times as long.
	favouriteTurns = 3
	// warmTurn is the number of iterations after which a warm start has lost its advantage.
	warmTurn = 50
	// A turn also ends after so many floating-point operations: for the favourite, some ten seconds' worth.
	favouriteWork = 1.5e11
	rivalWork     = favouriteWork / 3
	reserveWork   = favouriteWork / 10
)

// A runner is an attempt that can be set aside and taken up again.
type runner struct {
	*attempt
	step   func() (struct{}, bool)
	stop   func()
	answer solve.Answer
	done   bool
}

func (t *task) newRunner(ctx context.Context, s strategy) *runner {
	a := &attempt{task: t, strategy: s}
	r := &runner{attempt: a}
	r.step, r.stop = iter.Pull(func(yield func(struct{}) bool) {
		a.pause = func() bool { return yield(struct{}{}) }
		if s.reformulated != nil {
			a.task = s.reformulated(t, ctx)
		}
		if a.task != nil {
			r.answer = a.run(ctx)
		}
		r.attempt, r.done = &attempt{strategy: s}, true // lets go of its memory
	})
	return r
}

// takeTurn runs for some iterations or some work, twice as much in each round. The clock has no say.
func (r *runner) takeTurn(round int) {
	iterations, work, least := usualTurn, rivalWork, 1
	switch r.standing {
	case resumed:
		iterations = warmTurn
	case favourite:
		// Where so few iterations take so much work, no other attempt could finish either.
		iterations, work, least = favouriteTurns*usualTurn, favouriteWork, usualTurn
	case reserve:
		iterations, work, round = usualTurn*min(1, round), reserveWork, max(0, round-1)
	}
	round = min(round, 20)
	end := r.work + math.Ldexp(work, round)
	for k := 0; k < iterations<<round && !r.done && (k < least || r.work < end); k++ {
		r.step()
	}
}

// solve gives the strategies turns, so that a slow one is not abandoned and a
// hopeless one does not keep the others waiting.
func (t *task) solve(ctx context.Context, strategies []strategy) solve.Answer {
	var runners []*runner
	defer func() {
		for _, r := range runners {
			r.stop()
		}
	}()
	unfinished := func(r *runner) bool { return !r.done }
	for round := 0; ctx.Err() == nil && (round == 0 || slices.ContainsFunc(runners, unfinished)); round++ {
		for k := 0; k < len(strategies) && ctx.Err() == nil; k++ {
			if round == 0 {
				runners = append(runners, t.newRunner(ctx, strategies[k]))
			}
			r := runners[k]
			if r.takeTurn(round); r.done && settles(r.answer) {
				return r.credited()
			}
		}
	}
	return t.leastBad(ctx, runners)
}

// settles reports whether no other strategy could better the answer.
func settles(answer solve.Answer) bool {
	switch answer.Claim {
	case solve.ClaimConverged, solve.ClaimInfeasible, solve.ClaimUnbounded:
		return true
	}
	return false
}

func (r *runner) credited() solve.Answer {
	answer := r.answer
	if r.name != "" {
		answer.Message = message.Join("the first strategy did not finish; this answer comes from "+r.name, answer.Message)
	}
	return answer
}

// leastBad picks among answers of which none settles the problem.
func (t *task) leastBad(ctx context.Context, runners []*runner) solve.Answer {
	best := solve.Answer{Claim: solve.ClaimLimit, X: t.start, Solved: t.problem}
	objective, violation, tried := math.Inf(1), math.Inf(1), 0
	for _, r := range runners {
		if r.stop(); r.answer.Solved == nil {
			continue
		}
		if settles(r.answer) {
			return r.credited()
		}
		f, v := measure(r.answer)
		// A later answer must be clearly better, since the first one's message explains most.
		nearer := violation > solve.Tolerance && v < violation/2 && (v <= solve.Tolerance || r.answer.Claim != solve.ClaimLimit || best.Claim == solve.ClaimLimit)
		lower := v <= solve.Tolerance && best.Claim == solve.ClaimLimit && f < objective
		if tried++; tried == 1 || nearer || lower {
			best, objective, violation = r.answer, f, v
		}
	}
	if ctx.Err() != nil {
		best.Claim, best.Message = solve.ClaimLimit, ""
	} else if tried > 2 {
		best.Message = message.Join(best.Message, fmt.Sprintf("none of %d strategies succeeded", tried))
	}
	return best
}
