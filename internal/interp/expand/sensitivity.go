package expand

// This file keeps the study of the last solve, from which its derivatives by the data come.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/sensitivity"
	"github.com/nadir-opt/nadir/solve"
)

// studies implements [eval.Sensitivities].
type studies struct {
	p *Expander
	// expected are the data that have been named since the last study.
	expected []string
	last     *study

	told        int // in the transaction
	transaction uint64
}

// A study holds for one result, while nothing that the problem reads has changed.
type study struct {
	*sensitivity.Study
	result            *solve.Result
	clock, generation uint64
	moved             []string
	reads             []*eval.Entity

	model *sensitivity.Model
	// first has the column of each variable's first element, and params those of the data.
	first  map[string]int
	params map[eval.Symbol]int
	limits map[eval.Symbol]int
	// heldIntegers is set until that has been said.
	heldIntegers bool
	// readsValues names a declaration through which a fixed variable may act unseen.
	readsValues string

	twin     *eval.Twin
	node     graph.Node
	question *sensitivity.Question
}

func (s *studies) Expect(name string) {
	if !slices.Contains(s.expected, name) {
		s.expected = append(s.expected, name)
	}
}

// Tell gives a statement's first few messages, since a table may have thousands of gaps.
func (s *studies) Tell(at ast.Pos, message string) {
	const most = 5
	if number := s.p.m.Number(); number != s.transaction {
		s.transaction, s.told = number, 0
	}
	if s.told++; s.told == most+1 {
		message = "more derivatives are missing; ask for one alone to see why"
	}
	if s.told <= most+1 && s.p.Warn != nil {
		s.p.Warn(at, message)
	}
}

func (s *studies) Rates(t *eval.Twin, of graph.Node, by eval.Symbol) (rates [2]sensitivity.Rate, err error) {
	m := s.p.m
	if err := s.renew(by.Name); err != nil {
		return rates, err
	}
	st := s.last
	if st.heldIntegers && s.p.Warn != nil {
		st.heldIntegers = false
		s.p.Warn(ast.Pos{}, "sensitivities are with the integer variables held at their values")
	}
	if m.Lookup(by.Name).Kind == state.Variable && st.readsValues != "" {
		return rates, fmt.Errorf("%s reads the value of a variable, so %s may act through it", st.readsValues, by.Name)
	}
	if st.twin != t || st.node != of {
		st.twin = nil
		if st.question, err = st.ask(m, t, of, by.Name); err != nil {
			return rates, err
		}
		st.twin, st.node = t, of
	}
	return st.question.Rates(m.Context(), st.datum(by))
}

// renew makes sure that the last study holds, and that it moves a datum.
func (s *studies) renew(datum string) error {
	m := s.p.m
	solved, st := &m.Current.Solved, s.last
	if solved.Result == nil {
		return errors.New("the problem has not been solved")
	} else if !solved.Status.Solved() {
		return fmt.Errorf("the solve ended %s", solved.Status)
	}
	holds := st != nil && st.result == solved.Result && slices.Contains(st.moved, datum)
	if holds && st.clock == m.Clock {
		return nil
	}
	x := s.p.expand(false)
	if !hasLayout(&x.variables, solved.Variables) || !hasLayout(&x.rows, solved.Rows) || fingerprint(x.Instance) != solved.Fingerprint {
		return errors.New("the model or its data have changed since the solve; solve again")
	}
	if holds && st.generation == m.Generation() && !slices.ContainsFunc(st.reads, func(e *eval.Entity) bool { return e.ChangedSince(st.clock) }) {
		st.clock = m.Clock
		return nil
	}
	s.Expect(datum)
	moved := slices.DeleteFunc(s.expected, func(name string) bool { return m.Lookup(name) == nil })
	if st != nil { // a loop that solves again asks for the same
		moved = append(moved, slices.DeleteFunc(slices.Clone(st.moved), func(name string) bool { return m.Lookup(name) == nil || slices.Contains(moved, name) })...)
	}
	s.expected, s.last = nil, nil
	next, err := newStudy(m, x, moved)
	if err != nil && len(moved) > 1 && m.Context().Err() == nil { // another datum may be at fault
		next, err = newStudy(m, x, []string{datum})
	}
	if err == nil && st != nil && st.result == next.result {
		next.heldIntegers = st.heldIntegers
	}
	s.last = next
	return err
}

// datum returns the index of a datum, which is a new one if the model does not read it.
func (st *study) datum(by eval.Symbol) int {
	if first, isVariable := st.first[by.Name]; isVariable {
		return first + by.Position
	}
	if _, found := st.params[by]; !found {
		st.params[by] = len(st.model.Columns) + len(st.params)
	}
	return st.params[by]
}

// ask copies a question from its twin, with a leaf for each variable.
func (st *study) ask(m *eval.Model, t *eval.Twin, of graph.Node, moved string) (_ *sensitivity.Question, err error) {
	g, roots := graph.New(), []graph.Node{of}
	for _, d := range t.Decisions {
		roots = append(roots, d.Node)
	}
	var leaves []sensitivity.Leaf
	roots = g.Substitute(t.Graph, func(index int) graph.Node {
		symbol, size := t.Symbol(index)
		leaf, failure := st.leaf(m.Lookup(symbol.Name), symbol, size, moved)
		if leaves = append(leaves, leaf); err == nil {
			err = failure
		}
		return g.Variable(len(leaves) - 1)
	}, roots...)
	if err != nil {
		return nil, err
	}
	decisions := slices.Clone(t.Decisions)
	for k := range decisions {
		decisions[k].Node = roots[k+1]
	}
	return st.Ask(g, roots[0], leaves, decisions), nil
}

func (st *study) leaf(e *eval.Entity, symbol eval.Symbol, size float64, moved string) (sensitivity.Leaf, error) {
	first, solvedFor := st.first[e.Name]
	solvedFor = solvedFor && st.model.Columns[first+symbol.Position].Role != sensitivity.Datum
	switch {
	case symbol.Dual:
		limit, found := st.limits[symbol]
		if !found {
			return sensitivity.Leaf{}, fmt.Errorf("%s was fixed, integer or dropped in the solve, so its dual is not followed", e.Element(e.Domain().Member(symbol.Position)))
		}
		return sensitivity.Leaf{Kind: sensitivity.OfDual, Index: limit}, nil
	case e.Kind == state.Objective:
		return sensitivity.Leaf{Kind: sensitivity.OfOptimum}, nil
	case e.Kind == state.Param:
		return sensitivity.Leaf{Kind: sensitivity.OfDatum, Index: st.datum(symbol), Size: size}, nil
	case solvedFor:
		return sensitivity.Leaf{Kind: sensitivity.OfColumn, Index: first + symbol.Position}, nil
	}
	value := e.StartAt(symbol.Position)
	if e.Name == moved {
		return sensitivity.Leaf{Kind: sensitivity.OfDatum, Index: st.datum(symbol), Value: value, Size: max(value, -value)}, nil
	}
	return sensitivity.Leaf{Value: value}, nil
}
