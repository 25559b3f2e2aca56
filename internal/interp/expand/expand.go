// Package expand turns the current problem of a model into a [compile.Instance],
// and brings a solver's result back.
//
// Every instance is built whole, and never changed. What no change of data has
// reached is copied from the instance before it, and only the rest is worked out
// again: see revision.go.
package expand

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// An Expander expands one model, again and again.
type Expander struct {
	// EveryObjective, unless it is nil, may ask for [Expanded.Objectives], whatever the model says.
	EveryObjective func() bool
	// Repeatable makes each instance independent, to the last digit, of those before it.
	Repeatable bool
	// Warn, which may be nil, hears what qualifies a sensitivity.
	Warn func(at ast.Pos, message string)

	m          *eval.Model
	last       *Expanded
	generation uint64 // of the model's compiled code, for which last and the traces hold
	traces     map[*eval.Entity]*eval.Trace
	freshNodes int // in the latest graph that began empty
	spares     spares
	held       heldCosts
}

// New returns the expander of a model, which from then on knows what a solver would be given.
func New(m *eval.Model) *Expander {
	p := &Expander{m: m, traces: map[*eval.Entity]*eval.Trace{}}
	// This comes in the middle of an expression, where no failure can be taken back.
	m.Solver = func() eval.SolverView { return p.expand(false) }
	p.held.m, m.HeldCost = m, p.held.of
	m.Sensitivities = &studies{p: p}
	return p
}

// Expand runs the checks, and returns the current problem as an instance. Fixed
// variables are constants in it, and those that nothing uses are left out.
func (p *Expander) Expand() *Expanded { return p.expand(true) }

func (p *Expander) expand(mayRevise bool) *Expanded {
	m, old := p.m, p.last
	if old != nil && old.clock == m.Clock && old.everyObjective == p.wantsEveryObjective() {
		return old
	}
	p.last = nil
	// A revision looks at values that may no longer be needed, so only a fresh expansion can tell a fault.
	if mayRevise && p.canRevise(old) && m.Attempt(func() { p.build(old) }) && !p.showsHistory(p.last) {
		return p.last
	}
	if p.generation != m.Generation() {
		p.generation = m.Generation()
		clear(p.traces)
	}
	p.build(nil)
	p.spares = spares{} // most models are expanded only once
	p.freshNodes = p.last.Instance.Graph.Len()
	return p.last
}

// canRevise refuses a graph that has doubled, since each revision leaves nodes
// behind that nothing uses, and a model whose rows are written by columns or paired.
func (p *Expander) canRevise(old *Expanded) bool {
	const spareNodes = 256 // which cost next to nothing to copy
	return old != nil && p.generation == p.m.Generation() && !p.m.Columnwise() && old.rightSides == nil && !p.showsHistory(old) &&
		old.Instance.Graph.Len() <= 2*p.freshNodes+spareNodes
}

// build makes an instance, with what still holds of an old one if that is not nil.
func (p *Expander) build(old *Expanded) {
	p.m.ForSolver(func(x *eval.Expansion) {
		b := builder{
			Expanded: &Expanded{Instance: compile.NewInstance(x.Graph), clock: p.m.Clock, everyObjective: p.wantsEveryObjective()},
			revision: revision{old: old, traces: p.traces, repeatable: p.Repeatable}, m: p.m, expansion: x, spares: &p.spares,
		}
		b.build()
		p.last = b.Expanded
	})
}

// A builder makes one instance. Until the end its columns count every variable, used or not.
type builder struct {
	*Expanded
	revision
	m         *eval.Model
	expansion *eval.Expansion
	spares    *spares
	constant  float64 // in the body of the latest row
}

func (b *builder) build() {
	b.reserveForDeclarations()
	for _, e := range b.m.Entities() {
		if e.Kind == state.Variable && e.InProblem() {
			b.expansion.Block(e)
		}
	}
	if b.old != nil {
		b.beginRevision()
	}
	b.addObjective()
	b.addObjectives()
	for _, e := range b.m.Entities() {
		if e.Kind == state.Constraint && e.InProblem() {
			b.addRows(e)
		}
	}
	b.addRightSides()
	b.addOrderedSets()
	b.addVariables()
	b.addGapRows()
	if b.old != nil {
		b.shareWithOld()
	}
	b.texts = b.m.Strings().Snapshot()
	b.name()
}
