package nadir_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/branch"
)

// A lattice is a small integer program over x[0], x[1], …, whose points can be enumerated.
type lattice struct {
	*rand.Rand
	size, low, high int
	text            string
	rows            []func(x []float64) bool
}

func drawLattice(seed uint64, logic bool) *lattice {
	l := &lattice{Rand: rand.New(rand.NewPCG(seed, 18)), size: 6, high: 1}
	if seed%2 == 1 {
		l.size, l.low, l.high = 3, -1, 3
	}
	l.text = fmt.Sprintf("var x {0..%d} integer >= %d, <= %d;\n", l.size-1, l.low, l.high)
	for i := range 2 {
		row, limit := l.linear(), float64(2+l.IntN(12))
		l.text += fmt.Sprintf("s.t. row%d: %s <= %g;\n", i, row.text, limit)
		l.rows = append(l.rows, func(x []float64) bool { return row.at(x) <= limit })
	}
	if logic {
		l.text += "s.t. either: x[0] != x[1] or x[2] >= 1;\ns.t. apart: abs(x[1] - x[2]) + x[0] >= 1;\n"
		l.rows = append(l.rows, func(x []float64) bool { return (x[0] != x[1] || x[2] >= 1) && math.Abs(x[1]-x[2])+x[0] >= 1 })
	}
	return l
}

type formula struct {
	text string
	at   func(x []float64) float64
}

func (l *lattice) linear() formula {
	weights, terms := make([]float64, l.size), make([]string, l.size)
	for j := range weights {
		weights[j] = float64((1 + l.IntN(9)) * (1 - 2*l.IntN(2)))
		terms[j] = fmt.Sprintf("(%g)*x[%d]", weights[j], j)
	}
	return formula{"(" + strings.Join(terms, " + ") + ")", func(x []float64) (sum float64) {
		for j, w := range weights {
			sum += w * x[j]
		}
		return sum
	}}
}

// kinked is not convex, so that its reformulation has integers of its own.
func (l *lattice) kinked() formula {
	a, b, c := l.linear(), l.linear(), l.linear()
	return formula{fmt.Sprintf("(min(%s, %s) - abs(%s) + max(x[0], x[1]))", a.text, b.text, c.text), func(x []float64) float64 {
		return min(a.at(x), b.at(x)) - math.Abs(c.at(x)) + max(x[0], x[1])
	}}
}

func (l *lattice) feasible(x []float64) bool {
	return !slices.ContainsFunc(l.rows, func(holds func([]float64) bool) bool { return !holds(x) })
}

func (l *lattice) points() (all [][]float64) {
	all = [][]float64{nil}
	for range l.size {
		var longer [][]float64
		for _, x := range all {
			for v := l.low; v <= l.high; v++ {
				longer = append(longer, append(slices.Clone(x), float64(v)))
			}
		}
		all = longer
	}
	return slices.DeleteFunc(all, func(x []float64) bool { return !l.feasible(x) })
}

func (l *lattice) pointOf(s nadir.Solution) (x []float64) {
	values := maps.Collect(s.Variables())
	for j := range l.size {
		x = append(x, values[fmt.Sprintf("x[%d]", j)])
	}
	return x
}

func listed(t *testing.T, config nadir.Config, text string) *nadir.Result {
	t.Helper()
	model := nadir.New(config)
	must(t, model.Load(t.Context(), nadir.Text(text)))
	return solved(t, model, nil)
}

func TestBestSolutionsEqualEnumeration(t *testing.T) {
	for seed := range uint64(48) {
		l := drawLattice(seed, seed%3 == 0)
		cost := l.linear()
		switch rest, base := l.linear(), cost; seed / 2 % 4 {
		case 1:
			cost = l.kinked()
		case 2: // y makes up what a row lacks
			l.text += fmt.Sprintf("var y >= 0; s.t. rest: 3*y >= %s;\n", rest.text)
			cost = formula{base.text + " + 2*y", func(x []float64) float64 { return base.at(x) + 2*max(0, rest.at(x)/3) }}
		case 3:
			l.text += fmt.Sprintf("var y; s.t. rest: y >= %s / 4;\n", rest.text)
			cost = formula{base.text + " + (y - 0.5)^2", func(x []float64) float64 { return base.at(x) + math.Pow(max(0, rest.at(x)/4-0.5), 2) }}
		}
		unit, sense := []float64{1, -1e-7, 1e6, -1, 1}[seed%5], "minimize"
		if unit < 0 {
			sense = "maximize"
		}
		var want []float64
		for _, x := range l.points() {
			want = append(want, cost.at(x))
		}
		slices.Sort(want)
		config := nadir.Config{Solutions: []int{4, 12, 7, 12, 9, 4, 200}[seed%7]}
		if seed%11 == 5 && want != nil {
			config = nadir.Config{Within: new(0.5)}
			edge := want[0] + 0.5*math.Abs(want[0]) + 1e-9
			want = slices.DeleteFunc(want, func(v float64) bool { return v > edge })
		} else {
			want = want[:min(len(want), config.Solutions)]
		}
		text := fmt.Sprintf("%s%s f: %g * (%s);", l.text, sense, unit, cost.text)
		result := listed(t, config, text)
		a, seen := result.Alternatives, map[string]bool{}
		if !a.Complete || a.Proven != len(want) || len(a.Solutions) != len(want) {
			t.Errorf("seed %d: %s, want %d\n%s", seed, a.Summary, len(want), text)
			continue
		}
		for k, s := range a.Solutions {
			x := l.pointOf(s)
			if !l.feasible(x) || seen[fmt.Sprint(x)] || math.Abs(cost.at(x)-want[k]) > 1e-9 || math.Abs(s.Objective/unit-want[k]) > 1e-4 {
				t.Errorf("seed %d: solution %d is %v at %g, want %g\n%s", seed, k+1, x, s.Objective/unit, want[k], text)
			}
			seen[fmt.Sprint(x)] = true
		}
	}
}

func objectivesOf(a *nadir.Alternatives) (values []float64) {
	for _, s := range a.Solutions {
		values = append(values, math.Round(s.Objective*1e4)/1e4+0)
	}
	return values
}

func TestAlternativesSayWhatIsProven(t *testing.T) {
	for _, c := range []struct {
		text, summary string
		want          []float64
		proven        int
	}{
		{"var n integer; minimize f: abs(n - 0.25);", "proven to be the best", []float64{0.25, 0.75, 1.25, 1.75}, 4},
		{"var b binary; var s in 0..1 by 0.25; minimize f: 2*b + s;", "no other exists", []float64{0, 2}, 2},
		{"var b binary; var y >= -1, <= 1; minimize f: b - abs(y);", "no other exists", []float64{-1, 0}, 2},
		{"var b binary; s.t. c: 2*b = 1;", "no solution exists", nil, 0},
		{"var y >= 1; minimize f: y^2;", "convex", []float64{1}, 1},
		{"var y >= -2, <= 2; minimize f: (y^2 - 1)^2; solve using global;", "others may have been missed", []float64{0, 0}, 1},
		{"var y >= -2e-6, <= 3e-6; maximize f: (1e6*y)^2; solve using global;", "the first is proven global", []float64{9, 4}, 1},
		{"var y >= -1, <= 1; var z >= -1, <= 1; var n integer >= 1, <= 2; minimize f: n*y*z; solve using global;", "no other exists", []float64{-2, -1}, 2},
	} {
		result := listed(t, nadir.Config{Solutions: 4}, c.text)
		if a := result.Alternatives; !slices.Equal(objectivesOf(a), c.want) || a.Proven != c.proven || !strings.Contains(a.Summary, c.summary) {
			t.Errorf("%s\ngives %v, %d proven: %s", c.text, objectivesOf(a), a.Proven, a.Summary)
		}
	}
}

// faltering is branch until its count of solves is spent.
type faltering struct {
	left *int
	then func(solve.Answer) solve.Answer
}

func (faltering) Name() string { return "faltering" }

func (f faltering) Solve(ctx context.Context, p *solve.Problem, _ solve.Observer) (solve.Answer, error) {
	answer, err := branch.Method{}.Solve(ctx, p, nil)
	if *f.left--; *f.left < 0 {
		answer = f.then(answer)
	}
	return answer, err
}

const doubling = "var x {0..3} binary; minimize f: 1 + sum {j in 0..3} 2^j * x[j];"

func TestNothingIsProvenPastAnUnprovenSolve(t *testing.T) {
	for _, claim := range []solve.Claim{solve.ClaimLimit, solve.ClaimFailed} {
		model := nadir.New(nadir.Config{Solutions: 8})
		must(t, model.Load(t.Context(), nadir.Text(doubling)))
		result := solved(t, model, faltering{new(2), func(solve.Answer) solve.Answer { return solve.Answer{Claim: claim} }})
		if a := result.Alternatives; a.Complete || a.Proven != 2 || (result.Status == solve.Limit) != (claim == solve.ClaimLimit) {
			t.Errorf("%s: %s", result.Status, a.Summary)
		}
	}
	ctx, stop := context.WithCancel(t.Context())
	model := nadir.New(nadir.Config{Solutions: 8})
	must(t, model.Load(ctx, nadir.Text(doubling)))
	result, err := model.Solve(ctx, faltering{new(1), func(a solve.Answer) solve.Answer { stop(); return a }})
	must(t, err)
	if a := result.Alternatives; result.Status != solve.Limit || a.Complete || !strings.Contains(a.Summary, "cut the search short") {
		t.Errorf("%s: %s", result.Status, a.Summary)
	}
}

func TestSteppingThroughSolutions(t *testing.T) {
	var printed strings.Builder
	model := nadir.New(nadir.Config{Output: &printed})
	must(t, model.Run(t.Context(), nadir.Text(doubling+`
		option solver gurobi;
		option gurobi_options 'sol:stub=plan1 sol:poollimit=3 sol:poolmode=2';
		solve;
		option gurobi_options 'poolstub other poolagap=1';
		solve;
		print Initial.nsol, Current.npool, f.npool;
		for {i in 1..3} { solution ('plan1' & i & '.sol'); print f; }
		solution other1.sol; print f;
		solution 2; print f;`)))
	if want := "2 2 2\n1\n2\n3\n1\n2\n"; printed.String() != want {
		t.Errorf("printed %q, want %q", printed.String(), want)
	}
	wantError(t, model.Run(t.Context(), nadir.Text("solution 3;")), "the solve listed 2")

	first, twin := model.Result().Alternatives.Solutions[0], model.Clone()
	must(t, twin.Adopt(first))
	for model, want := range map[*nadir.Model]float64{twin: 1, model: 2} {
		if got, err := model.Value("f"); err != nil || got != want {
			t.Errorf("f is %g, want %g: %v", got, want, err)
		}
	}
	wantError(t, model.Run(t.Context(), nadir.Text("purge x; solution 1;")), "no longer has")

	var read struct {
		Solutions []struct {
			Objective float64
			Variables map[string]float64
		}
	}
	text, err := json.Marshal(model.Result())
	must(t, err)
	if must(t, json.Unmarshal(text, &read)); len(read.Solutions) != 2 || read.Solutions[1].Objective != 2 || read.Solutions[1].Variables["x[0]"] != 1 {
		t.Errorf("the JSON is %s", text)
	}
}
