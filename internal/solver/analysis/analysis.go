// Package analysis works out what a solve has to say beyond its point and its
// duals: ranges, rays, conflicts and gaps, under the names of AMPL's suffixes.
// Each is found when it is first asked for.
package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/solve"
)

// An Analysis is that of one result. Copies of a model share it, so it is safe for concurrent use.
type Analysis struct {
	in     compile.Instance // without names, and with a graph only where the result is infeasible
	result *solve.Result
	unused []state.Unused
	// noRanges says why there are none, or is nil.
	noRanges error
	listed   []float64 // the count of alternatives, if any were asked for

	guard sync.Mutex
	found map[key]state.Found
}

type key struct {
	kind state.Kind
	name string
}

// New returns the analysis of a result. The problem is the instance's, and may be nil unless that was solved.
func New(in *compile.Instance, p *solve.Problem, result *solve.Result, unused []state.Unused) *Analysis {
	a := &Analysis{in: *in, result: result, unused: unused, noRanges: whyNoRanges(in, p, result), found: map[key]state.Found{}}
	a.in.Graph, a.in.VariableName, a.in.RowName, a.in.RowPlace = nil, nil, nil, nil
	if result.Status == solve.Infeasible {
		a.in.Graph = in.Graph.Clone() // compiling adds to it
	}
	return a
}

// Listed notes how many alternatives the solve has found. It comes before any Suffix.
func (a *Analysis) Listed(count int) { a.listed = []float64{float64(count)} }

// Prioritised notes that the result is that of several solves, for which the instance tells only of the first. It comes before any Suffix.
func (a *Analysis) Prioritised() {
	a.noRanges = errors.New("this one has objectives of several priorities")
}

// Suffix implements [state.Analysis].
func (a *Analysis) Suffix(ctx context.Context, kind state.Kind, name string) (state.Found, error) {
	a.guard.Lock()
	defer a.guard.Unlock()
	if found, known := a.found[key{kind, name}]; known {
		return found, nil
	}
	var err error
	switch name {
	case "bestbound", "absmipgap", "relmipgap":
		a.findGaps(kind)
	case "npool", "nsol":
		return state.Found{Values: a.listed}, nil
	case "unbdd", "dunbdd":
		err = a.findRay(kind, name)
	case "ipopt_zL_out", "ipopt_zU_out":
		a.splitReducedCosts()
	case "iis":
		err = a.findConflict(ctx)
	case state.Integer:
		a.findIntegers()
	case "sstatus":
		a.findPlaces()
	default:
		err = a.findRanges(ctx)
	}
	return a.found[key{kind, name}], err
}

// sense is 1 for a minimisation, and -1 for a maximisation.
func (a *Analysis) sense() float64 {
	if a.in.Objective.Maximize {
		return -1
	}
	return 1
}

func (a *Analysis) findGaps(kind state.Kind) {
	r := a.result
	bound, absolute, relative := r.Bound, math.Inf(1), math.Inf(1)
	if math.IsNaN(bound) {
		bound = -a.sense() * math.Inf(1)
	}
	if gap := math.Abs(r.Objective - bound); r.Violation <= solve.Tolerance && float.Finite(gap) {
		const nearZero = 1e-10 // as CPLEX has it
		absolute, relative = gap, gap/(nearZero+math.Abs(r.Objective))
	}
	for name, value := range map[string]float64{"bestbound": bound, "absmipgap": absolute, "relmipgap": relative} {
		a.found[key{kind, name}] = state.Found{Values: []float64{value}}
	}
}

func (a *Analysis) findIntegers() {
	values := make([]float64, len(a.in.Integer))
	for j, integer := range a.in.Integer {
		if integer {
			values[j] = 1
		}
	}
	a.found[key{state.Variable, state.Integer}] = state.Found{Values: values}
}

// findRay gives zeros where there is nothing to prove. A missing proof is an error, since a loop would add a cut of zeros for ever.
func (a *Analysis) findRay(kind state.Kind, name string) error {
	r, sign := a.result, 1.0
	proven, suspected := r.Status == solve.Unbounded, state.SeemsUnbounded(r)
	if kind == state.Constraint {
		// The ray has the signs of a minimisation's duals.
		proven, suspected, sign = r.Status == solve.Infeasible, r.Status == solve.LocallyInfeasible, a.sense()
	}
	var found state.Found
	switch {
	case suspected || proven && r.Ray == nil:
		return fmt.Errorf("the solve ended %s without a ray", r.Status)
	case proven:
		largest := 0.0 // a ray has no scale of its own, and an interior-point method's grows without end
		for _, v := range r.Ray {
			largest = max(largest, math.Abs(v))
		}
		for _, v := range r.Ray {
			found.Values = append(found.Values, sign*v/cmp.Or(largest, 1)+0)
		}
	}
	a.found[key{kind, name}] = found
	return nil
}

// splitReducedCosts gives each to the bound that it presses on.
func (a *Analysis) splitReducedCosts() {
	costs := a.result.ReducedCosts
	lower, upper := make([]float64, len(costs)), make([]float64, len(costs))
	for j, cost := range costs {
		if a.sense()*cost > 0 && float.Finite(a.in.Lower[j]) {
			lower[j] = cost
		} else if a.sense()*cost < 0 && float.Finite(a.in.Upper[j]) {
			upper[j] = cost
		}
	}
	a.found[key{state.Variable, "ipopt_zL_out"}] = state.Found{Values: lower}
	a.found[key{state.Variable, "ipopt_zU_out"}] = state.Found{Values: upper}
}
