package solve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nadir-opt/nadir/internal/natural"
	"github.com/nadir-opt/nadir/solve/internal/sample"
)

func sizesOf(t *testing.T, text string) natural.Sizes {
	p := sample.Compile(t, text)
	e := p.Expressions()
	return natural.Estimate(natural.Model{
		Lower: p.Lower, Upper: p.Upper, Start: p.Start, Integer: p.Integer, RowLower: p.RowLower, RowUpper: p.RowUpper,
		Graph: e.Graph, Objective: natural.Formula(e.Row(-1)), Row: func(i int) natural.Formula { return natural.Formula(e.Row(i)) },
	})
}

func TestSizesFollowTheUnits(t *testing.T) {
	// In each model, u and v are of the size 1.
	const within = 50
	random := rand.New(rand.NewPCG(1, 2))
	for _, model := range []string{
		"minimize f: u + v; c: u + 2 * v >= 3; d: u - v <= 0;",
		"minimize f: (u - 2)^2 + (u - v)^2;",
		"minimize f: u; c: u^2 + v^2 <= 2;",
		"minimize f: exp(u) + sin(v);",
		"minimize f: v; c: u * v >= 1; d: u <= 2;",
		"minimize f: max(u, 1) + abs(v - u);",
		"minimize f: v; c: u + 1e-14 * v <= 1; d: v >= 1; e: v <= 2 * u;",
	} {
		for range 20 {
			a, b := math.Pow(10, 18*random.Float64()-9), math.Pow(10, 18*random.Float64()-9)
			s := sizesOf(t, fmt.Sprintf("var x; var y; var u = x / %g; var v = y / %g; %s", a, b, model))
			for _, ratio := range []float64{s.Variable[0] / a, s.Variable[1] / b} {
				if !(ratio < within && ratio > 1.0/within) {
					t.Errorf("%s in units %.0e and %.0e: the sizes are %.0e", model, a, b, s.Variable)
				}
			}
		}
	}
}

func TestANarrowRangeIsCountedFromItsOrigin(t *testing.T) {
	s := sizesOf(t, "var t >= 2e9, <= 2e9 + 60; minimize f: 3 * t + (t - 2e9 - 20)^2;")
	if s.Origin[0] != 2e9 || s.Constant != 6e9 || s.Variable[0] > 60 || s.Objective > 1000 {
		t.Errorf("got %+v", s)
	}
}

func TestRoundingErrorInALimitSetsNoSize(t *testing.T) {
	const others = "var a >= 0.6, <= 1; var u {1..3}; var s; minimize f: a; c {i in 1..3}: u[i] + a <= i;"
	if s := sizesOf(t, others+"param tenth = 0.1; d: s - u[1]*a = tenth + 0.2 - 0.3;"); s.Variable[4] < 0.01 {
		t.Errorf("the sizes are %.0e", s.Variable)
	}
	// This limit is as far below its terms at first, but only for their units.
	if s := sizesOf(t, others+"var v; d: (1e9*s)^2 + (1e9*v)^2 <= 2;"); s.Variable[4] > 1e-7 {
		t.Errorf("the sizes are %.0e", s.Variable)
	}
}
