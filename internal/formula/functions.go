package formula

// This file builds calls and conditions.

import (
	"math"
	"math/big"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/stdlib"
)

func function(name string) graph.Callee { return stdlib.Lookup(name) }

func (b *Builder) call(name string, args ...*Expr) *Expr { return b.Call(function(name), args...) }

// Call returns f(args...). The call of a host's function is never looked into.
func (b *Builder) Call(f graph.Callee, args ...*Expr) *Expr {
	name := f.Name()
	if f != function(name) {
		return b.intern(Expr{kind: call, name: " " + name, callee: f, args: args})
	}
	if simpler := b.identity(name, args); simpler != nil {
		return simpler
	}
	if !slices.ContainsFunc(args, func(a *Expr) bool { return a.kind != number }) {
		value := f.Apply(mapped(args, func(a *Expr) float64 { x, _ := a.value.Float64(); return x }))
		if exact := b.plainOrPi(value); exact != nil {
			return exact
		} else if math.IsNaN(value) || math.IsInf(value, 0) || stdlib.Lookup(name).Behaviour().Jumps {
			return b.Float(value)
		}
	}
	return b.intern(Expr{kind: call, name: name, callee: f, args: args})
}

// identity returns what a call always equals, or nil.
func (b *Builder) identity(name string, args []*Expr) *Expr {
	u := args[0]
	weight, core := b.weighted(u)
	switch name {
	case "sqrt":
		return b.Pow(u, b.halves(1))
	case "exp":
		return b.Pow(b.e, u)
	case "less":
		return b.call("max", b.Sub(u, args[1]), b.zero)
	case "min", "max", "logsumexp":
		if len(args) == 1 {
			return u
		}
	case "log":
		if base, exponent := b.raised(u); base == b.e {
			return exponent
		} else if base != u && base.kind == number && base.value.Sign() > 0 {
			return b.Mul(exponent, b.call("log", base))
		}
	case "abs":
		if b.nonnegative(u) {
			return u
		} else if core != u {
			return b.scale(new(big.Rat).Abs(weight), b.call("abs", core))
		}
	case "cos", "cosh":
		if weight.Sign() < 0 {
			return b.call(name, b.negated(u))
		}
	case "sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "erf":
		if weight.Sign() < 0 {
			return b.negated(b.call(name, b.negated(u)))
		}
	}
	return b.ofInverse(name, u)
}

// ofInverse undoes an inverse function, as in cos(asin(u)).
func (b *Builder) ofInverse(name string, inverse *Expr) *Expr {
	if inverse.kind != call {
		return nil
	}
	switch u := inverse.args[0]; name + " " + inverse.name {
	case "sin asin", "cos acos", "tan atan", "sinh asinh", "cosh acosh", "tanh atanh":
		return u
	case "sin acos", "cos asin":
		return b.call("sqrt", b.Sub(b.one, b.Mul(u, u)))
	case "cos atan":
		return b.Pow(b.Add(b.one, b.Mul(u, u)), b.halves(-1))
	case "sin atan":
		return b.Mul(u, b.call("cos", inverse))
	}
	return nil
}

// sign is the slope of |u|, which is 1 at 0.
func (b *Builder) sign(u *Expr) *Expr {
	if b.nonnegative(u) {
		return b.one
	} else if u.kind == number {
		return b.Int(-1)
	}
	return b.intern(Expr{kind: call, name: "sign", args: []*Expr{u}})
}

func (b *Builder) choose(condition, then, otherwise *Expr) *Expr {
	switch {
	case condition == b.zero:
		return otherwise
	case condition.kind == number || then == otherwise:
		return then
	case condition.operator == ast.Less && condition.args[1] == b.zero && then == b.Int(-1) && otherwise == b.one:
		return b.sign(condition.args[0])
	}
	return b.intern(Expr{kind: choice, args: []*Expr{condition, then, otherwise}})
}

// relate takes Less, LessEqual, Equal, And, Or or Not.
func (b *Builder) relate(operator ast.Operator, args ...*Expr) *Expr {
	if slices.ContainsFunc(args, func(a *Expr) bool { return a.kind != number }) {
		return b.intern(Expr{kind: relation, operator: operator, args: args})
	}
	x, y := args[0], args[len(args)-1]
	order := x.value.Cmp(y.value)
	if map[ast.Operator]bool{
		ast.Less: order < 0, ast.LessEqual: order <= 0, ast.Equal: order == 0,
		ast.And: x != b.zero && y != b.zero, ast.Or: x != b.zero || y != b.zero, ast.Not: x == b.zero,
	}[operator] {
		return b.one
	}
	return b.zero
}
