package kelley

// This file sees through the variables that only name a short linear expression, as those of a cone often do.
// Tangents are stated in the expression's own variables, so that the tree's LPs need neither the name nor its equation.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// longestDefinition keeps the tangents sparse.
const longestDefinition = 3

// A definition says that a column is constant + Σ value[k]·x[index[k]].
type definition struct {
	constant float64
	index    []int32
	value    []float64
}

// definitions are by column, and empty where there is none. None refers to a column that has one.
type definitions []definition

// findDefinitions looks among some continuous columns for those that cost nothing and are in one equation only.
func findDefinitions(model *lp.Model, candidate []bool) definitions {
	const stable = 1e-3 // the least share of its row's largest coefficient that a defined column may have
	rows := make([]int, len(model.Cost))
	for _, j := range model.Rows.Index {
		rows[j]++
	}
	all := make(definitions, len(model.Cost))
	for i, limit := range model.RowLower {
		index, value := model.Rows.Line(i)
		own := slices.IndexFunc(index, func(j int32) bool { return candidate[j] && rows[j] == 1 && model.Cost[j] == 0 })
		if own < 0 || limit != model.RowUpper[i] || len(index) < 2 || len(index) > 1+longestDefinition ||
			math.Abs(value[own]) < stable*(domain.Inequality{Value: value}).Largest() {
			continue
		}
		d := &all[index[own]]
		d.constant = limit / value[own]
		for k, j := range index {
			if k != own {
				d.index, d.value = append(d.index, j), append(d.value, -value[k]/value[own])
			}
		}
	}
	return all
}

// fill sets the defined columns of x from the others.
func (all definitions) fill(x []float64) {
	for j, d := range all {
		if d.index != nil {
			x[j] = d.constant
			for k, other := range d.index {
				x[j] += d.value[k] * x[other]
			}
		}
	}
}

// substitute restates an inequality without the defined columns.
func (all definitions) substitute(q *domain.Inequality) {
	for at := 0; at < len(q.Index); {
		d, weight := all[q.Index[at]], q.Value[at]
		if d.index == nil {
			at++
			continue
		}
		last := len(q.Index) - 1
		q.Index[at], q.Value[at] = q.Index[last], q.Value[last]
		q.Index, q.Value, q.Limit = q.Index[:last], q.Value[:last], q.Limit-weight*d.constant+lp.Rounding*math.Abs(weight*d.constant)
		for k, j := range d.index {
			if met := slices.Index(q.Index, j); met >= 0 {
				q.Value[met] += weight * d.value[k]
			} else {
				q.Add(int(j), weight*d.value[k])
			}
		}
	}
}
