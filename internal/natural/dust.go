package natural

// This file keeps rounding error in the data from setting a size.

const (
	// dust, in bits, is as far below its terms as a sum's rounding lies.
	dust = 47
	// A constant above largestDust, in bits, is believed even so: it is the terms' sizes that are still wrong.
	largestDust = -36
)

// isDust reports whether a sum's constant is what rounding has left of a 0, as in 0.1 + 0.2 − 0.3.
// That cannot be told until the variables have their common factor.
func (a *analysis) isDust(constant float64, terms []term) bool {
	if a.anchoredOnly || len(terms) < 2 || bits(constant) > largestDust {
		return false
	}
	var typical mean
	for _, t := range terms {
		typical.add(t.total())
	}
	return bits(constant) < typical.value()-dust
}
