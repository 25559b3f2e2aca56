package formula

// This file holds the identities of the circular and hyperbolic functions. Each rewrites one term.

import "slices"

// A family is sin, cos and tan, or the same with an h.
type family struct {
	sin, cos, tan string
	sign          int64 // in cos² + sign·sin² = 1
}

func familyOf(e *Expr) (family, bool) {
	switch {
	case e.kind != call:
	case e.name == "sin" || e.name == "cos" || e.name == "tan":
		return family{"sin", "cos", "tan", 1}, true
	case e.name == "sinh" || e.name == "cosh" || e.name == "tanh":
		return family{"sinh", "cosh", "tanh", -1}, true
	}
	return family{}, false
}

// identities returns the ways to rewrite the terms of e.
func (b *Builder) identities(e *Expr) (all []func(*Expr) *Expr) {
	e.each(func(part *Expr) {
		if _, found := familyOf(part); found && all == nil {
			all = append(all, b.withoutSineSquares, b.withoutCosineSquares, b.withDoubleAngles)
		}
	})
	return all
}

// withoutTangents writes tan as sin/cos, outside any argument.
func (b *Builder) withoutTangents(e *Expr) *Expr {
	if f, found := familyOf(e); found && e.name == f.tan {
		return b.div(b.call(f.sin, e.args...), b.call(f.cos, e.args...))
	} else if e.kind == sum || e.kind == product {
		return b.rebuild(e, b.withoutTangents)
	} else if base, exponent := b.raised(e); e.kind == power && exponent.kind == number && exponent.value.IsInt() {
		return b.Pow(b.withoutTangents(base), exponent)
	}
	return e
}

// withSquares replaces the square of each function for which square has another form.
func (b *Builder) withSquares(term *Expr, square func(f family, name string, u *Expr) *Expr) *Expr {
	return b.Mul(mapped(term.Factors(), func(factor *Expr) *Expr {
		base, exponent := b.raised(factor)
		n, _ := exponent.Whole()
		if f, found := familyOf(base); found && n >= 2 {
			if other := square(f, base.name, base.args[0]); other != nil {
				return b.Mul(b.Pow(other, b.Int(int64(n/2))), b.Pow(base, b.Int(int64(n%2))))
			}
		}
		return factor
	})...)
}

func (b *Builder) withoutSineSquares(term *Expr) *Expr {
	return b.withSquares(term, func(f family, name string, u *Expr) *Expr {
		if name != f.sin {
			return nil
		}
		return b.Mul(b.Int(f.sign), b.Sub(b.one, b.Pow(b.call(f.cos, u), b.Int(2))))
	})
}

func (b *Builder) withoutCosineSquares(term *Expr) *Expr {
	return b.withSquares(term, func(f family, name string, u *Expr) *Expr {
		if name != f.cos {
			return nil
		}
		return b.Sub(b.one, b.Mul(b.Int(f.sign), b.Pow(b.call(f.sin, u), b.Int(2))))
	})
}

func (b *Builder) withDoubleAngles(term *Expr) *Expr {
	return b.withSquares(b.withDoubleSines(term), func(f family, name string, u *Expr) *Expr {
		switch double := b.call(f.cos, b.timesEach(u, b.Int(2))); name {
		case f.sin:
			return b.Mul(b.halves(f.sign), b.Sub(b.one, double))
		case f.cos:
			return b.Mul(b.halves(1), b.Add(b.one, double))
		}
		return nil
	})
}

// withPairs joins the sine and cosine of one angle. Join gets their exponents, and returns a factor that equals 1.
func (b *Builder) withPairs(term *Expr, join func(f family, sin, cos *Expr, m, n int) *Expr) *Expr {
	if len(term.Factors()) < 2 {
		return term
	}
	own, factors := b.powersOf(term), slices.Clone(term.Factors())
	for _, sin := range own.generators() {
		if f, found := familyOf(sin); found && sin.name == f.sin {
			cos := b.call(f.cos, sin.args...)
			m, _ := b.number(own[sin]).Whole()
			if n, _ := b.number(own.of(cos)).Whole(); m != 0 && n != 0 {
				factors = append(factors, join(f, sin, cos, m, n))
			}
		}
	}
	if len(factors) == len(term.args) {
		return term
	}
	return b.Mul(factors...)
}

func (b *Builder) withDoubleSines(term *Expr) *Expr {
	return b.withPairs(term, func(f family, sin, cos *Expr, m, n int) *Expr {
		if m != n {
			return b.one
		}
		double := b.call(f.sin, b.timesEach(sin.args[0], b.Int(2)))
		return b.Pow(b.div(double, b.Mul(b.Int(2), sin, cos)), b.Int(int64(m)))
	})
}

func (b *Builder) withTangents(term *Expr) *Expr {
	return b.withPairs(term, func(f family, sin, cos *Expr, m, n int) *Expr {
		if m*n > 0 {
			return b.one
		}
		return b.Pow(b.div(b.Mul(b.call(f.tan, sin.args...), cos), sin), b.Int(int64(m)))
	})
}
