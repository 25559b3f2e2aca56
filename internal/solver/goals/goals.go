// Package goals solves for several objectives: those of one priority as a weighted
// sum, and each priority among the points that are best for the higher ones.
package goals

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/objective"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// A Level is the objectives of one priority.
type Level []objective.Ranked

// Levels groups objectives by falling priority. As in AMPL, the weights are all 1 unless one is given. A
// weight counts in its objective's own sense, or with byFirst in that of the first objective.
func Levels(objectives []objective.Ranked, byFirst bool) (levels []Level, err error) {
	objectives = slices.Clone(objectives)
	weighted := slices.ContainsFunc(objectives, func(o objective.Ranked) bool { return o.Weight != 0 })
	for k := range objectives {
		o := &objectives[k]
		switch {
		case !float.AllFinite(o.Priority, o.Weight):
			return nil, fmt.Errorf("the priority and the weight of %s must be finite, not %g and %g", o.Name, o.Priority, o.Weight)
		case !(o.AbsTol >= 0 && o.RelTol >= 0) || !float.AllFinite(o.AbsTol, o.RelTol):
			return nil, fmt.Errorf("the tolerances of %s must be finite and at least 0, not %g and %g", o.Name, o.AbsTol, o.RelTol)
		case !weighted:
			o.Weight = 1
		case byFirst && o.Maximize != objectives[0].Maximize:
			o.Weight = -o.Weight
		}
	}
	objectives = slices.DeleteFunc(objectives, func(o objective.Ranked) bool { return o.Weight == 0 })
	slices.SortStableFunc(objectives, func(a, b objective.Ranked) int { return cmp.Compare(b.Priority, a.Priority) })
	for k, o := range objectives {
		if k == 0 || o.Priority != objectives[k-1].Priority {
			levels = append(levels, nil)
		}
		levels[len(levels)-1] = append(levels[len(levels)-1], o)
	}
	return levels, nil
}

// Name joins those of the level's objectives.
func (l Level) Name() string {
	names := make([]string, len(l))
	for k, o := range l {
		names[k] = o.Name
	}
	return strings.Join(names, " with ")
}

// On returns an instance whose objective is the level's weighted sum, in the sense of its first.
func (l Level) On(in *compile.Instance) *compile.Instance {
	objectives, weights := make([]compile.Objective, len(l)), make([]float64, len(l))
	for k, o := range l {
		objectives[k], weights[k] = o.Objective, o.Weight*variant.Sense(o.Objective)*variant.Sense(l[0].Objective)
	}
	in = variant.Of(in)
	variant.Blend(in, l[0].Maximize, objectives, weights)
	variant.Name(in, solve.ObjectiveRow, l.Name())
	return in
}

// leeway is what the lower priorities may take from a value of the level.
func (l Level) leeway(value float64) (most float64) {
	for _, o := range l {
		most = max(most, o.AbsTol, o.RelTol*math.Abs(value))
	}
	return most
}

// Continue solves the lower levels, given the result for an instance that has the first. It returns
// the last instance that it solved, whose further rows hold the levels above, and the result for that.
func Continue(ctx context.Context, solver *variant.Solver, in *compile.Instance, levels []Level, result *solve.Result) (*compile.Instance, *solve.Result, error) {
	for k := 1; k < len(levels) && result.Status != solve.Infeasible && result.Status != solve.Unbounded; k++ {
		if !result.Status.Solved() {
			result.Message = strings.TrimPrefix(result.Message+"; nothing was done for "+levels[k].Name(), "; ")
			break
		}
		p, err := in.Problem(context.WithoutCancel(ctx), solver.Cache)
		if err != nil {
			return nil, nil, err
		}
		above, next := levels[k-1], levels[k].On(in)
		next.Start = result.X
		held, found, err := solver.SolveHolding(ctx, next, variant.Hold{
			Objective: in.Objective, Name: above.Name(), Gap: p.AllowedGap(result.X, 0),
			Value: result.Objective + variant.Sense(in.Objective)*above.leeway(result.Objective),
		})
		if err != nil {
			return nil, nil, fmt.Errorf("for %s: %w", levels[k].Name(), err)
		}
		if !found.Status.Solved() {
			found.Message = strings.TrimSuffix(fmt.Sprintf("the solve for %s ended %s; %s", levels[k].Name(), found.Status, found.Message), "; ")
		}
		if !variant.Feasible(found) {
			return in, gaveUp(result, found), nil
		}
		if found.Status == solve.Optimal {
			found.Status = result.Status
		}
		in, result = held, found
	}
	return in, result, nil
}

// gaveUp keeps the point of the level above, which refutes any claim that there is none.
func gaveUp(above, found *solve.Result) *solve.Result {
	kept := new(*above)
	if kept.Status, kept.Message = solve.Failed, found.Message; found.Status == solve.Limit {
		kept.Status = solve.Limit
	}
	return kept
}
