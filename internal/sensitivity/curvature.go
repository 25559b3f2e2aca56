package sensitivity

// This file tells curvature from what is left of none, by looking a little to each side.

import (
	"math"
	"math/rand/v2"
	"slices"
)

// aside returns the Hessians at a small share of the sizes to each side, in a random direction.
func (at *point) aside(share float64) (points [2]*point) {
	for k, side := range sides {
		x, random := slices.Clone(at.x), rand.New(rand.NewPCG(3, 4))
		for j := range at.n {
			x[j] += side * share * at.sizes[j] * randomEntry(random)
		}
		points[k] = at.evaluate(x, at.multipliers)
	}
	return points
}

func randomEntry(random *rand.Rand) float64 {
	return (1 + random.Float64()) * float64(1-2*random.IntN(2))
}

// dropNoise zeroes what only rounding has left of values, multipliers and second derivatives.
func (s *site) dropNoise() {
	const share, growth, growthIfMixed = 1e-7, 10, 1e5
	x, multipliers := slices.Clone(s.at.x), slices.Clone(s.at.multipliers)
	for _, i := range s.touching {
		if math.Abs(s.at.pressure(i)) <= touch {
			multipliers[i] = 0
		}
		for j, slope := range s.at.row(i) {
			if math.Abs(slope)*s.sizes[j] == s.at.play[i] && math.Abs(x[j]) <= onLimit*s.sizes[j] && s.at.rows[i] == slope*x[j] {
				x[j] = 0 // which is its bound
			}
		}
	}
	if !slices.Equal(multipliers, s.at.multipliers) || !slices.Equal(x, s.at.x) {
		s.at = s.evaluate(x, multipliers)
	}
	if len(s.at.hessian) == 0 {
		return
	}
	beside := s.at.aside(share)
	for k, v := range s.at.hessian {
		least := min(math.Abs(beside[0].hessian[k]), math.Abs(beside[1].hessian[k]))
		if v != 0 && (least > growthIfMixed*math.Abs(v) || least > growth*math.Abs(v) && k < int(s.hessianPattern.Start[s.n])) {
			s.at.hessian[k] = 0
		}
	}
}

// softens reports whether the minimum has a direction whose curvature is slight, and quite different close by.
func (s *site) softens() bool {
	const slight, share, different = 1e-5, 1e-6, 0.1
	if !s.at.curved() {
		return false
	}
	u, random := make([]float64, len(s.system.scale)), rand.New(rand.NewPCG(5, 6))
	for j := range s.n {
		u[j] = randomEntry(random)
	}
	if s.system.factor.Solve(u); slight*max(slices.Max(u[:s.n]), -slices.Min(u[:s.n])) < 1 {
		return false
	}
	curvature := func(at *point) (sum, terms float64) {
		for e := range at.curvatures {
			term := e.value * u[e.row] * s.system.scale[e.row] * u[e.column] * s.system.scale[e.column]
			if e.row != e.column {
				term *= 2
			}
			sum, terms = sum+term, terms+math.Abs(term)
		}
		return sum, terms
	}
	here, terms := curvature(s.at)
	for _, at := range s.at.aside(share) {
		if there, _ := curvature(at); !(math.Abs(there-here) > different*math.Abs(here)+rounding*terms) {
			return false
		}
	}
	return true
}
