package polynomial

// This file takes polynomials apart.

import "math/big"

// Factors returns primitive polynomials whose product is p, which must be primitive
// too. One that repeats is listed each time. They need not be irreducible.
func (r Ring) Factors(p Polynomial) []Polynomial {
	if p.firstVariable() < 0 {
		return nil
	}
	divisor := r.divisor(p)
	if divisor == nil {
		return []Polynomial{p}
	}
	rest, _ := r.Divide(p, divisor)
	return append(r.Factors(divisor), r.Factors(rest)...)
}

// divisor returns a proper one, or nil.
func (r Ring) divisor(p Polynomial) Polynomial {
	for v := range Variables {
		if p.degree(v) == 0 {
			continue
		}
		if common := r.content(p, v); common.firstVariable() >= 0 {
			return common
		}
	}
	v := p.firstVariable()
	if p.degree(v) == 1 {
		return nil
	}
	if repeated := r.gcd(p, p.derivative(v)); repeated.firstVariable() >= 0 {
		return repeated
	}
	return r.linearDivisor(p, v)
}

// content returns the primitive divisor that the coefficients of variable v share.
func (r Ring) content(p Polynomial, v int) Polynomial {
	var common Polynomial
	for exponent := range int(p.degree(v)) + 1 {
		switch part := p.coefficient(v, uint8(exponent)); {
		case len(part) == 0:
		case common == nil:
			_, common = r.Primitive(part)
		default:
			common = r.gcd(common, part)
		}
	}
	return common
}

// gcd is Euclid's algorithm on primitive pseudo-remainders. Neither p nor q may be 0.
func (r Ring) gcd(p, q Polynomial) Polynomial {
	v := min(p.firstVariable(), q.firstVariable())
	if v < 0 {
		return one()
	}
	common := r.gcd(r.content(p, v), r.content(q, v))
	for p = r.withoutContent(p, v); len(q) > 0; {
		q = r.withoutContent(q, v)
		p, q = q, r.remainder(p, q, v)
	}
	return r.times(common, p)
}

func (r Ring) withoutContent(p Polynomial, v int) Polynomial {
	p, _ = r.Divide(p, r.content(p, v))
	_, p = r.Primitive(p)
	return p
}

// remainder returns that of a multiple of p, as a polynomial in variable v.
func (r Ring) remainder(p, q Polynomial, v int) Polynomial {
	degree := q.degree(v)
	lead := q.coefficient(v, degree)
	for len(p) > 0 && p.degree(v) >= degree {
		top := p.degree(v)
		next := r.times(lead, p)
		for m, c := range p.coefficient(v, top) {
			m[v] = top - degree
			r.addMultiple(next, new(big.Rat).Neg(c), m, q)
		}
		p = next
	}
	return p
}

// linearDivisor looks for a·x + b or a·x + b·y, with small whole a and b, where x is variable v.
func (r Ring) linearDivisor(p Polynomial, v int) Polynomial {
	const largest = 12
	var x Monomial
	x[v] = 1
	rest := p.coefficient(v, 0)
	if len(rest) != 1 {
		return nil
	}
	var y Monomial
	if w := rest.firstVariable(); w >= 0 {
		y[w] = 1
	}
	divides := func(n int64, c *big.Rat) bool { return new(big.Int).Rem(c.Num(), big.NewInt(n)).Sign() == 0 }
	for a := int64(1); a <= largest; a++ {
		for b := int64(-largest); b <= largest && divides(a, p[p.leading()]); b++ {
			if b == 0 || big.NewRat(b, a).Denom().Int64() != a || !divides(b, rest[rest.leading()]) {
				continue
			}
			candidate := Polynomial{x: big.NewRat(a, 1), y: big.NewRat(b, 1)}
			if _, exact := r.Divide(p, candidate); exact {
				return candidate
			}
		}
	}
	return nil
}
