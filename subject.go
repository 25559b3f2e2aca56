package nadir

// This file brings every source to the same form: an instance, and a task to solve it.

import (
	"cmp"
	"context"
	"io"
	"iter"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/format/flat"
	"github.com/nadir-opt/nadir/internal/format/labels"
	"github.com/nadir-opt/nadir/internal/format/nl"
	"github.com/nadir-opt/nadir/internal/interp/expand"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/objective"
	"github.com/nadir-opt/nadir/internal/solver/goals"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/solve"
)

// A subject is an instance, with what is known of where it came from.
type subject struct {
	*compile.Instance
	expanded *expand.Expanded // nil unless it was written in the language
	stub     *stub            // nil unless it was a .nl file
	// objectives may be nil unless several were asked for.
	objectives []objective.Ranked
}

// A stub is what a .sol file repeats of its .nl file.
type stub struct {
	options nl.Options
	rows    int
}

// clone gives a copy a graph of its own, since compiling adds to the graph.
func (s *subject) clone() *subject {
	if s == nil {
		return nil
	}
	twin := new(*s)
	twin.Instance = new(*s.Instance)
	twin.Graph = s.Graph.Clone()
	return twin
}

// variables also yields those that the instance has left out.
func (s *subject) variables(x []float64) iter.Seq2[string, float64] {
	if s.expanded != nil {
		return s.expanded.Variables(x)
	}
	return s.named(x, labels.Variable)
}

func (s *subject) named(values []float64, name func(*compile.Instance, int) string) iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for i, v := range values {
			if !yield(name(s.Instance, i), v) {
				return
			}
		}
	}
}

func (s *subject) isLogical(row int) bool { return flat.IsLogical(s.Instance, row) }

// A task is a subject, with what its source has to say about solving it.
type task struct {
	*subject
	at       ast.Pos       // of the solve command, if there is one
	spec     *script.Spec  // nil where the choice of method is left open
	previous *solve.Result // for a warm start, or nil
	redirect io.Writer     // for the report, or nil
	// accept brings a result back to the source.
	accept func(result *solve.Result, analysis state.Analysis, took time.Duration) error

	// Where several objectives count, these are they, and their levels. The instance has the first level.
	counted []objective.Ranked
	levels  []goals.Level

	settings methods.Settings
	idle     []string // options that are for no solver in use, or were not understood
	// The settings are ours if they were written for Nadir, and trusted if they are the host's.
	ours, trusted bool
}

func (m *Model) taskOf(r script.Request) (task, error) {
	s := &subject{Instance: r.Expanded.Instance, expanded: r.Expanded, objectives: r.Expanded.Objectives}
	return m.follow(task{subject: s, at: r.At, spec: r.Spec, previous: r.Previous, redirect: r.Redirect, accept: r.Accept}, r.Options)
}

// current returns the model as it stands.
func (m *Model) current(ctx context.Context) (task, error) {
	if m.flat != nil {
		t := task{subject: m.flat, accept: func(*solve.Result, state.Analysis, time.Duration) error { return nil }}
		if m.last != nil {
			t.previous = m.last.checked
		}
		return m.follow(t, nil)
	}
	request, err := m.session.Request(ctx)
	if err != nil {
		return task{}, err
	}
	request.Spec = cmp.Or(m.pending, request.Spec)
	return m.taskOf(request)
}

// unused returns the variables that the instance has left out as needed by nothing.
func (s *subject) unused() []state.Unused {
	if s.expanded == nil {
		return nil
	}
	return s.expanded.UnusedLimits
}
