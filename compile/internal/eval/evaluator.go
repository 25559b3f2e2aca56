package eval

// This file evaluates values and first derivatives.

import (
	"slices"

	"github.com/nadir-opt/nadir/compile/internal/shape"
	"github.com/nadir-opt/nadir/compile/internal/vec"
)

// An Evaluator holds one goroutine's memory for a [Plan]. Calls at the same point share their work.
type Evaluator struct {
	// Threads, if it is set and above 0, is the most cores to use. It may change between calls.
	Threads *int

	plan   *Plan
	memory []float64
	work   []float64
	frame  shape.Frame
	crew   crew

	// What is up to date for the point in memory.
	valued, differentiated, linked scope
	chained                        bool

	curvedRows []float64
	adjoints   []float64 // by joint
	tangents   []float64 // by slot
	limits     limits
}

// A scope is the functions that a stage has been run for.
type scope int

const (
	nothing scope = iota
	objectiveOnly
	everything
)

// NewEvaluator returns an evaluator that is independent of the plan's others.
func (p *Plan) NewEvaluator() *Evaluator {
	e := &Evaluator{
		plan: p, memory: make([]float64, p.memory), work: make([]float64, p.jacobian.area.to),
		curvedRows: make([]float64, len(p.curved)), adjoints: make([]float64, len(p.links.joints)),
	}
	copy(e.work, p.links.Value)
	e.memory[p.one], e.work[p.workOne()] = 1, 1
	e.frame.Values = e.memory
	e.runBlocks(&e.frame, p.blocks, setupStage)
	return e
}

func (e *Evaluator) moveTo(x []float64) {
	if here := e.memory[:e.plan.Variables]; !vec.Same(here, x) {
		copy(here, x)
		e.valued, e.differentiated, e.linked, e.chained = nothing, nothing, nothing, false
	}
}

// missing returns the rounds that raise a stage to a scope, and takes them as done.
func (e *Evaluator) missing(stage *scope, wanted scope) []round {
	if *stage >= wanted {
		return nil
	}
	ends := [...]int{0, e.plan.objectiveRounds, len(e.plan.rounds)}
	from := ends[*stage]
	*stage = wanted
	return e.plan.rounds[from:ends[wanted]]
}

func (e *Evaluator) computeValues(wanted scope) {
	p := e.plan
	for _, r := range e.missing(&e.valued, wanted) {
		e.run(r, valueStage)
		sums := e.memory[p.firstSum+r.sums.from : p.firstSum+r.sums.to]
		p.sums.multiply(sums, r.sums.from, e.memory)
		vec.AddScaled(sums, p.constants[r.sums.from:], 1)
	}
}

func (e *Evaluator) computePartials(wanted scope) {
	e.computeValues(wanted)
	for _, r := range e.missing(&e.differentiated, wanted) {
		e.run(r, partialsStage)
	}
}

func (e *Evaluator) computeLinks(wanted scope) {
	e.computePartials(wanted)
	for l := &e.plan.links; e.linked < wanted; e.linked++ {
		part := &l.parts[e.linked]
		for _, s := range part.reset {
			copy(e.work[s.from:s.to], l.Value[s.from:s.to])
		}
		vec.AddSingles(e.work, part.singles, e.memory)
	}
}

// computeGradients brings up to date the gradients of the joints that rows read.
func (e *Evaluator) computeGradients() {
	e.computeLinks(everything)
	if j := &e.plan.jacobian; !e.chained {
		clear(e.work[j.area.from:j.area.to])
		addRuns(e.work, j.steps, e.work)
		e.chained = true
	}
}

// Objective returns the objective's value.
func (e *Evaluator) Objective(x []float64) float64 {
	p := e.plan
	var linear, nonlinear [1]float64
	p.ObjectiveLinear.multiply(linear[:], 0, x[:p.Variables])
	if columns, _ := p.sums.row(int32(p.innerSums)); len(columns) > 0 {
		e.moveTo(x)
		e.computeValues(objectiveOnly)
		p.sums.multiply(nonlinear[:], int32(p.innerSums), e.memory)
	}
	return linear[0] + nonlinear[0] + p.constants[p.innerSums]
}

// Constraints stores the rows' values.
func (e *Evaluator) Constraints(x, rows []float64) {
	p := e.plan
	p.Linear.multiply(rows[:len(p.Rows)], 0, x[:p.Variables])
	if len(p.curved) == 0 {
		return
	}
	e.moveTo(x)
	e.computeValues(everything)
	p.sums.multiply(e.curvedRows, p.rowSum(0), e.memory)
	vec.AddScaled(e.curvedRows, p.constants[p.rowSum(0):], 1)
	scatter(rows, 1, p.curved, e.curvedRows)
}

// Gradient stores the objective's gradient, which it accumulates in reverse.
func (e *Evaluator) Gradient(x, gradient []float64) {
	p, l := e.plan, &e.plan.links
	gradient = gradient[:p.Variables]
	clear(gradient)
	scatter(gradient, 1, p.ObjectiveLinear.Column, p.ObjectiveLinear.Value)
	if l.Start[l.objective+1] == 0 {
		return
	}
	e.moveTo(x)
	e.computeLinks(objectiveOnly)
	adjoints := e.adjoints[:l.objective+1]
	clear(adjoints)
	adjoints[l.objective] = 1
	e.sweepBack(adjoints, true)
	for j, adjoint := range adjoints {
		if first, split := l.Start[j], l.Start[j]+l.joints[j].variables; adjoint != 0 || !l.joints[j].optional {
			scatter(gradient, adjoint, l.Column[first:split], e.work[first:split])
		}
	}
}

// sweepBack passes each joint's adjoint on to the joints that it reads. Unless it is strict, 0·∞ is 0.
func (e *Evaluator) sweepBack(adjoints []float64, strict bool) {
	l, variables := &e.plan.links, int32(e.plan.Variables)
	for j := range slices.Backward(adjoints) {
		if adjoint := adjoints[j]; adjoint != 0 || strict && !l.joints[j].optional {
			for at := l.Start[j] + l.joints[j].variables; at < l.Start[j+1]; at++ {
				adjoints[l.Column[at]-variables] += adjoint * e.work[at]
			}
		}
	}
}

// Jacobian stores the entries of [Plan.JacobianPattern].
func (e *Evaluator) Jacobian(x, values []float64) {
	j := &e.plan.jacobian
	values = values[:len(j.Value)]
	copy(values, j.Value)
	if len(e.plan.curved) == 0 {
		return
	}
	e.moveTo(x)
	e.computePartials(everything)
	vec.AddSingles(values, j.singles, e.memory)
	if len(j.runs) > 0 {
		e.computeGradients()
		addRuns(values, j.runs, e.work)
	}
}
