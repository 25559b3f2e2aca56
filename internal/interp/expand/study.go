package expand

// This file expands a solved problem again, with some data left symbolic.

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/internal/natural"
	"github.com/nadir-opt/nadir/internal/sensitivity"
)

func newStudy(m *eval.Model, x *Expanded, moved []string) (*study, error) {
	if x.rightSides != nil {
		return nil, errors.New("the model has complementarity constraints")
	}
	if len(x.Objectives) > 1 {
		return nil, errors.New("the model has several objectives")
	}
	solved, t := &m.Current.Solved, m.Twin(eval.HoldFixed, moved...)
	integer, err := solved.Analysis.Suffix(m.Context(), state.Variable, state.Integer)
	if err != nil {
		return nil, err
	}
	st := &study{
		result: solved.Result, clock: m.Clock, generation: m.Generation(), moved: moved, reads: x.dataRead(),
		model: &sensitivity.Model{Maximize: x.Instance.Objective.Maximize, Optimum: solved.Result.Objective},
		first: map[string]int{}, limits: map[eval.Symbol]int{}, heldIntegers: slices.Contains(integer.Values, 1),
	}
	err = txn.Try(func() {
		t.Do(func() {
			st.addVariables(t, x, integer)
			st.addRows(t, x)
		})
	})
	if err != nil {
		return nil, err
	}
	if e := t.ReadsValues(); e != nil {
		st.readsValues = e.Name
	}
	model := st.model
	model.Graph, model.Decisions, st.params = t.Graph, t.Decisions, maps.Collect(t.Params)
	model.Columns = append(model.Columns, make([]sensitivity.Column, t.Variables.Total-len(model.Columns))...)
	for _, j := range st.params {
		_, size := t.Symbol(j)
		model.Columns[j] = sensitivity.Column{Role: sensitivity.Datum, Size: size}
	}
	if st.Study, err = sensitivity.New(m.Context(), model); err != nil {
		return nil, err
	}
	return st, nil
}

// dataRead lists all that the problem's declarations rest on.
func (x *Expanded) dataRead() (reads []*eval.Entity) {
	seen := map[*eval.Entity]bool{}
	for _, r := range slices.Concat(x.variables.Runs, x.rows.Runs, x.objective.Runs) {
		seen[r.Entity], reads = true, append(reads, r.Entity)
	}
	for k := 0; k < len(reads); k++ {
		for _, e := range reads[k].Reads() {
			if !seen[e] {
				seen[e], reads = true, append(reads, e)
			}
		}
	}
	return reads
}

// addVariables keeps the unused ones too, since a datum that is 0 may be all that leaves them out.
func (st *study) addVariables(t *eval.Twin, x *Expanded, integer state.Found) {
	model, values, sizes := st.model, x.complete(st.result.X), naturalSizes(x.Instance)
	t.Number(&x.variables)
	model.Columns = make([]sensitivity.Column, x.variables.Total)
	for _, r := range x.variables.Runs {
		e := t.Entity(r)
		st.first[e.Name] = r.First
		for at := range e.Elements {
			j := r.First + at.Position
			c, column, dual := sensitivity.Column{Role: sensitivity.Free, Value: values[j], Size: max(1, math.Abs(values[j]))}, int(x.columnOf[j]), 0.0
			switch column {
			case heldColumn:
				model.Columns[j] = sensitivity.Column{Role: sensitivity.Datum, Value: c.Value, Size: math.Abs(c.Value)}
				if !slices.Contains(st.moved, r.Entity.Name) {
					model.Columns[j].Role = sensitivity.Held
				}
				continue
			case unusedColumn:
			default:
				c.Size, dual = max(sizes.Variable[column], math.Abs(c.Value-sizes.Origin[column])), dualAt(st.result.ReducedCosts, column)
			}
			limit := t.Bounds(e, at, c.Value)
			if limit.Dual = dual; integer.At(column) == 1 {
				c.Role, limit.Dual = sensitivity.Held, 0
			} else {
				st.limits[eval.Symbol{Name: r.Entity.Name, Position: at.Position, Dual: true}] = len(model.Limits)
			}
			model.Columns[j], model.Limits = c, append(model.Limits, limit)
		}
	}
}

func dualAt(duals []float64, i int) float64 {
	if i >= len(duals) {
		return math.NaN()
	}
	return duals[i]
}

func (st *study) addRows(t *eval.Twin, x *Expanded) {
	model, copies := st.model, map[*eval.Entity]*eval.Entity{}
	for _, r := range slices.Concat(x.objective.Runs, x.rows.Runs) {
		copies[r.Entity] = t.Entity(r)
	}
	if x.objective.Len() > 0 {
		e, at := x.objective.Element(0)
		model.Objective = t.Limit(copies[e], at).Body
	}
	for i := range x.rows.Len() {
		e, at := x.rows.Element(i)
		limit := t.Limit(copies[e], at)
		limit.Dual, st.limits[eval.Symbol{Name: e.Name, Position: at.Position, Dual: true}] = dualAt(st.result.Duals, i), len(model.Limits)
		model.Limits = append(model.Limits, limit)
	}
	for _, s := range t.OrderedSets() {
		model.Limits = append(model.Limits, sensitivity.Limit{Body: s.Condition, Lower: graph.One, Upper: t.Graph.Constant(math.Inf(1))})
	}
}

func naturalSizes(in *compile.Instance) natural.Sizes {
	o := in.Objective
	return natural.Estimate(natural.Model{
		Lower: in.Lower, Upper: in.Upper, Start: in.Start, Integer: in.Integer, RowLower: in.RowLower, RowUpper: in.RowUpper, Graph: in.Graph,
		Objective: natural.Formula{Constant: o.Constant, Column: o.Column, Coefficient: o.Value, Weight: 1, Nonlinear: o.Nonlinear},
		Row: func(i int) natural.Formula {
			columns, values := in.Linear.Row(i)
			return natural.Formula{Column: columns, Coefficient: values, Weight: 1, Nonlinear: in.Nonlinear[i]}
		},
	})
}
