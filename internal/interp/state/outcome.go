package state

// This file keeps how solves ended.

import (
	"strings"
	"time"

	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/solve"
)

// An Outcome is how the latest solve of something ended.
type Outcome struct {
	Solves      int
	Status      solve.Status
	Code        int // see [ResultCode]
	Message     string
	Took, Total time.Duration
	Analysis    Analysis
	// Priced is set where the solve has duals, and had variables that were held as constants.
	Priced bool
}

// ResultCode returns AMPL's solve_result_num. One that ends in 1 is not proven.
func ResultCode(r *solve.Result) int {
	switch {
	case r.Status.Solved():
		return 0
	case r.Status == solve.Infeasible:
		return 200
	case r.Status == solve.LocallyInfeasible:
		return 201
	case r.Status == solve.Unbounded:
		return 300
	case SeemsUnbounded(r):
		return 301
	case r.Status == solve.Limit:
		return 400
	}
	return 500
}

// SeemsUnbounded reports whether a solve failed at a feasible point that was running away. Only its message tells.
func SeemsUnbounded(r *solve.Result) bool {
	return r.Status == solve.Failed && r.Violation <= solve.Tolerance &&
		(strings.Contains(r.Message, "may be unbounded") || strings.Contains(r.Message, "seems unbounded"))
}

// Report returns solve_result or one of its kin, in AMPL's words and numbers.
func (o Outcome) Report(texts *set.Strings, suffix string) set.Value {
	word, number := "?", -1.0
	if o.Status != "" {
		word, number = [...]string{"solved", "solved?", "infeasible", "unbounded", "limit", "failure"}[o.Code/100], float64(o.Code)
	}
	switch suffix {
	case "result":
		return texts.Intern(word)
	case "result_num":
		return set.Number(number)
	case "message":
		return texts.Intern(o.Message)
	}
	return set.Number(min(number, 0)) // the exit code
}

// Solved is the latest solve of one problem.
type Solved struct {
	Outcome
	Result          *solve.Result
	Variables, Rows Layout
	// Fingerprint is that of the instance, if it was solved.
	Fingerprint uint64
}

// A Layout says which elements the variables, or the rows, of a result stand for.
type Layout struct {
	Parts  []Part
	Chosen []int32 // counted through all the parts
}

// A Part is the elements of one entity, which are counted from First.
type Part struct {
	Name  string
	First int
}
