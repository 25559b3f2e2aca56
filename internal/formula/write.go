package formula

// This file turns a formula into syntax, in the order that people write it.

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// Syntax returns e as an expression of the language, whose parts may be shared.
func (b *Builder) Syntax(e *Expr) ast.Expr {
	if b.syntax[e] == nil {
		b.syntax[e] = b.write(e)
	}
	return b.syntax[e]
}

func literal(value float64) ast.Expr { return &ast.Number{Value: value} }

func infix(x ast.Expr, operator ast.Operator, y ast.Expr) ast.Expr {
	return &ast.Binary{Operator: operator, X: x, Y: y}
}

func applied(name string, args ...ast.Expr) ast.Expr { return &ast.Call{Name: name, Args: args} }

func (b *Builder) write(e *Expr) ast.Expr {
	switch {
	case e == b.e:
		return applied("exp", literal(1))
	case e == b.pi && b.PiIsTaken:
		return applied("acos", b.Syntax(b.Int(-1)))
	case e == b.pi:
		return &ast.Ref{Name: "pi"}
	case e.kind == symbol:
		return e.written
	case e.kind == sum:
		return b.writeSum(e)
	case e.kind == number || e.kind == product || e.kind == power:
		return b.writeTerm(e, isNegative(e))
	}
	switch args := mapped(e.args, b.Syntax); {
	case e.isCall("sign"):
		return &ast.Conditional{Cond: infix(args[0], ast.Less, literal(0)), Then: b.Syntax(b.Int(-1)), Else: literal(1)}
	case e.isCall("mod"):
		return infix(args[0], ast.Remainder, args[1])
	case e.isCall("div"):
		return infix(args[0], ast.Quotient, args[1])
	case e.kind == call:
		return applied(e.callee.Name(), args...)
	case e.kind == choice:
		return &ast.Conditional{Cond: args[0], Then: args[1], Else: args[2]}
	case e.operator == ast.Not:
		return &ast.Unary{Operator: ast.Not, X: args[0]}
	case e.args[0].kind == number && e.operator == ast.Less:
		return infix(args[1], ast.Greater, args[0])
	case e.args[0].kind == number && e.operator == ast.LessEqual:
		return infix(args[1], ast.GreaterEqual, args[0])
	default:
		return infix(args[0], e.operator, args[1])
	}
}

func isNegative(term *Expr) bool {
	first := term.Factors()[0]
	return first.kind == number && first.value.Sign() < 0
}

// writeSum puts high degrees first, but begins with no minus that can be avoided.
func (b *Builder) writeSum(e *Expr) ast.Expr {
	terms := slices.Clone(e.args)
	slices.SortStableFunc(terms, b.compareTerms)
	if at := slices.IndexFunc(terms, func(t *Expr) bool { return !isNegative(t) }); at > 0 {
		first := terms[at]
		terms = slices.Insert(slices.Delete(terms, at, at+1), 0, first)
	}
	written := &ast.Sum{Addends: []ast.Addend{{X: b.Syntax(terms[0])}}}
	for _, term := range terms[1:] {
		written.Addends = append(written.Addends, ast.Addend{X: b.writeTerm(term, false), Subtract: isNegative(term)})
	}
	return written
}

// writeTerm writes the magnitude of a term as one fraction, after a minus if asked.
func (b *Builder) writeTerm(term *Expr, minus bool) ast.Expr {
	weight := big.NewRat(1, 1)
	var above, below []ast.Expr
	for _, f := range b.ordered(term) {
		switch base, exponent := b.raised(f); {
		case f.kind == number:
			weight.Abs(f.value)
		case base.kind == number && exponent == b.halves(1) && base.value.IsInt() && new(big.Int).Mod(weight.Denom(), base.value.Num()).Sign() == 0:
			weight.Mul(weight, base.value) // 1/√2, not √2/2
			below = append(below, b.writePower(base, exponent))
		case base != b.e && exponent.kind == number && isNegative(exponent):
			below = append(below, b.writePower(base, b.negated(exponent)))
		default:
			above = append(above, b.writePower(base, exponent))
		}
	}
	top, bottom := b.asQuotient(weight)
	if top != 1 || above == nil {
		above = slices.Insert(above, 0, literal(top))
	}
	if bottom != 1 {
		below = slices.Insert(below, 0, literal(bottom))
	}
	if minus {
		above[0] = &ast.Unary{Operator: ast.Minus, X: above[0]}
	}
	if below == nil {
		return multiplied(above)
	}
	return infix(multiplied(above), ast.Divide, multiplied(below))
}

func multiplied(factors []ast.Expr) ast.Expr {
	whole := factors[0]
	for _, f := range factors[1:] {
		whole = infix(whole, ast.Times, f)
	}
	return whole
}

func (b *Builder) writePower(base, exponent *Expr) ast.Expr {
	switch {
	case exponent == b.one:
		return b.Syntax(base)
	case base == b.e:
		return applied("exp", b.Syntax(exponent))
	case exponent == b.halves(1):
		return applied("sqrt", b.Syntax(base))
	}
	return infix(b.Syntax(base), ast.Power, b.Syntax(exponent))
}

// ordered returns the factors of a term as they are written.
func (b *Builder) ordered(term *Expr) []*Expr {
	return slices.SortedStableFunc(slices.Values(term.Factors()), b.compareFactors)
}

// place puts numbers first in a product, then names, powers with a variable exponent, brackets and functions.
func (b *Builder) place(f *Expr) int {
	base, exponent := b.raised(f)
	_, named := base.written.(*ast.Ref)
	switch {
	case f.kind == number:
		return 0
	case exponent.kind != number && base != b.e:
		return 4
	case base.kind == number || base == b.pi:
		return 1
	case named && base.constant:
		return 2
	case named:
		return 3
	case base.kind == sum && exponent.kind == number && exponent.value.IsInt():
		return 5
	case base.kind == symbol && base != b.e || base.kind == choice || base.isCall("sign"):
		return 8
	case base.kind == call:
		return 7
	}
	return 6
}

func (b *Builder) compareFactors(f, g *Expr) int {
	x, p := b.raised(f)
	y, q := b.raised(g)
	if order := cmp.Or(b.place(f)-b.place(g), compareNames(x.name, y.name)); order != 0 {
		return order
	}
	if x == y && p.kind == number && q.kind == number {
		return q.value.Cmp(p.value)
	}
	return cmp.Or(x.size-y.size, x.id-y.id)
}

// compareNames is alphabetical, but has sin before cos, and x2 before x10.
func compareNames(x, y string) int {
	stem := func(name string) string {
		if at := strings.IndexAny(name, "0123456789"); at >= 0 {
			return name[:at]
		} else if rest, ok := strings.CutPrefix(name, "cos"); ok && len(rest) <= 1 {
			return "sin" + rest + "~"
		}
		return name
	}
	return cmp.Or(strings.Compare(stem(x), stem(y)), len(x)-len(y), strings.Compare(x, y))
}

func (b *Builder) compareTerms(s, t *Expr) int {
	_, x := b.weighted(s)
	_, y := b.weighted(t)
	last := func(core *Expr) int { return map[bool]int{true: 1}[core == b.one] }
	if order := cmp.Or(last(x)-last(y), cmp.Compare(b.degree(y), b.degree(x))); order != 0 {
		return order
	}
	return slices.CompareFunc(b.ordered(x), b.ordered(y), b.compareFactors)
}

// degree counts a function as a variable.
func (b *Builder) degree(e *Expr) float64 {
	total := 0.0
	switch base, exponent := b.raised(e); {
	case e.kind == number || e.constant:
	case e.kind == sum:
		total = slices.Max(mapped(e.args, b.degree))
	case e.kind == product:
		for _, f := range e.args {
			total += b.degree(f)
		}
	case e.kind == power && exponent.kind == number:
		times, _ := exponent.value.Float64()
		total = times * b.degree(base)
	case e.kind == power:
		weight, _ := b.weighted(exponent)
		total, _ = weight.Float64()
	default:
		total = 1
	}
	return total
}
