// Package eval gives the language its meaning. It compiles expressions,
// declarations and assignments to closures, and works out each value from the
// [state] when it is first read. An expression with variables comes out as the
// terms of one row, in an [Expansion].
//
// Whatever reads or changes a [Model] runs within [Model.Transact].
package eval

import (
	"context"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/stdlib"
)

// A Model is a state, with what has been compiled and computed from it. It is not for concurrent use.
type Model struct {
	state.Model
	declarations
	evaluation

	// Solver tells _svar and its kin what a solver would be given.
	Solver func() SolverView
	// HeldCost gives the reduced cost of a variable that its last solve held as a constant.
	HeldCost func(*Entity, state.Place) (cost float64, held bool)

	// Sensitivities differentiate the last solve by its data.
	Sensitivities Sensitivities

	twin       *Twin // if the model is one
	started    time.Time
	generation uint64 // counts the times that compiled code was dropped
	point      *Expansion
	spareTerms []graph.Term
	rosters    map[*state.NamedProblem]roster
	commanded  map[reading]ast.Pos // see [Scope.NoteCommand]
	scalar     *set.Set            // the domain of everything without subscripts
}

type declarations struct {
	state.Names[*Entity]
	checks []*check
	// columnwise is set once a variable gives coefficients in earlier rows.
	columnwise bool
}

// evaluation is what is under way.
type evaluation struct {
	depth, height int // of the recursion
	expanding     bool
	trace         *Trace // that is recording

	// Stacks, for evaluations that may be re-entered.
	cells, keys []set.Value
	numbers     []float64
	arguments   []argument
}

// New returns an empty model.
func New(limits state.Limits) *Model { return modelOf(state.New(limits)) }

func modelOf(s state.Model) *Model {
	return &Model{Model: s, started: time.Now(), rosters: map[*state.NamedProblem]roster{}, scalar: set.Unit()}
}

// Clone returns a copy that shares nothing mutable with m. It only reads m, so
// several goroutines may clone one model that is otherwise idle.
func (m *Model) Clone() *Model {
	c := modelOf(state.Model{})
	c.columnwise = m.columnwise
	c.Names = m.Names.Clone(func(e *Entity) *Entity { return &Entity{Entity: e.Clone(), scalar: e.scalar, m: c} })
	c.Model = m.Model.Clone(func(e *state.Entity) *state.Entity {
		if now := m.Lookup(e.Name); now == nil || &now.Entity != e {
			return nil
		}
		return &c.Lookup(e.Name).Entity
	})
	for _, old := range m.checks {
		c.checks = append(c.checks, &check{stmt: old.stmt})
	}
	m.copyReadings(c)
	return c
}

// Generation changes whenever closures from a [Scope] must be compiled again.
func (m *Model) Generation() uint64 { return m.generation }

// Columnwise reports whether a variable gives coefficients in rows declared before it.
func (m *Model) Columnwise() bool { return m.columnwise }

// Register lets models call a function of the host.
func (m *Model) Register(f *stdlib.Function) {
	m.Functions[f.Name()] = f
	m.forget()
}

// forget drops all that was compiled or computed, and keeps all that was given.
func (m *Model) forget() {
	m.Clock++
	m.generation++
	for _, e := range m.Entities() {
		e.derived = derived{}
	}
	for _, c := range m.checks {
		c.run = nil
	}
	clear(m.rosters)
}

// Transact runs change. If that fails, or ctx ends first, the model is left as
// it was. Transactions do not nest.
func (m *Model) Transact(ctx context.Context, change func()) error {
	random, done := m.Random, false
	defer func() {
		if !done {
			m.evaluation, m.Random = evaluation{}, random
			m.forget()
		}
	}()
	err := m.Run(ctx, change)
	done = err == nil
	return err
}

// Attempt is [txn.Log.Attempt]. No evaluation may be under way.
func (m *Model) Attempt(part func()) bool {
	done := m.Log.Attempt(part)
	if !done {
		m.evaluation = evaluation{}
		m.forget()
	}
	return done
}
