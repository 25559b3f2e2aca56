package natural

// This file keeps a big M from passing for the size of what it switches.

import (
	"math"
	"slices"
)

// bigM is how many bits above a row's constant a binary's coefficient only says "enough".
const bigM = 10

// balanceRow is balance for a row. Its constant is the least that one binary variable can leave, as in
// x + 5 ≤ y + M·(1 − b). Where that is 0, as in x ≤ M·b, the row says little: M may be far too large.
func (a *analysis) balanceRow(i int) {
	f := a.Row(i)
	lower, upper := a.limits(i, f)
	constant, switched := smallest(lower, upper), false
	vanishes := lower == 0 || upper == 0
	for k, j := range f.Column {
		if c := f.Coefficient[k]; a.Integer[j] && a.Lower[j] == 0 && a.Upper[j] == 1 && lower != upper {
			switched = true
			if rest := smallest(lower-c, upper-c); rest > cancelled*math.Abs(c) {
				constant = smallest(constant, rest)
			} else {
				vanishes = true
			}
		}
	}
	terms := a.termsOf(f)
	switch {
	case !switched:
		a.balance(terms, constant, 0, 0, 1)
	case vanishes:
		a.balance(terms, constant, 0, 0, a.trustInSwitches)
	default:
		terms = slices.DeleteFunc(terms, func(t term) bool { return t.fixed && t.total() > bits(constant)+bigM })
		a.balance(terms, constant, 0, 0, 1)
	}
}
