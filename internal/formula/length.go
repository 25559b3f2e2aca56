package formula

// This file measures how long a formula is to read.

import (
	"math/big"
	"slices"

	"github.com/nadir-opt/nadir/ast"
)

// length counts the operators, signs and calls with which e is written. Brackets and fraction
// bars break ties, and a fraction within a fraction is worth more than an operation to be rid of.
func (b *Builder) length(e *Expr) (total int) {
	const operation, tie, compound = 16, 1, 20
	b.spend(e.size / 4)
	ast.Inspect(b.Syntax(e), func(x ast.Expr) bool {
		switch x := x.(type) {
		case *ast.Number:
		case *ast.Ref:
			return false
		case *ast.Sum:
			total += operation*(len(x.Addends)-1) + tie
		case *ast.Binary:
			if total += operation; x.Operator == ast.Divide {
				total += tie + compound*(fractions(x.X)+fractions(x.Y))
			}
		default:
			total += operation
		}
		return true
	})
	e.each(func(part *Expr) {
		if b.isHalfFactored(part) {
			total += compound
		}
	})
	return total
}

// isHalfFactored reports whether a variable was taken out of a bracket and a number left in, as in x·(60·x − 12).
func (b *Builder) isHalfFactored(e *Expr) bool {
	if e.kind != product || !slices.ContainsFunc(e.args, func(f *Expr) bool { return f.kind == symbol }) {
		return false
	}
	return slices.ContainsFunc(e.args, func(bracket *Expr) bool {
		divisor := new(big.Int)
		for _, term := range bracket.parts(sum) {
			weight, _ := b.weighted(term)
			if divisor.GCD(nil, nil, divisor, weight.Num()); !weight.IsInt() {
				return false
			}
		}
		return bracket.kind == sum && divisor.BitLen() > 1
	})
}

// fractions counts those in x that have more than a number below, outside arguments and exponents.
func fractions(x ast.Expr) (count int) {
	switch x := x.(type) {
	case *ast.Unary:
		return fractions(x.X)
	case *ast.Sum:
		for _, addend := range x.Addends {
			count += fractions(addend.X)
		}
	case *ast.Binary:
		if _, plain := x.Y.(*ast.Number); x.Operator == ast.Divide && !plain {
			return 1
		} else if x.Operator == ast.Times {
			return fractions(x.X) + fractions(x.Y)
		}
		return fractions(x.X)
	}
	return count
}
