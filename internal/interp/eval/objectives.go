package eval

// This file says which objectives count.

import (
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/internal/interp/directive"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/internal/objective"
)

// Objectives yields those of the current problem that are not dropped, with a key that it reuses.
func (m *Model) Objectives(yield func(*Entity, state.Place) bool) {
	for _, e := range m.Entities() {
		if e.Kind != state.Objective || !e.InProblem() {
			continue
		}
		for at := range e.Elements {
			if e.IsActive(at) && !yield(e, at) {
				return
			}
		}
	}
}

// chosenObjective returns the one that a command has chosen, or nil.
func (m *Model) chosenObjective() (*Entity, state.Place) {
	chosen := m.Current.Objective
	if e := m.Lookup(chosen.Name); e != nil && e.Kind == state.Objective && e.Subscripts() == len(chosen.Key) {
		if at := e.locate(chosen.Key, e.Pos()); e.IsActive(at) {
			return e, at
		}
	}
	return nil, state.Place{}
}

// AsksForSeveral reports whether the solver's option multiobj has all of the objectives count, and
// whether the model has decided that, either way. A choice of one objective comes before the option.
func (m *Model) AsksForSeveral() (asks, decided bool) {
	if e, _ := m.chosenObjective(); e != nil || m.objectiveNumber() != 1 {
		return false, true
	}
	list, idle := directive.Chosen(m.Options())
	if idle != nil { // the rest may be the options of built-in methods
		list = directive.Parse(m.Option("nadir_options"))
	}
	for _, d := range slices.Backward(list) {
		if name := strings.ToLower(d.Name); name == "multiobj" || name == "obj:multi" {
			return !slices.Contains([]string{"0", "no", "off", "false"}, strings.ToLower(d.Text())), true
		}
	}
	return false, false
}

// RanksInVain reports whether there are several objectives, and suffixes that rank them, but nothing says whether those count.
func (m *Model) RanksInVain() bool {
	suffixes := objective.Suffixes()
	if !slices.ContainsFunc(suffixes[:], func(s string) bool { return m.Suffixes[s] != nil }) ||
		slices.ContainsFunc(suffixes[:], func(s string) bool { return m.Suffixes[s] != nil && m.Suffixes[s].Symbolic }) {
		return false
	}
	if _, decided := m.AsksForSeveral(); decided {
		return false
	}
	count, ranked := 0, false
	for e, at := range m.Objectives {
		count, ranked = count+1, ranked || e.Ranked(at).HasRank()
	}
	return count > 1 && ranked
}

// Ranked returns an objective's name and suffixes.
func (e *Entity) Ranked(at state.Place) objective.Ranked {
	r := objective.Ranked{Name: e.Element(at.Key)}
	r.Rank(func(suffix string) float64 {
		declared := e.m.Suffixes[suffix]
		if declared == nil {
			return 0
		}
		if declared.Symbolic {
			txn.Fail(declared.Pos, ".%s ranks objectives, so it cannot be symbolic", suffix)
		}
		return e.declaredSuffix(declared, at).Float()
	})
	return r
}
