package engine

// This file turns a result into tables.

import (
	"iter"
	"math"
	"strconv"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
)

// These keep a message to the page within a few megabytes.
const mostRows, mostFindings = 50_000, 200

// A number is null in JSON where it is not finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if v := float64(n); !math.IsNaN(v) && !math.IsInf(v, 0) {
		return strconv.AppendFloat(nil, v+0, 'g', -1, 64), nil
	}
	return []byte("null"), nil
}

type result struct {
	Status         solve.Status `json:"status"`
	Method         string       `json:"method"`
	Message        string       `json:"message"`
	Objective      number       `json:"objective"`
	Bound          number       `json:"bound"`
	Violation      number       `json:"violation"`
	Feasible       bool         `json:"feasible"`
	Iterations     int          `json:"iterations"`
	Seconds        float64      `json:"seconds"`
	Objectives     column       `json:"objectives"`
	Variables      column       `json:"variables"`
	Duals          column       `json:"duals"`
	StandardErrors column       `json:"standardErrors"`
}

// A column holds the first of Total named numbers.
type column struct {
	Names  []string `json:"names"`
	Values []number `json:"values"`
	Total  int      `json:"total"`
}

func resultOf(r *nadir.Result) *result {
	return &result{
		Status: r.Status, Method: r.Method, Message: clip(r.Message),
		Objective: number(r.Objective), Bound: number(r.Bound), Violation: number(r.Violation), Feasible: r.Violation <= solve.Tolerance,
		Iterations: r.Iterations, Seconds: (r.Time.Load + r.Time.Compile + r.Time.Solve).Seconds(),
		Variables: columnOf(r.Variables()), Duals: columnOf(r.Duals()), StandardErrors: columnOf(r.StandardErrors()),
		Objectives: columnOf(func(yield func(string, float64) bool) {
			for _, score := range r.Objectives {
				if !yield(score.Name, score.Value) {
					return
				}
			}
		}),
	}
}

func columnOf(all iter.Seq2[string, float64]) column {
	c := column{Names: []string{}, Values: []number{}}
	for name, value := range all {
		if c.Total++; c.Total <= mostRows {
			c.Names, c.Values = append(c.Names, clip(name)), append(c.Values, number(value))
		}
	}
	return c
}
