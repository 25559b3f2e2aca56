package nadir_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
)

var (
	noPoint = math.Inf(1)
	noEnd   = math.Inf(-1)
)

// Each optimum is worked out by hand.
func TestLogicalModelsReachTheirOptima(t *testing.T) {
	const sets = "suffix sosno; suffix ref; suffix sos; suffix sosref;"
	for source, want := range map[string]float64{
		// Conditions on things without bounds.
		"var x; minimize f: x; c: x >= 4 or x >= 7;":                                                                                        4,
		"var x; minimize f: x; c: x >= 4 or x <= -7;":                                                                                       noEnd,
		"var x; maximize f: abs(x);":                                                                                                        noEnd,
		"var x; var y; minimize f: abs(x) + abs(y); c: abs(x - y) >= 3;":                                                                    3,
		"var x; var y; minimize f: x + y; c: x >= 1 and y >= 2 and x - y >= 1;":                                                             5,
		"var x >= 0; var y >= 0; minimize f: x + y; c: x >= 0 or y >= 5; d: x + 2*y >= 4;":                                                  2,
		"var x integer; var y integer; minimize f: abs(x) + abs(y); c: alldiff(x, y, 0);":                                                   2,
		"var n integer; c: n > 2 and n < 3;":                                                                                                noPoint,
		"var x in {0} union interval [5, Infinity); minimize f: (x - 3)^2;":                                                                 4,
		"var x in {0} union interval [5, Infinity); minimize f: x; c: x >= 1e-3;":                                                           5,
		"var a >= 0, <= 1e9; var b >= 0, <= 1e9; var p binary; d: a - b = 200100; g: p; e: p ==> a - b <= 200000;":                          noPoint,
		"var s {1..5} >= 0; minimize f: sum {i in 1..5} (s[i] + i); c {i in 1..5, j in 1..5: i < j}: s[i] + i <= s[j] or s[j] + j <= s[i];": 35,
		"var x >= 3, <= 100; var p binary; minimize f: x^2 - 100*p; e: p = 1 ==> x^2 <= 4;":                                                 9,
		`set V := 1..6; var x {i in V, j in V: i != j} binary; var u {V} >= 0;
		 minimize f: sum {i in V, j in V: i != j} (if (i <= 3) <==> (j <= 3) then 1 else 100) * x[i, j];
		 leave {i in V}: sum {j in V: j != i} x[i, j] = 1; enter {j in V}: sum {i in V: j != i} x[i, j] = 1;
		 order {i in V, j in V: i != j and j > 1}: x[i, j] = 1 ==> u[j] >= u[i] + 1;`: 204,
		"var x {1..3} integer >= 0; maximize f: sum {i in 1..3} x[i]; c: alldiff {i in 1..3} x[i];": noEnd,
		"var x integer <= 3; var y >= 0, <= 3; minimize f: x + y; c: trunc(x/2) >= -1 or y >= 1;":   noEnd,

		// Fixed charges and edges.
		"var a >= 0; var b >= 0; minimize f: (if a > 0 then 10 + a) + (if b > 0 then 4 + 3*b); c: a + b = 5;":          15,
		"var a >= 0; var b >= 0; minimize f: (if a > 0 then 10 + a^2) + (if b > 0 then 10 + b^2); c: a + b = 6;":       38,
		"var a >= 0; var b >= 0; minimize f: 1e9*(a + 2*b) + (if a > 0 then 10) + (if b > 0 then 1); c: a + b = 5e-9;": 11,
		"var x >= 0, <= 9; minimize f: (if x >= 5 then 100) - x; c: x = 0 or x >= 5;":                                  0,
		"var x >= 0.1; var y >= 0.2; minimize f: if x + y <= 0.3 then 1 else 2;":                                       1,
		"var x >= 1; var on binary; minimize f: x + 5*on; c: x > 1 or on;":                                             1,
		"var t >= 1.7e9; var u >= 1.7e9; minimize f: t + u - 3.4e9; c: t + 600 <= u or u + 900 <= t;":                  600,
		"var x >= 0, <= 10; minimize f: 3*ceil(x/4) - x;":                                                              -2,
		"var x >= -10, <= 10; minimize f: x; c: round(x, 1) = 2.3; d: x mod 1 <= 0.9;":                                 2.25,
		"var b binary; var y >= -15; minimize f: b*(y + 3) + 4; c: b + y >= -5;":                                       1,
		"var n integer >= 1, <= 20; var y >= 0, <= 2.5; minimize f: 2*n + y; c: n*y >= 11;":                            12.2,

		// Windows that are narrower than the usual margin.
		"var x; minimize f: x; c: x > 1000; d: x < 1000.00001;":                                             1000,
		"var x; minimize f: x; c: x = 1.0000001; d: x != 1;":                                                1,
		"var x >= 0, <= 5.000001; maximize f: if x > 5 then 7;":                                             -7,
		"var x >= 0, <= 1e6; var z >= 0, <= 1e6; minimize f: if x > z then 1 else 2; c: 2*z - 2*x = -2e-6;": 1,
		"var x >= 2.999999, <= 10; minimize f: floor(x);":                                                   2,
		"var x >= 0, <= 80.000005; maximize f: ceil(x/40);":                                                 -3,

		// Branches that are infinite.
		"param p {i in 1..3} = if i = 1 then Infinity else i; var k integer; minimize f: p[k];":                               2,
		"param p {i in 1..3} = if i = 3 then -Infinity else i; var k integer; maximize f: p[k];":                              -2,
		"var x; minimize f: if x < 2 then Infinity else x^2;":                                                                 4,
		"var x <= 1; minimize f: if x < 2 then Infinity else x;":                                                              noPoint,
		"var b binary; var x >= 0, <= 5; maximize f: x - b; c: x <= if b then Infinity else 2;":                               -4,
		"var b binary; var x >= 0, <= 5; maximize f: x + 9*b; c: x = if b then Infinity else 2;":                              -2,
		"var b binary; var x >= 0, <= 5; maximize f: x + b; c: x = 1 or x > (if b then Infinity else 2);":                     -5,
		"var a binary; var b binary; maximize f: a + b; c: not ((if a then Infinity else 1) != (if b then Infinity else 2));": -2,

		// Nonlinear operands, which need a value only where they count.
		"var x; var y; minimize f: x^2 + y^2; c: (x - 4)^2 + y^2 <= 1 or x^2 + (y + 3)^2 <= 1;":                    4,
		"var x; var y; maximize f: x + y; c: x^2 + y^2 <= 2 and x >= 0;":                                           -2,
		"var x >= -2, <= 9; minimize f: (x - 0.5)^2; c: x <= -1 or log(x) >= 1;":                                   2.25,
		"var x >= -2, <= 9; minimize f: (x - 2)^2; c: x <= -1 or log(x) >= 1;":                                     (math.E - 2) * (math.E - 2),
		"var x integer >= 1; var y integer >= 1; minimize f: x + y; c: x*y = 1517 and x > 1;":                      78,
		"var x integer >= 1, <= 999; var y integer >= 1, <= 999; minimize f: x; c: x mod y = 300 and x div y = 2;": 902,
		"var x integer >= 2, <= 9; var y integer >= 2, <= 9; minimize f: x - y; c: x^y = 64;":                      -4,

		// Subscripts and sets.
		"param p {i in 1..3, j in 1..3} = (i - 2)^2 + abs(i - j) + 5; var i integer; var j integer; minimize f: p[i, j]; c: i != j;":                        6,
		"param p {i in 1..3} = 10*i; var i integer >= 0, <= 3; minimize f: i; c: i > 0 ==> p[i] >= 20; d: i != 1;":                                          0,
		"param p {i in 1..3} = 10*i; var i integer >= 0, <= 3; minimize f: i; c: p[i] != 10;":                                                               2,
		"var x; minimize f: abs(x - 4.4); c: x in {1, 9} union interval [5, 6] and x not in [4, 5.5);":                                                      1.1,
		"var x {1..3} >= 0; maximize f: sum {i in 1..3} i*x[i]; c {i in 1..3}: x[i] + x[1] <= 4; d: sos1({i in 1..3} x[i]);":                                -12,
		"var x {1..4} >= -1, <= 1; minimize f: x[1] + x[2] - 3*x[4];" + sets + "let {i in 1..4} x[i].sosno := -7; let {i in 1..4} x[i].ref := (3*i) mod 5;": -4,
		"var x {1..3} >= 0, <= 1; maximize f: x[1] + 2*x[3];" + sets + "let {i in 1..3} x[i].sos := 1; let {i in 1..3} x[i].sosref := i;":                   -2,
	} {
		result, err := loaded(t, source).Solve(t.Context(), nil)
		if err != nil {
			t.Errorf("%s: %v", source, err)
			continue
		}
		got := map[solve.Status]float64{solve.Infeasible: noPoint, solve.Unbounded: noEnd, solve.Optimal: result.Objective}
		if strings.Contains(source, "maximize") {
			got[solve.Optimal] *= -1
		}
		if value, settled := got[result.Status]; !settled || value != want && !(math.Abs(value-want) <= 1e-5*max(1, math.Abs(want))) {
			t.Errorf("%s: %s ends %s at %.9g (%s), want %g", source, result.Method, result.Status, result.Objective, result.Message, want)
		}
	}
}

func TestEveryMethodTakesLogicOrNamesOneThatDoes(t *testing.T) {
	for _, name := range strings.Fields("auto ipm leastsq simplex branch kelley global phase dualfd plane angle lbfgs neldermead") {
		for _, objective := range []string{"x + y", "(x - 2)^2 + y^2"} {
			for _, assumption := range []string{"", "(assume_convex)"} {
				model := loaded(t, "var x >= 0, <= 9; var y >= 0, <= 9; minimize f: "+objective+"; c: x >= 4 or y >= 5;")
				method, err := model.Method(t.Context(), name+assumption)
				must(t, err)
				result, err := model.Solve(t.Context(), method)
				if refusal, refused := errors.AsType[*solve.UnsuitableError](err); refused {
					method, err = model.Method(t.Context(), refusal.Instead)
					must(t, err)
					result, err = model.Solve(t.Context(), method)
				}
				if err != nil || result.Status != solve.Optimal || math.Abs(result.Objective-4) > 1e-5 {
					t.Errorf("%s%s on %s: %+v, %v", name, assumption, objective, result, err)
				}
			}
		}
	}
}

func TestALocalSearchPaysNoFixedChargeForATrace(t *testing.T) {
	result := solved(t, loaded(t, `var x >= 0, <= 9; var y >= 0, <= 9; c: x + y = 8;
		minimize f: (if x > 0 then 3 + 2*sqrt(x)) + (if y > 0 then 1 + 3*sqrt(y));`), nil)
	if miss := min(math.Abs(result.Objective-3-2*math.Sqrt(8)), math.Abs(result.Objective-1-3*math.Sqrt(8))); !result.Status.Solved() || miss > 1e-5 {
		t.Errorf("%s at %g (%s), which is neither plant's cost", result.Status, result.Objective, result.Message)
	}
}

func TestResultsOfLogicNameOnlyWhatWasWritten(t *testing.T) {
	result := solved(t, loaded(t, "var x {1..3} integer >= 1, <= 3; var y >= 0; minimize f: y; c: alldiff {i in 1..3} x[i]; d: y >= x[1] or y >= 7;"), nil)
	var names []string
	for name := range result.Variables() {
		names = append(names, name)
	}
	for name := range result.Duals() {
		names = append(names, name)
	}
	if want := []string{"x[1]", "x[2]", "x[3]", "y", "c", "d"}; !slices.Equal(names, want) {
		t.Errorf("the result names %v, want %v", names, want)
	}
}

func TestInfeasibleSaysIfItRestsOnAMargin(t *testing.T) {
	for source, want := range map[string]bool{
		"var x; var y; c: x < y; d: y < x;": true,
		"var x >= 0, <= 9; var y >= 0, <= 9; c: x <= 5 ==> y >= 10; d: x + y <= 5 or x + y <= 4;": true,
		"var x integer >= 0, <= 1; c: x < 0 or x > 1;":                                            false,
		"var x >= 2, <= 3; c: x <= 1 or x >= 4;":                                                  false,
	} {
		if result := solved(t, loaded(t, source), nil); result.Status != solve.Infeasible || strings.Contains(result.Message, "margin") != want {
			t.Errorf("%s: %s (%s)", source, result.Status, result.Message)
		}
	}
}

// Only branching on the rule bounds z, so the team starts without a basis from the root.
func TestThreadsShareATreeWhoseRootIsUnbounded(t *testing.T) {
	const text = `param w {i in 1..4, j in 1..30} := 10 + (37*i + 53*j^2 + 11*i*j^3) mod 89;
		var x {1..30} binary; var v {1..2}; var z {1..2}; var s {1..40} in [0, 1];
		r {i in 1..4}: sum {j in 1..30} w[i, j] * (x[j] - 0.5) <= sum {k in 1..40} (1 + (k*k*i) mod 7) * s[k] / 9;
		l {k in 1..2}: z[k] <= v[k] + x[k];
		m {k in 1..2}: abs(v[k]) <= 4 or z[k] + v[k] <= -5;
		maximize c: z[1] + z[2] + sum {j in 1..30} (sum {i in 1..4} w[i, j] / 4 + j mod 7 + j / 100) * x[j] - sum {k in 1..40} (1 + k/9) * s[k];`
	alone := solved(t, sweptModel(t, nadir.Config{Threads: 1}, text), nil)
	team := solved(t, sweptModel(t, nadir.Config{Threads: 2}, text), nil)
	if team.Status != solve.Optimal || math.Abs(team.Objective-alone.Objective) > 1e-3 {
		t.Errorf("a team ends %v at %g, and one thread at %g", team.Status, team.Objective, alone.Objective)
	}
}
