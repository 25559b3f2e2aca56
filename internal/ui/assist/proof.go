package assist

// This file says what is proven convex.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/solve"
)

// proof says what is proven of an objective or a constraint.
func (d *Document) proof(ctx context.Context, s *symbol) string {
	const unknown = "Convexity is not known: "
	x := d.expand(ctx, nil)
	if x.err == nil && s.kind == "objective" && s.decl.Declared().Over == nil && x.rowsOf(s) == nil {
		x = d.expand(ctx, s)
	}
	limited := newBudget(ctx, expandingTime)
	err := x.err
	if err == nil && x.Instance.Graph.Len() > largestProof {
		err = context.DeadlineExceeded
	} else if err == nil && x.problem == nil {
		x.problem, err = x.Instance.Problem(limited, nil)
	}
	switch {
	case err != nil && isOverBudget(err) && !errors.Is(err, ErrSkipped):
		return unknown + "the model is too large to work out here. Run nadir check."
	case err != nil:
		return unknown + messageOf(err) + "."
	}
	rows := x.rowsOf(s)
	if len(rows) == 0 {
		return unknown + "it has no part in the first solve."
	}
	tally := map[string]int{}
	var example string
	for _, row := range rows {
		if limited.Err() != nil {
			return unknown + "the proof takes too long here. Run nadir check."
		}
		verdict, convex := x.verdict(limited, row)
		if tally[verdict]++; !convex && example == "" {
			example = x.spoiler(row)
		}
	}
	return describe(tally, len(rows)) + example
}

func (x *expansion) rowsOf(s *symbol) (rows []int) {
	if s.kind == "objective" {
		if chosen := x.Numbering(state.Objective); chosen.Len() > 0 {
			if e, _ := chosen.Element(0); e.Name == s.Name {
				return []int{solve.ObjectiveRow}
			}
		}
		return nil
	}
	numbering := x.Numbering(state.Constraint)
	for i := range numbering.Len() {
		if e, _ := numbering.Element(i); e.Name == s.Name {
			rows = append(rows, i)
		}
	}
	return rows
}

// verdict describes one row, and reports whether there is no part of it to blame.
func (x *expansion) verdict(ctx context.Context, row int) (text string, blameless bool) {
	p, maximized := x.problem, row == solve.ObjectiveRow && x.Instance.Objective.Maximize
	switch {
	case slices.ContainsFunc(p.Pairs, func(pair solve.Pair) bool { return pair.Row == row }):
		return "a complementarity, and not proven convex", true
	case p.Has(row, solve.Logical):
		return "logical, and not proven convex", true
	case p.Has(row, solve.Linear):
		return "linear, and so convex", true
	case isConvex(p, row, maximized) && maximized:
		return "proven concave, so maximizing it is a convex problem", true
	case isConvex(p, row, maximized):
		return "proven convex", true
	}
	if x.conic == nil {
		x.conic = p.In(ctx, solve.Conic)
	}
	switch {
	case isConvex(x.conic, row, maximized):
		return "proven convex, once it is restated as a cone", true
	case maximized:
		return "not proven concave", false
	}
	return "not proven convex", false
}

// isConvex reports whether a row bends the way that its limits need, or the objective its sense.
func isConvex(p *solve.Problem, row int, maximized bool) bool {
	above, below := !maximized, maximized
	if row != solve.ObjectiveRow {
		above, below = !math.IsInf(p.RowUpper[row], 1), !math.IsInf(p.RowLower[row], -1)
	}
	return (!above || p.Has(row, solve.Convex)) && (!below || p.Has(row, solve.Concave))
}

// spoiler points at the part of a row for which there is no proof.
func (x *expansion) spoiler(row int) string {
	alone := *x.Instance
	alone.Nonlinear = slices.Repeat([]graph.Node{graph.Zero}, len(alone.Nonlinear))
	if row != solve.ObjectiveRow {
		alone.Nonlinear[row], alone.Objective.Nonlinear = x.Instance.Nonlinear[row], graph.Zero
	}
	for _, finding := range alone.Nonconvex(1) {
		return " In " + finding.Text + "."
	}
	return ""
}

func describe(tally map[string]int, rows int) string {
	var parts []string
	for verdict, count := range tally {
		if count == rows {
			return strings.ToUpper(verdict[:1]) + verdict[1:] + "."
		}
		parts = append(parts, fmt.Sprintf("%s (%d)", verdict, count))
	}
	slices.Sort(parts)
	return fmt.Sprintf("Its %d rows differ: %s.", rows, strings.Join(parts, "; "))
}
