// Package objective describes one of a model's several objectives, for those who read, expand or solve them.
package objective

import "github.com/nadir-opt/nadir/compile"

// A Ranked is an objective on the variables and the graph of an instance, with its suffixes.
type Ranked struct {
	compile.Objective
	Name                             string
	Priority, Weight, AbsTol, RelTol float64
}

// Suffixes returns AMPL's names for the fields.
func Suffixes() [4]string { return [...]string{"objpriority", "objweight", "objabstol", "objreltol"} }

// Rank fills in the fields from the values of the suffixes.
func (r *Ranked) Rank(value func(suffix string) float64) {
	for k, field := range [...]*float64{&r.Priority, &r.Weight, &r.AbsTol, &r.RelTol} {
		*field = value(Suffixes()[k])
	}
}

// HasRank reports whether any suffix is given.
func (r Ranked) HasRank() bool {
	return r.Priority != 0 || r.Weight != 0 || r.AbsTol != 0 || r.RelTol != 0
}
