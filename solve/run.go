package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/internal/float"
)

// Run solves p with a method and checks the answer. observe may be nil. An
// error means that the problem is malformed or that the method refused it;
// every other outcome, the end of ctx included, is a [Result].
func Run(ctx context.Context, p *Problem, method Method, observe Observer) (result *Result, err error) {
	if p == nil || method == nil {
		return nil, errors.New("solve: a problem and a method are needed")
	}
	// The closures and the method may be anyone's, and must not take the host down.
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, fmt.Errorf("%s stopped on a panic: %v", method.Name(), cause)
		}
	}()
	if err := p.validate(); err != nil {
		return nil, err
	}
	if assuming, ok := method.(interface{ Assumes() Trait }); ok {
		p = new(*p)
		p.Assumed |= assuming.Assumes()
	}
	ctx = cores.Limit(ctx, p.Threads)
	var calls callCounts
	standard := standardize(ctx, p, &calls)
	if answer, crossed := contradictoryLimits(standard); crossed {
		result = standard.Check(answer)
	} else if result, err = solveAndRefine(ctx, standard, method, inOwnSense(p, observe)); err != nil {
		return nil, err
	}
	result.Evaluations = int(max(calls.objective.Load(), calls.constraints.Load()))
	if result.Method == "" {
		result.Method = method.Name()
	}
	if p.Maximize {
		result = result.negated()
	}
	return result, nil
}

type callCounts struct{ objective, constraints atomic.Int64 }

func contradictoryLimits(p *Problem) (Answer, bool) {
	for j, lower := range p.Lower {
		if upper := p.Upper[j]; admitsNothing(lower, upper) {
			return limitsCross("variable "+p.VariableName(j), lower, upper), true
		}
	}
	for i, lower := range p.RowLower {
		if upper := p.RowUpper[i]; admitsNothing(lower, upper) {
			return limitsCross(p.Describe(i), lower, upper), true
		}
	}
	return Answer{}, false
}

func admitsNothing(lower, upper float64) bool {
	return lower > upper || lower == upper && !float.Finite(lower)
}

func limitsCross(what string, lower, upper float64) Answer {
	return Answer{Claim: ClaimInfeasible, Message: fmt.Sprintf("%s must be at least %g and at most %g", what, lower, upper)}
}

// inOwnSense shows the observer p's own variables and objective, whatever form the method works on.
func inOwnSense(p *Problem, observe Observer) Observer {
	if observe == nil {
		return nil
	}
	return func(step Iteration) {
		step.X = leading(step.X, len(p.Start))
		if p.Maximize {
			step.Objective = negate(step.Objective)
			if step.Bound != nil {
				step.Bound = new(negate(*step.Bound))
			}
		}
		observe(step)
	}
}

// negated returns the result for the same problem with the objective's sign turned.
func (r *Result) negated() *Result {
	turned := *r
	turned.Objective, turned.Bound = negate(r.Objective), negate(r.Bound)
	turned.Duals, turned.ReducedCosts = slices.Clone(r.Duals), slices.Clone(r.ReducedCosts)
	negateAll(turned.Duals)
	negateAll(turned.ReducedCosts)
	return &turned
}

// negate avoids −0, which would be printed.
func negate(v float64) float64 { return 0 - v }

func negateAll(values []float64) {
	for i, v := range values {
		values[i] = negate(v)
	}
}

func leading(values []float64, n int) []float64 { return values[:min(n, len(values))] }
