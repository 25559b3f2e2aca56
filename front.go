package nadir

// This file gives the best trade-offs between two objectives.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nadir-opt/nadir/internal/objective"
	"github.com/nadir-opt/nadir/internal/solver/front"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// usualSamples are enough to show the shape of a curve.
const usualSamples = 21

// FrontOptions say which front to find. The zero value suits a model with two objectives.
type FrontOptions struct {
	// Objectives names two, as a [Goal] does.
	Objectives []string
	// Samples is how many points stand for a front that cannot be given whole. 0 means 21.
	Samples int
	// Method is as for [Model.Solve].
	Method solve.Method
}

// A Front holds the points at which neither objective can gain unless the other loses.
type Front struct {
	// Status is [solve.Optimal] if each point is proven to be such a one, [solve.LocallyOptimal]
	// if it is only known that none dominates another, and [solve.Limit] if the search was cut short.
	Status     solve.Status
	Objectives [2]string
	// Points begin where the first objective is best.
	Points []Tradeoff
	// Exact is set where it is proven that the points, and the lines that join them, are the whole front.
	Exact bool
	// Summary says in words what is given, and what is proven.
	Summary string
}

// A Tradeoff is a point of a front. Its Objectives are the two, and its Objective is the first.
type Tradeoff struct {
	Solution
	// Joined says that the straight line to the next point is part of the front, in the variables too.
	Joined bool
	// Open marks the end of a line that is not itself part of the front, since a neighbour dominates it.
	Open bool
}

// Front finds the best trade-offs between two objectives, and leaves the model as it is. It is exact
// for linear and mixed-integer linear models, and wherever only integer variables move one objective.
// Errors, and the end of ctx, are as for [Model.Solve].
func (m *Model) Front(ctx context.Context, options FrontOptions) (result *Front, err error) {
	err = m.call(func() error {
		if options.Samples < 0 || options.Samples == 1 {
			return fmt.Errorf("a front needs at least 2 samples, not %d", options.Samples)
		}
		m.session.Host.EveryObjective = true
		defer func() { m.session.Host.EveryObjective = m.wantsEveryObjective() }()
		t, err := m.current(ctx)
		if err == nil {
			result, err = m.front(ctx, t, options)
		}
		return err
	})
	return result, err
}

func (m *Model) front(ctx context.Context, t task, options FrontOptions) (*Front, error) {
	two, err := t.twoObjectives(options.Objectives)
	if err != nil {
		return nil, err
	}
	method, idle, err := m.choose(ctx, options.Method, t)
	if err != nil {
		return nil, err
	}
	m.warnOfIdle(t.at, idle)
	ctx, release := t.withinLimits(ctx)
	defer release()
	solver := &variant.Solver{Method: method, Cache: m.cache, Gap: m.gap(t), Threads: cmp.Or(m.config.Threads, t.settings.Threads)}
	found, err := front.Find(ctx, solver, t.Instance, two, cmp.Or(options.Samples, usualSamples))
	if err != nil {
		return nil, err
	}
	f := &Front{Status: found.Status, Objectives: [2]string{two[0].Name, two[1].Name}, Exact: found.Exact, Summary: found.Summary}
	if methods.Assumed(method) != 0 {
		f.Summary += "; that rests on what the method assumes"
	}
	for _, p := range found.Points {
		scores := []Score{{two[0].Name, p.Values[0]}, {two[1].Name, p.Values[1]}}
		f.Points = append(f.Points, Tradeoff{Solution{p.Values[0], scores, p.X, t.subject}, p.Joined, p.Open})
	}
	return f, nil
}

func (s *subject) twoObjectives(names []string) (two [2]objective.Ranked, err error) {
	switch n := len(s.objectives); {
	case n < 2:
		return two, errors.New("a front needs two objectives, and the problem has fewer")
	case len(names) == 0 && n == 2:
		return [2]objective.Ranked(s.objectives), nil
	case len(names) != 2:
		const mostNamed = 8
		var known []string
		for _, o := range s.objectives[:min(n, mostNamed)] {
			known = append(known, o.Name)
		}
		if n > mostNamed {
			known = append(known, "…")
		}
		return two, fmt.Errorf("a front is of two objectives: name two of %s", strings.Join(known, ", "))
	}
	for k, name := range names {
		if two[k], err = s.objectiveNamed(name); err != nil {
			return two, err
		}
	}
	if two[0].Name == two[1].Name {
		return two, fmt.Errorf("a front needs two objectives, not %s twice", two[0].Name)
	}
	return two, nil
}

// MarshalJSON returns the object that `nadir front --json` prints.
func (f *Front) MarshalJSON() ([]byte, error) {
	var o object
	o.text("status", string(f.Status))
	o.truth("exact", f.Exact)
	o.text("summary", f.Summary)
	o.list("points", len(f.Points), func(k int) {
		o.scores(f.Points[k].Objectives)
		o.truth("joined", f.Points[k].Joined)
		o.truth("open", f.Points[k].Open)
		o.numbers("variables", f.Points[k].Variables())
	})
	return append(o, '}'), nil
}
