package expand

// This file leads from the numbers of an instance back to the names of the model.

import (
	"iter"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/objective"
	"github.com/nadir-opt/nadir/solve"
)

// Expanded is an instance, with the way back from its numbers to the model's
// names. It does not change with the model.
type Expanded struct {
	talliedRow int // that the instance's tally is of

	Instance *compile.Instance
	// UnusedLimits are those of the variables that [Expanded.Unused] names.
	UnusedLimits []state.Unused
	// Objectives are all that are not dropped, or nil unless the model or the host asks for several.
	Objectives []objective.Ranked

	everyObjective             bool
	clock                      uint64
	texts                      *set.Strings
	variables, rows, objective eval.Numbering
	values                     []float64 // of every variable; those outside the instance keep them
	columnOf                   []int32   // of every variable
	unused                     []int32
	rightSides                 []rightSide // one for each row after the declared ones
	ordered                    []ast.Ident // a special ordered set for each row after those
	gapped                     []gapped    // one for each row after those
	stepped                    []int       // for each column after the declared ones, that whose steps it counts
}

// These stand for the column of a variable that is not in the instance.
const (
	unusedColumn = -1
	heldColumn   = -2
)

// name lets the instance name its parts, which costs nothing until it does.
func (x *Expanded) name() {
	// The closures hold no reference to x, so as to keep little else alive.
	texts, variables, rows, objective, gapped, stepped := x.texts, x.variables, x.rows, x.objective, x.gapped, x.stepped
	x.Instance.VariableName = func(j int) string {
		if j >= variables.Len() {
			return variables.Name(texts, stepped[j-variables.Len()]) + ".steps"
		}
		return variables.Name(texts, j)
	}
	rightSides, ordered := x.rightSides, x.ordered
	orderedSet := func(i int) *ast.Ident {
		if k := i - rows.Len() - len(rightSides); k >= 0 && k < len(ordered) {
			return &ordered[k]
		}
		return nil
	}
	row := func(i int) (*eval.Entity, state.Place) {
		if k := i - rows.Len(); k >= len(rightSides) {
			i -= len(rightSides) + len(ordered)
		} else if k >= 0 {
			i = rightSides[k].left
		}
		if i >= rows.Len() {
			return variables.Element(gapped[i-rows.Len()].column)
		}
		if i != solve.ObjectiveRow {
			return rows.Element(i)
		}
		if objective.Len() == 0 {
			return nil, state.Place{}
		}
		return objective.Element(0)
	}
	x.Instance.RowName = func(i int) string {
		if s := orderedSet(i); s != nil {
			return s.Name
		}
		e, at := row(i)
		switch {
		case e == nil:
			return "objective"
		case e.Kind == state.Variable:
			return texts.Subscripted(e.Name, at.Key) + ".gap"
		}
		return texts.Subscripted(e.Name, at.Key)
	}
	x.Instance.RowPlace = func(i int) string {
		if s := orderedSet(i); s != nil {
			return s.Where()
		}
		if e, _ := row(i); e != nil {
			return e.Pos().Where()
		}
		return ""
	}
}

// Numbering counts the instance's variables, its declared rows or its objective.
func (x *Expanded) Numbering(kind state.Kind) *eval.Numbering {
	return map[state.Kind]*eval.Numbering{state.Variable: &x.variables, state.Constraint: &x.rows, state.Objective: &x.objective}[kind]
}

// Integers counts the binary variables, or the other integer ones.
func (x *Expanded) Integers(binary bool) (count int) {
	in := x.Instance
	for j, integer := range in.Integer[:x.variables.Len()] {
		if integer && binary == (in.Lower[j] == 0 && in.Upper[j] == 1) {
			count++
		}
	}
	return count
}

// complete extends a point of the instance to every variable.
func (x *Expanded) complete(point []float64) []float64 {
	values := slices.Clone(x.values)
	for i, j := range x.variables.Chosen[:min(len(point), len(x.variables.Chosen))] {
		values[j] = point[i]
	}
	return values
}

// Variables yields the name of every variable, fixed and unused ones too, and
// its value at a point of the instance.
func (x *Expanded) Variables(point []float64) iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		values := x.complete(point)
		for _, r := range x.variables.Runs {
			for position, key := range r.Domain.All {
				if !yield(x.texts.Subscripted(r.Entity.Name, key), values[r.First+position]) {
					return
				}
			}
		}
	}
}

// Unused yields the name and the place of each variable that is free, and yet
// in no row or objective.
func (x *Expanded) Unused(yield func(string, ast.Pos) bool) {
	unused := x.variables
	unused.Chosen = x.unused
	for i := range x.unused {
		if e, at := unused.Element(i); !yield(x.texts.Subscripted(e.Name, at.Key), e.Pos()) {
			return
		}
	}
}

// VariablePlace returns where a variable of the instance is declared.
func (x *Expanded) VariablePlace(j int) string {
	if j >= x.variables.Len() {
		j = x.stepped[j-x.variables.Len()]
	}
	e, _ := x.variables.Element(j)
	return e.Pos().Where()
}
