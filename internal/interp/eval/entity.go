package eval

// This file defines an entity, and keeps what is computed for it up to date.

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// An Entity is a declared name.
type Entity struct {
	state.Entity
	// What a reference needs comes next to the Kind, to share a line of the processor's cache.
	scalar bool // it has no indexing
	derived

	m       *Model
	changed uint64 // when any of its values last changed
	touched uint64 // when what was given for it did

	solvesBeforeData int // how many came before its latest data
}

// derived is what can be worked out again.
type derived struct {
	notedBy   *unit // which last listed it as a dependency, and where
	notedAt   int32
	watchedAs int32   // one more than its place in the trace that is recording, or 0
	block     *Block  // in the latest expansion that used it
	add       addFunc // of a variable without subscripts
	node      nodeFunc

	filling   bool
	rebound   bool
	code      *compiled
	refreshed uint64
	domain    *set.Set
	memo      memo[state.Entry]
	setMemo   memo[*set.Set]
}

// A watch tells whether anything that some code reads has changed.
type watch struct {
	reads    []*Entity
	volatile bool // it reads something other than entities
	checked  uint64
}

func (w *watch) stale(m *Model) bool {
	if w.checked == m.Clock {
		return false
	}
	since := w.checked
	w.checked = m.Clock
	stale := w.volatile || since == 0
	for _, e := range w.reads {
		e.refresh()
		stale = stale || e.changed > since
	}
	return stale
}

// refresh drops what was computed from values that have since changed.
func (e *Entity) refresh() {
	if e.refreshed == e.m.Clock {
		return
	}
	e.refreshed = e.m.Clock
	c := e.compiled()
	head := c.head.stale(e.m)
	body := (e.Kind != state.Constraint || c.value != nil) && c.body.stale(e.m) // nothing is kept of a row
	if head {
		e.domain = nil
	}
	if head || body {
		e.dropValues()
		e.changed = e.m.Clock
	}
}

func (e *Entity) dropValues() {
	e.memo, e.setMemo = memo[state.Entry]{}, memo[*set.Set]{}
}

// touch records a change in what was given for e.
func (e *Entity) touch() {
	e.m.Clock++
	e.changed, e.touched = e.m.Clock, e.m.Clock
}

// Subscripts returns how many subscripts e takes.
func (e *Entity) Subscripts() int { return e.compiled().subscripts }

// Dim returns the length of the members of a set.
func (e *Entity) Dim() int { return e.compiled().dim }

// Reads returns the other entities that e's declaration names, some perhaps
// twice. The slice must not be changed.
func (e *Entity) Reads() []*Entity { return e.compiled().reads }

// Mentions returns how many names e's declaration reads, or 0 if it waits to be compiled.
func (e *Entity) Mentions() int {
	if e.code == nil {
		return 0
	}
	return len(e.code.reads)
}

// Random reports whether e's declaration draws random numbers.
func (e *Entity) Random() bool { return e.compiled().random }

// Domain returns the set of e's subscripts.
func (e *Entity) Domain() *set.Set {
	if e.refreshed != e.m.Clock || e.domain == nil {
		e.findDomain()
	}
	return e.domain
}

func (e *Entity) findDomain() {
	if e.refresh(); e.domain != nil {
		return
	}
	if c := e.code; c.over == nil {
		e.domain = e.m.scalar
	} else {
		outer := e.enter(state.Place{}, forDomain)
		e.domain = c.domain()
		e.leave(outer)
	}
	if e.Unchecked {
		e.checkData()
	}
}

// FiniteDomain returns the domain of an entity that is about to be gone through.
func (e *Entity) FiniteDomain() *set.Set {
	domain := e.Domain()
	if limit := e.m.Limits.ExpandedSize; domain.Len() > limit {
		txn.Fail(e.Pos(), "%s has more than %d elements, the limit on the expanded size", e.Name, limit)
	}
	return domain
}

// Element returns the printed name of one of e's elements.
func (e *Entity) Element(key []set.Value) string { return e.m.Strings().Subscripted(e.Name, key) }

// A purpose tells apart the random streams of one element.
type purpose uint64

const (
	forDomain purpose = iota
	forValue
	forBounds
	forRow
	forColumn
	forSuffix
)

// enter binds the dummy indices of e's declaration to a subscript. Each element
// draws from a random stream of its own, so that it has the same value whenever,
// and however often, it is computed. It returns the outer stream for leave.
func (e *Entity) enter(at state.Place, why purpose) rand.PCG {
	m, c := e.m, e.code
	m.enter(&c.unit, e.Pos(), e.Name)
	for i, v := range at.Key {
		*c.over.dummies[i] = v
	}
	outer := m.Random
	if c.random {
		name := fnv.New64a()
		_, _ = name.Write([]byte(e.Name))
		m.Random.Seed(scramble(name.Sum64()+scramble(m.Seed)+e.Draws), scramble(uint64(at.Position)<<3|uint64(why)))
	}
	return outer
}

func (e *Entity) leave(outer rand.PCG) {
	e.m.Random = outer
	e.m.leave(&e.code.unit)
}

// scramble makes unrelated seeds of neighbouring numbers.
func scramble(x uint64) uint64 { return rand.NewPCG(x, ^x).Uint64() }

// A unit is code that shares storage for its dummy indices: a declaration, a
// func or a command. The rest of it is gathered while it is compiled.
type unit struct {
	cells  [][]set.Value
	active int // how many evaluations of it are under way
	height int // of its tallest expression

	owner          *Entity
	reads          []*Entity
	mark           int // reads before this belong to an enclosing expression
	outermost      int // the level of the outermost dummy index that was used
	volatile       bool
	random         bool
	recursive      bool
	readsVariables bool // as numbers
	takesColumns   bool // it mentions to_come, net_in or net_out
	asks           bool // it is what a sensitivity is of
	symbols        map[string]*Entity
}

func (u *unit) allocate(n int) []set.Value {
	cells := make([]set.Value, n)
	u.cells = append(u.cells, cells)
	return cells
}

func (u *unit) note(e *Entity) {
	switch {
	case e == u.owner:
		u.recursive = true
	case e.notedBy != u || int(e.notedAt) < u.mark:
		e.notedBy, e.notedAt = u, int32(len(u.reads))
		if u.reads == nil {
			u.reads = make([]*Entity, 0, 4)
		}
		u.reads = append(u.reads, e)
	}
}

// tallest bounds the closures on the stack, which Go will not let grow for ever.
const tallest = 1_500_000

// enter begins an evaluation of u, saving the dummy indices of one under way.
func (m *Model) enter(u *unit, at ast.Pos, name string) {
	m.depth++
	m.height += u.height
	if m.depth > m.Limits.Recursion || m.height > tallest {
		txn.Fail(at, "%s recurses more than %d deep, the limit on recursion", name, m.depth-1)
	}
	m.Tick(at)
	if u.active++; u.active > 1 {
		for _, cells := range u.cells {
			m.cells = append(m.cells, cells...)
		}
	}
}

func (m *Model) leave(u *unit) {
	m.depth--
	m.height -= u.height
	if u.active--; u.active > 0 {
		for _, cells := range slices.Backward(u.cells) {
			rest := len(m.cells) - len(cells)
			copy(cells, m.cells[rest:])
			m.cells = m.cells[:rest]
		}
	}
}
