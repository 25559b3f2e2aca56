// Package state holds what a model has been told: its declarations, their data,
// its problems and options, and how its solves ended. It works nothing out, and
// each change is undone if its transaction fails.
package state

import (
	"cmp"
	"maps"
	"math/rand/v2"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/stdlib"
)

// Limits bound what a model may ask for. A zero field means the default.
type Limits struct {
	// Recursion is how deep funcs and definitions may nest. The default is 50,000.
	Recursion int
	// SetSize is the most members of a set that is summed over, and the most
	// values in one that is stored. The default is 50 million.
	SetSize int
	// ExpandedSize is the most variables, rows, coefficients and operations of
	// an instance, taken together; an operation counts as three. The default is 50 million.
	ExpandedSize int
	// StringLength keeps a string that doubles in a loop from filling the memory. The default is 16 MiB.
	StringLength int
}

func (l Limits) withDefaults() Limits {
	const largest = 1 << 30 // positions and columns are 32 bits wide
	return Limits{
		Recursion:    cmp.Or(l.Recursion, 50_000),
		SetSize:      min(cmp.Or(l.SetSize, 50_000_000), largest),
		StringLength: cmp.Or(l.StringLength, 1<<24),
		ExpandedSize: min(cmp.Or(l.ExpandedSize, 50_000_000), largest),
	}
}

// A Model is the state that belongs to no one entity. Those are in [Names].
type Model struct {
	txn.Log
	Clock uint64 // counts changes

	Limits    Limits
	Functions map[string]*stdlib.Function // of the host
	Overrides map[string]ast.Expr
	texts     *set.Strings

	Random rand.PCG // the stream that commands draw from
	Seed   uint64

	contents
}

// contents is what reset forgets.
type contents struct {
	Suffixes map[string]*ast.SuffixDecl
	Problems map[string]*NamedProblem
	Current  *NamedProblem
	Outcome  Outcome
	// Pools are by the stubs of their solves. The latest is also under "".
	Pools map[string]*Pool
}

// New returns the state of an empty model.
func New(limits Limits) Model {
	return Model{
		Clock: 1, Limits: limits.withDefaults(), Functions: map[string]*stdlib.Function{}, texts: &set.Strings{},
		Random: *rand.NewPCG(0, 0), contents: emptyContents(DefaultOptions()),
	}
}

func emptyContents(options map[string]string) contents {
	initial := &NamedProblem{Name: InitialProblem, Options: options}
	return contents{Problems: map[string]*NamedProblem{InitialProblem: initial}, Current: initial}
}

// Strings returns the table of the model's strings.
func (m *Model) Strings() *set.Strings { return m.texts }

// ShareStrings makes a copy use the table of its original, and so ties it to that one's goroutine.
func (m *Model) ShareStrings(original *Model) { m.texts = original.texts }

// Reset forgets the suffixes, problems and solves, and keeps the options.
func (m *Model) Reset() { txn.Assign(&m.Log, &m.contents, emptyContents(m.Current.Options)) }

// Clone returns a copy that shares nothing mutable with m. It needs the copy of
// each entity, or nil for one that is no longer declared.
func (m *Model) Clone(copyOf func(*Entity) *Entity) Model {
	c := *m
	c.Log, c.Clock, c.texts, c.Functions = txn.Log{}, 1, m.texts.Clone(), maps.Clone(m.Functions)
	c.Problems = map[string]*NamedProblem{}
	for name, p := range m.Problems {
		c.Problems[name] = p.clone(copyOf)
	}
	c.Current = c.Problems[m.Current.Name]
	return c
}
