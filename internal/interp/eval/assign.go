package eval

// This file compiles the commands that change values: let, read, fix and drop.

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A change is one assignment whose right side has been worked out.
type change struct {
	entity  *Entity
	at      state.Place
	value   set.Value
	members *set.Set
}

// Let compiles a let command, which works out every value before it assigns any.
func (s Scope) Let(stmt *ast.LetStmt) func() {
	loop, inner := s.Loop(stmt.Over)
	target, assign := inner.assignment(stmt.Target)
	evaluate := func(*change) {}
	if e := target.entity; e != nil && e.Kind == state.Set {
		members := inner.members(stmt.Value, e.Dim())
		evaluate = func(c *change) { c.members = members() }
	} else {
		value := inner.Value(stmt.Value)
		evaluate = func(c *change) { c.value = value() }
	}
	var changes []change
	return func() {
		changes = changes[:0]
		for range loop.Kept {
			e, at := target.find()
			changes = append(changes, change{entity: e, at: at})
			evaluate(&changes[len(changes)-1])
		}
		for _, c := range changes {
			s.m.Tick(stmt.Pos)
			assign(c)
		}
	}
}

// Assignment compiles the assignment of values, as they come, to what x names.
func (s Scope) Assignment(x ast.Expr) func(set.Value) {
	s.subject(x, state.Param, state.Variable, state.Constraint, state.Objective, state.Problem)
	target, assign := s.assignment(x.(*ast.Ref))
	return func(v set.Value) {
		e, at := target.find()
		assign(change{entity: e, at: at, value: v})
	}
}

func (s Scope) assignment(x *ast.Ref) (Target, func(change)) {
	m := s.m
	switch x.Suffix {
	case "", "val", "init":
		kinds := []state.Kind{state.Variable, state.Defined}
		if x.Suffix == "" {
			kinds = []state.Kind{state.Param, state.Set, state.Variable, state.Defined, state.Constraint}
		}
		return s.subject(x, kinds...).single(), func(c change) { c.assign(x.Pos) }
	case "dual", "dinit":
		return s.subject(x, state.Constraint).single(), func(c change) { c.assign(x.Pos) }
	case "Ldual", "Rdual":
		if m.Suffixes[x.Suffix] == nil {
			return s.subject(x, state.Constraint).single(), func(c change) { c.assignSideDual(x) }
		}
	case "lb", "ub":
		return s.subject(x, state.Variable).single(), func(c change) {
			c.entity.GiveBound(x.Suffix, c.at, c.entity.admit(c.at.Key, c.value, x.Pos))
		}
	}
	m.CheckSettable(x.Suffix, x.Pos)
	var restrictions []restriction
	d := m.Suffixes[x.Suffix]
	if d != nil {
		restrictions = m.Scope().restrictions(d.Integer, d.Binary, d.Restrictions)
	}
	return s.subject(x, state.Variable, state.Defined, state.Constraint, state.Objective, state.Problem).single(), func(c change) {
		if x.Suffix == "relax" || d != nil && !d.Symbolic {
			c.value = c.entity.admit(c.at.Key, c.value, x.Pos)
		}
		for _, r := range restrictions {
			if !m.satisfies(r, c.value) {
				txn.Fail(x.Pos, "%s.%s = %s is not %s", c.entity.Element(c.at.Key), x.Suffix, m.Strings().Literal(c.value), r.describe())
			}
		}
		state.Put(&m.Log, c.entity.Suffix(x.Suffix), c.at, state.EntryOf(c.value))
		c.entity.touch()
	}
}

func (c change) assign(from ast.Pos) {
	if e := c.entity; e.Values == nil && e.Sets == nil {
		txn.Assign(&e.m.Log, &e.Preset, true)
	}
	switch e := c.entity; {
	case e.Kind == state.Defined:
		txn.Fail(from, "%s is a defined variable, so it cannot be assigned", e.Name)
	case e.Computed():
		txn.Fail(from, "%s is computed by its declaration, so it cannot be assigned; declare it with default instead", e.Name)
	case e.Kind == state.Set:
		e.assignSet(c.at, c.members)
		if len(e.code.restrictions) > 0 {
			txn.Assign(&e.m.Log, &e.Source, from)
		}
	default:
		e.assign(c.at, c.value, from)
	}
}

// Fix compiles fix or unfix.
func (s Scope) Fix(stmt *ast.FixStmt) func() {
	to := state.Inactive
	if stmt.Unfix {
		to = state.Active
	}
	if stmt.Target == nil {
		return func() { s.m.amendAll(to, state.Variable) }
	}
	loop, inner := s.Loop(stmt.Over)
	target := inner.subject(stmt.Target, state.Variable)
	var value func() set.Value
	if stmt.Value != nil {
		value = inner.Value(stmt.Value)
	}
	return func() {
		if value == nil && !stmt.Unfix && target.entity != nil {
			s.m.noteDeclaredStart(target.entity, stmt.Pos)
		}
		for _, c := range gather(loop, target, value) {
			if value == nil {
				c.value = set.Number(c.entity.Start(c.at))
			}
			c.assign(stmt.Target.Pos)
			s.m.Amend(&c.entity.Entity, c.at, to)
		}
	}
}

// Drop compiles drop or restore.
func (s Scope) Drop(stmt *ast.DropStmt) func() {
	to := state.Inactive
	if stmt.Restore {
		to = state.Active
	}
	if stmt.Target == nil {
		return func() { s.m.amendAll(to, state.Constraint); s.m.amendAll(to, state.Objective) }
	}
	loop, inner := s.Loop(stmt.Over)
	target := inner.subject(stmt.Target, state.Constraint, state.Objective)
	return func() {
		for _, c := range gather(loop, target, nil) {
			s.m.Amend(&c.entity.Entity, c.at, to)
		}
	}
}

func gather(loop *Loop, target Target, value func() set.Value) []change {
	var changes []change
	for range loop.Kept {
		for e, at := range target.Elements {
			c := change{entity: e, at: state.Place{Domain: at.Domain, Position: at.Position, Key: append([]set.Value(nil), at.Key...)}}
			if value != nil {
				c.value = value()
			}
			changes = append(changes, c)
		}
	}
	return changes
}

func (m *Model) amendAll(to state.Activity, kind state.Kind) {
	for _, e := range m.Entities() {
		if e.Kind != kind {
			continue
		}
		for at := range e.Elements {
			m.Amend(&e.Entity, at, to)
		}
	}
}
