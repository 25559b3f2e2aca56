package expand

// This file gives the instance its variables, once the rows have shown which are used.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// addVariables numbers the variables that are used, in the order of their declarations.
func (b *builder) addVariables() {
	x, in := b.expansion, b.Instance
	used := b.markUsed()
	n, s := len(used), b.spares
	in.Lower, in.Upper = s.lower.take(n)[:n], s.upper.take(n)[:n]
	in.Start, in.Integer = make([]float64, n), make([]bool, n)
	b.variables, b.values, b.columnOf = x.Variables, make([]float64, n), s.columnOf.take(n)[:n]
	b.variables.Partial, b.variables.Chosen = true, s.variables.take(n)[:n]
	count, relaxed := 0, b.m.OptionNumber("relax_integrality") != 0
	for _, r := range x.Variables.Runs {
		count = b.addElements(r, count, used, relaxed)
	}
	if count == n {
		return
	}
	in.Lower, in.Upper, in.Start, in.Integer = in.Lower[:count], in.Upper[:count], in.Start[:count], in.Integer[:count]
	b.variables.Chosen = b.variables.Chosen[:count]
	in.Graph.Renumber(b.columnOf)
	for _, columns := range b.linearParts() {
		for k, j := range columns {
			columns[k] = b.columnOf[j]
		}
	}
}

// addElements gives columns, from one on, to the elements of a variable. It returns the next.
func (b *builder) addElements(r eval.Run, column int, used []bool, relaxed bool) int {
	e, in, d := r.Entity, b.Instance, r.Entity.Decl.(*ast.VarDecl)
	held, v, afresh := b.expansion.Block(e), b.review(e, r.Domain), resetsGuesses(b.m)
	element := cursor{Place: state.Place{Domain: r.Domain, Position: -1, Key: sized(&b.spares.key, r.Domain.Dim())}}
	for position := range r.Domain.Len() {
		j, given := r.First+position, e.Values.At(r.Domain, position)
		start := given.Value().Float()
		if afresh && !held.Holds(position) {
			start = e.Guess(element.at(position))
		} else if given == 0 {
			start = e.Start(element.at(position))
		}
		if b.values[j] = start; math.IsNaN(start) || !float.Finite(start) && held.Holds(position) {
			txn.Fail(e.Pos(), "%s starts at %s", e.Element(element.at(position).Key), set.FormatNumber(start, 0))
		}
		if b.m.Tick(d.Pos); held.Holds(position) {
			b.columnOf[j] = heldColumn
			continue
		}
		var lower, upper float64
		var spans []eval.Span
		integer := d.Integer || d.Binary
		if old := b.oldColumn(&v, position); old >= 0 && d.In == nil && !e.Rebound() {
			lower, upper = b.old.Instance.Lower[old], b.old.Instance.Upper[old]
		} else {
			lower, upper, integer, spans = allowed(e, element.at(position))
			v.redone(position)
		}
		if !float.Finite(start) { // as scripts give to a bound that a solve is yet to find
			if start = min(max(start, lower), upper); !float.Finite(start) {
				start = min(max(0, lower), upper)
			}
			b.values[j] = start
		}
		if (integer || hasGaps(spans)) && (relaxed || e.Relaxed(element.at(position))) {
			integer, spans = false, nil
		}
		if hasGaps(spans) {
			b.gapped = append(b.gapped, gapped{column, spans})
			b.expansion.Spend(len(spans), d.Pos)
		} else if !used[j] && b.leaveOut(j, lower, upper, integer) {
			continue
		}
		in.Lower[column], in.Upper[column], in.Start[column], in.Integer[column] = lower, upper, start, integer
		b.columnOf[j], b.variables.Chosen[column] = int32(column), int32(j)
		column++
	}
	v.end()
	return column
}

// resetsGuesses reports whether a solve starts from the values that were given, and not from the last one's.
func resetsGuesses(m *eval.Model) bool { return m.OptionNumber("reset_initial_guesses") != 0 }

// A cursor finds the key of an element only when that is asked for, which in a revision is seldom.
type cursor struct{ state.Place }

func (c *cursor) at(position int) state.Place {
	if c.Position != position {
		c.Position = position
		c.Domain.Visit(position, c.Key)
	}
	return c.Place
}

func allowed(e *eval.Entity, at state.Place) (lower, upper float64, integer bool, spans []eval.Span) {
	lower, upper, integer, spans = e.Allowed(at)
	if !(lower < math.Inf(1) && upper > math.Inf(-1)) {
		txn.Fail(e.Pos(), "%s can have no value: its bounds are %s and %s", e.Element(at.Key), set.FormatNumber(lower, 0), set.FormatNumber(upper, 0))
	}
	return lower, upper, integer, spans
}

// leaveOut gives an unused variable the allowed value nearest its start. One
// that has none stays in the instance, for the solver to find that out.
func (b *builder) leaveOut(j int, lower, upper float64, integer bool) bool {
	x := b.values[j]
	if integer {
		x, lower, upper = math.Round(x), math.Ceil(lower), math.Floor(upper)
	}
	if lower > upper {
		return false
	}
	b.values[j], b.columnOf[j], b.unused = min(max(x, lower), upper), unusedColumn, append(b.unused, int32(j))
	b.UnusedLimits = append(b.UnusedLimits, state.Unused{Lower: lower, Value: b.values[j], Upper: upper})
	return true
}

// linearParts returns the columns of the rows, and of each objective.
func (b *builder) linearParts() [][]int32 {
	parts := [][]int32{b.Instance.Linear.Column, b.Instance.Objective.Column}
	for _, o := range b.Objectives {
		parts = append(parts, o.Column)
	}
	return parts
}

// markUsed marks each variable in a row or an objective.
func (b *builder) markUsed() []bool {
	in, g := b.Instance, b.Instance.Graph
	used := make([]bool, b.expansion.Variables.Total)
	for _, columns := range b.linearParts() {
		for _, j := range columns {
			used[j] = true
		}
	}
	roots := []graph.Node{in.Objective.Nonlinear}
	for _, o := range b.Objectives {
		roots = append(roots, o.Nonlinear)
	}
	if first := slices.IndexFunc(in.Nonlinear, func(n graph.Node) bool { return n != graph.Zero }); first >= 0 {
		roots = append(roots, in.Nonlinear[first:]...)
	}
	for _, n := range g.Below(roots...) {
		if g.Op(n) == graph.OpVariable {
			used[g.Index(n)] = true
		}
	}
	return used
}
