package eval

// This file works out what is in the current problem.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/directive"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A roster is what the declaration of a problem lists.
type roster struct {
	members map[*Entity]*set.Set // the subscripts, or nil for all
	listed  uint64               // when
}

// listed returns the subscripts of e that p's declaration lists, and whether it lists them all.
func (e *Entity) listed(p *state.NamedProblem) (some *set.Set, all bool) {
	m := e.m
	if e.Home == p.Name {
		return nil, true
	}
	if declaration := m.Lookup(p.Declared); declaration != nil {
		if declaration.refresh(); m.rosters[p].members == nil || m.rosters[p].listed < declaration.changed {
			m.rosters[p] = declaration.roster(p.Key)
		}
	}
	some, found := m.rosters[p].members[e]
	return some, found && some == nil
}

func (e *Entity) roster(key []set.Value) roster {
	members := map[*Entity]*set.Set{}
	outer := e.enter(e.locate(key, e.Pos()), forValue)
	for t := range e.code.items {
		if t.whole {
			members[t.entity] = nil
			continue
		}
		member, at := t.find()
		if _, found := members[member]; !found {
			members[member] = set.New(len(at.Key))
		}
		if some := members[member]; some != nil {
			some.Add(at.Key)
		}
	}
	e.leave(outer)
	return roster{members, e.m.Clock}
}

// amendments returns what fix, unfix, drop and restore have said of e in the current problem.
func (e *Entity) amendments() *state.Column[state.Activity] { return e.m.Current.Amendments(&e.Entity) }

// InProblem reports whether any element of e might be in the current problem.
func (e *Entity) InProblem() bool {
	some, all := e.listed(e.m.Current)
	return all || some != nil || e.amendments() != nil
}

// IsActive reports whether an element is in the current problem, and neither fixed nor dropped.
func (e *Entity) IsActive(at state.Place) bool { return e.IsActiveIn(e.m.Current, at) }

// IsActiveIn is IsActive for any problem.
func (e *Entity) IsActiveIn(p *state.NamedProblem, at state.Place) bool {
	if amended := p.Amendments(&e.Entity).Get(at); amended != 0 {
		return amended == state.Active
	}
	some, all := e.listed(p)
	return all || some != nil && some.Contains(at.Key)
}

// SetAside returns, by position, which elements fix or drop has taken out of the current problem, or nil.
func (e *Entity) SetAside(domain *set.Set) (marked []bool) {
	if e.amendments() != nil {
		for _, amended := range e.amendments().Over(domain) {
			marked = append(marked, amended == state.Inactive)
		}
	}
	return marked
}

// Inactive says which elements are fixed or dropped: all, those marked, or none.
func (e *Entity) Inactive() (all bool, marked []bool) {
	some, listed := e.listed(e.m.Current)
	if some == nil && e.amendments() == nil {
		return !listed, nil
	}
	domain := e.FiniteDomain()
	marked = make([]bool, domain.Len())
	mark := func(key []set.Value, off bool) {
		if len(key) != domain.Dim() {
			return
		}
		if position := domain.Find(key); position >= 0 {
			marked[position] = off
		}
	}
	for i := range marked {
		marked[i] = !listed
	}
	if some != nil {
		for _, key := range some.All {
			mark(key, false)
		}
	}
	for key, amended := range e.amendments().All {
		mark(key, amended == state.Inactive)
	}
	return false, marked
}

// SelectProblem compiles the choice of the current problem. With declares, a new name makes an empty one.
// Without, as after solve, an objective may be chosen instead.
func (s Scope) SelectProblem(x *ast.Ref, declares bool) func() {
	m := s.m
	if x.Name == state.InitialProblem && m.Lookup(x.Name) == nil {
		return func() {
			txn.Assign(&m.Log, &m.Current, m.Problems[state.InitialProblem])
			m.Clock++
		}
	}
	if m.Lookup(x.Name) == nil && x.Subscripts == nil && declares {
		return func() {
			if m.Lookup(x.Name) == nil {
				m.Declare(&ast.ProblemDecl{Header: ast.Header{Pos: x.Pos, Name: x.Name}}, false)
			}
			s.SelectProblem(x, false)()
		}
	}
	if e := m.Lookup(x.Name); e != nil && e.Kind == state.Objective && !declares {
		return s.SelectObjective(x)
	}
	t := s.subject(x, state.Problem).single()
	return func() {
		e, at := t.find()
		m.SelectProblem(&e.Entity, at.Key)
	}
}

// SelectObjective compiles the choice of the current problem's objective.
func (s Scope) SelectObjective(x *ast.Ref) func() {
	t, m := s.subject(x, state.Objective).single(), s.m
	return func() {
		e, at := t.find()
		m.Amend(&e.Entity, at, state.Active)
		txn.Assign(&m.Log, &m.Current.Objective, state.Choice{Name: e.Name, Key: at.Key})
	}
}

// Objective returns the objective that was chosen, or else, of those that are
// not dropped, the one that the solver's option objno counts to, or the first.
func (m *Model) Objective() (*Entity, state.Place) {
	if e, at := m.chosenObjective(); e != nil {
		return e, at
	}
	wanted := m.objectiveNumber()
	if wanted == 0 {
		return nil, state.Place{}
	}
	count := 0
	for e, at := range m.Objectives {
		if count++; count == wanted {
			return e, at
		}
	}
	if wanted > 1 {
		txn.Fail(ast.Pos{}, "the solver's options say objno=%d, but the problem has %s", wanted, plural(count, "objective"))
	}
	return nil, state.Place{}
}

// objectiveNumber reads objno, for which 0 means no objective, in the options of the chosen solver.
func (m *Model) objectiveNumber() int {
	list, _ := directive.Chosen(m.Options())
	for _, d := range slices.Backward(list) {
		if name := strings.ToLower(d.Name); name != "objno" && name != "obj:no" {
			continue
		}
		number, err := strconv.Atoi(d.Text())
		if err != nil || number < 0 {
			txn.Fail(ast.Pos{}, "objno must be the number of an objective, not %s", d.Text())
		}
		return number
	}
	return 1
}

// ObjectiveName returns the name of the current objective, or "".
func (m *Model) ObjectiveName() string {
	if e, at := m.Objective(); e != nil {
		return e.Element(at.Key)
	}
	return ""
}

// SetOption is [state.Model.SetOption], after which a new seed draws every random number afresh.
func (m *Model) SetOption(name ast.Ident, value string) {
	if !m.Model.SetOption(name, value) {
		return
	}
	for _, e := range m.Entities() {
		if e.code != nil && e.code.random {
			e.domain = nil
			e.dropValues()
			e.touch()
		}
	}
}
