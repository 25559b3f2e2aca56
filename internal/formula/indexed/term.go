package indexed

// This file makes a term of each occurrence of the variable, and adds the terms up.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula"
)

// A step is "pattern in set", or a test. One that binds is summed over; any other is a condition.
type step struct {
	pattern []ast.Expr
	set     ast.Expr
	test    ast.Expr
	binds   []string // not nil for a sum, even one whose index has no name
	varies  bool     // with the variables, so that it cannot stand in an indexing
}

func (s step) condition() ast.Expr {
	switch {
	case s.set == nil:
		return s.test
	case len(s.pattern) == 1:
		return &ast.Binary{Operator: ast.In, X: s.pattern[0], Y: s.set}
	}
	return &ast.Binary{Operator: ast.In, X: &ast.Tuple{Elements: s.pattern}, Y: s.set}
}

func (s step) String() string { return ast.FormatExpr(s.condition()) }

// conditions returns a step for each part of a conjunction.
func conditions(x ast.Expr, varies bool) []step {
	switch b, _ := x.(*ast.Binary); {
	case x == nil:
		return nil
	case b != nil && b.Operator == ast.And:
		return append(conditions(b.X, varies), conditions(b.Y, varies)...)
	}
	return []step{{test: x, varies: varies}}
}

func joined(x ast.Expr, operator ast.Operator, y ast.Expr) ast.Expr {
	if x == nil {
		return y
	}
	return &ast.Binary{Operator: operator, X: x, Y: y}
}

// equality puts a literal last.
func equality(x, y ast.Expr) ast.Expr {
	if len(namesIn(x)) == 0 {
		x, y = y, x
	}
	return &ast.Binary{Operator: ast.Equal, X: x, Y: y}
}

func negation(x ast.Expr) ast.Expr {
	pairs := []ast.Operator{ast.Less, ast.GreaterEqual, ast.Greater, ast.LessEqual, ast.Equal, ast.NotEqual, ast.In, ast.NotIn}
	if b, ok := x.(*ast.Binary); ok && slices.Contains(pairs, b.Operator) {
		return &ast.Binary{Operator: pairs[slices.Index(pairs, b.Operator)^1], X: b.X, Y: b.Y}
	}
	return &ast.Unary{Operator: ast.Not, X: x}
}

// indexing joins steps, of which those with a set come to bind their patterns.
func indexing(steps []step) *ast.Indexing {
	over := &ast.Indexing{}
	for _, s := range steps {
		if s.set != nil {
			over.Items = append(over.Items, ast.IndexItem{Pattern: s.pattern, X: s.set})
		} else {
			over.Cond = joined(over.Cond, ast.And, s.test)
		}
	}
	return over
}

type term struct {
	steps  []step
	weight ast.Expr
}

// arrive adds the term of one occurrence of the variable.
func (d *differentiator) arrive(occurrence *ast.Ref, p path) {
	if len(occurrence.Subscripts) != len(d.target.Subscripts) {
		refuse(occurrence, occurrence.Name+" has a different number of subscripts elsewhere")
	}
	t, subscripts := term{slices.Clone(p.steps), d.b.Syntax(p.weight)}, occurrence.Subscripts
	var equations []int
	for i, wanted := range d.target.Subscripts {
		if s, solved := d.solve(t, subscripts[i], wanted, p.scope); solved {
			for j, old := range t.steps {
				t.steps[j] = s.step(old)
			}
			t.weight, subscripts = s.expr(t.weight), s.all(subscripts)
		} else {
			equations = append(equations, i)
		}
	}
	for _, i := range equations {
		wanted := d.target.Subscripts[i]
		if gap, known := d.difference(subscripts[i], wanted).Whole(); known && gap != 0 {
			return
		} else if !known {
			t.steps = append(t.steps, step{test: equality(wanted, subscripts[i]), varies: d.holdsVariables(subscripts[i])})
		}
	}
	d.terms = append(d.terms, t)
}

// solve makes a subscript equal what is wanted by fixing its innermost dummy index, if the
// subscript is that index or its negative, plus something else. The index's step ceases to bind it.
func (d *differentiator) solve(t term, subscript, wanted ast.Expr, scope names) (substitution, bool) {
	mentioned := namesIn(subscript)
	for at, own := range slices.Backward(t.steps) {
		for i, name := range slices.Backward(own.binds) {
			if !mentioned[name] {
				continue
			}
			index := d.read(&ast.Ref{Name: name})
			sign, _ := d.b.Derivative(d.read(subscript), index).Whole()
			correction := d.difference(wanted, subscript)
			if sign < 0 {
				correction = d.difference(subscript, wanted)
			}
			value := d.b.Syntax(d.b.Add(index, correction))
			if sign*sign != 1 || namesIn(value)[name] || d.holdsVariables(subscript) || mentionsAny(value, own.binds) {
				return substitution{}, false
			}
			if t.steps[at].binds = slices.Delete(slices.Clone(own.binds), i, i+1); len(own.binds) == 1 {
				t.steps[at].binds = nil
			}
			s := d.keeping(scope)
			if s.values[name] = value; len(own.pattern) == 1 {
				s.homes = map[string]ast.Expr{name: own.set}
			}
			return s, true
		}
	}
	return substitution{}, false
}

// arranged returns the steps without the conditions that always hold, and with those in front that no sum concerns.
func (d *differentiator) arranged(steps []step) (front []ast.Expr, rest []step) {
	var bound []string
	seen, guarded := names{}, false
	for _, s := range steps {
		if s.binds != nil {
			rest, bound = append(rest, s), append(bound, s.binds...)
			continue
		}
		for _, test := range d.undecided(s) {
			text := ast.FormatExpr(test)
			switch {
			case seen[text] || d.facts[text]:
			case guarded || mentionsAny(test, bound):
				rest, guarded = append(rest, step{test: test, varies: s.varies}), true
			default:
				front = append(front, test)
			}
			seen[text] = true
		}
	}
	return front, rest
}

// nested returns body within some sums and conditions. A set that follows a condition may need it, so it starts a new sum.
func nested(steps []step, body ast.Expr) ast.Expr {
	if len(steps) == 0 {
		return body
	}
	end := 0
	for end < len(steps) && steps[end].binds != nil {
		end++
	}
	sums := end > 0
	for end < len(steps) && steps[end].binds == nil && (!sums || !steps[end].varies) {
		end++
	}
	over, inner := indexing(steps[:end]), nested(steps[end:], body)
	if sums {
		return &ast.Iterated{Operator: ast.Plus, Over: over, Body: inner}
	}
	return &ast.Conditional{Cond: over.Cond, Then: inner}
}

// A group is the terms that stand within the same sums, or under the same conditions.
type group struct {
	key    string
	front  ast.Expr
	rest   []step
	weight *formula.Expr
}

func (d *differentiator) addTo(groups []group, g group) []group {
	if at := slices.IndexFunc(groups, func(old group) bool { return old.key == g.key }); at >= 0 {
		groups[at].weight = d.b.Add(groups[at].weight, g.weight)
		return groups
	}
	return append(groups, g)
}

func (d *differentiator) total() ast.Expr {
	var bySums, byConditions []group
	key := func(front ast.Expr, rest []step) string {
		if front != nil {
			rest = append([]step{{test: front}}, rest...)
		}
		return ast.FormatExpr(nested(rest, &ast.Number{}))
	}
	for _, t := range d.terms {
		tests, rest := d.arranged(t.steps)
		var front ast.Expr
		for _, test := range tests {
			front = joined(front, ast.And, test)
		}
		bySums = d.addTo(bySums, group{key(front, rest), front, rest, d.read(t.weight)})
	}
	for _, g := range bySums {
		byConditions = d.addTo(byConditions, group{key(g.front, nil), g.front, nil, d.summed(g.rest, d.b.Simplify(g.weight))})
	}
	// Conditions come last, in the order met. A factor that they share stays within them.
	total := &ast.Sum{}
	for _, g := range byConditions {
		switch value := d.b.Simplify(g.weight); {
		case value.IsZero():
		case g.front != nil:
			total.Addends = append(total.Addends, ast.Addend{X: &ast.Conditional{Cond: g.front, Then: d.b.Syntax(value)}})
		default:
			total.Addends = append(addends(d.b.Syntax(value)), total.Addends...)
		}
	}
	switch len(total.Addends) {
	case 0:
		return &ast.Number{}
	case 1:
		return total.Addends[0].X
	}
	return total
}

func addends(x ast.Expr) []ast.Addend {
	if sum, ok := x.(*ast.Sum); ok {
		return slices.Clone(sum.Addends)
	}
	return []ast.Addend{{X: x}}
}

// summed returns the sum of a weight, with the factors in front that no index concerns.
func (d *differentiator) summed(steps []step, weight *formula.Expr) *formula.Expr {
	if steps == nil || weight.IsZero() {
		return weight
	}
	var bound []string
	for _, s := range steps {
		bound = append(bound, s.binds...)
	}
	var outside, inside []*formula.Expr
	for _, factor := range weight.Factors() {
		if mentionsAny(d.b.Syntax(factor), bound) {
			inside = append(inside, factor)
		} else {
			outside = append(outside, factor)
		}
	}
	body := d.b.Syntax(d.b.Mul(inside...))
	whole := nested(steps, body)
	if len(steps) == 1 && len(steps[0].pattern) == 1 && inside == nil {
		whole = &ast.Call{Name: "card", Args: []ast.Expr{steps[0].set}}
	}
	return d.b.Mul(append(outside, d.symbol(whole))...)
}
