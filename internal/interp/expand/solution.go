package expand

// This file brings a solver's result back into the model.

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/stdlib"
)

// Previous returns the current problem's last result, if that had the same
// variables and rows as x.
func (p *Expander) Previous(x *Expanded) *solve.Result {
	if s := &p.m.Current.Solved; s.Result != nil && !resetsGuesses(p.m) && hasLayout(&x.variables, s.Variables) && hasLayout(&x.rows, s.Rows) {
		return s.Result
	}
	return nil
}

func layoutOf(n *eval.Numbering) state.Layout {
	parts := make([]state.Part, len(n.Runs))
	for i, r := range n.Runs {
		parts[i] = state.Part{Name: r.Entity.Name, First: r.First}
	}
	return state.Layout{Parts: parts, Chosen: n.Chosen}
}

func hasLayout(n *eval.Numbering, l state.Layout) bool {
	return slices.Equal(n.Chosen, l.Chosen) && slices.EqualFunc(n.Runs, l.Parts, func(r eval.Run, p state.Part) bool {
		return r.First == p.First && r.Entity.Name == p.Name
	})
}

// Accept takes the values and duals of a result for the model as it stands.
func (p *Expander) Accept(x *Expanded, result *solve.Result, analysis state.Analysis, took time.Duration) {
	m, message := p.m, strings.TrimPrefix(result.Method+": "+string(result.Status), ": ")
	if result.Message != "" {
		message += "; " + result.Message
	}
	o := state.Outcome{
		Solves: m.Outcome.Solves + 1, Status: result.Status, Code: state.ResultCode(result), Message: message,
		Took: took, Total: m.Outcome.Total + took, Analysis: analysis,
		Priced: (result.Status.Solved() || result.ReducedCosts != nil) && x.variables.Len()+len(x.unused) < x.variables.Total && len(x.Objectives) < 2,
	}
	p.held.expect(o.Solves)
	txn.Assign(&m.Log, &m.Outcome, o)
	solved := state.Solved{Outcome: o, Result: result, Variables: layoutOf(&x.variables), Rows: layoutOf(&x.rows)}
	if result.Status.Solved() {
		solved.Fingerprint = fingerprint(x.Instance)
	}
	txn.Assign(&m.Log, &m.Current.Solved, solved)
	if x.objective.Len() > 0 {
		e, at := x.objective.Element(0)
		for _, suffix := range []string{"result", "result_num", "message", "exitcode"} {
			state.Put(&m.Log, e.Suffix(suffix), at, state.EntryOf(o.Report(m.Strings(), suffix)))
		}
	}
	if len(result.X) == len(x.Instance.Start) {
		acceptValues(m, x, result)
	}
	rows := numbersOf(&x.rows)
	store(&x.rows, rows, result.Duals, "")
	x.acceptRightDuals(result.Duals)
	variables := x.Numbers()
	x.mark(result, variables, rows)
	link(m, &o, &x.variables, variables)
	link(m, &o, &x.rows, rows)
	link(m, &o, &x.objective, numbersOf(&x.objective))
	m.Clock++
}

// Numbers returns the number that each of [Expanded.Variables] has in a [state.Analysis].
func (x *Expanded) Numbers() []int {
	numbers := numbersOf(&x.variables)
	for k, j := range x.unused {
		numbers[j] = len(x.Instance.Start) + k
	}
	return numbers
}

// numbersOf has -1 for an element that is not counted.
func numbersOf(n *eval.Numbering) []int {
	numbers := slices.Repeat([]int{-1}, n.Total)
	for i := range n.Len() {
		if n.Partial {
			numbers[n.Chosen[i]] = i
		} else {
			numbers[i] = i
		}
	}
	return numbers
}

// link tells each element its solve, and its number there. One that belongs to
// another problem keeps what it had, and one that is fixed or dropped has no number.
func link(m *eval.Model, o *state.Outcome, n *eval.Numbering, numbers []int) {
	for _, r := range n.Runs {
		e, holder := r.Entity, r.Entity.Suffix(eval.Numbered)
		entries, outcomes, aside := (*holder).Over(r.Domain), e.Outcomes.Over(r.Domain), e.SetAside(r.Domain)
		for position, number := range numbers[r.First:][:len(entries)] {
			if number >= 0 || aside != nil && aside[position] {
				entries[position], outcomes[position] = state.EntryOf(set.Number(float64(number))), o
			}
		}
		state.Fill(&m.Log, holder, r.Domain, entries)
		state.Fill(&m.Log, &e.Outcomes, r.Domain, outcomes)
	}
}

// rounded changes the values as the options say.
func rounded(m *eval.Model, values []float64) []float64 {
	for option, function := range map[string]string{"solution_round": "round", "solution_precision": "precision"} {
		if digits, ok := set.ParseNumber(m.Option(option)); ok && (option == "solution_round" || m.Option("solution_round") == "") {
			f := stdlib.Lookup(function)
			for j, v := range values {
				values[j] = f.Apply([]float64{v, digits})
			}
		}
	}
	return values
}

func acceptValues(m *eval.Model, x *Expanded, result *solve.Result) {
	values, all := rounded(m, x.complete(result.X)), x.variables
	all.Partial = false
	numbers := x.Numbers()
	store(&all, numbersOf(&all), values, "")
	store(&x.variables, numbers, result.ReducedCosts, "rc")
	stale := slices.ContainsFunc(all.Runs, func(r eval.Run) bool { return r.Entity.Suffixes["stderr"] != nil })
	if m.Suffixes["stderr"] == nil && (result.StandardErrors != nil || stale) {
		errors := slices.Repeat([]float64{math.Inf(1)}, len(result.X))
		for j, e := range result.StandardErrors {
			if !math.IsNaN(e) {
				errors[j] = e
			}
		}
		store(&x.variables, numbers, errors, "stderr")
	}
}

// store replaces the values, or a suffix, of the elements that have numbers; with 0 where
// the result has too few. The others keep what they had.
func store(n *eval.Numbering, numbers []int, values []float64, suffix string) {
	for _, r := range n.Runs {
		entries := (*r.Entity.Holder(suffix)).Over(r.Domain)
		for position, number := range numbers[r.First:][:len(entries)] {
			if number >= len(values) {
				entries[position] = state.EntryOf(0)
			} else if number >= 0 {
				entries[position] = state.EntryOf(set.Number(values[number]))
			}
		}
		r.Entity.Solved(suffix, r.Domain, entries)
	}
}
