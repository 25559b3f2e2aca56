package state

// This file defines how the model reads the suffixes that a solver gives.

import (
	"context"
	"strings"
)

// An Analysis gives what one solve has to say beyond its point and its duals.
type Analysis interface {
	// Suffix returns one of [Analysed], or sstatus. An error says why it does not exist.
	Suffix(ctx context.Context, kind Kind, name string) (Found, error)
}

// Integer is a suffix of an [Analysis] that no model can name. It is 1 for each variable that the solve kept whole.
const Integer = "#integer"

// Analysed returns the suffixes of a kind of entity that come from an [Analysis].
func Analysed(kind Kind) []string {
	const either = "down current up senslblo senslbhi sensublo sensubhi iis iis_num "
	switch kind {
	case Variable, Defined:
		return strings.Fields(either + "sensobjlo sensobj sensobjhi unbdd ipopt_zL_out ipopt_zU_out")
	case Constraint:
		return strings.Fields(either + "sensrhslo sensrhshi dunbdd")
	case Objective, Problem:
		return strings.Fields("bestbound absmipgap relmipgap npool nsol")
	}
	return nil
}

// Found holds one suffix, by the numbers of the instance's variables or rows.
type Found struct {
	Values []float64
	// Outside is the value for any other number.
	Outside float64
	// Words are what the values stand for, unless the suffix is numeric.
	Words []string
}

// At returns the value for a number, which is negative for what the instance left out.
func (f Found) At(number int) float64 {
	if number < 0 || number >= len(f.Values) {
		return f.Outside
	}
	return f.Values[number]
}

// An Unused is a variable that is in no row and has no cost. These are numbered after the instance's own.
type Unused struct{ Lower, Value, Upper float64 }
