package nadir

// This file lets several objectives count in one solve.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/internal/interp/directive"
	"github.com/nadir-opt/nadir/internal/objective"
	"github.com/nadir-opt/nadir/internal/solver/goals"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/lang"
)

// A Goal ranks an objective among several, as the suffixes .objpriority, .objweight, .objabstol and .objreltol do.
type Goal struct {
	// Name is the objective's, with any subscripts, as in "late['north']".
	Name string
	// A higher Priority is solved for first. Objectives of one priority are summed, each
	// in its own sense and times its Weight, for which 0 means 1.
	Priority int
	Weight   float64
	// Lower priorities may worsen this one by AbsTol, or by RelTol of its best value, whichever is more.
	AbsTol, RelTol float64
}

// A Score is an objective's value at a point.
type Score struct {
	Name  string
	Value float64
}

// SetGoals has these objectives count in each solve, in place of those that the model
// chooses. Without any, that is left to the model again. A solve reports a faulty goal.
func (m *Model) SetGoals(goals ...Goal) {
	m.goals = slices.Clone(goals)
	m.session.Host.EveryObjective = m.wantsEveryObjective()
}

func (m *Model) wantsEveryObjective() bool {
	settings, _ := methods.ReadSettings(directive.Parse(m.config.SolverOptions)) // a solve reports what is faulty
	return len(m.goals) > 0 || settings.Several.On
}

// rank gives a task its levels, if several objectives count, and the first of them as its objective.
func (m *Model) rank(t task) (_ task, err error) {
	several := t.settings.Several
	for k, goal := range m.goals {
		o, err := t.objectiveNamed(goal.Name)
		if err != nil {
			return t, err
		}
		if slices.ContainsFunc(m.goals[:k], func(g Goal) bool { return g.Name == goal.Name }) {
			return t, fmt.Errorf("there are two goals for %s", goal.Name)
		}
		o.Priority, o.Weight, o.AbsTol, o.RelTol = float64(goal.Priority), cmp.Or(goal.Weight, 1), goal.AbsTol, goal.RelTol
		t.counted, several.ByFirst = append(t.counted, o), false
	}
	if t.counted == nil && len(t.objectives) > 1 && (several.On || !several.Off && slices.ContainsFunc(t.objectives, objective.Ranked.HasRank)) {
		t.counted = t.objectives
	}
	if t.counted == nil {
		return t, nil
	}
	if t.levels, err = goals.Levels(t.counted, several.ByFirst); err != nil {
		return t, t.place(err)
	}
	t.subject = new(*t.subject)
	t.Instance = t.levels[0].On(t.Instance)
	return t, nil
}

func (s *subject) objectiveNamed(name string) (objective.Ranked, error) {
	var names []string
	for _, o := range s.objectives {
		// A shell takes the quotes off a subscript.
		if names = append(names, o.Name); o.Name == name || strings.ReplaceAll(o.Name, "'", "") == name {
			return o, nil
		}
	}
	return objective.Ranked{}, fmt.Errorf("the problem has no objective %s%s", name, lang.Suggest(name, slices.Values(names)))
}

// weightless says which objectives do not count, which is easily overlooked, or is "".
func (t task) weightless() string {
	var names []string
	counted := slices.Concat(t.levels...)
	for _, o := range t.counted {
		if !slices.ContainsFunc(counted, func(c objective.Ranked) bool { return c.Name == o.Name }) {
			names = append(names, o.Name)
		}
	}
	if names == nil {
		return ""
	}
	return "the weight of " + strings.Join(names, ", ") + " is 0"
}

// scorer returns a function that gives the objectives' values at a point, or nil where only one counts.
func (m *Model) scorer(ctx context.Context, t task) (func(x []float64) []Score, error) {
	functions := make([]func([]float64) float64, len(t.counted))
	for k, o := range t.counted {
		var err error
		if functions[k], err = variant.Evaluator(ctx, t.Instance, o.Objective, m.cache); err != nil {
			return nil, err
		}
	}
	return func(x []float64) (scores []Score) {
		for k, f := range functions {
			scores = append(scores, Score{t.counted[k].Name, f(x) + 0})
		}
		return scores
	}, nil
}

func (o *object) scores(scores []Score) {
	if scores == nil {
		return
	}
	o.numbers("objectives", func(yield func(string, float64) bool) {
		for _, s := range scores {
			if !yield(s.Name, s.Value) {
				return
			}
		}
	})
}
