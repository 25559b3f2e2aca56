package nadir_test

import (
	"math"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
)

func sensitivityOf(t *testing.T, m *nadir.Model, of, by string) nadir.Sensitivity {
	t.Helper()
	all, err := m.Sensitivities(t.Context(), of, by)
	if err != nil || len(all) != 1 {
		t.Fatalf("%s by %s: %v, %v", of, by, all, err)
	}
	return all[0]
}

func sameRate(got, want float64) bool {
	return math.IsNaN(got) && math.IsNaN(want) || math.Abs(got-want) <= 1e-7*math.Abs(want)
}

func TestSensitivitiesEqualClosedForms(t *testing.T) {
	type want struct {
		of, by       string
		below, above float64
		cause        string
	}
	nan := math.NaN()
	is := func(of, by string, rate float64) want { return want{of, by, rate, rate, ""} }
	none := func(of, by, cause string) want { return want{of, by, nan, nan, cause} }
	for name, c := range map[string]struct {
		text  string
		wants []want
	}{
		"everywhere in an LP": {`param c := 3; param a := 2; param b := 10; param u := 4; param idle := 1;
			var x >= 0, <= u; var y >= 0; maximize f: c*x + y + c; s.t. r: b >= a*x + y;`, []want{
			is("f", "c", 5), is("f", "a", -4), is("f", "b", 1), is("f", "u", 1), is("f", "idle", 0), is("y", "a", -4), is("y", "u", -2),
			is("x.rc", "c", 1), is("x.rc", "a", -1), is("r.dual", "c", 0), is("c*x*y", "u", 3*(2-8)), is("f/b + idle", "b", 0.1-0.17),
			is("r.body", "b", 1), is("r.slack", "b", 0), is("y.slack", "b", 1), is("idle^2", "idle", 2),
		}},
		"the ends of intervals": {`param top := 4; param low := 1; param n := 2.5; var x {i in 1..2} in [low, i*top]; var y in [0, top], <= 3;
			var z in [-top, Infinity); var k integer in [0, n]; maximize f: 3*x[2] - x[1] + y - z + k;`, []want{
			is("f", "low", -1), is("x[2]", "top", 2), is("y", "top", 0), is("z", "top", -1), is("f", "n", 0),
		}},
		"a disc": {`param R := 2; param c {i in 1..2} := i + 2; var x {1..2}; minimize f: sum {i in 1..2} c[i]*x[i]; s.t. disc: x[1]^2 + x[2]^2 <= R^2;`, []want{
			is("f", "R", -5), is("f", "c[1]", -1.2), is("x[1]", "R", -0.6), is("x[1]", "c[1]", -2*16.0/125), is("disc", "R", 5.0/8),
		}},
		"computed params and funcs": {`param r := 0.1; param grown {n in 0..3} := if n = 0 then 1 else grown[n-1] * (1 + r);
			func half(v) = if v > 0 then v/2 else 0; var x; var d = x - half(grown[3]); minimize f: d^2 + r*x;`, []want{
			is("x", "r", 1.5*1.21-0.5), is("x", "grown[2]", 0.55), is("d", "r", -0.5),
		}},
		"a fixed variable": {`var z {1..2}; var x; minimize f: (x - z[1])^2 + x*z[1] + (z[2] - x)^2; fix z[1] := 4;`, []want{
			is("x", "z[1]", 0.5), is("f", "z[1]", 6), is("z[1]*z[2]", "z[1]", 4),
		}},
		"a degenerate vertex": {`param a := 1; param b := 2; param k := 5; param s := 1; var x; var y; var z <= k;
			maximize f: 2*x + y + z; s.t. p: x <= a*s; q: y <= s; r: x + y <= b*s;`, []want{
			is("f", "k", 1), is("z", "k", 1), is("x", "k", 0), is("f", "s", 3), is("x", "s", 1), is("z", "a", 0), is("x", "a", 1),
			{"f", "a", 2, 1, "differ"}, {"y", "a", 0, -1, "differ"}, {"f", "b", 1, 0, "differ"}, none("p.dual", "k", "duals are not unique"),
		}},
		"many solutions": {`param d := 4; param c := 1; param all := 2; var x >= 0; var y >= 0; minimize f: all*(c*x + y); s.t. r: x + y >= d;`, []want{
			is("f", "d", 2), is("f", "all", 4), is("x + y", "d", 1), is("r", "all", 1), none("x", "d", "not unique"), none("f", "c", "not unique"),
		}},
		"a solution that spreads": {`param d := 0; var x >= 0; var y >= 0; minimize f: x + y; s.t. r: x + y >= d;`, []want{
			{"f", "d", 0, 1, "differ"}, {"x", "d", 0, nan, "not unique"},
		}},
		"a zero that hides a variable": {`param c := 0; var x >= 0, <= 1; var y >= 1; minimize f: c*x + y;`, []want{none("f", "c", "not unique")}},
		"a weak bound": {`param p := 0; param q := 3; var x >= 0; var y; minimize f: (x - p)^2 + (y - q)^2 + p;`, []want{
			{"x", "p", 0, 1, "differ"}, is("f", "p", 1), is("y", "p", 0), is("y", "q", 1), is("x", "q", 0), {"x.rc", "p", -2, 0, "differ"},
		}},
		"a repeated equation": {`param b := 2; param e := 2; var x; var y; minimize f: x^2 + y^2; s.t. r: x + y = b; s: 2*x + 2*y = b*e;`, []want{
			is("x", "b", 0.5), is("f", "b", 2), none("f", "e", "infeasible"),
		}},
		"a median": {`param v {i in 1..3} := i^2; param w := 1; var x; minimize f: w*sum {i in 1..3} abs(x - v[i]);`, []want{
			is("x", "v[2]", 1), is("x", "v[1]", 0), is("f", "v[3]", 1), is("f", "v[2]", 0), is("f", "w", 8), {"abs(x - 4)", "v[2]", -1, 1, "differ"},
		}},
		"a curved maximum": {`param p := 2; var x; minimize f: max(x^2, (x - p)^2);`, []want{is("x", "p", 0.5), is("f", "p", 1)}},
		"a least gain":     {`param p := 2; var x; maximize f: min(p*x, 6 - x);`, []want{is("x", "p", -6.0/9), is("f", "p", 6.0/9)}},
		"piecewise": {`param b := 2; param s := 1; var x; minimize f: <<b; s, 5>> x - 3*x;`, []want{
			is("x", "b", 1), is("f", "s", 2), is("f", "b", -2),
		}},
		"by columns": {`param c := 2; param a := 4; minimize f; s.t. r: to_come >= 8; var x >= 0, obj f c, coeff r a;`, []want{is("f", "c", 2), is("x", "a", -0.5)}},
		"integers": {`param d := 2.5; param w := 2; param cap := 5; var n integer >= 0; var x >= 0; minimize f: w*n + 3*x; s.t. r: n + x >= d; s: 2.5*n <= cap;`, []want{
			is("f", "d", 3), is("f", "w", 2), is("n", "d", 0), {"f", "cap", nan, 0, "infeasible"},
		}},
		"logic": {`param u := 3; param v := 1; var b binary; var x <= 10, >= 0; maximize f: x + b; s.t. r: b = 1 ==> x <= u; s: b = 0 ==> x <= v;`, []want{
			is("f", "u", 1), is("x", "v", 0),
		}},
		"decisions": {`param n := 2; param d {i in 0..2} := i; param t := 2.5; param e := 1; var x {i in 0..2: d[i] > 0} >= d[i];
			minimize f: sum {i in 1..n} x[i] + x[floor(t)] + max(e, 1);`, []want{
			is("f", "d[2]", 2), is("f", "t", 0), none("f", "d[0]", "decides"), none("f", "n", "decides"), none("f", "e", "kink"),
		}},
		"a flat minimum": {`param p := 0; param k := 1; var x := 1; minimize f: x^4 - p*x + k;`, []want{is("f", "k", 1), none("x", "p", "flat")}},
		"a flat valley":  {`param p := 0; var x := 1; var y; minimize f: (x + y)^4 + (x - y)^2 - p*x;`, []want{none("x", "p", "flat")}},
		"a slanted ring": {`param R := 2; param p := 0; var x := 1; var y := 2; minimize f: ((x - 1.5)^2 + (y - 1)^2 - R^2)^2 + R + p*x;`, []want{
			is("f", "R", 1), none("x", "R", "not unique"), none("f", "p", "not unique"),
		}},
		"a ring of minima": {`param R := 2; param p := 0; var x := 1; var y := 2; minimize f: (x^2 + y^2 - R^2)^2 + R + p*x;`, []want{
			is("f", "R", 1), none("x", "R", "not unique"), none("f", "p", "not unique"),
		}},
		"a far origin": {`param due := 1.7e9; param took := 300; var start >= due - 301; var end <= due; maximize f: start; s.t. r: end = start + took;`, []want{
			is("start", "took", -1), is("start", "due", 1),
		}},
		"nothing to solve for": {`param p := 2; var n integer >= 0, <= 3; maximize f: p*n;`, []want{is("f", "p", 3), is("n", "p", 0)}},
	} {
		t.Run(name, func(t *testing.T) {
			m := loaded(t, c.text)
			solved(t, m, nil)
			for _, w := range c.wants {
				got := sensitivityOf(t, m, w.of, w.by)
				if !sameRate(got.Below, w.below) || !sameRate(got.Above, w.above) || !strings.Contains(got.Cause, w.cause) ||
					(w.cause == "") != (got.Cause == "") || (w.cause == "") == math.IsNaN(got.Value) {
					t.Errorf("got %+v, want %+v", got, w)
				}
			}
		})
	}
}

func TestSensitivitiesNeedASolveThatStillHolds(t *testing.T) {
	m := loaded(t, `param p default 2; param other default 0; var x; minimize f: (x - p)^2; param seen = x + 1;`)
	refused := func(of, by, why string) {
		t.Helper()
		_, err := m.Sensitivities(t.Context(), of, by)
		wantError(t, err, why)
	}
	refused("x", "p", "has not been solved")
	_, err := m.Sensitivities(t.Context(), "x")
	wantError(t, err, "at least one param")
	solved(t, m, nil)
	refused("f", "x", "x is not fixed")
	refused("x", "2*p", "expected the name of a param or variable")
	refused("seen", "p", "seen is computed from current values")
	refused("x.init", "p", "no suffix but")
	must(t, m.Set("other", 1))
	must(t, m.Set("x", 7))
	if got := sensitivityOf(t, m.Clone(), "x^2", "p"); !sameRate(got.Value, 4) {
		t.Errorf("after changes that the problem does not see: %+v", got)
	}
	must(t, m.Set("p", 3))
	refused("x", "p", "changed since the solve")
	solved(t, m, nil)
	if got := sensitivityOf(t, m, "x^2", "p"); !sameRate(got.Value, 6) {
		t.Errorf("after the next solve: %+v", got)
	}
}

func TestSensitivityInTheLanguage(t *testing.T) {
	var out, warnings strings.Builder
	m := nadir.New(nadir.Config{Output: &out, Warn: func(err error) { warnings.WriteString(err.Error() + "\n") }})
	must(t, m.Run(t.Context(), nadir.Text(`set S := {'a', 'b'}; param d {i in S} default if i = 'a' then 0 else 2; param rate {S};
		var x {i in S} >= 0; var n integer >= 1; minimize f: n + 3 * sum {i in S} x[i]; s.t. need {i in S}: x[i] >= d[i];
		solve;
		for {i in S} let rate[i] := sensitivity(f, d[i], 1) + sum {j in S} sensitivity(x[j], d[i], -1);
		print rate['a'], rate['b'], sensitivity(f, d['a']);
		param sensitivity := 5; print sensitivity;`)))
	if want := "3 4 NaN\n5\n"; out.String() != want {
		t.Errorf("printed %q, want %q", out.String(), want)
	}
	for _, want := range []string{"integer variables held", "f has no derivative by d['a']: the two sides differ: below, the rate is 0; above, the rate is 3"} {
		if strings.Count(warnings.String(), want) != 1 {
			t.Errorf("the warnings should say once %q:\n%s", want, warnings.String())
		}
	}
}
