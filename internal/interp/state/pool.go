package state

// This file keeps the alternatives of a solve.

import "github.com/nadir-opt/nadir/internal/interp/set"

// A Pool holds points by the names of their variables, so that it outlasts changes to the model. It is never changed.
type Pool struct {
	// Each point has a value for each key of each variable, in order.
	Variables []Keyed
	Points    [][]float64
}

// Keyed names some elements of a variable.
type Keyed struct {
	Name string
	Keys [][]set.Value
}
