package nadir

// This file gives the next best points of a solve.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/nl"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/expand"
	"github.com/nadir-opt/nadir/internal/solver/pool"
	"github.com/nadir-opt/nadir/solve"
)

// So many are listed where no count is given: as AMPL's solvers do, or with a gap, all within reason.
const usualSolutions, mostWithinGap = 10, 10_000

// Alternatives are the best points that differ in their integer variables, or
// for a model without any, distinct local optima.
type Alternatives struct {
	// Solutions has the best first. Each has passed the check.
	Solutions []Solution
	// Proven is how many of the leading solutions are proven to be the best.
	Proven int
	// Complete is set where it is proven that these are all that were asked for, or all that exist.
	Complete bool
	// Summary says that in words, and what is missing.
	Summary string
	// Stub is the value of the solver's option sol:stub.
	Stub string
}

// A Solution is a feasible point. Its fields are as in a [Result].
type Solution struct {
	Objective  float64
	Objectives []Score
	X          []float64

	subject *subject
}

// Variables yields the name and value of every variable.
func (s Solution) Variables() iter.Seq2[string, float64] {
	return (&Result{subject: s.subject, X: s.X}).Variables()
}

// WriteSol writes the solution as a .sol file for the .nl file which was loaded.
func (s Solution) WriteSol(to io.Writer) error {
	if s.subject == nil || s.subject.stub == nil {
		return errors.New("only a model from a .nl file has a .sol file")
	}
	solution := nl.Solution{Message: fmt.Sprintf("Nadir: an alternative; objective %.10g", s.Objective), Options: s.subject.stub.options, X: s.X}
	return solution.Write(to, s.subject.stub.rows, len(s.X))
}

// Adopt gives the model's variables the values of a solution, so that [Model.Get] and [Model.Value] tell
// of that point, as after the command solution. The duals stay as they are.
func (m *Model) Adopt(s Solution) error {
	if m.flat == nil && (s.subject == nil || s.subject.expanded == nil || len(s.X) != len(s.subject.Start)) {
		return errors.New("this solution is not one that a solve of declarations has given")
	}
	return m.use(context.Background(), func(state *eval.Model) {
		expand.Adopt(state, s.subject.expanded.Pool([][]float64{s.X}), 0, ast.Pos{})
	})
}

// poolRequest lets the host's wishes win over the model's.
func (m *Model) poolRequest(t task) (asked pool.Request, listing bool, err error) {
	c, options := m.config, t.settings.Pool
	switch {
	case c.Solutions < 0 || c.Within != nil && !(*c.Within >= 0):
		return asked, false, errors.New("Config.Solutions and Config.Within cannot be negative")
	case c.Solutions == 0 && c.Within == nil && !options.Wanted:
		return asked, false, nil
	}
	none := new(math.Inf(1))
	asked = pool.Request{Count: usualSolutions, Share: *cmp.Or(c.Within, options.Share, none), Margin: *cmp.Or(options.Margin, none), Declared: len(t.Start)}
	if min(asked.Share, asked.Margin) < *none {
		asked.Count = mostWithinGap
	}
	if asked.Count = cmp.Or(c.Solutions, options.Count, asked.Count); t.expanded != nil {
		asked.Declared = t.expanded.Declared()
	}
	return asked, true, nil
}

func (t task) alternativesOf(list pool.List, p *solve.Problem, score func([]float64) []Score) *Alternatives {
	a := &Alternatives{Proven: list.Proven, Complete: list.Complete, Summary: list.Summary, Stub: t.settings.Pool.Stub}
	for _, r := range list.Points {
		s := Solution{Objective: r.Objective, Objectives: score(r.X), X: slices.Clone(r.X), subject: t.subject}
		if len(t.levels) > 1 {
			s.Objective = p.Objective(r.X)
		}
		a.Solutions = append(a.Solutions, s)
	}
	if len(t.levels) > 1 && len(a.Solutions) > 0 {
		a.Summary += "; they are ranked by the last priority that was solved for, with the higher ones held"
	}
	return a
}

func (o *object) alternatives(a *Alternatives) {
	if a == nil {
		return
	}
	o.list("solutions", len(a.Solutions), func(k int) {
		o.number("objective", a.Solutions[k].Objective)
		o.scores(a.Solutions[k].Objectives)
		o.numbers("variables", a.Solutions[k].Variables())
	})
	o.key("alternatives")
	*o = append(*o, '{')
	o.number("proven", float64(a.Proven))
	o.truth("complete", a.Complete)
	o.text("summary", a.Summary)
	*o = append(*o, '}')
}
