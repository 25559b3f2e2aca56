package interior

// This file finds a starting point, after Mehrotra.

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// farSide is how many times the size of the start a limit must be away to have no say in the start.
const farSide = 1e3

// start takes the least move that meets the rows and the duals that best explain the
// costs, and then moves all slacks and all multipliers well away from zero.
func (p *Path) start(ctx context.Context) error {
	s := p.system
	if s.factor == nil {
		if err := s.plan(ctx, false); err != nil {
			return err
		}
	}
	for v := range s.diagonal {
		if s.diagonal[v] = 1; p.isEquation(v) {
			s.diagonal[v] = startRegularisation
		}
		p.value[v] = min(max(0, p.lower[v]), p.upper[v])
	}
	if err := s.factorize(ctx); err != nil {
		return err
	}
	p.startValues()
	p.startDuals()
	p.centre()
	floats.Scale(p.boldness, p.slack)
	floats.Scale(p.boldness, p.multiplier)
	p.correctors, p.watch = p.affordableCorrectors(), newWatch()
	p.primalWeight, p.dualWeight = primalRegularisation, dualRegularisation
	p.measure()
	p.remember()
	return nil
}

// startRegularisation keeps equations that all but contradict each other from sending the start far away.
const startRegularisation = 1e-8

func (p *Path) startValues() {
	clear(p.rhs)
	for i := range p.m {
		p.rhs[p.n+i] = p.value[p.n+i] - p.rows.Dot(i, p.value)
	}
	p.system.solve(p.rhs, p.solution)
	for v, move := range p.solution {
		if !p.isEquation(v) {
			p.value[v] += move
		}
	}
	for k, side := range p.sides {
		p.slack[k] = side.sign * (p.value[side.variable] - side.limit)
	}
}

func (p *Path) startDuals() {
	clear(p.rhs)
	for j, cost := range p.cost {
		p.rhs[j] = cost + p.curve(j, p.value)
	}
	p.system.solve(p.rhs, p.solution)
	copy(p.dual, p.solution[p.n:])
	reduced := p.solution
	for j := range p.n {
		reduced[j] = p.rhs[j] - p.columns.Dot(j, p.dual)
	}
	for k, side := range p.sides {
		v := side.variable
		if p.multiplier[k] = side.sign * reduced[v]; !math.IsInf(p.upper[v]-p.lower[v], 1) {
			p.multiplier[k] = max(p.multiplier[k], 0)
		}
	}
}

// centre turns each slack and multiplier positive, and adds a typical one. Lifting all by the worst
// breach, as Mehrotra does, lets one penalty cost send the start far out. The slacks' is the larger
// mean, since a start that is too near its limits takes more iterations than one that is too far.
func (p *Path) centre() {
	far := farSide * (1 + largest(p.value))
	var squares, multipliers, count float64
	for k, slack := range p.slack {
		if slack < far {
			squares, multipliers, count = squares+slack*slack, multipliers+math.Abs(p.multiplier[k]), count+1
		}
	}
	lift, dualLift := 1+math.Sqrt(squares/max(1, count)), 1+multipliers/max(1, count)
	for k, slack := range p.slack {
		if slack < far {
			p.slack[k], p.multiplier[k] = math.Abs(slack)+lift, math.Abs(p.multiplier[k])+dualLift
		} else {
			p.multiplier[k] = lift * dualLift / slack
		}
	}
}
