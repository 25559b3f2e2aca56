package kelley_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/sample"
	"github.com/nadir-opt/nadir/solve/kelley"
)

// discs covers a grid on the unit square. Its free variables leave many of its LPs without a proven bound.
const discs = `param side := %d; set DISCS := 1..%d; set AT := 0..side cross 0..side;
var radius; var centre {DISCS, 1..2} >= 0, <= 1; var covers {AT, DISCS} binary;
var reach {AT, DISCS} >= 0; var offset {AT, DISCS, 1..2};
minimize largest: radius;
covered {(i,j) in AT}: sum {d in DISCS} covers[i,j,d] = 1;
reaches {(i,j) in AT, d in DISCS}: reach[i,j,d] = radius + 2 * sqrt(2) * (1 - covers[i,j,d]);
across {(i,j) in AT, d in DISCS}: offset[i,j,d,1] = i / side - centre[d,1];
along {(i,j) in AT, d in DISCS}: offset[i,j,d,2] = j / side - centre[d,2];
within {(i,j) in AT, d in DISCS}: sum {k in 1..2} offset[i,j,d,k]^2 <= reach[i,j,d]^2;`

func TestDiscsCoverAGridOnTwoThreads(t *testing.T) {
	// Two discs of the first radius cover the whole square, and three of the second.
	for count, enough := range map[int]float64{2: math.Sqrt(5) / 4, 3: math.Sqrt(65) / 16} {
		p := sample.Compile(t, fmt.Sprintf(discs, 4, count))
		p.Threads = 2
		if got, _ := sample.Solve(t, p, kelley.Method{}); got.Status != solve.Optimal || got.Objective > enough+1e-6 {
			t.Errorf("%d discs: got %s %g, but %g is enough", count, got.Status, got.Objective, enough)
		}
	}
}

func TestAFreeVariableUnderALargeFactor(t *testing.T) {
	const model = `var x {1..3} binary; var y;
either: x[1] != x[2] or x[3] >= 1; rest: y >= -x[1] - 2 * x[2];
minimize f: %g * (x[3] - 2 * x[1] - x[2] + (y - 0.5)^2);`
	for _, factor := range []float64{1, 1e6, 1e10} {
		if got, _ := sample.Solve(t, sample.Compile(t, fmt.Sprintf(model, factor)), kelley.Method{}); !agrees(got, -2*factor) {
			t.Errorf("times %g: got %s %g", factor, got.Status, got.Objective)
		}
	}
}

// On a line, the best two intervals part the points somewhere, and the radius is half the longer one.
func TestNamedOffsetsAgreeWithEnumeration(t *testing.T) {
	const text = `set P := 1..6; param at {P}; var radius; var centre {1..2} >= %[1]g, <= %[1]g + 10; var in_ {P, 1..2} binary;
var reach {P, 1..2} >= 0; var offset {P, 1..2} >= -%[2]g * 10, <= %[2]g * 10;
minimize largest: radius;
covered {i in P}: in_[i,1] + in_[i,2] = 1;
reaches {i in P, c in 1..2}: reach[i,c] / %[2]g - radius = 10 * (1 - in_[i,c]);
offsets {i in P, c in 1..2}: offset[i,c] + %[2]g * centre[c] = %[2]g * at[i];
within {i in P, c in 1..2}: offset[i,c]^2 <= reach[i,c]^2;
data; param at := %[3]s;`
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 4))
		origin, factor, at, listed := 100*float64(seed%3), 0.2+5*r.Float64(), make([]float64, 6), ""
		for i := range at {
			at[i] = origin + 10*r.Float64()
			listed += fmt.Sprintf(" %d %v", i+1, at[i])
		}
		slices.Sort(at)
		want := math.Inf(1)
		for part := 1; part < len(at); part++ {
			want = min(want, max(at[part-1]-at[0], at[len(at)-1]-at[part])/2)
		}
		if got, _ := sample.Solve(t, sample.Compile(t, fmt.Sprintf(text, origin, factor, listed)), kelley.Method{}); !agrees(got, want) {
			t.Errorf("seed %d: got %s %g with bound %g, want %g: %s", seed, got.Status, got.Objective, got.Bound, want, got.Message)
		}
	}
}

// Each of three far clusters is a ring of radius 1, so the best centres leave 1 for each point.
func TestClustersAreFoundAtTheRoot(t *testing.T) {
	const text = `set P := 1..36; set C := 1..3;
param at {i in P, k in 1..2} := 2 + (if i mod 3 = k then 16) + (if k = 1 then cos(i * acos(-1) / 18) else sin(i * acos(-1) / 18));
var centre {C, 1..2} >= 0, <= 20; var in_ {P, C} binary; var miss {P} >= 0;
minimize misses: sum {i in P} miss[i];
one {i in P}: sum {c in C} in_[i,c] = 1;
near {i in P, c in C}: sum {k in 1..2} (at[i,k] - centre[c,k])^2 <= miss[i] + 800 * (1 - in_[i,c]);`
	if got, _ := sample.Solve(t, sample.Compile(t, text), kelley.Method{MaxIterations: 1}); !near(got.Objective, 36, 1e-5) {
		t.Errorf("got %s %g, want 36", got.Status, got.Objective)
	}
}

// The fourth point has a site to itself, and the others' is at the third, where they make an angle of over 120 degrees.
func TestAPointAtTheEdgeOfTheToleranceIsNotTheAnswer(t *testing.T) {
	const text = `set I := 1..4; set K := 1..2; param p {I, K};
var y {K, K} >= 1000, <= 1010; var z {I, K} binary; var d {I} >= 0; var s {I, K} >= 0; var r {I, K, K} >= -10, <= 10;
offset {i in I, j in K, k in K}: r[i,j,k] = p[i,k] - y[j,k];
reach {i in I, j in K}: s[i,j] = d[i] + 1e5 * (1 - z[i,j]);
one {i in I}: sum {j in K} z[i,j] = 1;
within {i in I, j in K}: r[i,j,1]^2 + r[i,j,2]^2 <= s[i,j]^2;
minimize distance: sum {i in I} d[i];
data; param p: 1 2 := 1 1004 1006  2 1000 1003  3 1003 1006  4 1009 1000;`
	if got, _ := sample.Solve(t, sample.Compile(t, text), kelley.Method{}); !agrees(got, 1+3*math.Sqrt2) {
		t.Errorf("got %s %g with bound %g: %s", got.Status, got.Objective, got.Bound, got.Message)
	}
}
