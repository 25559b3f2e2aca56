package interior

// This file measures how far an iterate is from an optimum.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/float"
)

// measures are those of the current point.
type measures struct {
	Report
	// A row's residual is its variable less its sum, and a side's is the room that the variable has less the slack.
	rowResidual, sideResidual []float64
	// dualResidual is, by variable, the reduced cost less the multipliers.
	dualResidual []float64
	// meanProduct is that of the slacks and their multipliers, and productGap their part of the gap.
	meanProduct, productGap float64
	largestDual             float64
	// bareGap is productGap against the objective alone, however small that is.
	bareGap float64
	// size is what the residuals are relative to. A direction is refined until
	// it has the wanted accuracy, and is of no use without the needed one.
	size, wanted, needed accuracy
}

func (m *measures) worst() float64 { return max(m.Primal, m.Dual, m.Gap) }

// totals are what a strip adds to the measures.
type totals struct {
	// The two objectives differ by the products, and by what the residuals have bought.
	objective, products, bought float64
	// The others are largest magnitudes.
	slope, value, dual, primalResidual, dualResidual float64
}

func (t *totals) add(u totals) {
	t.objective, t.products, t.bought = t.objective+u.objective, t.products+u.products, t.bought+u.bought
	t.slope, t.value, t.dual = max(t.slope, u.slope), max(t.value, u.value), max(t.dual, u.dual)
	t.primalResidual, t.dualResidual = max(t.primalResidual, u.primalResidual), max(t.dualResidual, u.dualResidual)
}

func (p *Path) measureColumns(s strip) (t totals) {
	for j := s.first; j < s.end; j++ {
		cost, curve := p.cost[j], p.curve(j, p.value)
		t.objective += (cost + curve/2) * p.value[j]
		if slope := math.Abs(cost) + math.Abs(curve); slope > t.slope {
			t.slope = slope
		}
		p.dualResidual[j] = cost + curve - p.columns.Dot(j, p.dual)
	}
	t.value = largest(s.variablesOf(p.value))
	return t
}

func (p *Path) measureRows(s strip) totals {
	for v := s.first; v < s.end; v++ {
		i := v - p.n
		p.rowResidual[i] = p.value[v] - p.rows.Dot(i, p.value)
		if p.dualResidual[v] = p.dual[i]; p.isEquation(v) {
			p.dualResidual[v] = 0
		}
	}
	residual, dual := p.rowsOf(s, p.rowResidual), p.rowsOf(s, p.dual)
	return totals{bought: -floats.Dot(residual, dual), dual: largest(dual), primalResidual: largest(residual)}
}

func (p *Path) measureStrip(s strip) (t totals) {
	if s.ofRows {
		t = p.measureRows(s)
	} else {
		t = p.measureColumns(s)
	}
	slack, multiplier, residual := s.sidesOf(p.slack), s.sidesOf(p.multiplier), s.sidesOf(p.sideResidual)
	for k, side := range p.sides[s.firstSide:s.endSide] {
		p.dualResidual[side.variable] -= side.sign * multiplier[k]
		room := side.sign * (p.value[side.variable] - side.limit)
		// Rounding in a far limit is no breach.
		if residual[k] = room - slack[k]; math.Abs(residual[k]) <= 4*float.Epsilon*room {
			residual[k] = 0
		}
	}
	dualResidual := s.variablesOf(p.dualResidual)
	t.products = floats.Dot(slack, multiplier)
	t.bought += floats.Dot(dualResidual, s.variablesOf(p.value)) + floats.Dot(residual, multiplier)
	t.primalResidual, t.dualResidual = max(t.primalResidual, largest(residual)), largest(dualResidual)
	return t
}

func (p *Path) measure() {
	var t totals
	for _, part := range gather(p.form, p.measureStrip) {
		t.add(part)
	}
	p.meanProduct, p.largestDual = t.products/float64(max(1, len(p.sides))), t.dual

	// Duals that grow without need must not excuse a residual, beyond what they round away.
	const ofDuals = 1e-5
	p.size = accuracy{dual: 1 + t.slope + ofDuals*t.dual, primal: 1 + t.value}
	p.Objective = p.offset + p.costUnit*t.objective
	p.Primal, p.Dual = t.primalResidual/p.size.primal, t.dualResidual/p.size.dual
	size := min(math.Abs(t.objective), math.Abs(p.Objective/p.costUnit))
	p.bareGap, p.productGap = t.products/size, t.products/(1+size)
	p.Gap = max(t.products, math.Abs(t.products+t.bought)) / (1 + size)
}

// setAccuracy asks of a direction that it cut each residual, or keep that so small that it buys no more than a few products.
func (p *Path) setAccuracy(tolerance float64) {
	of := func(share, products, floor float64) accuracy {
		return accuracy{
			dual:   max(max(share*p.Dual, floor)*p.size.dual, products*p.meanProduct/p.size.primal),
			primal: max(max(share*p.Primal, floor)*p.size.primal, products*p.meanProduct/(1+p.largestDual)),
		}
	}
	if p.wanted = of(1e-2, 3, 1e-14); !p.quadratic { // a linear program's last digits come from crossover
		p.wanted = of(0.1, 100, max(tolerance*1e-3, 1e-14))
	}
	p.needed = of(0.5, 1e3, max(tolerance*1e-3, 1e-13))
}
