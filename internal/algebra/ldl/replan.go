package ldl

// This file mends a plan that delayed pivots have spoilt. An order that ignores
// the zeros on the diagonal is usually the sparsest, so it is tried first. If its
// delays prove costly, each weak row is paired with a row that makes a good 2×2
// pivot with it, and the pairs are ordered as units.

import (
	"context"
	"errors"
	"math"

	"github.com/nadir-opt/nadir/internal/algebra/order"
)

// analysisWork is the cost of planning, for each entry of the pattern.
const analysisWork = 5000

// A replanner decides when to change to the paired plan.
type replanner struct {
	// wasted is the work that delays have added so far, and latest what they added last time.
	wasted, latest float64
	// paired is nil until it is made.
	paired *plan
	// settled says that the plan in use is final.
	settled bool
}

func (f *Factor) planningWork() float64 { return analysisWork*float64(len(f.plan.row)) + f.plan.work }

// final reports whether the plan in use is the last.
func (f *Factor) final() bool { return f.settled || f.pattern.Weak == nil }

// delayBudget is the work that delays may add to a factorisation before it is given up.
func (f *Factor) delayBudget() float64 {
	const patience, trifle = 2, 1e8
	switch {
	case f.final() && f.Impatient:
		return patience*f.plan.work + trifle
	case f.final():
		return math.Inf(1)
	case f.paired != nil:
		return patience * max(f.paired.work, f.planningWork())
	}
	return patience * f.planningWork()
}

// tally records what delays cost the last factorisation, and reports whether it kept to its budget.
func (f *Factor) tally() (finished bool) {
	f.latest, finished = f.delayBudget(), !f.crew.overrun.Load()
	if finished {
		f.latest = 0
		for t := range f.parts {
			if f.plan.tasks[t].next == none {
				f.latest += f.parts[t].delayWork
			}
		}
	}
	f.wasted += f.latest
	return finished
}

// Work returns about the number of floating-point operations in a factorisation like the last complete one.
func (f *Factor) Work() float64 { return f.plan.work + f.latest }

// reconsider makes the paired plan once delays have cost as much as making it
// does, and changes to it when it promises clearly less work.
func (f *Factor) reconsider(ctx context.Context, values []float64) error {
	// The paired plan has delays of its own, so it must win by a margin.
	const margin = 1.3
	if f.final() || f.wasted < f.planningWork() || f.latest < (margin-1)*f.plan.work {
		return nil
	}
	if f.paired == nil {
		var err error
		if f.paired, err = f.pairedPlan(ctx, values); errors.Is(err, ErrTooLarge) {
			f.settled = true
			return nil
		} else if err != nil {
			return err
		}
	}
	if margin*f.paired.work < f.plan.work+f.latest {
		f.follow(f.paired)
		f.settled, f.latest = true, 0
	}
	return nil
}

func (f *Factor) pairedPlan(ctx context.Context, values []float64) (*plan, error) {
	if err := f.load(ctx, values); err != nil {
		return nil, err
	}
	for t := range f.plan.tasks {
		f.applyScale(&f.plan.tasks[t])
	}
	graph := order.NewGraph(f.pattern.Size, f.pattern.Row, f.pattern.Column)
	column := order.Inverse(f.plan.vertex)
	mate := order.Match(graph, f.pattern.Weak, func(v, u int32) float64 {
		// Any tie this strong makes a stable pair; a mate with few neighbours brings less fill.
		const strong = 0.1
		tie := math.Abs(f.entries[f.plan.entry(column[v], column[u])])
		return min(tie, strong) / float64(len(graph.Neighbours(u)))
	})
	tree, err := order.Choose(ctx, graph, mate)
	if err != nil {
		return nil, err
	}
	return newPlan(ctx, f.pattern, graph, tree)
}
