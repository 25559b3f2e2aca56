// Package polynomial finds the factors of small polynomials with rational
// coefficients: those that a greatest common divisor or a rational root reveals.
package polynomial

import (
	"bytes"
	"math/big"
)

// Variables is how many a polynomial may have.
const Variables = 10

// A Monomial holds each variable's exponent.
type Monomial [Variables]uint8

// A Polynomial holds the coefficients that are not 0. None is changed once it is returned.
type Polynomial map[Monomial]*big.Rat

// A Ring does the arithmetic.
type Ring struct {
	// Spend hears of the work as it is done, and may panic to end it.
	Spend func(steps int)
}

// endless is more work than anyone allows.
const endless = 1 << 30

func one() Polynomial { return Polynomial{{}: big.NewRat(1, 1)} }

func (p Polynomial) leading() (first Monomial) {
	for m := range p {
		if bytes.Compare(m[:], first[:]) > 0 {
			first = m
		}
	}
	return first
}

func (p Polynomial) degree(v int) (degree uint8) {
	for m := range p {
		degree = max(degree, m[v])
	}
	return degree
}

// firstVariable returns -1 for a number.
func (p Polynomial) firstVariable() int {
	for v, exponent := range p.leading() {
		if exponent > 0 {
			return v
		}
	}
	return -1
}

// coefficient returns what multiplies a power of variable v.
func (p Polynomial) coefficient(v int, exponent uint8) Polynomial {
	part := Polynomial{}
	for m, c := range p {
		if m[v] == exponent {
			m[v] = 0
			part[m] = c
		}
	}
	return part
}

func (p Polynomial) derivative(v int) Polynomial {
	slope := Polynomial{}
	for m, c := range p {
		if times := int64(m[v]); times > 0 {
			m[v]--
			slope[m] = new(big.Rat).Mul(c, big.NewRat(times, 1))
		}
	}
	return slope
}

// addMultiple adds weight·shift·q to p, in place.
func (r Ring) addMultiple(p Polynomial, weight *big.Rat, shift Monomial, q Polynomial) {
	r.Spend(len(q) * (1 + weight.Num().BitLen()/64))
	for m, c := range q {
		for v := range m {
			if m[v] += shift[v]; m[v] < shift[v] {
				r.Spend(endless)
			}
		}
		total := new(big.Rat).Mul(weight, c)
		if old := p[m]; old != nil {
			total.Add(total, old)
		}
		if p[m] = total; total.Sign() == 0 {
			delete(p, m)
		}
	}
}

func (r Ring) scaled(weight *big.Rat, p Polynomial) Polynomial {
	result := Polynomial{}
	r.addMultiple(result, weight, Monomial{}, p)
	return result
}

func (r Ring) times(p, q Polynomial) Polynomial {
	result := Polynomial{}
	for m, c := range p {
		r.addMultiple(result, c, m, q)
	}
	return result
}

// Divide returns p/q, if that is a polynomial.
func (r Ring) Divide(p, q Polynomial) (Polynomial, bool) {
	quotient, rest, lead := Polynomial{}, r.scaled(big.NewRat(1, 1), p), q.leading()
	for len(rest) > 0 {
		shift := rest.leading()
		weight := new(big.Rat).Quo(rest[shift], q[lead])
		for v := range shift {
			if shift[v] < lead[v] {
				return nil, false
			}
			shift[v] -= lead[v]
		}
		quotient[shift] = weight
		r.addMultiple(rest, new(big.Rat).Neg(weight), shift, q)
	}
	return quotient, true
}

// Primitive splits p into a number, and a polynomial that leads with a plus and has coprime whole coefficients.
func (r Ring) Primitive(p Polynomial) (*big.Rat, Polynomial) {
	above, below := new(big.Int), big.NewInt(1)
	for _, c := range p {
		above.GCD(nil, nil, above, c.Num())
		shared := new(big.Int).GCD(nil, nil, below, c.Denom())
		below.Mul(below, shared.Quo(c.Denom(), shared))
	}
	if p[p.leading()].Sign() < 0 {
		above.Neg(above)
	}
	content := new(big.Rat).SetFrac(above, below)
	return content, r.scaled(new(big.Rat).Inv(content), p)
}
