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

// AsksForSeveral reports whether the model wants all of its objectives to count: by the solver's
// option multiobj, or without that by ranking any. A choice of one objective comes before both.
func (m *Model) AsksForSeveral() bool {
	if e, _ := m.chosenObjective(); e != nil || m.objectiveNumber() != 1 {
		return false
	}
	list, idle := directive.Chosen(m.Options())
	if idle != nil { // the rest may be the options of built-in methods
		list = directive.Parse(m.Option("nadir_options"))
	}
	for _, d := range slices.Backward(list) {
		if name := strings.ToLower(d.Name); name == "multiobj" || name == "obj:multi" {
			return !slices.Contains([]string{"0", "no", "off", "false"}, strings.ToLower(d.Text()))
		}
	}
	if suffixes := objective.Suffixes(); !slices.ContainsFunc(suffixes[:], func(s string) bool { return m.Suffixes[s] != nil }) {
		return false
	}
	for e, at := range m.Objectives {
		if e.Ranked(at).HasRank() {
			return true
		}
	}
	return false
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
