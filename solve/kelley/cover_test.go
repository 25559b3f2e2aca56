package kelley_test

import (
	"fmt"
	"math"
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
