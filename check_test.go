package nadir_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/ipm"
)

func checked(t *testing.T, model *nadir.Model) nadir.Summary {
	t.Helper()
	summary, err := model.Check(t.Context())
	must(t, err)
	return summary
}

func TestCheckWarns(t *testing.T) {
	got, err := loaded(t, `var x; var y >= 0; var spare {1..4}; var lone;
minimize f: exp(x) + y^2 + sin(x + y);
s.t. big: 4e7 * x + y <= 1;
s.t. tiny: x - 2e-5 * y >= -1;
s.t. root: log(x - 1) >= 0;`).Check(t.Context())
	must(t, err)
	want := []string{
		"model:2:10: f spoils the proof: sin(x + y) is not proven convex",
		"model:1:24: spare[1] and 3 more of its elements are in no constraint and not in the objective",
		"model:1:42: lone is in no constraint and not in the objective",
		"model:3:6: big has a coefficient of size 4e+07 on x, against 2e-05 on y in tiny; other units would make the solve more reliable",
		"model:5:6: root cannot be evaluated at the start: log(x - 1) has no value with x = 0",
	}
	if diff := cmp.Diff(want, append(lines(got.NotConvex), lines(got.Warnings...)...)); diff != "" || got.Convex {
		t.Error(diff)
	}
}

func TestCheckAnnouncesTheMethodThatRuns(t *testing.T) {
	const (
		kinked = "var x := 1; var y; minimize f: abs(x) + x^2 + y^2 + sin(x) * cos(y) / 9;"
		// It looks fit for cutting angles, but they take no variable that may be negative.
		rays = "var x >= 0, <= 2; var y; minimize f: x; s.t. c: y <= 5; s.t. d: x^3 * y^2 <= 9;"
	)
	for _, c := range []struct {
		text, using, method string
		assumed             bool
	}{
		{kinked, "", "ipm", false},
		{kinked, "auto(assume_convex)", "kelley", true},
		{kinked + "solve using auto(assume_convex);", "", "kelley", true},
		{kinked + "option solver auto, auto_options 'assume_convex';", "", "kelley", true},
		{kinked + "option solver neldermead;", "", "neldermead", false},
		{kinked + "s.t. c: x^3 = x;", "ipm(assume_convex)", "ipm", false},
		{rays, "auto(assume_icar)", "ipm", false},
	} {
		model := nadir.New(nadir.Config{Using: c.using})
		must(t, model.Load(t.Context(), nadir.Text(c.text)))
		got, ran := checked(t, model), solved(t, model, nil).Method
		if got.Method != c.method || ran != c.method || got.Assumed != c.assumed || got.Convex != c.assumed {
			t.Errorf("%+v: %s ran after %+v", c, ran, got)
		}
	}
}

func TestCheckForeseesARefusal(t *testing.T) {
	for text, want := range map[string]string{
		"var x; minimize f: x^2; option solver simplex;":                  "[simplex cannot take this model: the objective is not linear; try ipm]",
		"var x; minimize f: abs(x); option solver simplex;":               "[]",
		"var n integer; minimize f: n; option solver simplex;":            "[simplex cannot take this model: variable n is integer; try branch]",
		"var x; minimize f: x; solve using simplex(max_iterations = -1);": "[simplex: max_iterations cannot be negative]",
		"var x; minimize f: x; option cplex_options 'presolve=0';":        "[the solver option presolve has no effect]",
		"var n integer; minimize f: n^2; option solver ipm;":              "[ipm cannot take this model: variable n is integer; try kelley]",
	} {
		if got := fmt.Sprint(checked(t, loaded(t, text)).Warnings); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestCheckForeseesEveryMethodsRefusal(t *testing.T) {
	const start = "var x >= 0, <= 3, := 1; var y >= 0, <= 3, := 1;"
	for _, text := range []string{
		"minimize f: x - y;", "var n binary; minimize f: x - n;", "minimize f: abs(x - 2) + y;", "minimize f: (x - 2)^2 + y^2;",
		"minimize f: x; s.t. c: x * y = 2;", "var z; minimize f: z^2 + sin(z);", "var n binary; minimize f: (x - n)^2 + floor(y);",
	} {
		for _, method := range methods.With().Names() {
			if method == "external" {
				continue
			}
			model := nadir.New(nadir.Config{Using: method + "(max_iterations = 1)"})
			must(t, model.Load(t.Context(), nadir.Text(start+text)))
			warnings := fmt.Sprint(checked(t, model).Warnings)
			if _, err := model.Solve(t.Context(), nil); (err != nil) != strings.Contains(warnings, "cannot take") {
				t.Errorf("%s on %s: %v after %s", method, text, err, warnings)
			}
		}
	}
}

// A spy is a host's method that keeps the problems it is given.
type spy struct{ given *[]*solve.Problem }

func (spy) Name() string { return "spy" }

func (s spy) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	*s.given = append(*s.given, p)
	return ipm.Method{}.Solve(ctx, p, observe)
}

func TestAHostsMethodGetsTheGapAndIsNotStartedByCheck(t *testing.T) {
	var given []*solve.Problem
	model := nadir.New(nadir.Config{Methods: []solve.Method{spy{&given}}, Using: "spy", Gap: 0.25})
	must(t, model.Load(t.Context(), nadir.Text("var x; minimize f: x^2;")))
	if got := checked(t, model); got.Method != "spy" || given != nil {
		t.Errorf("got %+v after %d solves", got, len(given))
	}
	if solved(t, model, nil); given[0].Gap != 0.25 {
		t.Errorf("the gap is %g", given[0].Gap)
	}
}

func TestAHugeMIsFoundInAnyUnits(t *testing.T) {
	const declarations = "var y binary; var z binary; var n integer >= 0; var x >= 0; var u >= 0, <= 50;\n" +
		"minimize f: y + z + n + x + u;\n"
	for _, c := range []struct{ left, right, want string }{
		{"x", "1e6 * y", "on y, against at most"},
		{"x - u", "1e8 * (2 - y) - 1e7 * z", "on y, against at most"},
		{"x", "1e7 * n", "on n, against at most"},
		{"x^2", "4 + 1e7 * y", "on y, against at most"},
		{"u", "5e4 * y", "on y, where the bounds need only"},
		{"1e5 * (y - 1)", "u - 7", "on y, where the bounds need only"},
		{"z", "1e4 * y", "on y, where the bounds need only"},
		{"x", "1e4 * y", ""},
		{"u", "50 * y", ""},
		{"1e7 * x", "1e7 * y", ""},
		{"1e7 * x", "y", ""},
		{"u + 1e5 * y + 2e5 * z", "2.5e5", ""},
		{"0.1 * u + 0.7 * y + 0.3 * z", "6", ""},
	} {
		for _, unit := range []string{"1", "1e-7", "3e5"} {
			text := fmt.Sprintf("s.t. c {1..3}: %s * (%s) <= %[1]s * (%[3]s);", unit, c.left, c.right)
			got := fmt.Sprint(checked(t, loaded(t, declarations+text)).Warnings)
			named := strings.HasPrefix(got, "[model:3:6: c[1] has a huge M, ") && strings.HasSuffix(got, "(and likewise 2 more of its rows)]")
			if c.want == "" && got != "[]" || c.want != "" && (!named || !strings.Contains(got, c.want)) {
				t.Errorf("%s: got %s", text, got)
			}
		}
	}
}

func TestEveryWideDeclarationIsNamedUpToALimit(t *testing.T) {
	text := "var x; var y;\n"
	for k := range 12 {
		text += fmt.Sprintf("c%d: 1e-12 * x + y <= 1;\n", k)
	}
	got := lines(checked(t, loaded(t, text)).Warnings...)
	if len(got) != 11 || !strings.HasPrefix(got[9], "model:11:1: c9 has a coefficient of size 1 on y, against 1e-12 on x;") || !strings.HasPrefix(got[10], "2 more rows") {
		t.Errorf("got %q", got)
	}
}

func TestCheckMovesTheStartInsideItsBounds(t *testing.T) {
	summary, err := loaded(t, "var x >= 1; var y <= -2; minimize f: -log(x - 1) + x + 1 / y;").Check(t.Context())
	if must(t, err); len(summary.Warnings) > 0 {
		t.Errorf("got %v", summary.Warnings)
	}
}
