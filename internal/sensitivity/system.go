package sensitivity

// This file solves with a KKT matrix that may be singular.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nadir-opt/nadir/internal/algebra/ldl"
	"github.com/nadir-opt/nadir/internal/float"
)

const (
	// shift makes the scaled matrix regular. An eigenvalue that is no larger counts as zero.
	shift = 1e-11
	// dust is the size below which an entry of a null vector is rounding.
	dust = 1e-9
	// mostPasses bounds an iteration that at least halves its error each time.
	mostPasses = 40
)

// A system is [H Jᵀ; J 0] for some rows. Its unknowns are the change of the point, and the multipliers' negated.
type system struct {
	at      *point
	rows    []int
	entries []entry
	// unit is that of the objective.
	unit float64
	// scale gives the matrix entries of about 1, once it has multiplied both sides.
	scale  []float64
	factor *ldl.Factor
	// convex is set unless the program curves down along the rows.
	convex bool
}

// factor gives the site the system of some rows at its point. That is the last one if the matrix is the same.
func (s *site) factor(ctx context.Context, rows []int) (err error) {
	entries := slices.Collect(s.at.curvatures)
	for k, i := range rows {
		for j, slope := range s.at.row(i) {
			entries = append(entries, entry{s.n + k, j, slope})
		}
	}
	if old := s.system; old != nil && slices.Equal(old.rows, rows) && slices.Equal(old.entries, entries) {
		old.at = s.at
		return nil
	}
	s.system, err = newSystem(ctx, s.at, rows, entries)
	return err
}

func newSystem(ctx context.Context, at *point, rows []int, entries []entry) (*system, error) {
	size := at.n + len(rows)
	s := &system{at: at, rows: rows, entries: entries, scale: make([]float64, size), unit: at.objectiveUnit()}
	root := math.Sqrt(s.unit)
	for j := range at.n {
		s.scale[j] = at.sizes[j] / root
	}
	for k, i := range rows {
		s.scale[at.n+k] = root / at.play[i]
	}
	s.equilibrate(entries)
	pattern, values := ldl.Pattern{Size: size, Weak: slices.Repeat([]bool{true}, size)}, make([]float64, 0, size+len(entries))
	add := func(i, j int, v float64) {
		pattern.Row, pattern.Column, values = append(pattern.Row, int32(i)), append(pattern.Column, int32(j)), append(values, v)
	}
	for i := range size {
		add(i, i, s.shiftOf(i))
	}
	for _, e := range entries {
		add(e.row, e.column, e.value*s.scale[e.row]*s.scale[e.column])
		pattern.Weak[e.row] = pattern.Weak[e.row] && e.row != e.column
	}
	if !float.AllFinite(values...) {
		return nil, errSteep
	}
	analysis, err := ldl.Analyze(ctx, pattern)
	if err != nil {
		return nil, err
	}
	s.factor = ldl.NewFactor(analysis)
	for range 3 { // the shift must not drown in the growth of the entries
		s.factor.Tighten()
	}
	inertia, err := s.factor.Compute(ctx, values)
	s.convex = inertia.Negative <= len(rows)
	return s, err
}

// objectiveUnit is the median curvature, or else the median slope, over the sizes of the unknowns.
func (at *point) objectiveUnit() float64 {
	var terms []float64
	for e := range at.curvatures {
		terms = append(terms, math.Abs(e.value)*at.sizes[e.row]*at.sizes[e.column])
	}
	if terms == nil {
		for j, slope := range at.gradient[:at.n] {
			terms = append(terms, math.Abs(slope)*at.sizes[j])
		}
	}
	if terms = slices.DeleteFunc(terms, func(v float64) bool { return !(v > rounding*at.largest) }); len(terms) == 0 {
		return at.largest
	}
	slices.Sort(terms)
	return terms[len(terms)/2]
}

// equilibrate takes a few of Ruiz's passes. They enlarge little, or rounding would pass for curvature.
func (s *system) equilibrate(entries []entry) {
	const passes, mostGrowth = 3, 10
	largest := make([]float64, len(s.scale))
	for range passes {
		clear(largest)
		for _, e := range entries {
			v := math.Abs(e.value) * s.scale[e.row] * s.scale[e.column]
			largest[e.row], largest[e.column] = max(largest[e.row], v), max(largest[e.column], v)
		}
		for i, v := range largest {
			if v > 0 {
				s.scale[i] *= min(1/math.Sqrt(v), mostGrowth)
			}
		}
	}
}

func (s *system) shiftOf(i int) float64 {
	if i < s.at.n {
		return shift
	}
	return -shift
}

// solve returns a solution, and whether it is one. Refinement takes out the shift.
func (s *system) solve(rhs []float64) (u []float64, solved bool) {
	u, residual := make([]float64, len(rhs)), slices.Clone(rhs)
	norm := func(v []float64) (largest float64) {
		for i := range v {
			largest = max(largest, math.Abs(v[i])*s.scale[i])
		}
		return largest
	}
	whole := norm(rhs)
	for pass, before := 0, whole; pass < mostPasses; pass++ {
		for i := range residual {
			residual[i] *= s.scale[i]
		}
		s.factor.Solve(residual)
		for i, v := range residual {
			u[i] += v * s.scale[i]
		}
		product, terms := s.at.apply(s.rows, u)
		solved = true
		for i := range residual {
			residual[i] = rhs[i] - product[i]
			solved = solved && math.Abs(residual[i]) <= touch*math.Abs(rhs[i])+rounding*(terms[i]+10*whole/s.scale[i])
		}
		after := norm(residual)
		if !(after < before/2) || solved && (pass > 0 || after <= float.Epsilon*whole) {
			break
		}
		before = after
	}
	s.clean(u, rounding)
	return u, solved
}

// clean sets to zero the entries that are less than a share of the largest.
func (s *system) clean(u []float64, share float64) {
	largest := 0.0
	for i, v := range u {
		largest = max(largest, math.Abs(v)/s.scale[i])
	}
	for i, v := range u {
		if math.Abs(v)/s.scale[i] <= share*largest {
			u[i] = 0
		}
	}
}

// nullVector returns a random one, or nil if the matrix is regular. Inverse iteration keeps just that part of a vector.
func (s *system) nullVector() []float64 {
	const leastPasses = 5
	random, v := rand.New(rand.NewPCG(1, 2)), make([]float64, len(s.scale))
	for i := range v {
		v[i] = randomEntry(random)
	}
	for pass, before := 1, 2.0; pass <= mostPasses; pass++ {
		for i := range v {
			v[i] *= s.shiftOf(i)
		}
		s.factor.Solve(v)
		after := max(slices.Max(v), -slices.Min(v))
		if after < dust {
			return nil
		}
		if pass >= leastPasses && after > before/2 {
			break
		}
		before = after
	}
	for i := range v {
		v[i] *= s.scale[i]
	}
	s.clean(v, dust)
	return v
}
