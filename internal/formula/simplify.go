package formula

// This file tries a few forms of a formula, and keeps the shortest.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
)

// The steps that one form and a whole formula may take.
const (
	stepsPerForm    = 40_000
	stepsPerFormula = 250_000
)

// Simplify returns the form of e with the fewest operations that bounded work
// finds. Among equals it keeps the one nearest to e.
func (b *Builder) Simplify(e *Expr) *Expr {
	return simplifier{b, b.work + stepsPerFormula}.simplify(e)
}

type simplifier struct {
	*Builder
	deadline int // in work
}

func (s simplifier) simplify(e *Expr) *Expr {
	if known := s.simplest[e]; known != nil {
		return known
	} else if e.args == nil || s.work > s.deadline {
		return e
	}
	best := e
	if parts := s.within(stepsPerFormula, func() *Expr { return s.rebuild(e, s.simplify) }); parts != nil {
		best = parts
	}
	try := func(form func() *Expr) {
		if s.work <= s.deadline {
			if shorter := s.within(stepsPerForm, func() *Expr { return s.shortest(best, form()) }); shorter != nil {
				best = shorter
			}
		}
	}
	if e.kind == sum && len(e.args) <= mostTerms || e.kind == product || e.kind == power {
		parts, whole := best, s.withSimpleArguments(e)
		try(func() *Expr { return s.polished(parts) })
		try(func() *Expr { return s.byBranches(parts) })
		try(func() *Expr { return s.polished(s.factored(whole, nil)) })
		try(func() *Expr { return s.collected(s.expanded(parts)) })
		try(func() *Expr { return s.polished(s.Mul(s.commonFactor(parts))) })
		for _, identity := range s.identities(whole) {
			try(func() *Expr { return s.polished(s.factored(s.withoutTangents(whole), identity)) })
			try(func() *Expr { return s.collected(s.reduced(s.expanded(s.withoutTangents(whole)), identity)) })
		}
	}
	s.simplest[e], s.simplest[best] = best, best
	return best
}

// withSimpleArguments simplifies only what factoring does not look into.
func (s simplifier) withSimpleArguments(e *Expr) *Expr {
	switch e.kind {
	case sum, product, power:
		return s.rebuild(e, s.withSimpleArguments)
	default:
		return s.simplify(e)
	}
}

// byBranches takes the rest of a product into a choice among its factors: 2·max(x, 0)·(if x ≥ 0 then 1) is 2·x there.
func (s simplifier) byBranches(e *Expr) *Expr {
	for _, f := range e.Factors() {
		if base, _ := s.raised(f); base.kind == choice {
			condition := base.args[0]
			return s.choose(condition, s.simplify(s.assuming(e, condition, true)), s.simplify(s.assuming(e, condition, false)))
		}
	}
	return e
}

// assuming returns e where a condition is known to hold, or to fail.
func (b *Builder) assuming(e, condition *Expr, holds bool) *Expr {
	ordering := condition.operator == ast.Less || condition.operator == ast.LessEqual
	switch {
	case e.kind == choice && e.args[0] == condition && holds:
		return b.assuming(e.args[1], condition, holds)
	case e.kind == choice && e.args[0] == condition:
		return b.assuming(e.args[2], condition, holds)
	case ordering && (e.isCall("min") || e.isCall("max")) && len(e.args) == 2 &&
		slices.Contains(e.args, condition.args[0]) && slices.Contains(e.args, condition.args[1]) && condition.args[0] != condition.args[1]:
		if e.isCall("min") == holds {
			return condition.args[0]
		}
		return condition.args[1]
	}
	return b.rebuild(e, func(part *Expr) *Expr { return b.assuming(part, condition, holds) })
}

// shortest returns the first of the forms of least length.
func (b *Builder) shortest(best *Expr, others ...*Expr) *Expr {
	least := b.length(best)
	for _, other := range others {
		if other == best {
			continue
		} else if count := b.length(other); count < least {
			best, least = other, count
		}
	}
	return best
}

// polished improves a product by small steps, for as long as one helps.
func (b *Builder) polished(e *Expr) *Expr {
	for {
		next := b.shortest(e, b.neighbours(e)...)
		if next == e {
			return e
		}
		e = next
	}
}

// neighbours returns e with one bracket rewritten or turned round, two factors multiplied out, or two functions joined.
func (b *Builder) neighbours(e *Expr) []*Expr {
	forms := []*Expr{b.withTangents(e), b.withDoubleSines(e)}
	factors := e.Factors()
	for i, f := range factors {
		base, exponent := b.raised(f)
		n, whole := exponent.Whole()
		if isRoot(f) && base.kind == product && isNegative(exponent) { // x·y/(x·y)^(3/2)
			forms = append(forms, b.Mul(b.div(e, f), b.Pow(base, b.Int(-1)), b.Pow(base, b.Add(exponent, b.one))))
		}
		if base.kind != sum || !whole {
			continue
		}
		with := func(bracket *Expr, dropped int, sign int64) {
			changed := append(slices.Clone(factors), b.Pow(b.Int(sign), exponent))
			changed[dropped] = b.one
			changed[i] = b.Pow(bracket, exponent)
			forms = append(forms, b.Mul(changed...))
		}
		either := func(bracket *Expr, dropped int) {
			with(b.collected(bracket), dropped, 1)
			with(b.collected(b.negated(bracket)), dropped, -1)
		}
		either(base, i)
		for _, identity := range b.identities(base) {
			either(b.reduced(base, identity), i)
		}
		for j, g := range factors {
			switch other, times := b.raised(g); {
			case j == i:
			case times == exponent && g.kind != number:
				either(b.expanded(b.timesEach(base, other)), j)
			case abs(n) == 1 && other.kind != sum:
				either(b.timesEach(base, b.Pow(g, exponent)), j)
			}
		}
	}
	return forms
}

// collected gathers the terms of a sum that share a function, where that is shorter. Powers
// of a variable are not gathered, since nobody writes a polynomial in Horner's form.
func (b *Builder) collected(e *Expr) *Expr {
	if e.kind != sum {
		return e
	} else if b.gathered[e] == nil {
		b.gathered[e] = b.gather(e)
	}
	return b.gathered[e]
}

func (b *Builder) gather(e *Expr) *Expr {
	terms := mapped(e.args, func(term *Expr) *Expr { return b.shortest(term, b.withTangents(term), b.withDoubleSines(term)) })
	best := b.Add(terms...)
	var seen []*Expr
	for _, term := range terms {
		for _, f := range term.Factors() {
			if base, _ := b.raised(f); f.kind == number || base.kind == symbol && base != b.e || slices.Contains(seen, f) {
				continue
			}
			seen = append(seen, f)
			var with, without []*Expr
			for _, t := range terms {
				if slices.Contains(t.Factors(), f) {
					with = append(with, t)
				} else {
					without = append(without, t)
				}
			}
			if len(with) > 1 && len(without) > 0 {
				common, rest := b.commonFactor(b.Add(with...))
				group := b.shortest(b.Mul(common, rest), b.Mul(b.Int(-1), common, b.negated(rest)), b.factored(b.Add(with...), nil))
				return b.shortest(best, b.Add(group, b.collected(b.Add(without...))))
			}
		}
	}
	return best
}
