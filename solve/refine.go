package solve

// This file runs a method in good units, and again in better ones where it stops short.

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/solve/internal/message"
)

// mostRounds is how often a method is run while it ends short of a status, and yet gains.
const mostRounds = 4

// rounds are the runs of one method on one problem.
type rounds struct {
	method     Method
	observe    Observer // may be nil
	best       verdict
	iterations int
}

func solveAndRefine(ctx context.Context, p *Problem, method Method, observe Observer) (*Result, error) {
	if why := p.cannotBegin(ctx); why != "" {
		stopped := resultOf(Answer{})
		stopped.Status, stopped.Message = Limit, why
		return stopped, nil
	}
	r, natural := &rounds{method: method, observe: observe}, p.naturalUnits()
	if _, err := r.run(ctx, p, natural); err != nil {
		return nil, err
	}
	// A later round's error is its start's fault, since the first has shown the method to fit.
	for round, improved := 1, true; improved && round < mostRounds && r.best.unsettled() && r.best.X != nil && ctx.Err() == nil; round++ {
		start, u := r.best.X, natural
		if r.best.better != nil {
			start = r.best.better
		}
		if r.best.better == nil || round > 1 {
			u = p.unitsAt(start, r.best.Duals)
		}
		improved, _ = r.run(ctx, p.resumed(start, r.best.Result), u)
	}
	// The natural sizes are estimates, and the user may have known better.
	if s := r.best.Status; (s == Failed || s == LocallyInfeasible) && !natural.changeNothing() && ctx.Err() == nil {
		_, _ = r.run(ctx, p, p.usersUnits())
	}
	if r.best.doubted && ctx.Err() != nil && (r.best.Status == Failed || r.best.Status == LocallyOptimal) {
		r.best.Status = Limit
	}
	r.best.Iterations = r.iterations
	return r.best.Result, nil
}

// cannotBegin estimates the sizes, unless the memory or the time will not do.
func (p *Problem) cannotBegin(ctx context.Context) (why string) {
	// About what the check and a method's first copies take, in passes that nothing interrupts.
	const perPlace, perEntry = 150, 50
	if err := memory.Afford(ctx, perPlace*float64(len(p.Start)+p.rows())+perEntry*float64(len(p.JacobianPattern.Column)), "the solve"); err != nil {
		return err.Error()
	}
	p.yardstick.abandoned = func() bool { return ctx.Err() != nil }
	if len(p.yardstick.sizes().Variable) < len(p.Start) {
		return "stopped while scaling"
	}
	return ""
}

func (r *rounds) run(ctx context.Context, p *Problem, u *units) (improved bool, err error) {
	v, err := solveIn(ctx, p, u, r.method, continued(r.observe, r.iterations))
	if err != nil {
		return false, err
	}
	r.iterations += v.Iterations
	if v.Status == Failed && v.Violation <= Tolerance {
		v = p.asUnbounded(v)
	}
	if improved = r.best.Result == nil || v.improvesOn(r.best); improved {
		r.best = v
	}
	return improved, nil
}

// resumed returns the problem, and each of its forms, with another start.
func (p *Problem) resumed(start []float64, previous *Result) *Problem {
	q := new(*p)
	q.Start, q.Previous = start, previous
	if p.Reformulate != nil {
		q.Reformulate = oncePerForm(func(ctx context.Context, form Form) *Problem {
			r := p.Reformulate(ctx, form)
			if r == nil || r.Tighten == nil {
				return r
			}
			lifted := append(slices.Clone(start), r.Start[len(start):]...)
			if r.Tighten(lifted); !float.AllFinite(lifted...) {
				return r
			}
			return r.resumed(lifted, nil)
		})
	}
	return q
}

func solveIn(ctx context.Context, p *Problem, u *units, method Method, observe Observer) (verdict, error) {
	q := p.scaled(u)
	if observe == nil {
		observe = func(Iteration) {}
	} else if q != p {
		observe = u.observer(observe)
	}
	q.yardstick.last = lastCheck{problem: q}
	answer, err := method.Solve(ctx, q, observe)
	if _, refused := errors.AsType[*UnsuitableError](err); refused && ctx.Err() != nil {
		answer = Answer{Claim: ClaimLimit} // a form that it would have taken may have been cut short
	} else if err != nil {
		return verdict{}, err
	}
	v := q.check(answer)
	if answer.Claim == ClaimFailed && answer.X != nil && p.Assumed == 0 {
		// A method may break down at the very answer, for want of the last digits. With an assumption, it may have refuted that.
		answer.Claim, answer.Message = ClaimConverged, message.Join(answer.Message, "its last point passes the check even so")
		if offered := q.check(answer); offered.Status.Solved() && !offered.doubted {
			v = offered
		} else if offered.better != nil {
			v.doubted, v.better = true, offered.better
		}
	}
	if q != p {
		v = p.toUser(u, v)
	}
	return v, nil
}

// continued numbers a later round's iterations after the earlier ones.
func continued(observe Observer, before int) Observer {
	if observe == nil {
		return nil
	}
	return func(step Iteration) {
		step.Number += before
		observe(step)
	}
}

// asUnbounded tries the way that the method came, and the way on to a better point, as rays from a feasible point.
func (p *Problem) asUnbounded(v verdict) verdict {
	for _, way := range [...][2][]float64{{p.withinBounds(p.Start), v.X}, {v.X, v.better}} {
		if way[1] == nil {
			continue
		}
		ray := floats.SubTo(make([]float64, len(v.X)), way[1], way[0])
		answer := Answer{Claim: ClaimUnbounded, X: v.X, Ray: ray, Method: v.Method, Message: "the objective improves without end"}
		if unbounded := p.check(answer); unbounded.Status == Unbounded {
			return unbounded
		}
	}
	return v
}

// unsettled reports whether other units or another start could change the outcome.
func (v verdict) unsettled() bool { return v.doubted || v.Status == Failed && float.AllFinite(v.X...) }

func (v verdict) improvesOn(old verdict) bool {
	settled := v.Status.Solved() || v.Status == Infeasible || v.Status == Unbounded
	const farBelow = 1e6
	switch {
	case v.Status == LocallyOptimal && old.Violation <= Tolerance && old.Objective < -farBelow*max(1, math.Abs(v.Objective)):
		return false // that an objective runs away says more than a minimum elsewhere
	case settled && !v.doubted:
		return v.Status != Infeasible || !(old.Violation <= Tolerance)
	case !(v.Violation <= Tolerance):
		return v.Violation < old.Violation/2
	}
	return !(old.Violation <= Tolerance) || v.Objective < old.Objective && (v.Status.Solved() || !old.Status.Solved())
}
