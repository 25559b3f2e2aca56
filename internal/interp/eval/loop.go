package eval

// This file compiles indexing expressions to nested loops.

import (
	"math"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A Loop runs over an indexing, binding its dummy indices.
type Loop struct {
	m       *Model
	pos     ast.Pos
	levels  []level
	cond    func() bool
	dummies []*set.Value
	// rectangular is set if the loop is just the product of its sets.
	rectangular bool
}

// A level is one item of an indexing.
type level struct {
	pos   ast.Pos
	set   func() *set.Set
	span  func() (from, to, step float64) // of a range, which then need not be built
	cells []set.Value                     // the current member

	sliced  []int // the components that are known beforehand
	slice   subscripts
	matches []match

	index  *binding // if it has just one
	limits []limit
}

// A match is a component that must equal something made from the ones before it, as in (i, i).
type match struct {
	component int
	value     func() set.Value
}

// Loop compiles an indexing, and returns the scope of its dummy indices. A nil
// indexing runs once.
func (s Scope) Loop(over *ast.Indexing) (*Loop, Scope) {
	if over == nil {
		return &Loop{m: s.m}, s
	}
	if s.following { // an indexing is settled beforehand, at the current point
		s.following = false
		l, inner := s.Loop(over)
		inner.following = true
		return l, inner
	}
	l := &Loop{m: s.m, pos: over.Pos, rectangular: over.Cond == nil}
	if len(over.Items) == 0 && over.Cond == nil {
		return l, l.addLevel(s, nil, s.listing(over, nil), nil)
	}
	outer := s.level()
	for i, item := range over.Items {
		if _, isTuple := item.X.(*ast.Tuple); isTuple && i == 0 && item.Pattern == nil {
			s = l.addLevel(s, nil, s.listing(over, nil), nil)
			break
		}
		c, span := s.levelSet(item.X)
		if c.set == nil && i == 0 && item.Pattern == nil {
			s = l.addLevel(s, nil, s.listing(over, &c), nil)
			break
		}
		if c.set == nil && item.Pattern == nil && !c.holdsVariables() { // MathProg reads {S, 1} as {S, {1}}
			c = s.listing(&ast.Indexing{Pos: c.pos, Items: over.Items[i : i+1]}, &c)
		}
		l.rectangular = l.rectangular && !s.mentions(item.X, outer)
		s = l.addLevel(s, item.Pattern, c.asSet(), span)
	}
	if over.Cond != nil {
		l.cond = s.condition(over.Cond)
		l.findLimits(s, over.Cond)
	}
	return l, s
}

// condition compiles the part of an indexing after its colon.
func (s Scope) condition(x ast.Expr) func() bool {
	c := s.compile(x)
	if c.holdsVariables() {
		txn.Fail(c.pos, "an indexing condition cannot depend on variables, since it is settled before the solve; "+
			"state it as a constraint, or write .val for a variable's current value")
	}
	return c.asTruth(s)
}

func (s Scope) levelSet(x ast.Expr) (code, func() (from, to, step float64)) {
	r, ok := x.(*ast.Range)
	if !ok {
		return s.compile(x), nil
	}
	span := s.span(r)
	return code{pos: r.Pos, dim: 1, set: func() *set.Set { return set.Range(span()) }}, span
}

// mentions reports whether x may use a name that was bound above a level.
func (s Scope) mentions(x ast.Expr, level int) (found bool) {
	if s.level() == level {
		return false
	}
	ast.Inspect(x, func(x ast.Expr) bool {
		if ref, ok := x.(*ast.Ref); ok {
			for b := s.names; b != nil && b.level > level; b = b.outer {
				found = found || b.name == ref.Name
			}
		}
		return !found
	})
	return found
}

func (l *Loop) addLevel(s Scope, pattern []ast.Expr, members code, span func() (from, to, step float64)) Scope {
	dim := members.dim
	if dim == 0 {
		dim = max(len(pattern), 1)
	}
	if pattern != nil && len(pattern) != dim {
		txn.Fail(pattern[0].Position(), "the members of this set have %s, not %d", plural(dim, "component"), len(pattern))
	}
	v := level{pos: members.pos, set: members.asSetOf(dim), span: span, cells: s.unit.allocate(dim)}
	outer := s.level()
	for i := range dim {
		cell := &v.cells[i]
		switch {
		case pattern == nil:
			l.dummies = append(l.dummies, cell)
		case s.isNewDummy(pattern[i], dim):
			b := &binding{name: pattern[i].(*ast.Ref).Name, code: code{cell: cell, value: func() set.Value { return *cell }}}
			if dim == 1 {
				b.home, v.index = v.set, b
			}
			s, l.dummies = s.bind(b), append(l.dummies, cell)
		case s.mentions(pattern[i], outer):
			v.matches, l.rectangular = append(v.matches, match{i, s.Value(pattern[i])}), false
		default:
			v.sliced, v.slice = append(v.sliced, i), append(v.slice, s.compile(pattern[i]).asSubscript(s))
			v.span, l.rectangular = nil, false
		}
	}
	l.levels = append(l.levels, v)
	return s
}

// isNewDummy tells a dummy index from a value that slices the set. Within a
// tuple, a dummy index in scope or an earlier scalar param is such a value.
func (s Scope) isNewDummy(x ast.Expr, dim int) bool {
	ref, ok := x.(*ast.Ref)
	if !ok || ref.Subscripts != nil || ref.Suffix != "" {
		return false
	}
	if dim == 1 {
		return true
	}
	if s.bound(ref.Name) != nil {
		return false
	}
	e, owner := s.m.Lookup(ref.Name), s.unit.owner
	return e == nil || e.Kind != state.Param || owner != nil && (e == owner || e.Serial >= owner.Horizon) || e.Subscripts() > 0
}

// Key returns the current values of the dummy indices.
func (l *Loop) Key() []set.Value { return l.appendKey(make([]set.Value, 0, len(l.dummies))) }

func (l *Loop) appendKey(key []set.Value) []set.Value {
	for _, cell := range l.dummies {
		key = append(key, *cell)
	}
	return key
}

// members returns the indexing as a set, which is listed only if it is no product.
func (l *Loop) members() func() *set.Set {
	if l.rectangular && len(l.levels) == 1 {
		return l.levels[0].set
	}
	if l.rectangular {
		return func() *set.Set {
			factors := make([]*set.Set, len(l.levels))
			for i := range l.levels {
				factors[i] = l.levels[i].set()
			}
			return set.Product(factors...)
		}
	}
	return func() *set.Set {
		members := set.New(len(l.dummies))
		var buffer keyBuffer
		for range l.Bounded {
			members.Append(l.appendKey(buffer[:0]))
			l.m.checkStored(members, l.pos)
		}
		if len(l.levels) == 1 && l.levels[0].set().Order != set.Unordered {
			members.Order = set.Ordered
		}
		return members
	}
}

// Listable returns a set that is about to be gone through.
func (m *Model) Listable(members *set.Set, at ast.Pos) *set.Set {
	if members.Interval() != nil {
		txn.Fail(at, "this set is infinite, so its members cannot be listed")
	}
	if members.Len() > m.Limits.SetSize {
		refuseSet(at, m.Limits.SetSize)
	}
	return members
}

func (m *Model) checkStored(members *set.Set, at ast.Pos) {
	if members.Len()*members.Dim() > m.Limits.SetSize {
		txn.Fail(at, "this set holds more than %d values, the limit on a set's size", m.Limits.SetSize)
	}
}

func refuseSet(at ast.Pos, limit int) {
	txn.Fail(at, "this set has more than %d members, the limit on a set's size", limit)
}

func (s Scope) span(r *ast.Range) func() (from, to, step float64) {
	first, last, by := s.Number(r.From), s.Number(r.To), func() float64 { return 1 }
	if r.By != nil {
		by = s.Number(r.By)
	}
	return func() (from, to, step float64) {
		from, to, step = first(), last(), by()
		if step == 0 || !float.Finite(step) || !float.Finite(from) || math.IsNaN(to) {
			txn.Fail(r.Pos, "there is no range from %s to %s by %s", format(from), format(to), format(step))
		}
		return from, to, step
	}
}

func format(x float64) string { return set.FormatNumber(x, 0) }
