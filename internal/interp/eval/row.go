package eval

// This file compiles objectives and constraints, and the coefficients that
// variables and arcs place in them.

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A row is an objective, or a constraint: lower ≤ body ≤ upper.
type row struct {
	body         addFunc
	lower, upper bound
	equality     bool // upper is lower
	apart        bool // what the body reads is known, and is reads
	reads        stretch
	right        *row // of complements
}

func (r *row) limits() (lower, upper float64) {
	if lower, upper = r.lower.value(), r.upper.value(); r.equality {
		upper = lower
	}
	return lower, upper
}

func freeRow(body addFunc) *row {
	return &row{body: body, lower: bound{known: -infinity}, upper: bound{known: infinity}}
}

func addNothing(*Expansion, float64) {}

func (s Scope) objective(d *ast.ObjectiveDecl) *row {
	if d.Body == nil {
		return freeRow(addNothing)
	}
	return freeRow(s.symbolically().compile(d.Body).asAdd(s))
}

func (s Scope) constraint(d *ast.ConstraintDecl) *row {
	s = s.symbolically()
	if d.Complements != nil {
		return s.pair(d)
	}
	if d.Condition != nil {
		return s.logicalRow(d.Condition)
	}
	if d.Left == nil {
		return &row{body: addNothing, equality: true}
	}
	left, leftReads := s.side(d.Left)
	right, rightReads := s.side(d.Right)
	atMost := d.Relation == ast.LessEqual
	if d.Third != nil {
		third := s.compile(d.Third)
		if left.holdsVariables() || third.holdsVariables() {
			txn.Fail(d.Pos, "only the middle of the three parts of %s may hold variables", d.Name)
		}
		if d.Relation == ast.GreaterEqual {
			left, third = third, left
		}
		return &row{body: right.asAdd(s), lower: left.asBound(s), upper: third.asBound(s), apart: true, reads: rightReads}
	}
	if !left.holdsVariables() && right.holdsVariables() {
		left, right, leftReads, atMost = right, left, rightReads, d.Relation == ast.GreaterEqual
	}
	r, limit := freeRow(left.asAdd(s)), bound{}
	if right.holdsVariables() {
		plus, minus := r.body, right.asAdd(s)
		r.body = func(x *Expansion, scale float64) { plus(x, scale); minus(x, -scale) }
	} else {
		limit, r.apart, r.reads = right.asBound(s), true, leftReads
	}
	if r.equality = d.Relation == ast.Equal; atMost {
		r.upper = limit
	} else {
		r.lower = limit
	}
	return r
}

// Row works out one objective or constraint.
func (x *Expansion) Row(e *Entity, at state.Place) (body Sum, lower, upper float64) {
	return x.workOut(e, at, e.code.row, !e.code.takesColumns)
}

func (x *Expansion) workOut(e *Entity, at state.Place, r *row, withColumns bool) (body Sum, lower, upper float64) {
	interrupted := x.row
	x.row = element{e, at.Position}
	stream := e.enter(at, forRow)
	lower, upper = r.limits()
	outer := x.open()
	if r.body(x, 1); withColumns {
		x.addColumns(1)
	}
	e.leave(stream)
	x.row = interrupted
	return x.close(outer), lower, upper
}

// Shifted moves a constant from a body to a limit. An infinite one leaves an open side open.
func Shifted(limit, constant float64) float64 {
	if !float.Finite(limit) {
		return limit
	}
	return limit - constant
}

// toCome compiles the place of the coefficients that variables will give.
func (s Scope) toCome(name string) (code, bool) {
	if e := s.unit.owner; e == nil || e.Kind != state.Objective && e.Kind != state.Constraint || !s.symbolic {
		return code{}, false
	}
	s.unit.takesColumns = true
	sign := 1 - 2*indicator(name == "net_out")
	return code{add: func(x *Expansion, scale float64) { x.addColumns(sign * scale) }}, true
}

// A columnEntry is one coeff, obj, from or to phrase.
type columnEntry struct {
	loop  *Loop
	row   Target
	sign  float64
	value bound
}

type coefficient struct {
	variable element
	value    float64
	factor   graph.Node // that moves in a [Twin], or else Zero
}

func (c columnEntry) coefficient(x *Expansion, variable element) coefficient {
	if c.value.node == nil {
		return coefficient{variable, c.sign * c.value.value(), graph.Zero}
	}
	factor := c.value.node(x)
	return coefficient{variable, c.sign * indicator(factor != graph.Zero), factor}
}

func (s Scope) columnEntries(d *ast.VarDecl) []columnEntry {
	var entries []columnEntry
	add := func(phrases []ast.Coefficient, sign float64, kind state.Kind) {
		for _, phrase := range phrases {
			loop, inner := s.Loop(phrase.Over)
			entry := columnEntry{loop, inner.Target(phrase.Row, kind).single(), sign, bound{known: 1}}
			if phrase.Value != nil {
				entry.value = inner.boundOf(phrase.Value, 1)
			}
			entries, s.m.columnwise = append(entries, entry), true
		}
	}
	add(d.Coeffs, 1, state.Constraint)
	add(d.Objs, 1, state.Objective)
	add(d.From, -1, state.Constraint)
	add(d.To, 1, state.Constraint)
	return entries
}

func (x *Expansion) addColumns(scale float64) {
	if !x.m.columnwise {
		return
	}
	if x.columns == nil {
		x.gatherColumns()
	}
	for _, c := range x.columns[x.row] {
		if c.factor != graph.Zero {
			x.addNode(scale*c.value, x.Graph.Mul(c.factor, x.variable(c.variable.entity, c.variable.position)))
		} else {
			x.addVariable(scale*c.value, c.variable.entity, c.variable.position)
		}
	}
}

// gatherColumns sorts every variable's coefficients into their rows.
func (x *Expansion) gatherColumns() {
	x.columns = map[element][]coefficient{}
	for _, e := range x.m.Entities() {
		if e.Kind != state.Variable || len(e.compiled().variable.entries) == 0 {
			continue
		}
		for at := range e.Elements {
			outer := e.enter(at, forColumn)
			for _, entry := range e.code.variable.entries {
				for range entry.loop.Bounded {
					target, where := entry.row.find()
					row := element{target, where.Position}
					x.columns[row] = append(x.columns[row], entry.coefficient(x, element{e, at.Position}))
					x.Spend(1, e.Pos())
				}
			}
			e.leave(outer)
		}
	}
}
