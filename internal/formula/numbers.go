package formula

// This file keeps numbers exact, and recovers exact ones from floats.

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// numberPower works out what is rational of a power, and leaves a root of a whole number: 8^(1/2) is 2·√2.
func (b *Builder) numberPower(base, exponent *Expr) *Expr {
	const mostBits, highestRoot = 1100, 12
	x, y := base.value, exponent.value
	whole := floor(y)
	switch {
	case x.Sign() == 0 && y.Sign() > 0:
		return b.zero
	case x.Sign() == 0 || x.Sign() < 0 && !y.IsInt():
		Abandon()
	case whole.BitLen() > 16 || abs(int(whole.Int64()))*max(x.Num().BitLen(), x.Denom().BitLen()) > mostBits,
		y.Denom().Cmp(big.NewInt(highestRoot)) > 0:
		return b.intern(Expr{kind: power, args: []*Expr{base, exponent}})
	}
	if y.IsInt() {
		return b.number(rationalPower(x, int(whole.Int64())))
	}
	root := int(y.Denom().Int64())
	outside := new(big.Rat).SetFrac(wholeRoot(x.Num(), root), wholeRoot(x.Denom(), root))
	inside := new(big.Rat).Quo(x, rationalPower(outside, root))
	weight := rationalPower(outside, int(y.Num().Int64()))
	weight.Mul(weight, rationalPower(inside, int(whole.Int64())))
	if b.number(inside) == b.one {
		return b.number(weight)
	}
	fraction := new(big.Rat).Sub(y, new(big.Rat).SetInt(whole))
	return b.scale(weight, b.intern(Expr{kind: power, args: []*Expr{b.number(inside), b.number(fraction)}}))
}

func abs(n int) int { return max(n, -n) }

func floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }

func rationalPower(x *big.Rat, n int) *big.Rat {
	times := big.NewInt(int64(abs(n)))
	above, below := new(big.Int).Exp(x.Num(), times, nil), new(big.Int).Exp(x.Denom(), times, nil)
	if n < 0 {
		above, below = below, above
	}
	return new(big.Rat).SetFrac(above, below)
}

// wholeRoot returns a number whose power divides n: the greatest, unless it has a large prime factor.
func wholeRoot(n *big.Int, degree int) *big.Int {
	const largestFactor = 50
	root, rest, remainder := big.NewInt(1), new(big.Int).Set(n), new(big.Int)
	for factor := int64(2); factor <= largestFactor; factor++ {
		part := new(big.Int).Exp(big.NewInt(factor), big.NewInt(int64(degree)), nil)
		if part.Cmp(rest) > 0 {
			break
		}
		for remainder.Mod(rest, part).Sign() == 0 {
			rest.Quo(rest, part)
			root.Mul(root, big.NewInt(factor))
		}
	}
	return root
}

// Float returns the number that a float stands for: a short decimal, a fraction, a
// simple multiple of π, a root or a logarithm, or else all its digits.
func (b *Builder) Float(x float64) *Expr {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		Abandon()
	}
	const shortDecimal = 12 // digits; arithmetic leaves 15 or more
	text := strconv.FormatFloat(x, 'e', -1, 64)
	if digits, _, _ := strings.Cut(text, "e"); len(digits) > shortDecimal+2 && x != math.Trunc(x) {
		if exact := b.recognise(x); exact != nil {
			return exact
		}
	}
	value, _ := new(big.Rat).SetString(text)
	if !value.IsInt() && !b.decimal {
		b.decimal = true
		clear(b.syntax)
	}
	return b.number(value)
}

func (b *Builder) recognise(x float64) *Expr {
	if plain := b.plainOrPi(x); plain != nil {
		return plain
	}
	if q := fraction(x * math.Pi); q != nil {
		return b.div(b.number(q), b.pi)
	}
	for _, n := range []int64{2, 3, 5, 6, 7, 10} {
		if q := fraction(x / math.Sqrt(float64(n))); q != nil {
			return b.scale(q, b.call("sqrt", b.Int(n)))
		} else if q := fraction(x / math.Log(float64(n))); q != nil {
			return b.scale(q, b.call("log", b.Int(n)))
		} else if q := fraction(x * math.Log(float64(n))); q != nil {
			return b.div(b.number(q), b.call("log", b.Int(n)))
		}
	}
	return nil
}

func (b *Builder) plainOrPi(x float64) *Expr {
	if q := fraction(x); q != nil {
		return b.number(q)
	} else if q := fraction(x / math.Pi); q != nil {
		return b.scale(q, b.pi)
	}
	return nil
}

// fraction returns the small fraction that x is, but for rounding, or nil.
func fraction(x float64) *big.Rat {
	const mostBelow, mostAbove, rounding = 1000, 1e6, 5e-16
	for below := 1.0; below <= mostBelow && math.Abs(x*below) <= mostAbove; below++ {
		if above := math.Round(x * below); math.Abs(above/below-x) <= rounding*math.Abs(x) {
			return big.NewRat(int64(above), int64(below))
		}
	}
	return nil
}

// asQuotient returns how a positive number is written. Below is 1 for a decimal.
func (b *Builder) asQuotient(x *big.Rat) (above, below float64) {
	const longestBits = 40 // past twelve digits, a fraction tells less than its decimals
	value, _ := x.Float64()
	if _, terminates := x.FloatPrec(); terminates && b.decimal || max(x.Num().BitLen(), x.Denom().BitLen()) > longestBits {
		return value, 1
	}
	return float64(x.Num().Int64()), float64(x.Denom().Int64())
}
