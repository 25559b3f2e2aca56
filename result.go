package nadir

// This file defines the result of a solve, and its JSON form.

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"sync"
	"time"

	"github.com/nadir-opt/nadir/internal/format/labels"
	"github.com/nadir-opt/nadir/internal/format/nl"
	"github.com/nadir-opt/nadir/internal/solver/analysis"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// A Result is the checked outcome of a solve. A number that does not exist is NaN.
type Result struct {
	Status solve.Status
	// Method names the method that found the answer, and Message says how it ended.
	Method, Message string
	Objective       float64
	// Bound is a value that no feasible point betters.
	Bound float64
	// Violation is the largest breach of a bound, a constraint or integrality,
	// scaled so that the point is feasible if it is at most [solve.Tolerance].
	Violation               float64
	Iterations, Evaluations int
	Time                    Times
	// X is the point, in the order of the variables of [Model.Problem], or nil. That
	// leaves out those which the data makes unused, so its length and order can change
	// from one solve to the next. [Result.Variable] and [Result.Variables] go by name.
	X []float64
	// Objectives has the value of each, where several counted and there is a point. Objective
	// and Bound are then those of the highest priority.
	Objectives []Score
	// Alternatives is nil unless they were asked for, as by [Config.Solutions].
	Alternatives *Alternatives

	subject     *subject
	checked     *solve.Result
	byName      func() map[string]float64
	analysis    *analysis.Analysis
	ranges      []Range     // once they have been asked for
	suffixes    []nl.Suffix // of a .sol file, and notes for its message
	notes       []string
	explanation *Explanation
	cutShort    bool // the explanation's context ended, so that another call may find more
}

// Times says where the time went since the solve before.
type Times struct{ Load, Compile, Solve time.Duration }

func newResult(s *subject, r *solve.Result, times Times) *Result {
	result := &Result{
		Status: r.Status, Method: r.Method, Message: r.Message,
		Objective: r.Objective, Bound: r.Bound, Violation: r.Violation,
		Iterations: r.Iterations, Evaluations: r.Evaluations, Time: times, X: r.X,
		subject: s, checked: r,
	}
	result.byName = sync.OnceValue(func() map[string]float64 { return maps.Collect(result.Variables()) })
	return result
}

func nothing(func(string, float64) bool) {}

// Variables yields the name and value of every variable, if there is a point.
func (r *Result) Variables() iter.Seq2[string, float64] {
	if r.subject == nil || len(r.X) != len(r.subject.Start) {
		return nothing
	}
	return r.subject.variables(r.X)
}

// Variable returns the value of one of [Result.Variables], such as "buy['milk']".
func (r *Result) Variable(name string) (float64, error) {
	if r.byName == nil || len(r.byName()) == 0 && !r.Status.Solved() {
		return math.NaN(), fmt.Errorf("the solve ended %s, with no point", r.Status)
	}
	value, found := r.byName()[name]
	if !found {
		return math.NaN(), fmt.Errorf("there is no variable %s%s", name, lang.Suggest(name, maps.Keys(r.byName())))
	}
	return value, nil
}

// Duals yields the name of every constraint, and the objective's rate of change
// with its limit, if the method gave those.
func (r *Result) Duals() iter.Seq2[string, float64] {
	if r.subject == nil {
		return nothing
	}
	hidden := r.subject.secondRows()
	return func(yield func(string, float64) bool) {
		for i, dual := range r.checked.Duals {
			if !hidden[i] && !yield(labels.Row(r.subject.Instance, i), dual) {
				return
			}
		}
	}
}

// StandardErrors yields the name and the standard error of each variable, after
// a fit by least squares. It is NaN for one that is on a bound, that a
// constraint defines, or that the data do not determine.
func (r *Result) StandardErrors() iter.Seq2[string, float64] {
	if r.subject == nil {
		return nothing
	}
	return r.subject.named(r.checked.StandardErrors, labels.Variable)
}

// MarshalJSON returns the object that `nadir solve --json` prints. It has an
// explanation once [Result.Explain] has found one, and likewise [Result.Ranges].
func (r *Result) MarshalJSON() ([]byte, error) {
	var o object
	o.text("status", string(r.Status))
	o.text("method", r.Method)
	o.number("objective", r.Objective)
	o.number("bound", r.Bound)
	o.number("violation", r.Violation)
	o.number("iterations", float64(r.Iterations))
	o.number("evaluations", float64(r.Evaluations))
	o.text("message", r.Message)
	if r.explanation != nil && r.explanation.Summary != "" {
		explanation, err := json.Marshal(r.explanation)
		if err != nil {
			return nil, err
		}
		o.key("explanation")
		o = append(o, explanation...)
	}
	o.numbers("variables", r.Variables())
	o.numbers("duals", r.Duals())
	o.scores(r.Objectives)
	o.alternatives(r.Alternatives)
	if r.checked != nil && r.checked.StandardErrors != nil {
		o.numbers("standard_errors", r.StandardErrors())
	}
	if r.ranges != nil {
		o.ranges(r.ranges)
	}
	o.numbers("seconds", func(yield func(string, float64) bool) {
		_ = yield("load", r.Time.Load.Seconds()) && yield("compile", r.Time.Compile.Seconds()) && yield("solve", r.Time.Solve.Seconds())
	})
	return append(o, '}'), nil
}
