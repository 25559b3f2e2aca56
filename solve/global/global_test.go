package global_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/global"
	"github.com/nadir-opt/nadir/solve/internal/sample"
)

// gridBest returns the least objective at the feasible points of a grid, which has every whole value of an integer.
func gridBest(p *solve.Problem, steps int) float64 {
	best, x, rows := math.Inf(1), make([]float64, len(p.Start)), make([]float64, len(p.RowLower))
	var walk func(j int)
	walk = func(j int) {
		if j < len(x) {
			count := float64(steps)
			if p.Integer[j] {
				count = p.Upper[j] - p.Lower[j]
			}
			for k := 0.0; k <= count; k++ {
				x[j] = p.Lower[j] + (p.Upper[j]-p.Lower[j])*k/count
				walk(j + 1)
			}
			return
		}
		p.Constraints(x, rows)
		for i, v := range rows {
			if !(p.RowLower[i] <= v && v <= p.RowUpper[i]) {
				return
			}
		}
		if value := p.Objective(x); value < best && value > math.Inf(-1) {
			best = value
		}
	}
	walk(0)
	return best
}

func randomModel(r *rand.Rand, wild bool) string {
	part := func() string { return sample.Expression(r, 1+r.IntN(3), wild, "x", "y") }
	second := []string{">= -1.03, <= 3.01", ">= 0.51, <= 4.02", "integer, >= -3, <= 4"}[r.IntN(3)]
	return fmt.Sprintf("var x >= -2.01, <= 2.02; var y %s; minimize f: %s - %s + 0.1 * x * y; c: %s <= 1 + 0.3 * x;", second, part(), part(), part())
}

func TestNoBoundPassesAGrid(t *testing.T) {
	for _, wild := range []bool{false, true} {
		seeds, proven := 50, 0
		for seed := range uint64(seeds) {
			text := randomModel(rand.New(rand.NewPCG(seed, 7)), wild)
			p := sample.Compile(t, text)
			best := gridBest(p, 60)
			result, _ := sample.Solve(t, p, global.Method{MaxIterations: 300})
			switch slack := 1e-6 * (1 + math.Abs(best)); {
			case result.Bound > best+slack || result.Status == solve.Optimal && result.Objective > best+2*slack:
				t.Errorf("%s\nended %s at %g with a bound of %g, but the grid has %g", text, result.Status, result.Objective, result.Bound, best)
			case result.Status == solve.Infeasible && !math.IsInf(best, 1):
				t.Errorf("%s\nis called infeasible, but the grid has %g", text, best)
			case result.Status == solve.Optimal || result.Status == solve.Infeasible:
				proven++
			case !wild:
				t.Errorf("%s\nended %s: %s", text, result.Status, result.Message)
			}
		}
		if proven < seeds*2/3 {
			t.Errorf("only %d of %d were settled", proven, seeds)
		}
	}
}

func TestPolynomialsInBinariesAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(25) {
		r := rand.New(rand.NewPCG(seed, 8))
		var objective strings.Builder
		for range 45 {
			fmt.Fprintf(&objective, " %+d", r.IntN(19)-9)
			for range 2 + r.IntN(int(1+seed%3)) {
				fmt.Fprintf(&objective, " * b[%d]", 1+r.IntN(12))
			}
		}
		rows := []string{"", "one {k in 0..3}: sum {i in 1..3} b[3*k + i] = 1;", "few: sum {i in 1..12} i * b[i] <= 30; c: b[1] * b[2] + b[3] * b[4] >= 1;"}
		text := fmt.Sprintf("var b {1..12} binary; minimize f: %s; %s", &objective, rows[r.IntN(3)])
		p := sample.Compile(t, text)
		// A continuous variable rules out elimination, and leaves the same optimum to the tree.
		best := gridBest(p, 1)
		for _, q := range []*solve.Problem{p, sample.Compile(t, text+"var spare >= 0; tied: spare >= b[1];")} {
			if result, _ := sample.Solve(t, q, global.Method{}); result.Status != solve.Optimal || result.Objective != best {
				t.Errorf("%s\nended %s at %g, not %g", text, result.Status, result.Objective, best)
			}
		}
	}
}

func TestKnownOptima(t *testing.T) {
	for _, c := range []struct {
		name, text string
		optimum    float64
	}{
		{"a quartic on the whole line", "var x := 2; minimize f: x^4 - 8 * x^2 + 16 + (x + 2)^2 + 1;", 1},
		{"a wave", "var x >= -50, <= 50 := 30; minimize f: x^2 / 100 - cos(x);", -1},
		{"entropy from its edge", "var x >= 0, <= 3; minimize f: -(x * log(x) - 2)^2;", -(2 + 1/math.E) * (2 + 1/math.E)},
		{"a pair without bounds", "var x >= 0; var y >= 0; minimize f: (x - 2)^2 + (y - 3)^2; c: x * y = 0;", 4},
		{"a concave cost", "var x {1..3} >= 0; minimize f: sum {i in 1..3} i * sqrt(x[i]); c: sum {i in 1..3} i * x[i] >= 9;", 3},
		{"points in a square", `var x {1..4} >= 0, <= 1; var y {1..4} >= 0, <= 1; var d; maximize f: d;
			apart {i in 1..3, j in i + 1..4}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;`, 1},
		{"a geometric program", "var x {1..3} >= 0.01, <= 100; minimize f: 2 * (x[1] * x[2] + x[1] * x[3] + x[2] * x[3]); c: prod {i in 1..3} x[i] >= 8;", 24},
		{"a box and its corners", "var x {1..6} >= 0, <= 1; maximize f: sum {i in 1..5, j in i + 1..6} (x[i] + x[j] - 2 * x[i] * x[j]);", 9},
		{"integers in a product", "var p integer >= 2, <= 200; var q integer >= 2, <= 200; minimize f: p; c: p * q = 10403;", 101},
		{"an objective that a row defines", "var x >= -1, <= 2; var y >= -1, <= 1; var z; minimize f: z; c: z = x * y - x^2;", -6},
		{"no gain from zero", "var x {1..3} >= 0; minimize f: sum {i in 1..3} (10 * x[i] - 0.06 * x[i] * sum {j in 1..3} x[j]); c: sum {i in 1..3} x[i] <= 100;", 0},
		{"a cone beside a concave cost", `var x {1..2} >= -9, <= 9; var t >= 0; var u >= 0, <= 4; minimize f: t + sqrt(u);
			cone: (x[1] - 3)^2 + (x[2] - 4)^2 <= t^2; reach: 3 * x[1] + 4 * x[2] <= 5 * u;`, 3},
		{"a sextic on the whole line", "var x := 3; minimize f: x^6 - 15 * x^4 + 27 * x^2 + 250;", 7},
		{"terms that cancel a constant", "var x {1..3} >= -5, <= 5 := 3; minimize f: 30 + sum {i in 1..3} (x[i]^2 - 10 * cos(6 * x[i]));", 0},
		{"many terms in two variables", `var x >= -2, <= 2; var y >= -2, <= 2; minimize f: (1 + (x + y + 1)^2 * (19 - 14 * x + 3 * x^2 - 14 * y + 6 * x * y + 3 * y^2)) *
			(30 + (2 * x - 3 * y)^2 * (18 - 32 * x + 12 * x^2 + 48 * y - 36 * x * y + 27 * y^2));`, 3},
		{"powers of a million", "var u >= 0, <= 2e6; var y >= -1, <= 1; var x = u / 1e6; minimize f: y * x^3 - x^2 + y^2;", -11},
		{"a constant that the form moves", "var x >= 0, <= 1; var y integer >= -4, <= -3; maximize f: (if x^2 >= 0.37 then x - 0.5 else x - 1) + y + atan(2 * x);", math.Atan(2) - 2.5},
		{"free variables in a product", "var x; var y; minimize f: x^4 + y^4 - 4 * x * y + 1;", -1},
		{"free variables in a bounded set", "var x; var y; maximize f: x * y; c: x^4 + y^4 - x * y <= 1;", 1},
		{"tiny units", "var x >= 0, <= 3e-9; var y >= 0, <= 2e-9; minimize f: -x * y; c: x + 2 * y <= 4e-9;", -2e-18},
		{"a far origin", "var t >= 1.7e9, <= 1.7e9 + 20; minimize f: sin(t - 1.7e9) - (t - 1.7e9) / 1e6;", math.Sin(5.5*math.Pi) - 5.5*math.Pi/1e6},
	} {
		t.Run(c.name, func(t *testing.T) {
			result, _ := sample.Solve(t, sample.Compile(t, c.text), global.Method{MaxIterations: 20000})
			if result.Status != solve.Optimal || math.Abs(result.Objective-c.optimum) > 2e-6*math.Abs(c.optimum) {
				t.Errorf("ended %s at %.10g with a bound of %g (%s), not at %.10g", result.Status, result.Objective, result.Bound, result.Message, c.optimum)
			}
		})
	}
}

func TestOtherEndings(t *testing.T) {
	for _, c := range []struct {
		text    string
		status  solve.Status
		message string
	}{
		{"var x; var y; minimize f: x; c: x^2 + y^2 = 1; d: x * y >= 0.6;", solve.Infeasible, "no point of any box"},
		{"var x >= 1; var y >= 1; minimize f: -x * y; c: x <= 2 * y;", solve.Unbounded, ""},
		{"var x >= 0, <= 1; var far; minimize f: far^2 * sin(far) / (1 + far^2) * (1 + x) * far / (1 + abs(far));", solve.Limit, "far has bounds"},
		{"var x >= 1e-8; var y >= 1; var z; minimize f: z; c: x * y + z^3 = 1; d: z = 1;", solve.LocallyInfeasible, "a hair"},
	} {
		result, _ := sample.Solve(t, sample.Compile(t, c.text), global.Method{MaxIterations: 2000})
		if result.Status != c.status || !strings.Contains(result.Message, c.message) {
			t.Errorf("%s\nended %s (%s), not %s (%s)", c.text, result.Status, result.Message, c.status, c.message)
		}
	}
}

// circles asks for the widest spacing of some points in a square, whose square is 1/2 for five.
const circles = `param n = %d; var x {1..n} >= 0, <= 1; var y {1..n} >= 0, <= 1; var d; maximize f: d;
	apart {i in 1..n - 1, j in i + 1..n}: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d; order {i in 2..n}: x[i - 1] <= x[i];`

func TestALimitLeavesAValidBound(t *testing.T) {
	for _, method := range []global.Method{{MaxIterations: 3}, {Effort: 0.002}} {
		result, _ := sample.Solve(t, sample.Compile(t, fmt.Sprintf(circles, 5)), method)
		if result.Status != solve.Limit || !(result.Objective <= 0.5+1e-8 && result.Bound >= 0.5) {
			t.Errorf("%+v ended %s between %g and %g", method, result.Status, result.Objective, result.Bound)
		}
	}
}

func TestThreadsGiveOneAnswer(t *testing.T) {
	var first *solve.Result
	for run := 0; run < 1 || run < 2 && !testing.Short(); run++ {
		result, steps := sample.Solve(t, sample.Compile(t, fmt.Sprintf(circles, 6)), global.Method{Gap: 1e-2})
		if result.Status != solve.Optimal || math.Abs(result.Objective-13.0/36) > 4e-3 {
			t.Fatalf("ended %s at %g", result.Status, result.Objective)
		}
		if slices.ContainsFunc(steps, func(step solve.Iteration) bool { return step.Bound != nil && *step.Bound < 13.0/36-1e-9 }) {
			t.Error("a bound on the way was false")
		}
		if first != nil && (first.Iterations != result.Iterations || !slices.Equal(first.X, result.X)) {
			t.Errorf("one run took %d nodes to %v, and another %d to %v", first.Iterations, first.X, result.Iterations, result.X)
		}
		first = result
	}
}

func TestDualsAreThoseOfTheOptimum(t *testing.T) {
	// With y = b/x, the least of x + 4y is 4√b.
	result, _ := sample.Solve(t, sample.Compile(t, "var x >= 0.1, <= 20; var y >= 0.1, <= 20; minimize f: x + 4 * y; c: x * y = 9;"), global.Method{})
	if result.Status != solve.Optimal || len(result.Duals) != 1 || !sample.Near(result.Duals[0], 2.0/3, 1e-6) {
		t.Errorf("ended %s with duals %v", result.Status, result.Duals)
	}
}
