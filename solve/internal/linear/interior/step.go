package interior

// This file takes one step: Mehrotra's predictor and corrector, and Gondzio's centrality correctors.

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/algebra/ldl"
)

// The Newton equations draw the values and the duals towards where they are, by these weights.
// That keeps the matrix regular under free columns and dependent rows, and leaves the optimum as it is.
const primalRegularisation, dualRegularisation = 1e-12, 1e-12

// A direction is a change of a point.
type direction struct {
	point
	// target is the change that it should make in each product of a slack and its multiplier.
	target []float64
	reach
}

// A reach holds the steps at which a slack, and a multiplier, become zero, or +∞; and their sides.
type reach struct {
	primalReach, dualReach float64
	primalBlock, dualBlock int
}

// step returns the shorter of the primal and the dual length.
func (p *Path) step(ctx context.Context) (length float64, err error) {
	if err := p.predict(ctx); err != nil {
		return 0, err
	}
	if len(p.sides) > 0 {
		centre := p.correct()
		for k := 0; k < p.correctors && p.recentre(centre); k++ {
		}
	}
	primal, dual := p.stepLengths()
	d := p.direction
	p.each(func(s strip) {
		floats.AddScaled(s.variablesOf(p.value), primal, s.variablesOf(d.value))
		floats.AddScaled(s.sidesOf(p.slack), primal, s.sidesOf(d.slack))
		floats.AddScaled(p.rowsOf(s, p.dual), dual, p.rowsOf(s, d.dual))
		floats.AddScaled(s.sidesOf(p.multiplier), dual, s.sidesOf(d.multiplier))
	})
	return min(primal, dual), nil
}

// relaxDuals lowers their regularisation where that is what keeps the equations from holding. A feasible
// set with hardly any interior sends the duals far out, and they would take hundreds of steps to come back.
func (p *Path) relaxDuals(length float64) {
	const explains, rounding, fall, least = 0.3, 1e-15, 10, 1e-22
	if p.Primal > rounding && length*p.dualWeight*largest(p.direction.dual) > explains*p.Primal*p.size.primal {
		p.dualWeight = max(p.dualWeight/fall, least)
	}
}

// predict finds the direction straight to the optimum, with factors that are stable enough for it.
func (p *Path) predict(ctx context.Context) error {
	p.each(p.weigh)
	aim := func(s strip, target []float64) {
		multiplier := s.sidesOf(p.multiplier)
		for k, slack := range s.sidesOf(p.slack) {
			target[k] = -slack * multiplier[k]
		}
	}
	for {
		// The last digits of a linear program are not worth a factor that fills in, since crossover can find them.
		p.system.factor.Impatient = !p.quadratic && p.bestError < nearEnd
		if err := p.system.factorize(ctx); errors.Is(err, ldl.ErrDelayed) {
			return ErrStalled
		} else if err != nil {
			return err
		}
		p.refines = true
		reached, steps := p.find(p.direction, aim)
		if p.refines = steps > 0; reached.within(p.needed) || p.settling {
			return nil
		}
		if changed, err := p.system.stabilise(ctx); err != nil || !changed {
			return err
		}
	}
}

// weigh sets the diagonal of the Newton equations.
func (p *Path) weigh(s strip) {
	diagonal := p.system.diagonal
	clear(s.variablesOf(diagonal))
	for k := s.firstSide; k < s.endSide; k++ {
		p.inverseSlack[k] = 1 / p.slack[k]
		diagonal[p.sides[k].variable] += p.multiplier[k] * p.inverseSlack[k]
	}
	for v := s.first; v < s.end; v++ {
		switch {
		case !s.ofRows:
			diagonal[v] += p.primalWeight
		case p.isEquation(v):
			diagonal[v] = p.dualWeight
		default:
			diagonal[v] = 1 / (diagonal[v] + p.primalWeight)
			p.give[v-p.n] = diagonal[v]
		}
	}
}

// find solves the Newton equations for the target that aim stores, strip by strip.
func (p *Path) find(d *direction, aim func(s strip, target []float64)) (reached accuracy, refinements int) {
	p.each(func(s strip) {
		aim(s, s.sidesOf(d.target))
		p.setRightSide(d, s)
	})
	if p.system.solve(p.rhs, p.solution); p.refines {
		reached, refinements = p.system.refine(p.rhs, p.solution, p.wanted)
	}
	d.primalReach, d.dualReach = math.Inf(1), math.Inf(1)
	for _, r := range gather(p.form, func(s strip) reach { return p.complete(d, s) }) {
		if r.primalReach < d.primalReach {
			d.primalReach, d.primalBlock = r.primalReach, r.primalBlock
		}
		if r.dualReach < d.dualReach {
			d.dualReach, d.dualBlock = r.dualReach, r.dualBlock
		}
	}
	return reached, refinements
}

// setRightSide leaves the force on each row in the direction's value.
func (p *Path) setRightSide(d *direction, s strip) {
	force := p.rhs
	if s.ofRows {
		force = d.value
	}
	floats.ScaleTo(s.variablesOf(force), -1, s.variablesOf(p.dualResidual))
	target, multiplier, residual, inverse := s.sidesOf(d.target), s.sidesOf(p.multiplier), s.sidesOf(p.sideResidual), s.sidesOf(p.inverseSlack)
	for k, side := range p.sides[s.firstSide:s.endSide] {
		force[side.variable] += side.sign * (target[k] - multiplier[k]*residual[k]) * inverse[k]
	}
	rhs, force, rowResidual := s.variablesOf(p.rhs), s.variablesOf(force), p.rowsOf(s, p.rowResidual)
	for i, give := range p.rowsOf(s, p.give) {
		rhs[i] = rowResidual[i] + give*force[i]
	}
}

// complete makes a strip of the direction from the solution.
func (p *Path) complete(d *direction, s strip) reach {
	value, solution, dual := s.variablesOf(d.value), s.variablesOf(p.solution), p.rowsOf(s, d.dual)
	if !s.ofRows {
		copy(value, solution)
	}
	for i, give := range p.rowsOf(s, p.give) {
		dual[i], value[i] = -solution[i], give*(value[i]+solution[i])
	}
	r := reach{primalReach: math.Inf(1), dualReach: math.Inf(1)}
	slack, multiplier, residual, inverse := s.sidesOf(p.slack), s.sidesOf(p.multiplier), s.sidesOf(p.sideResidual), s.sidesOf(p.inverseSlack)
	slackChange, multiplierChange, target := s.sidesOf(d.slack), s.sidesOf(d.multiplier), s.sidesOf(d.target)
	for k, side := range p.sides[s.firstSide:s.endSide] {
		primal := side.sign*d.value[side.variable] + residual[k]
		dual := (target[k] - multiplier[k]*primal) * inverse[k]
		slackChange[k], multiplierChange[k] = primal, dual
		if slack[k] < -primal*r.primalReach {
			r.primalReach, r.primalBlock = -slack[k]/primal, s.firstSide+k
		}
		if multiplier[k] < -dual*r.dualReach {
			r.dualReach, r.dualBlock = -multiplier[k]/dual, s.firstSide+k
		}
	}
	return r
}

// lengthsOf returns the longest steps along a direction. The Hessian ties the dual residual to the values, so with one the two are equal.
func (p *Path) lengthsOf(d *direction) (primal, dual float64) {
	if primal, dual = min(1, d.primalReach), min(1, d.dualReach); p.quadratic {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}

func (p *Path) meanProductAfter(primal, dual float64) float64 {
	return floats.Sum(gather(p.form, func(s strip) (sum float64) {
		multiplier, slackChange, multiplierChange := s.sidesOf(p.multiplier), s.sidesOf(p.direction.slack), s.sidesOf(p.direction.multiplier)
		for k, slack := range s.sidesOf(p.slack) {
			sum += (slack + primal*slackChange[k]) * (multiplier[k] + dual*multiplierChange[k])
		}
		return sum
	})) / float64(len(p.slack))
}

// correct aims at a point of the central path, as far along as the predictor promises, and allows for the path's curve. It returns the product there.
func (p *Path) correct() (centre float64) {
	d := p.direction
	primal, dual := p.lengthsOf(d)
	const mostCentring = 0.2 // more only loses ground, which the centrality correctors keep better
	share := p.meanProductAfter(primal, dual) / p.meanProduct
	centre = min(share*share*share, mostCentring) * p.meanProduct
	const trusted = 0.1 // a predictor that is blocked sooner says little about the curve
	trust := min(1, min(primal, dual)/trusted)
	p.find(d, func(s strip, target []float64) {
		multiplier := s.sidesOf(d.multiplier)
		for k, slack := range s.sidesOf(d.slack) {
			target[k] += centre - trust*slack*multiplier[k]
		}
	})
	return centre
}

// recentre corrects the products that a longer step would leave far from the centre, and reports whether that was worth another try.
func (p *Path) recentre(centre float64) bool {
	const (
		stretch  = 0.35 // is how much longer a step is aimed at
		spread   = 10   // of the products around the centre that needs no correction
		longStep = 0.9  // is left as it is
		repaid   = 0.02 // is the gain in the two lengths that invites another corrector
	)
	d, trial := p.direction, p.trial
	primal, dual := p.lengthsOf(d)
	if min(primal, dual) >= longStep {
		return false
	}
	aimPrimal, aimDual, least, most := min(1, primal+stretch), min(1, dual+stretch), centre/spread, centre*spread
	p.find(trial, func(s strip, target []float64) {
		slack, multiplier, slackChange, multiplierChange := s.sidesOf(p.slack), s.sidesOf(p.multiplier), s.sidesOf(d.slack), s.sidesOf(d.multiplier)
		for k, first := range s.sidesOf(d.target) {
			product := (slack[k] + aimPrimal*slackChange[k]) * (multiplier[k] + aimDual*multiplierChange[k])
			target[k] = first + max(min(max(product, least), most)-product, -most)
		}
	})
	newPrimal, newDual := p.lengthsOf(trial)
	if !(newPrimal*newDual > primal*dual) {
		return false
	}
	p.direction, p.trial = trial, d
	return newPrimal+newDual > primal+dual+repaid
}

// stepLengths stops where the product that blocks the step is still a share of the mean (Mehrotra).
func (p *Path) stepLengths() (primal, dual float64) {
	const share, shortest, longest = 0.05, 0.9, 1 - 1e-6
	if len(p.sides) == 0 {
		return 1, 1
	}
	d := p.direction
	fullPrimal, fullDual := p.lengthsOf(d)
	product := share * p.meanProductAfter(fullPrimal, fullDual)
	shortened := func(reach, blocker, partner float64) float64 {
		kept := longest
		if partner > 0 {
			kept = min(max(1-product/(blocker*partner), shortest), longest)
		}
		return min(1, kept*reach)
	}
	k := d.primalBlock
	primal = shortened(d.primalReach, p.slack[k], p.multiplier[k]+fullDual*d.multiplier[k])
	k = d.dualBlock
	dual = shortened(d.dualReach, p.multiplier[k], p.slack[k]+fullPrimal*d.slack[k])
	if p.quadratic {
		return min(primal, dual), min(primal, dual)
	}
	return primal, dual
}
