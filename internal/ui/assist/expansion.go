package assist

// This file runs a plan as far as its first solve, and expands the model, for the faults
// that only data can show and for the proofs of convexity.

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/expand"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// An expansion is a document's model with its data, or why there is none.
type expansion struct {
	*expand.Expanded
	err error
	// These wait until a proof is asked for.
	problem, conic *solve.Problem
}

// expand takes the given objective, or with nil the one that a solve would.
func (d *Document) expand(ctx context.Context, objective *symbol) *expansion {
	if known := d.expansions[objective]; known != nil {
		return known
	}
	x, session, limited := &expansion{}, d.shelf.newSession(nil), newBudget(ctx, expandingTime)
	if _, x.err = session.Load(limited, d.survey.plan.sources()...); x.err == nil && objective != nil {
		x.err = session.Do(limited, func(m *eval.Model) {
			m.Scope().SelectObjective(&ast.Ref{Pos: objective.Pos, Name: objective.Name})()
		})
	}
	if x.err == nil {
		x.Expanded, x.err = session.Expand(limited)
	}
	if ctx.Err() == nil {
		d.expansions[objective] = x
	}
	return x
}

// Examine returns the Problems, and if none is an error, the first that comes of putting the data into the
// model: a subscript that is out of its set, say. That takes longer, and so is for when typing has paused.
func (d *Document) Examine(ctx context.Context) []Problem {
	problems := d.Problems()
	if d.survey.failures > 0 || d.survey.spent || d.survey.plan.partial || d.survey.embedded {
		return problems
	}
	fault, ok := errors.AsType[*lang.Error](d.expand(ctx, nil).err)
	if !ok || isOverBudget(fault) || fault.Pos.File == nil || fault.Pos.File.Name != d.file.Name || d.awaitsData(ctx, fault) {
		return problems
	}
	// Other data, or a script, may put the model right. They cannot do that for its data.
	problem := Problem{spanAt(d.ownPlace(fault.Pos)), fault.Message, true}
	problem.Warning = !slices.ContainsFunc(d.survey.mentionsIn(d.file), func(m mention) bool {
		return m.givesData && m.statement.Start <= problem.Start && problem.Start < m.statement.End
	})
	return inOrder(append(problems, problem))
}

// awaitsData reports whether a fault is only that a name has no data at all, which another file may give.
func (d *Document) awaitsData(ctx context.Context, fault *lang.Error) bool {
	m := regexp.MustCompile(`^no (?:value for|data for the set) ([^\s\[]+)`).FindStringSubmatch(fault.Message)
	if m == nil {
		return false
	}
	s := d.shelf.survey(ctx, d.survey.plan, d.file, true).symbols[m[1]]
	return s == nil || !s.hasData
}

// ownPlace finds a place in the document from one in the interpreter's copy, whose line ends may differ.
func (d *Document) ownPlace(at ast.Pos) ast.Pos {
	if at.File == d.file {
		return at
	}
	line, column := at.LineColumn()
	rest := strings.TrimPrefix(d.file.Text, "\uFEFF")
	for range line - 1 {
		_, rest, _ = strings.Cut(rest, "\n")
	}
	for offset := range rest {
		if column--; column == 0 {
			return ast.Pos{File: d.file, Offset: len(d.file.Text) - len(rest) + offset}
		}
	}
	return ast.Pos{File: d.file, Offset: len(d.file.Text)}
}
