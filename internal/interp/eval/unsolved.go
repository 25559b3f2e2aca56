package eval

// This file remembers which values a solve has failed to replace. Scripts still
// read them, as in AMPL, and they are the next start; a host is refused them.

import (
	"slices"

	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/solve"
)

// unsolved is kept like a suffix that no model can name. Its values are statuses.
const unsolved = "?"

// MarkUnsolved notes that a solve found no value, or no dual, for the elements whose numbers
// are not negative. Without a status it takes their marks back.
func (e *Entity) MarkUnsolved(domain *set.Set, numbers []int, status solve.Status) {
	var mark state.Entry
	if status != "" {
		mark = state.EntryOf(e.m.Strings().Intern(string(status)))
	} else if e.Suffixes[unsolved] == nil {
		return
	}
	holder := e.Suffix(unsolved)
	entries := (*holder).Over(domain)
	for position := range entries {
		if numbers[position] >= 0 {
			entries[position] = mark
		}
	}
	state.Fill(&e.m.Log, holder, domain, entries)
}

// MarkSolved takes back an element's mark.
func (e *Entity) MarkSolved(at state.Place) {
	if e.Stored(unsolved, at) != 0 {
		state.Put(&e.m.Log, e.Suffix(unsolved), at, 0)
	}
}

// ofSolution lists the suffixes that tell of a solution, and ofPoint those among them that a constraint has from the variables.
var (
	ofPoint    = []string{"val", "body", "slack", "lslack", "uslack", "sstatus", "status"}
	ofSolution = append([]string{"", "dual", "ldual", "udual", "rc", "lrc", "urc"}, ofPoint...)
)

// Unsolved returns a function that gives the status of the solve which left an
// element's suffix without a value, or "".
func (e *Entity) Unsolved(suffix string) func(key []set.Value) string {
	switch {
	case !slices.Contains(ofSolution, suffix) || e.m.allSolved():
		return func([]set.Value) string { return "" }
	case e.Kind == state.Variable || e.Kind == state.Constraint && !slices.Contains(ofPoint, suffix):
		return func(key []set.Value) string { return e.statusIn(e.Stored(unsolved, state.Place{Key: key})) }
	}
	status := e.restsOnUnsolved()
	return func([]set.Value) string { return status }
}

func (m *Model) allSolved() bool {
	for _, p := range m.Problems {
		if p.Solved.Solves > 0 && !p.Solved.Status.Solved() {
			return false
		}
	}
	return true
}

func (e *Entity) statusIn(mark state.Entry) string {
	if mark == 0 {
		return ""
	}
	return e.m.Strings().Text(mark.Value())
}

// restsOnUnsolved looks for a mark on any variable that e is computed from.
func (e *Entity) restsOnUnsolved() string {
	seen := map[*Entity]bool{e: true}
	for pending := []*Entity{e}; len(pending) > 0; pending = pending[1:] {
		switch next := pending[0]; {
		case next.Kind == state.Variable && next.Suffixes[unsolved] != nil:
			for _, mark := range (*next.Suffixes[unsolved]).All {
				return e.statusIn(mark)
			}
		case next.Computed() || next.Kind == state.Objective || next.Kind == state.Constraint || next.Kind == state.Func:
			for _, read := range next.Reads() {
				if !seen[read] {
					seen[read], pending = true, append(pending, read)
				}
			}
		}
	}
	return ""
}
