package eval

// This file compiles each kind of declaration.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// compiled is a declaration as closures, which read the dummy indices in over.
type compiled struct {
	unit
	head, body watch
	subscripts int // negative until the indexing has been compiled
	descended  int // to this position, in a recursion
	over       *Loop
	domain     func() *set.Set

	value        func() set.Value // := or default; of a variable or a dual, the start
	symbolic     bool
	restrictions []restriction
	suffixes     map[string]func() set.Value

	dim     int
	members func() *set.Set
	arrange func(*set.Set) *set.Set

	variable  *variable
	row       *row
	node      nodeFunc // of a defined variable, or of a param in a [Twin]
	instances map[string]*instance
	items     func(yield func(Target) bool) // of a problem
}

// A restriction is a condition on each value of a param, or each member of a set.
type restriction struct {
	holds    func(key []set.Value) bool
	describe func() string
}

// A variable holds a variable's bounds and its coefficients in rows declared before it.
type variable struct {
	ends         *[2]bound // of the interval that is all of in, for a twin
	lower, upper bound
	in           *valueSet
	entries      []columnEntry
}

// A bound is a number, which most often is known at once and needs no closure.
type bound struct {
	known  float64
	number func() float64
	node   nodeFunc // if it moves in a [Twin]
}

func (c code) asBound(s Scope) bound {
	if k, ok := c.literalNumber(); ok {
		return bound{known: k}
	}
	return bound{number: c.asNumber(s).number, node: c.node}
}

func (s Scope) boundOf(x ast.Expr, absent float64) bound {
	if x == nil {
		return bound{known: absent}
	}
	return s.compile(x).asBound(s)
}

func (b bound) value() float64 {
	if b.number != nil {
		return b.number()
	}
	return b.known
}

func (e *Entity) compiled() *compiled {
	if e.code == nil {
		e.compile()
	}
	return e.code
}

func (e *Entity) compile() {
	c := &compiled{subscripts: -1, unit: unit{owner: e}}
	e.code = c
	s := Scope{m: e.m, unit: &c.unit}
	if over := e.Decl.Declared().Over; over != nil && e.Kind != state.Table {
		// What is solved for is settled before any variable has its value.
		s.symbolic = e.Kind == state.Variable || e.Kind == state.Defined || e.Kind == state.Objective || e.Kind == state.Constraint
		c.over, s = s.Loop(over)
		s.symbolic = false
		c.domain, c.subscripts = c.over.members(), len(c.over.dummies)
	} else {
		c.subscripts = 0
	}
	c.head, c.mark = watch{reads: c.reads, volatile: c.volatile}, len(c.reads)

	switch d := e.Decl.(type) {
	case *ast.SetDecl:
		c.compileSet(s, d)
	case *ast.ParamDecl:
		c.compileParam(s, d)
	case *ast.VarDecl:
		c.compileVariable(s, d)
	case *ast.ObjectiveDecl:
		c.row = s.objective(d)
		c.compileSuffixes(s, d.Suffixes)
	case *ast.ConstraintDecl:
		c.row = s.constraint(d)
		c.compileValue(s, d.Start, d.Default)
		c.compileSuffixes(s, d.Suffixes)
	case *ast.FuncDecl:
		c.compileFunc(s, d)
	case *ast.FunctionDecl:
		e.m.function(d.Name, d.Pos, true)
	case *ast.ProblemDecl:
		c.items = Spread(s, d.Items, func(s Scope, x ast.Expr) Target {
			return s.Target(x, state.Variable, state.Defined, state.Constraint, state.Objective)
		})
	}
	c.body = watch{reads: c.reads[len(c.head.reads):], volatile: c.volatile}
}

func either(a, b ast.Expr) ast.Expr {
	if a != nil {
		return a
	}
	return b
}

func (c *compiled) compileValue(s Scope, value, fallback ast.Expr) {
	x := either(value, fallback)
	switch {
	case x == nil:
	case c.symbolic:
		c.value = s.Value(x)
	default:
		value := s.compile(x)
		if _, known := value.literalNumber(); !known {
			value = value.asNumber(s)
		}
		c.value = value.asValue(s).value
	}
}

func (c *compiled) compileSet(s Scope, d *ast.SetDecl) {
	c.dim = d.Dimen
	for _, x := range d.Within {
		holds, dim := s.membership(x)
		c.dim = agree(x.Position(), c.dim, dim)
		c.restrictions = append(c.restrictions, restriction{holds, func() string { return "within " + ast.FormatExpr(x) }})
	}
	x := either(d.Value, d.Default)
	if x != nil && c.dim == 0 {
		members := s.compile(x).asSet()
		if c.dim = members.dim; c.dim > 0 && !c.recursive {
			c.members = members.set
		}
	}
	c.dim = max(c.dim, 1)
	if x != nil && c.members == nil {
		c.members = s.members(x, c.dim)
	}
	c.arrange = s.arrangement(d, c.dim)
}

func (c *compiled) compileParam(s Scope, d *ast.ParamDecl) {
	c.symbolic = d.Symbolic
	if s.m.twin == nil { // whose values have been checked
		c.restrictions = s.restrictions(d.Integer, d.Binary, d.Restrictions)
	} else if x := either(d.Value, d.Default); x != nil && !d.Symbolic {
		c.node = s.compile(x).asNode(s)
	}
	c.compileValue(s, d.Value, d.Default)
}

func (s Scope) restrictions(integer, binary bool, written []ast.Restriction) []restriction {
	var all []restriction
	within := func(name string, i set.Interval) {
		all = append(all, restriction{i.Set().Contains, func() string { return name }})
	}
	if binary {
		within("binary", set.Interval{High: 1, Integer: true})
	} else if integer {
		within("integer", set.Interval{Low: -infinity, High: infinity, Integer: true})
	}
	for _, r := range written {
		if r.Operator == ast.In {
			holds, dim := s.membership(r.X)
			agree(r.X.Position(), 1, dim)
			all = append(all, restriction{holds, func() string { return "in " + ast.FormatExpr(r.X) }})
			continue
		}
		limit, compare := s.Value(r.X), s.m.comparison(r.Operator)
		all = append(all, restriction{
			func(v []set.Value) bool { return compare(v[0], limit()) },
			func() string { return r.Operator.String() + " " + s.m.Strings().Literal(limit()) },
		})
	}
	return all
}

func (c *compiled) compileVariable(s Scope, d *ast.VarDecl) {
	model := s.symbolically() // in which a variable where a number belongs is an error
	if d.Value != nil {
		if d.Lower != nil || d.Upper != nil || d.In != nil || d.Integer || d.Binary {
			txn.Fail(d.Pos, "%s is defined by =, so it cannot have bounds or be integer; := gives a starting value", d.Name)
		}
		c.node = model.compile(d.Value).asNode(s)
		return
	}
	v := &variable{lower: model.boundOf(d.Lower, -infinity), upper: model.boundOf(d.Upper, infinity)}
	c.variable = v
	if ends, ok := movableInterval(d); ok && s.m.twin != nil {
		v.ends = &[2]bound{model.boundOf(ends.From, 0), model.boundOf(ends.To, 0)}
	}
	if d.In != nil {
		v.in = &valueSet{parts: model.unionParts(d.In)}
	}
	c.compileValue(s, d.Start, d.Default)
	c.compileSuffixes(s, d.Suffixes)
	v.entries = model.columnEntries(d)
}

func (c *compiled) compileSuffixes(s Scope, phrases []ast.SuffixValue) {
	for _, phrase := range phrases {
		if s.m.Suffixes[phrase.Name] == nil && !slices.Contains(state.Suffixes(c.owner.Kind), phrase.Name) {
			s.m.DeclareSuffix(&ast.SuffixDecl{Header: ast.Header{Pos: phrase.Pos, Name: phrase.Name}})
		}
		s.m.CheckSettable(phrase.Name, phrase.Pos)
		c.suffixes = txn.With(c.suffixes, phrase.Name, s.Value(phrase.Value))
	}
}
