package formula

// This file writes a formula as one fraction of factors, in which all that can cancel has.

import (
	"math/big"
	"slices"
)

type factorer struct {
	*Builder
	// identity rewrites each term of a sum that has been multiplied out, or is nil.
	identity func(term *Expr) *Expr
	// radicands are the sums under roots. They are kept whole, so that √(1−x²) cancels against 1−x².
	radicands []*Expr
}

func (b *Builder) factored(e *Expr, identity func(*Expr) *Expr) *Expr {
	f := factorer{Builder: b, identity: identity}
	e = f.withPlainRoots(e)
	e.each(func(part *Expr) {
		if isRoot(part) && part.args[0].kind == sum && !slices.Contains(f.radicands, part.args[0]) {
			f.radicands = append(f.radicands, part.args[0])
		}
	})
	return f.factor(e)
}

func isRoot(e *Expr) bool {
	return e.kind == power && e.args[1].kind == number && !e.args[1].value.IsInt()
}

// withPlainRoots takes from under each root what comes out whole: √(1−x²/4) is √(4−x²)/2.
func (f factorer) withPlainRoots(e *Expr) *Expr {
	if e.kind == sum || e.kind == product || e.kind == power {
		e = f.rebuild(e, f.withPlainRoots)
	}
	if !isRoot(e) {
		return e
	}
	exponent := e.args[1]
	weight, core := f.weighted(f.factor(e.args[0]))
	outside, inside := []*Expr{}, []*Expr{f.number(weight)}
	if root := f.Pow(f.number(new(big.Rat).Abs(weight)), exponent); root.kind == number && root != f.one && weight.Sign() != 0 {
		outside, inside = append(outside, root), []*Expr{f.Int(int64(weight.Sign()))}
	}
	for _, factor := range core.Factors() {
		_, times := f.raised(factor)
		if _, whole := f.Mul(times, exponent).Whole(); whole && times.kind == number && f.nonnegative(factor) {
			outside = append(outside, f.Pow(factor, exponent))
		} else {
			inside = append(inside, factor)
		}
	}
	if len(outside) == 0 {
		return e
	}
	rest := f.Mul(inside...)
	return f.Mul(append(outside, f.Pow(f.shortest(f.expanded(rest), rest), exponent))...)
}

func (f factorer) factor(e *Expr) *Expr {
	switch e.kind {
	case product:
		return f.rebuild(e, f.factor)
	case power:
		if _, whole := e.args[1].Whole(); whole {
			return f.Pow(f.factor(e.args[0]), e.args[1])
		}
	case sum:
		common, rest := f.commonFactor(f.Add(mapped(e.args, f.factor)...))
		more, rest := f.commonFactor(f.reduced(f.expanded(rest), f.identity))
		return f.Mul(common, more, f.irreducibles(f.expanded(rest)))
	}
	return e
}

// reduced applies an identity to each term of a sum.
func (b *Builder) reduced(e *Expr, identity func(*Expr) *Expr) *Expr {
	if identity == nil {
		return e
	}
	return b.expanded(b.Add(mapped(e.parts(sum), identity)...))
}

// irreducibles factors a sum that is multiplied out, and whose terms share nothing.
func (f factorer) irreducibles(e *Expr) *Expr {
	if e.kind != sum {
		return e
	}
	r := f.ringOf(e)
	p := r.read(e)
	if p == nil {
		return e
	}
	var factors []*Expr
	for _, radicand := range f.radicands {
		for divisor := r.read(f.expanded(radicand)); len(divisor) > 1; {
			quotient, exact := r.Divide(p, divisor)
			if !exact {
				break
			}
			p, factors = quotient, append(factors, radicand)
		}
	}
	content, p := r.Primitive(p)
	return f.Mul(slices.Concat(factors, mapped(r.Factors(p), r.write), []*Expr{f.number(content)})...)
}
