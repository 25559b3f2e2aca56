package formula

// This file builds sums, products and powers, each in its one collected form.

import (
	"math/big"
	"slices"
)

func byID(x, y *Expr) int { return x.id - y.id }

// weighted splits a term into its number and the rest.
func (b *Builder) weighted(e *Expr) (*big.Rat, *Expr) {
	switch {
	case e.kind == number:
		return e.value, b.one
	case e.kind == product && e.args[0].kind == number:
		return e.args[0].value, b.joined(product, e.args[1:], b.one)
	}
	return b.one.value, e
}

// raised splits a factor into its base and its exponent.
func (b *Builder) raised(e *Expr) (base, exponent *Expr) {
	if e.kind == power {
		return e.args[0], e.args[1]
	}
	return e, b.one
}

func (b *Builder) joined(k kind, args []*Expr, empty *Expr) *Expr {
	switch len(args) {
	case 0:
		return empty
	case 1:
		return args[0]
	}
	return b.intern(Expr{kind: k, args: args})
}

// Add returns a sum, with like terms collected.
func (b *Builder) Add(addends ...*Expr) *Expr {
	var cores []*Expr
	weights := map[*Expr]*big.Rat{}
	for _, addend := range addends {
		for _, term := range addend.parts(sum) {
			weight, core := b.weighted(term)
			if weights[core] == nil {
				cores, weights[core] = append(cores, core), new(big.Rat)
			}
			weights[core].Add(weights[core], weight)
		}
	}
	slices.SortFunc(cores, byID)
	var terms []*Expr
	nested := false
	for _, core := range cores {
		if weights[core].Sign() != 0 {
			term := b.scale(weights[core], core)
			terms, nested = append(terms, term), nested || term.kind == sum
		}
	}
	if nested {
		return b.Add(terms...)
	}
	return b.joined(sum, terms, b.zero)
}

// Sub returns x − y.
func (b *Builder) Sub(x, y *Expr) *Expr { return b.Add(x, b.negated(y)) }

// negated changes the sign of each term.
func (b *Builder) negated(e *Expr) *Expr {
	return b.Add(mapped(e.parts(sum), func(term *Expr) *Expr { return b.scale(big.NewRat(-1, 1), term) })...)
}

func (b *Builder) scale(by *big.Rat, e *Expr) *Expr {
	weight, core := b.weighted(e)
	switch factor := b.number(new(big.Rat).Mul(by, weight)); {
	case factor == b.zero || core == b.one:
		return factor
	case factor == b.one:
		return core
	default:
		return b.intern(Expr{kind: product, args: append([]*Expr{factor}, core.Factors()...)})
	}
}

// Mul returns a product, with the powers of each base collected.
func (b *Builder) Mul(factors ...*Expr) *Expr {
	weight := big.NewRat(1, 1)
	var bases []*Expr
	exponents := map[*Expr]*Expr{}
	for _, factor := range factors {
		for _, f := range factor.Factors() {
			switch base, exponent := b.raised(f); {
			case f.kind == number:
				weight.Mul(weight, f.value)
			case exponents[base] == nil:
				bases, exponents[base] = append(bases, base), exponent
			default:
				exponents[base] = b.Add(exponents[base], exponent)
			}
		}
	}
	var powers []*Expr
	settled := true
	for _, base := range b.joinSigns(bases, exponents) {
		if p := b.Pow(base, exponents[base]); p.kind == number {
			weight.Mul(weight, p.value)
		} else {
			again, _ := b.raised(p)
			powers, settled = append(powers, p), settled && p.kind != product && again == base
		}
	}
	if !settled {
		return b.Mul(append(powers, b.number(weight))...)
	}
	slices.SortFunc(powers, byID)
	return b.scale(weight, b.joined(product, powers, b.one))
}

// joinSigns leaves at most one of |u| and sign(u), since |u| is u·sign(u). It returns the bases.
func (b *Builder) joinSigns(bases []*Expr, exponents map[*Expr]*Expr) []*Expr {
	for _, base := range bases {
		if !base.isCall("abs") && !base.isCall("sign") {
			continue
		}
		u := base.args[0]
		trio := [3]*Expr{u, b.intern(Expr{kind: call, name: "abs", callee: function("abs"), args: base.args}), b.intern(Expr{kind: call, name: "sign", args: base.args})}
		var had [3]int
		whole := true
		for i, member := range trio {
			if exponent := exponents[member]; exponent != nil && whole {
				had[i], whole = exponent.Whole()
			}
		}
		if !whole || u.kind == product || u.kind == power {
			continue
		}
		var have [3]int
		switch degree := had[0] + had[1]; {
		case (had[1]+had[2])%2 == 0:
			have[0] = degree
		case degree == 0:
			have[2] = 1
		case degree%2 != 0:
			have[1] = degree
		default:
			have[0], have[1] = 1, degree-1
		}
		for i, member := range trio {
			if exponents[member] == nil {
				bases = append(bases, member)
			}
			exponents[member] = b.Int(int64(have[i]))
		}
	}
	return bases
}

func (b *Builder) div(x, y *Expr) *Expr { return b.Mul(x, b.Pow(y, b.Int(-1))) }

func (b *Builder) halves(n int64) *Expr { return b.number(big.NewRat(n, 2)) }

// Pow returns base^exponent. Only whole powers distribute: √(x·y) is not √x·√y where both are negative.
func (b *Builder) Pow(base, exponent *Expr) *Expr {
	n, whole := exponent.Whole()
	switch {
	case exponent == b.zero || base == b.one:
		return b.one
	case exponent == b.one:
		return base
	case base.kind == number && exponent.kind == number:
		return b.numberPower(base, exponent)
	case base.kind == product && whole:
		return b.Mul(mapped(base.args, func(f *Expr) *Expr { return b.Pow(f, exponent) })...)
	case base.kind == power:
		inner, times := base.args[0], base.args[1]
		m, innerWhole := times.Whole()
		switch {
		case whole || b.nonnegative(inner) || times.kind == number && !times.value.IsInt():
			return b.Pow(inner, b.timesEach(times, exponent))
		case innerWhole && m%2 == 0:
			return b.Pow(b.call("abs", inner), b.timesEach(times, exponent))
		}
	case whole && n%2 == 0 && base.isCall("abs"):
		return b.Pow(base.args[0], exponent)
	case whole && base.isCall("sign"):
		return b.Pow(base, b.Int(int64(n&1)))
	case base == b.e:
		factors := exponent.Factors()
		if at := slices.IndexFunc(factors, func(f *Expr) bool { return f.isCall("log") }); at >= 0 {
			return b.Pow(factors[at].args[0], b.div(exponent, factors[at]))
		}
	}
	return b.intern(Expr{kind: power, args: []*Expr{base, exponent}})
}

// timesEach multiplies each term of e, so that exponents stay plain sums.
func (b *Builder) timesEach(e, factor *Expr) *Expr {
	return b.Add(mapped(e.parts(sum), func(term *Expr) *Expr { return b.Mul(term, factor) })...)
}

// nonnegative reports whether e is known to be, wherever it has a value.
func (b *Builder) nonnegative(e *Expr) bool {
	switch e.kind {
	case number:
		return e.value.Sign() >= 0
	case sum, product:
		return !slices.ContainsFunc(e.args, func(a *Expr) bool { return !b.nonnegative(a) })
	case power:
		exponent := e.args[1]
		return exponent.kind == number && (!exponent.value.IsInt() || exponent.value.Num().Bit(0) == 0) || b.nonnegative(e.args[0])
	}
	return e == b.e || e == b.pi || e.isCall("abs") || e.isCall("cosh")
}
