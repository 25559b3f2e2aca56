package nadir_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/stdlib"
)

const sweptTransport = `
set P := 1..10;  set M := 1..20;
param price > 0 default 1;  param growth default 1;
param supply {i in P} default 150 + 10 * i;
param demand {j in M} := growth * (40 + (j * 37) mod 41);
var ship {P, M} >= 0;
minimize total: sum {i in P, j in M} (if i <= 3 then price else 1) * (5 + (53*i + 29*j*j + 7*i*j) mod 47) * ship[i,j];
s.t. capacity {i in P}: sum {j in M} ship[i,j] <= supply[i];
s.t. need {j in M}: sum {i in P} ship[i,j] >= demand[j];`

func sweepAll(t testing.TB, m *nadir.Model, s nadir.Sweep, cases [][]any) (all []nadir.Case) {
	t.Helper()
	for c, err := range m.Sweep(t.Context(), s, slices.Values(cases)) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, c)
	}
	return all
}

func sweptModel(t testing.TB, config nadir.Config, text string) *nadir.Model {
	t.Helper()
	m := nadir.New(config)
	if err := m.Load(t.Context(), nadir.Text(text)); err != nil {
		t.Fatal(err)
	}
	return m
}

// Each case must end as a model that is loaded for it alone, and to the last digit whatever came before it.
func TestSweepConcurrentCasesStandAlone(t *testing.T) {
	for name, test := range map[string]struct {
		model, report string
		params        []string
		choices       [][]any // which include faults
	}{
		"linear": {sweptTransport, "total - price", []string{"price", "growth", "supply[2]"},
			[][]any{{nil, 0.3, 1.7, -1}, {nil, 0.9, 1.3, 2.5}, {nil, 0, 333.3, "plenty"}}},
		"limits and constants": {`param top default 9; param low default 0; param off default 0.1; param k default 1; var x {1..3} >= 0; var held; fix held := 0.7;
			maximize f: sum {i in 1..3} (0.3 * i * (x[i] - off) + 0.7 / i); s.t. a {i in 1..3}: low <= i * (x[i] + 1) + held <= top * i;
			s.t. b: top + 1 >= sum {i in 1..3} (k * (x[i] - off) + 0.1); s.t. c {i in 1..2}: x[i] + x[3] + top / 7 <= top;`,
			"a[2].ub", []string{"top", "low", "off", "k"}, [][]any{{nil, 3, 4.4, 20}, {nil, 2.1, 3.3}, {nil, nil, nil, 0.37}, {nil, nil, nil, 2}}},
		"integer": {`param room; param worth {i in 1..9} default 3 + i * i mod 7; var take {1..9} binary;
			maximize value: sum {i in 1..9} worth[i] * take[i]; s.t. fits: sum {i in 1..9} (2 + i mod 4) * take[i] <= room;`,
			"2 * value", []string{"room", "worth[4]"}, [][]any{{nil, -1, 7, 12.5, 20}, {nil, 0, 30}}},
		"nonconvex": {`param tilt := 0; param power default 4; var x {1..3} in [-3, 3] := 0.5;
			minimize f: sum {i in 1..3} (x[i]^power - i * x[i]^2 + tilt * x[i]) + 0.1 * tilt * x[1] * x[2]; solve using ipm;`,
			"x[1]", []string{"tilt", "power"}, [][]any{{nil, -0.9, 0.2, 0.7}, {nil, 1, 2, 6}}},
		"convex": {`param a {1..4} default 1; param top default 9; var x {1..4} >= 0; var spent = sum {i in 1..4} x[i];
			minimize f: sum {i in 1..4} (a[i] * exp(-x[i]) + 0.1 * i * x[i]); s.t. budget: spent <= top;`,
			"spent", []string{"a[1]", "a[3]", "top"}, [][]any{{nil, 0, 7.7}, {nil, 0, 0.3}, {nil, -1, 0.5, 2}}},
		"sizes, checks and strings": {`param n integer; param mode symbolic in {'flat', 'steep'} default 'flat';
			param least default 0; param w {i in 1..n} >= least, default if mode = 'flat' then 1 else i;
			param upTo {i in 0..n} := if i = 0 then 0 else upTo[i-1] + w[i]; check: n != 4;
			var x {i in 1..n} <= upTo[i]; var held; maximize f: held * n + sum {i in 1..n} x[i]; fix held := 2; data; param w := 1 5;`,
			"x[n]", []string{"w[3]", "n", "mode", "least"}, [][]any{{nil, 0.5, 8}, {nil, 2, 3, 4, 6, 6, 2.5}, {nil, "steep", "steep", "odd"}, {nil, nil, 1, 6}}},
	} {
		t.Run(name, func(t *testing.T) {
			random, cases := rand.New(rand.NewPCG(1, 2)), make([][]any, 60)
			for k := range cases {
				for _, choices := range test.choices {
					cases[k] = append(cases[k], choices[random.IntN(len(choices))])
				}
			}
			m := sweptModel(t, nadir.Config{}, test.model)
			s := nadir.Sweep{Params: test.params, Reports: []string{test.report}, Jobs: 1, Typical: cases[0]}
			got, solved := sweepAll(t, m, s, cases), 0
			for k, c := range got {
				const accuracy = 1e-3 // a smooth problem's point is known to the root of the gap
				want := solveAlone(t, test.model, test.report, test.params, cases[k])
				if diff := cmp.Diff(want, c, cmpopts.EquateApprox(0, accuracy), cmpopts.EquateNaNs(), cmpopts.IgnoreFields(c, "Index", "Values", "Message")); diff != "" {
					t.Errorf("case %v (%s) (-alone +swept):\n%s", cases[k], c.Message, diff)
				}
				if c.Status.Solved() {
					solved++
				} else if c.Message == "" {
					t.Errorf("case %v is %s, with no message", cases[k], c.Status)
				}
			}
			if len(got) != len(cases) || solved < 5 {
				t.Fatalf("%d outcomes, of which %d are solved", len(got), solved)
			}
			s.Jobs = 3
			slices.Reverse(cases)
			again := sweepAll(t, m, s, cases)
			slices.Reverse(again)
			if diff := cmp.Diff(got, again, cmpopts.EquateNaNs(), cmpopts.IgnoreFields(nadir.Case{}, "Index")); diff != "" {
				t.Errorf("backwards on three cores:\n%s", diff)
			}
		})
	}
}

func solveAlone(t *testing.T, model, report string, params []string, values []any) nadir.Case {
	config, lets := nadir.Config{Overrides: map[string]string{}}, "model;"
	for i, value := range values {
		if value != nil && strings.Contains(params[i], "[") {
			lets += fmt.Sprintf("let %s := '%v';", params[i], value)
		} else if value != nil {
			config.Overrides[params[i]] = fmt.Sprint(value)
		}
	}
	m, c := nadir.New(config), nadir.Case{Status: solve.Failed, Objective: math.NaN(), Reports: []any{nil}}
	if m.Load(t.Context(), nadir.Text(model)) != nil || m.Load(t.Context(), nadir.Text(lets)) != nil {
		return c
	}
	if r, err := m.Solve(t.Context(), nil); err == nil {
		if c.Status = r.Status; r.Status.Solved() {
			must(t, m.Load(t.Context(), nadir.Text("param reported := "+report+";")))
			c.Objective = r.Objective
			c.Reports[0], err = m.Value("reported")
			must(t, err)
		}
	}
	return c
}

// A startWatcher notes whether each solve is warm, and on one core.
type startWatcher struct {
	solve.Method
	warm *[]bool
}

func (startWatcher) Name() string { return "watched" }

func (w startWatcher) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	*w.warm = append(*w.warm, p.Previous != nil && p.Threads == 1)
	return w.Method.Solve(ctx, p, observe)
}

func TestSweepConcurrentStartsWarmWhereThatIsSafe(t *testing.T) {
	automatic, err := nadir.New(nadir.Config{}).Method(t.Context(), "auto(search = none)")
	must(t, err)
	const wavy = "param price; var x in [0, 9]; minimize f: price * sin(x); s.t. c: x <= 8;"
	for _, test := range []struct {
		model string
		warm  bool
		want  []bool
	}{{sweptTransport, false, []bool{false, true, true}}, {wavy, false, []bool{false, false}}, {wavy, true, []bool{false, true, true}}} {
		var warm []bool
		m := sweptModel(t, nadir.Config{Using: "watched", Methods: []solve.Method{startWatcher{automatic, &warm}}}, test.model)
		sweepAll(t, m, nadir.Sweep{Params: []string{"price"}, Jobs: 1, Warm: test.warm}, [][]any{{1}, {2}})
		if !slices.Equal(warm, test.want) {
			t.Errorf("Warm %v: the solves were warm as %v, want %v", test.warm, warm, test.want)
		}
	}
}

// A function of the host counts how often the coefficients are worked out.
func TestSweepConcurrentKeepsRowsWhoseLimitsMove(t *testing.T) {
	calls := 0
	counted := stdlib.New("counted", 1, func(x []float64) float64 { calls++; return x[0] }, nil, nil)
	m := sweptModel(t, nadir.Config{Functions: []*stdlib.Function{counted}}, `param top; param a {i in 1..4} := i; var x {1..4} >= 0;
		maximize f: sum {i in 1..4} x[i]; s.t. c {k in 1..2}: sum {i in 1..4} counted(a[i]) * x[i] + k <= top;`)
	var cases [][]any
	for top := range 50 {
		cases = append(cases, []any{2 + top})
	}
	for k, c := range sweepAll(t, m, nadir.Sweep{Params: []string{"top"}, Jobs: 1}, cases) {
		if c.Objective != float64(k) {
			t.Errorf("case %d has the objective %g", k, c.Objective)
		}
	}
	if most := 3 * 8; calls > most {
		t.Errorf("%d coefficients were worked out, more than the %d of three expansions", calls, most)
	}
}

func TestSweepRefusals(t *testing.T) {
	m := sweptModel(t, nadir.Config{}, sweptTransport)
	for want, s := range map[string]nadir.Sweep{
		"did you mean price?":        {Params: []string{"pirce"}},
		"a variable, not a param":    {Params: []string{"ship[1,1]"}},
		"supply takes 1":             {Params: []string{"supply"}},
		"supply[11] does not exist":  {Params: []string{"supply[11]"}},
		"give supply[2] twice":       {Params: []string{"supply[2]", "supply[ 2.0 ]"}},
		"cannot read the subscripts": {Params: []string{"supply['a]"}},
		"a report is one value":      {Reports: []string{"ship"}},
		"need['x'] does not exist":   {Reports: []string{"need[x].dual"}},
		"did you mean total?":        {Reports: []string{"2 * totl"}},
	} {
		var got error
		for _, got = range m.Sweep(t.Context(), s, slices.Values([][]any{})) { //nolint:revive // the last is kept
		}
		if got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("%+v gives %v, want %q", s, got, want)
		}
	}
}

func TestSweepRefusesWhatCommandsHaveRead(t *testing.T) {
	const declared = `param a default 1; param twice := 2*a; param b default 0; param idle; func half() = a / 2;
		var x {1..a} >= b, <= 9*a; var y := a; var z; minimize f: a * x[1] + y + z; s.t. c {1..a}: y >= a; s.t. d: z >= a;`
	const refused, start = "cannot sweep a: this command", "this start depends on a"
	for commands, want := range map[string]string{
		"let b := twice;":         refused,
		"let b := half();":        refused,
		"let a := a + 1;":         refused,
		"let b := d.lb;":          refused,
		"let z.ub := a;":          refused,
		"fix z := a;":             refused,
		"fix y;":                  refused,
		"let z := a; fix z;":      refused,
		"fix z; let z := a;":      refused,
		"let z := a; let b := z;": refused,
		"drop c;":                 refused,
		"if a > 1 then drop d;":   refused,
		"for {k in 1..2} { let b := k * a; solve; }":          refused,
		"solve using ipm(max_iter = 100 * a);":                refused,
		"table t IN ('t' & a & '.csv'): [], b; read table t;": refused,
		"let z := a;":                                        start,
		"for {i in 1..a} let x[i] := 1;":                     start,
		"let a := 2; let b := 3; for {1..2} let a := 1;":     "",
		"fix x[1] := 0; fix z; drop d; objective f;":         "",
		"print a; if a > 0 then display twice; check a > 0;": "",
	} {
		got := ""
		note := func(err error) { got += err.Error() }
		files := fstest.MapFS{"t1.csv": {Data: []byte("b\n1\n")}}
		m := sweptModel(t, nadir.Config{Warn: note, FS: files}, declared+commands)
		for _, err := range m.Clone().Sweep(t.Context(), nadir.Sweep{Params: []string{"a"}}, slices.Values([][]any{})) {
			note(err)
		}
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s gives %q, want %q", commands, got, want)
		}
	}
	var warning error
	sweepAll(t, sweptModel(t, nadir.Config{Warn: func(err error) { warning = err }}, declared), nadir.Sweep{Params: []string{"idle"}}, nil)
	wantError(t, warning, "no declaration uses idle")
}

func TestSweepConcurrentSaysWhyADerivativeIsMissing(t *testing.T) {
	m := sweptModel(t, nadir.Config{}, "param room; var x <= 4; maximize f: 3*x; s.t. c: x <= room;")
	got := sweepAll(t, m, nadir.Sweep{Params: []string{"room"}, Reports: []string{"sensitivity(f, room)"}, Jobs: 1}, [][]any{{3}, {4}, {5}})
	if got[0].Reports[0] != 3.0 || got[1].Reports[0] != nil || got[2].Reports[0] != 0.0 || !strings.Contains(got[1].Message, "the two sides differ") {
		t.Errorf("got %+v", got)
	}
}

func TestSweepConcurrentStops(t *testing.T) {
	m := sweptModel(t, nadir.Config{}, sweptTransport)
	s := nadir.Sweep{Params: []string{"price"}, Jobs: 2}
	endless := func(yield func([]any) bool) {
		for yield([]any{2}) { //nolint:revive // until told to stop
		}
	}
	for _, err := range m.Sweep(t.Context(), s, endless) {
		must(t, err)
		break
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for c, err := range m.Sweep(ctx, s, endless) {
		if cancel(); err == nil && c.Status != solve.Optimal {
			t.Errorf("a case that was cut short is yielded, as %s", c.Status)
		}
		last = err
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("the sweep ends with %v", last)
	}
	s.TimeLimit = time.Nanosecond
	got := sweepAll(t, m, s, [][]any{{2}, {errors.New("unreadable")}, {1, 2}})
	if got[0].Status != solve.Limit || got[1].Message != "unreadable" || !strings.Contains(got[2].Message, "2 values for 1") {
		t.Errorf("got %+v", got)
	}
	if price, err := m.Value("price"); price != 1 || err != nil || m.Result() != nil {
		t.Errorf("the model has changed: price %v, %v", price, err)
	}
}

func BenchmarkSweep(b *testing.B) {
	m, random := sweptModel(b, nadir.Config{}, sweptTransport), rand.New(rand.NewPCG(1, 2))
	s := nadir.Sweep{Params: []string{"price", "growth"}, Reports: []string{"ship[1,1]"}, Typical: []any{1, 1.2}, Unordered: true}
	b.ReportAllocs()
	for c, err := range m.Sweep(b.Context(), s, func(yield func([]any) bool) {
		for range b.N {
			if !yield([]any{0.5 + random.Float64(), 0.8 + 0.8*random.Float64()}) {
				return
			}
		}
	}) {
		if err != nil || c.Status != solve.Optimal {
			b.Fatal(c, err)
		}
	}
}

func ExampleModel_Sweep() {
	ctx := context.Background()
	m, err := nadir.Load(ctx, nadir.Text("param budget; var x in [1, 4]; maximize gain: 3*x; s.t. pay: 2*x <= budget;"))
	if err != nil {
		fmt.Println(err)
		return
	}
	sweep := nadir.Sweep{Params: []string{"budget"}, Reports: []string{"x"}}
	for c, err := range m.Sweep(ctx, sweep, slices.Values([][]any{{1}, {5}, {9}})) {
		fmt.Println(c.Values, c.Status, c.Objective, c.Reports, err)
	}
	// Output:
	// [1] infeasible NaN [<nil>] <nil>
	// [5] optimal 7.5 [2.5] <nil>
	// [9] optimal 12 [4] <nil>
}
