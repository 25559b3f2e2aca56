package formula

// This file multiplies out, and reads the result as a polynomial.

import (
	"maps"
	"math/big"
	"slices"

	"github.com/nadir-opt/nadir/internal/formula/polynomial"
)

// mostTerms is the length of the longest sum that is factored, or that multiplying out may make.
const mostTerms = 64

// expanded multiplies out all sums, but for those under a root, in a denominator or in an argument.
func (b *Builder) expanded(e *Expr) *Expr {
	if e.kind == sum {
		return b.rebuild(e, b.expanded)
	}
	factors := e.Factors()
	for at, f := range factors {
		base, exponent := b.raised(f)
		if base.kind != sum || exponent.kind != number || exponent.value.Cmp(b.one.value) < 0 {
			continue
		}
		rest := slices.Clone(factors)
		rest[at] = b.Pow(base, b.Sub(exponent, b.one))
		if exponent.value.Cmp(big.NewRat(mostTerms, 1)) > 0 {
			Abandon()
		}
		others := b.expanded(b.Mul(rest...))
		var terms []*Expr
		for _, term := range b.expanded(base).parts(sum) {
			for _, other := range others.parts(sum) {
				terms = append(terms, b.expanded(b.Mul(term, other)))
			}
		}
		if e = b.Add(terms...); len(e.args) > mostTerms {
			Abandon()
		}
		break
	}
	return e
}

// powers maps each generator of a term to its exponent. The generators of x^(y+1)·exp(2·z) are x^y, x and exp(z).
type powers map[*Expr]*big.Rat

func (p powers) of(generator *Expr) *big.Rat {
	if exponent := p[generator]; exponent != nil {
		return exponent
	}
	return new(big.Rat)
}

func (p powers) generators() []*Expr { return slices.SortedFunc(maps.Keys(p), byID) }

func (b *Builder) powersOf(term *Expr) powers {
	found := powers{}
	_, core := b.weighted(term)
	for _, f := range core.Factors() {
		base, exponent := b.raised(f)
		parts := exponent.parts(sum)
		// A negative number has only whole powers, so its exponent is split only into what may be whole.
		if !b.nonnegative(base) && exponent.kind != number && slices.ContainsFunc(parts, func(part *Expr) bool {
			weight, _ := b.weighted(part)
			return !weight.IsInt()
		}) {
			found[f] = b.one.value
			continue
		}
		for _, part := range parts {
			weight, times := b.weighted(part)
			generator := b.Pow(base, times)
			found[generator] = new(big.Rat).Add(found.of(generator), weight)
		}
	}
	delete(found, b.one)
	return found
}

func (b *Builder) productOf(p powers) *Expr {
	return b.Mul(mapped(p.generators(), func(g *Expr) *Expr { return b.Pow(g, b.number(p[g])) })...)
}

// commonFactor splits a sum into the lowest power of each generator, which also is its common denominator, and the rest.
func (b *Builder) commonFactor(e *Expr) (common, rest *Expr) {
	terms := e.parts(sum)
	all, lowest := mapped(terms, b.powersOf), powers{}
	for _, own := range all {
		maps.Copy(lowest, own)
	}
	b.spend(len(all) * len(lowest))
	for generator := range lowest {
		for _, own := range all {
			if own.of(generator).Cmp(lowest[generator]) < 0 {
				lowest[generator] = own.of(generator)
			}
		}
	}
	rests := make([]*Expr, len(terms))
	for i, own := range all {
		for generator, exponent := range lowest {
			own[generator] = new(big.Rat).Sub(own.of(generator), exponent)
		}
		weight, _ := b.weighted(terms[i])
		rests[i] = b.scale(weight, b.productOf(own))
	}
	return b.productOf(lowest), b.Add(rests...)
}

// A ring reads sums as polynomials in some generators, or in roots of them.
type ring struct {
	polynomial.Ring
	b          *Builder
	generators []*Expr
	units      powers // the power of each generator that is a variable
}

// ringOf returns the ring of a sum that is multiplied out.
func (b *Builder) ringOf(e *Expr) ring {
	r := ring{Ring: polynomial.Ring{Spend: b.spend}, b: b, units: powers{}}
	for _, term := range e.parts(sum) {
		for generator, exponent := range b.powersOf(term) {
			if r.units[generator] == nil {
				r.units[generator] = b.one.value
			}
			finer := new(big.Rat).Quo(exponent, r.units[generator]).Denom()
			r.units[generator] = new(big.Rat).Quo(r.units[generator], new(big.Rat).SetInt(finer))
		}
	}
	r.generators = slices.SortedStableFunc(slices.Values(r.units.generators()), b.compareFactors)
	return r
}

// read returns nil for what is no polynomial of the ring.
func (r ring) read(e *Expr) polynomial.Polynomial {
	const highestDegree = 40
	p := polynomial.Polynomial{}
	for _, term := range e.parts(sum) {
		var m polynomial.Monomial
		for generator, exponent := range r.b.powersOf(term) {
			v := slices.Index(r.generators, generator)
			if v < 0 || v >= len(m) {
				return nil
			}
			degree := new(big.Rat).Quo(exponent, r.units[generator])
			if !degree.IsInt() || degree.Sign() < 0 || degree.Cmp(big.NewRat(highestDegree, 1)) > 0 {
				return nil
			}
			m[v] = uint8(degree.Num().Int64())
		}
		if p[m] != nil {
			return nil
		}
		p[m], _ = r.b.weighted(term)
	}
	return p
}

func (r ring) write(p polynomial.Polynomial) *Expr {
	var terms []*Expr
	for _, m := range slices.SortedFunc(maps.Keys(p), func(x, y polynomial.Monomial) int { return slices.Compare(y[:], x[:]) }) {
		own := powers{}
		for v, generator := range r.generators {
			own[generator] = new(big.Rat).Mul(r.units[generator], big.NewRat(int64(m[v]), 1))
		}
		terms = append(terms, r.b.scale(p[m], r.b.productOf(own)))
	}
	return r.b.Add(terms...)
}
