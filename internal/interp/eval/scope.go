package eval

// This file defines compiled code, the scope it is compiled in, and the
// conversions between its forms.

import (
	"iter"
	"math"
	"strconv"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

var infinity = math.Inf(1)

// A Scope compiles expressions to closures, resolving each name once.
type Scope struct {
	m        *Model
	unit     *unit
	names    *binding
	height   int32
	symbolic bool // a variable stands for itself, not for its value
	// following is set within a derivative, where c.body and f.val change with the variables.
	following bool
}

// A binding is a dummy index, or a formal of a func.
type binding struct {
	name   string
	outer  *binding
	level  int
	code   code
	home   func() *set.Set // that a dummy index runs over
	vector *vector
}

// Scope returns the scope of a new command.
func (m *Model) Scope() Scope { return Scope{m: m, unit: &unit{}} }

func (s Scope) symbolically() Scope {
	s.symbolic = true
	return s
}

func (s Scope) level() int {
	if s.names == nil {
		return 0
	}
	return s.names.level
}

func (s Scope) bind(b *binding) Scope {
	b.outer, b.level = s.names, s.level()+1
	s.names = b
	return s
}

func (s Scope) bound(name string) *binding {
	for b := s.names; b != nil; b = b.outer {
		if b.name == name {
			s.unit.outermost = min(s.unit.outermost, b.level)
			return b
		}
	}
	return nil
}

// Knows reports whether a name is a dummy index, or has been declared.
func (s Scope) Knows(name string) bool { return s.bound(name) != nil || s.m.Lookup(name) != nil }

type (
	// An addFunc adds scale times an expression to the row being expanded.
	addFunc func(x *Expansion, scale float64)
	// A nodeFunc builds an expression in the graph.
	nodeFunc func(x *Expansion) graph.Node
)

// code is a compiled expression, in whichever forms are natural to it. One
// that holds variables has add, node or both.
type code struct {
	pos      ast.Pos
	constant state.Entry
	number   func() float64
	value    func() set.Value
	truth    func() bool
	set      func() *set.Set
	dim      int // of a set; 0 if it is always empty
	add      addFunc
	node     nodeFunc
	ofData   bool // it varies only with the data of a [Twin]

	cell   *set.Value // of a dummy index, if the expression is that plus offset
	offset float64
}

func literal(v set.Value) code { return code{constant: state.EntryOf(v)} }

func (c *code) varies() bool { return c.add != nil || c.node != nil }

func (c *code) holdsVariables() bool { return c.varies() && !c.ofData }

// literalNumber returns the number that c is, if that is known already.
func (c *code) literalNumber() (float64, bool) {
	v := c.constant.Value()
	return v.Float(), c.constant != 0 && !v.IsString()
}

func (c *code) isNumeric() bool {
	_, ok := c.literalNumber()
	return ok || c.number != nil
}

func (c *code) refuse(wanted string) {
	if c.varies() {
		txn.Fail(c.pos, "expected %s that does not depend on variables", wanted)
	}
	if c.set != nil {
		txn.Fail(c.pos, "expected %s, not a set", wanted)
	}
	txn.Fail(c.pos, "expected %s", wanted)
}

// Number compiles a numeric expression.
func (s Scope) Number(x ast.Expr) func() float64 { return s.compile(x).asNumber(s).number }

// Value compiles a number or a string.
func (s Scope) Value(x ast.Expr) func() set.Value { return s.compile(x).asValue(s).value }

// Text compiles a string, or a number as text.
func (s Scope) Text(x ast.Expr) func() string {
	value, m := s.Value(x), s.m
	return func() string { return m.Strings().Text(value()) }
}

// Truth compiles a condition.
func (s Scope) Truth(x ast.Expr) func() bool { return s.compile(x).asTruth(s) }

// members compiles a set whose members must have a given length.
func (s Scope) members(x ast.Expr, dim int) func() *set.Set { return s.compile(x).asSetOf(dim) }

func (c code) asNumber(s Scope) code {
	if c.number != nil {
		return code{pos: c.pos, number: c.number}
	}
	var number func() float64
	if x, ok := c.literalNumber(); ok {
		number = func() float64 { return x }
	} else if cell, m, at := c.cell, s.m, c.pos; cell != nil {
		number = func() float64 {
			if cell.IsString() {
				return m.parseNumber(*cell, at)
			}
			return cell.Float()
		}
	} else if truth := c.truth; truth != nil {
		number = func() float64 { return indicator(truth()) }
	} else {
		if c.value == nil && c.constant == 0 {
			c.refuse("a number")
		}
		value, m, at := c.asValue(s).value, s.m, c.pos
		number = func() float64 {
			v := value()
			if v.IsString() {
				return m.parseNumber(v, at)
			}
			return v.Float()
		}
	}
	return code{pos: c.pos, number: number}
}

func (m *Model) parseNumber(v set.Value, at ast.Pos) float64 {
	x, ok := set.ParseNumber(m.Strings().Text(v))
	if !ok {
		txn.Fail(at, "expected a number, not the string %s", m.Strings().Literal(v))
	}
	return x
}

func (c code) asValue(s Scope) code {
	value := c.value
	switch {
	case value != nil:
	case c.constant != 0:
		v := c.constant.Value()
		value = func() set.Value { return v }
	case c.number != nil || c.truth != nil:
		number := c.asNumber(s).number
		value = func() set.Value { return set.Number(number()) }
	default:
		c.refuse("a number or a string")
	}
	return code{pos: c.pos, value: value}
}

func (c code) asTruth(s Scope) func() bool {
	if c.truth != nil {
		return c.truth
	}
	if c.varies() || c.set != nil {
		c.refuse("a condition")
	}
	number := c.asNumber(s).number
	return func() bool { return number() != 0 }
}

func (c code) asSet() code {
	if c.set == nil {
		txn.Fail(c.pos, "expected a set")
	}
	return c
}

func (c code) asSetOf(dim int) func() *set.Set {
	if c.asSet().dim == 0 {
		return func() *set.Set { return set.New(dim) }
	}
	agree(c.pos, dim, c.dim)
	return c.set
}

func (c code) asAdd(s Scope) addFunc {
	if c.add != nil {
		return c.add
	}
	if node := c.node; node != nil {
		return func(x *Expansion, scale float64) { x.addNode(scale, node(x)) }
	}
	if k, ok := c.literalNumber(); ok {
		return func(x *Expansion, scale float64) { x.constant += scale * k }
	}
	number := c.asNumber(s).number
	return func(x *Expansion, scale float64) {
		k := number()
		x.constant += scale * k
	}
}

func (c code) asNode(s Scope) nodeFunc {
	if c.node != nil {
		return c.node
	}
	if add := c.add; add != nil {
		return func(x *Expansion) graph.Node { return x.sumNode(x.sumOf(add, 1)) }
	}
	number := c.asNumber(s).number
	return func(x *Expansion) graph.Node { return x.Graph.Constant(number()) }
}

// settle turns code built on the graph into its value at the current point,
// unless the scope is symbolic.
func (s Scope) settle(c code) code {
	if s.symbolic {
		return c
	}
	return s.atPoint(c)
}

func (s Scope) atPoint(c code) code {
	add, m := c.asAdd(s), s.m
	return code{number: func() float64 {
		value := m.atPoint().sumOf(add, 1)
		return value.Constant + value.Held
	}}
}

// agree returns the length of tuples that two sets share; 0 suits any.
func agree(at ast.Pos, want, got int) int {
	if want != 0 && got != 0 && want != got {
		txn.Fail(at, "expected members with %s, not %d", plural(want, "component"), got)
	}
	return max(want, got)
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

func indicator(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

// Spread compiles a list in which {indexing} item stands for the item once for
// each member. The sequence yields each item with its dummy indices bound.
func Spread[T any](s Scope, list []ast.Expr, compile func(Scope, ast.Expr) T) iter.Seq[T] {
	type item struct {
		single T
		loop   *Loop
		body   iter.Seq[T]
	}
	items := make([]item, len(list))
	for i, x := range list {
		if each, ok := x.(*ast.Each); ok {
			loop, inner := s.Loop(each.Over)
			items[i] = item{loop: loop, body: Spread(inner, each.Body, compile)}
		} else {
			items[i].single = compile(s, x)
		}
	}
	return func(yield func(T) bool) {
		for _, it := range items {
			if it.loop == nil {
				if !yield(it.single) {
					return
				}
				continue
			}
			for range it.loop.Kept {
				for single := range it.body {
					if !yield(single) {
						return
					}
				}
			}
		}
	}
}
