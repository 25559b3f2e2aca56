package expand

// This file gives the instance its objective and its rows.

import (
	"math"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/grow"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/solve"
)

// reserveForDeclarations makes room for a flat model, in which each row has a declaration of its own.
func (b *builder) reserveForDeclarations() {
	x, variables, rows, reads := b.expansion, 0, 0, 0
	for _, e := range b.m.Entities() {
		switch e.Kind {
		case state.Variable:
			variables++
		case state.Constraint:
			rows, reads = rows+1, reads+e.Mentions()
		}
	}
	x.Variables.Runs, b.rows.Runs = make([]eval.Run, 0, variables), make([]eval.Run, 0, rows)
	b.reserve(rows, (reads+rows)/(rows+1))
}

func (b *builder) addObjective() {
	b.objective.Partial = true
	e, at := b.m.Objective()
	if e == nil {
		return
	}
	b.objective.Add(e, at.Domain)
	b.objective.Chosen = []int32{int32(at.Position)}
	v := b.review(e, at.Domain)
	if number, ok := v.unchanged(at.Position); ok && number == int(b.old.objective.Chosen[0]) {
		b.Instance.Objective = b.old.Instance.Objective
		b.Instance.Objective.Column = b.appendColumns(nil, b.Instance.Objective.Column)
		b.keepTally(solve.ObjectiveRow, solve.ObjectiveRow)
	} else {
		b.offerTally(solve.ObjectiveRow, b.expandObjective(e, at))
		v.redone(at.Position)
	}
	v.end()
}

func (b *builder) expandObjective(e *eval.Entity, at state.Place) eval.Tally {
	body, _, _ := b.expansion.Row(e, at)
	checkTerms(e, at, body)
	constant := body.Constant + body.Held
	if !float.Finite(constant) {
		txn.Fail(e.Pos(), "%s has the constant term %s", e.Element(at.Key), set.FormatNumber(constant, 0))
	}
	in, maximize := b.Instance, e.Decl.(*ast.ObjectiveDecl).Maximize
	if columns, weights, ok := b.linear(body.Terms); ok {
		in.SetLinearObjective(maximize, columns, weights)
	} else {
		in.SetObjective(maximize, b.expansion.OnGraph(body.Terms)...)
	}
	in.Objective.Constant += constant
	return body.Tally
}

// offerTally keeps the objective's tally, or if that is linear the longest of a row, which may define it.
func (b *builder) offerTally(row int, t eval.Tally) {
	if in := b.Instance; t.Count > in.Written.Terms && t.Weight != 0 && (row == solve.ObjectiveRow || in.Objective.Nonlinear == graph.Zero) {
		in.Written, b.talliedRow = solve.Tally{Terms: t.Count, Constant: t.Constant / t.Weight}, row
	}
}

// keepTally follows a row that is copied from the old instance.
func (b *builder) keepTally(oldRow, row int) {
	if oldRow == b.old.talliedRow {
		t := b.old.Instance.Written
		b.offerTally(row, eval.Tally{Count: t.Terms, Weight: 1, Constant: t.Constant})
	}
}

func checkTerms(e *eval.Entity, at state.Place, body eval.Sum) {
	for _, t := range body.Terms {
		if !float.Finite(t.Weight) {
			txn.Fail(e.Pos(), "%s has the coefficient %s", e.Element(at.Key), set.FormatNumber(t.Weight, 0))
		}
	}
	if !float.Finite(body.Held) {
		txn.Fail(e.Pos(), "%s cannot be computed at the values of its fixed variables", e.Element(at.Key))
	}
}

func (b *builder) addRows(e *eval.Entity) {
	x, in := b.expansion, b.Instance
	allDropped, dropped := e.Inactive()
	if allDropped {
		return
	}
	first, domain := b.rows.Total, e.FiniteDomain()
	b.rows.Add(e, domain)
	b.rows.Partial = true
	x.Spend(domain.Len(), e.Pos())
	v, key := b.review(e, domain), sized(&b.spares.key, domain.Dim())
	onlyLimits := v.before != nil && v.stale != nil && e.BodyUnwatched()
	for position := range domain.Len() {
		if dropped != nil && dropped[position] {
			continue
		}
		entries := len(in.Linear.Column)
		if i, holds := b.oldRow(&v, position); holds {
			b.copyRow(i)
		} else if at := visit(domain, position, key); !onlyLimits || !b.moveLimits(&v, e, at) {
			terms := b.expandRow(e, at)
			if v.redone(position); v.trace != nil {
				v.trace.KeepConstant(position, b.constant)
			}
			if position == 0 && dropped == nil {
				b.refuseIfDense(e, terms, len(in.Linear.Column)-entries)
			}
		}
		entries = len(in.Linear.Column) - entries
		b.rows.Chosen = append(grow.Room(b.rows.Chosen, 1), int32(first+position))
		if position == sampleRows && v.before == nil {
			b.reserve(domain.Len()-position, entries)
		}
		x.Spend(entries, e.Pos())
	}
	v.end()
}

func visit(domain *set.Set, position int, key []set.Value) state.Place {
	domain.Visit(position, key)
	return state.Place{Domain: domain, Position: position, Key: key}
}

// moveLimits appends an element's row of the old instance, if it had one, with its limits worked out again.
func (b *builder) moveLimits(v *review, e *eval.Entity, at state.Place) bool {
	i, found := b.rowNumbered(v.before.First + at.Position)
	if !found || b.old.Instance.Nonlinear[i] != graph.Zero { // which may hold a part of the constant
		return false
	}
	in := b.Instance
	b.copyRow(i)
	lower, upper := e.Limits(at)
	last := len(in.RowLower) - 1
	in.RowLower[last], in.RowUpper[last] = shifted(e, at, lower, upper, v.trace.Constant(at.Position))
	v.redone(at.Position)
	return true
}

// shifted moves the constant in a row's body to its limits.
func shifted(e *eval.Entity, at state.Place, lower, upper, constant float64) (float64, float64) {
	lower, upper = eval.Shifted(lower, constant), eval.Shifted(upper, constant)
	if !(lower < math.Inf(1) && upper > math.Inf(-1)) {
		txn.Fail(e.Pos(), "%s can never hold: its limits are %s and %s", e.Element(at.Key), set.FormatNumber(lower, 0), set.FormatNumber(upper, 0))
	}
	return lower, upper
}

// copyRow appends a row of the old instance.
func (b *builder) copyRow(i int) {
	in, old := b.Instance, b.old.Instance
	b.keepTally(i, len(in.Nonlinear))
	columns, values := old.Linear.Row(i)
	in.Linear.Column, in.Linear.Value = b.appendColumns(in.Linear.Column, columns), append(in.Linear.Value, values...)
	in.Linear.Start, in.Nonlinear = append(in.Linear.Start, int32(len(in.Linear.Column))), append(in.Nonlinear, old.Nonlinear[i])
	in.RowLower, in.RowUpper = append(in.RowLower, old.RowLower[i]), append(in.RowUpper, old.RowUpper[i])
}

// expandRow appends an element's row, and returns how many terms it was written with.
func (b *builder) expandRow(e *eval.Entity, at state.Place) (terms int) {
	if e.IsPair() {
		return b.expandLeftSide(e, at)
	}
	body, lower, upper := b.expansion.Row(e, at)
	return b.appendRow(e, at, body, lower, upper)
}

func (b *builder) appendRow(e *eval.Entity, at state.Place, body eval.Sum, lower, upper float64) (terms int) {
	checkTerms(e, at, body)
	b.constant = body.Constant + body.Held
	lower, upper = shifted(e, at, lower, upper, b.constant)
	if columns, weights, ok := b.linear(body.Terms); ok {
		b.Instance.AddLinearRow(lower, upper, columns, weights)
	} else {
		b.offerTally(b.Instance.AddRow(lower, upper, b.expansion.OnGraph(body.Terms)...), body.Tally)
	}
	return len(body.Terms)
}

// linear takes terms apart, until the next call, unless one of them needs the graph.
func (b *builder) linear(terms []graph.Term) (columns []int32, weights []float64, ok bool) {
	columns, weights = sized(&b.spares.columns, len(terms)), sized(&b.spares.weights, len(terms))
	for k, t := range terms {
		if t.Node >= 0 {
			return nil, nil, false
		}
		columns[k], weights[k] = int32(^t.Node), t.Weight
	}
	return columns, weights, true
}

// refuseIfDense fails at once, and not after gigabytes, if rows like the first
// would pass the limit many times over, and others from all through are as long.
func (b *builder) refuseIfDense(e *eval.Entity, terms, entries int) {
	const margin, samples = 4, 4
	x, domain := b.expansion, e.Domain()
	if float64(entries)*float64(domain.Len()) < margin*float64(b.m.Limits.ExpandedSize) {
		return
	}
	for k := range samples {
		position := (domain.Len() - 1) / samples * (k + 1)
		if body, _, _ := x.Row(e, state.Place{Domain: domain, Position: position, Key: domain.Member(position)}); len(body.Terms) < terms {
			return
		}
	}
	x.RefuseSize(e.Pos())
}

// sampleRows is where a row of a long constraint is taken to be like those to come.
const sampleRows = 1000

// reserve makes room for the rest of a constraint at once, which spares
// copying. Since rows may differ, it counts on short ones only.
func (b *builder) reserve(rows, entriesEach int) {
	const short = 16
	in, entries := b.Instance, min(rows*min(entriesEach, short), b.m.Limits.ExpandedSize)
	in.Linear.Column, in.Linear.Value = grow.Room(in.Linear.Column, entries), grow.Room(in.Linear.Value, entries)
	in.Linear.Start, in.Nonlinear = grow.Room(in.Linear.Start, rows), grow.Room(in.Nonlinear, rows)
	in.RowLower, in.RowUpper = grow.Room(in.RowLower, rows), grow.Room(in.RowUpper, rows)
	b.rows.Chosen = grow.Room(b.rows.Chosen, rows)
}

// addOrderedSets comes after the declared rows and their right sides.
func (b *builder) addOrderedSets() {
	for _, s := range b.expansion.OrderedSets() {
		b.Instance.AddRow(1, math.Inf(1), graph.Term{Weight: 1, Node: s.Condition})
		b.ordered = append(b.ordered, s.Ident)
	}
}
