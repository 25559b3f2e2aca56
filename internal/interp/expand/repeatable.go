package expand

// This file serves those who compare the instances of one model under different data.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/objective"
)

// showsHistory reports whether an instance may differ in its last digits from a fresh one. A
// revised graph numbers its nodes in another order, and sums follow that order.
func (p *Expander) showsHistory(x *Expanded) bool {
	curved := func(n graph.Node) bool { return n != graph.Zero }
	return p.Repeatable && (curved(x.Instance.Objective.Nonlinear) || slices.ContainsFunc(x.Instance.Nonlinear, curved) ||
		slices.ContainsFunc(x.Objectives, func(o objective.Ranked) bool { return curved(o.Nonlinear) }))
}

// Matches reports whether two instances, perhaps of two copies of a model, have the same variables and rows.
func (x *Expanded) Matches(other *Expanded) bool {
	return len(x.Instance.Start) == len(other.Instance.Start) &&
		hasLayout(&x.variables, layoutOf(&other.variables)) && hasLayout(&x.rows, layoutOf(&other.rows))
}
