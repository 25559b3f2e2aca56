package nadir_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
)

type outcome = [2]float64

// undominated returns the front of some outcomes to be minimised, in order.
func undominated(all []outcome) (front []outcome) {
	slices.SortFunc(all, func(a, b outcome) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	for _, z := range all {
		if front == nil || z[1] < front[len(front)-1][1]-1e-9 {
			front = append(front, z)
		}
	}
	return front
}

// inUnits declares two objectives, and returns the way back from their values. A negative unit maximises.
func inUnits(seed uint64, f, g string) (text string, back func(nadir.Tradeoff) outcome) {
	units := []outcome{{1, 1}, {-1e-8, 1e5}, {1e6, -0.1}, {-1, -1}, {math.Pi, 1e-6}}[seed%5]
	origin := outcome{0, 100 * float64(seed%3)}
	for k, body := range []string{f, g} {
		sense := map[bool]string{true: "maximize", false: "minimize"}[units[k] < 0]
		text += fmt.Sprintf("%s f%d: %g * (%s + %g);\n", sense, k, units[k], body, origin[k])
	}
	return text, func(p nadir.Tradeoff) outcome {
		return outcome{p.Objectives[0].Value/units[0] - origin[0], p.Objectives[1].Value/units[1] - origin[1]}
	}
}

func frontOf(t *testing.T, text string) *nadir.Front {
	t.Helper()
	front, err := loaded(t, text).Front(t.Context(), nadir.FrontOptions{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return front
}

func sameOutcome(a, b outcome) bool { return math.Abs(a[0]-b[0]) < 1e-6 && math.Abs(a[1]-b[1]) < 1e-6 }

func TestIntegerFrontsEqualEnumeration(t *testing.T) {
	for seed := range uint64(40) {
		l := drawLattice(seed, seed%3 == 0)
		f, g := l.linear(), l.linear()
		switch rest, base := l.linear(), g; seed / 2 % 4 {
		case 1:
			f = l.kinked()
		case 2:
			l.text += fmt.Sprintf("var y >= 0; s.t. rest: 3*y >= %s;\n", rest.text)
			g = formula{base.text + " + 2*y", func(x []float64) float64 { return base.at(x) + 2*max(0, rest.at(x)/3) }}
		case 3:
			g = formula{base.text + " + exp(x[0] / 3)", func(x []float64) float64 { return base.at(x) + math.Exp(x[0]/3) }}
		}
		var all, got []outcome
		for _, x := range l.points() {
			all = append(all, outcome{f.at(x), g.at(x)})
		}
		objectives, back := inUnits(seed, f.text, g.text)
		front := frontOf(t, l.text+objectives)
		for _, p := range front.Points {
			x := l.pointOf(p.Solution)
			if got = append(got, back(p)); p.Joined || !l.feasible(x) || !sameOutcome(back(p), outcome{f.at(x), g.at(x)}) {
				t.Errorf("seed %d: %v does not give %v", seed, x, back(p))
			}
		}
		if want := undominated(all); !front.Exact || !slices.EqualFunc(got, want, sameOutcome) {
			t.Errorf("seed %d: %s\n got %v\nwant %v\n%s", seed, front.Summary, got, want, l.text+objectives)
		}
	}
}

// A blend is one of several sets of ingredients, mixed in any shares. Its outcomes are the union of their hulls.
type blend [][]outcome

func drawBlend(seed uint64, sets int) (b blend, text, f, g string) {
	random := rand.New(rand.NewPCG(seed, 3))
	const each = 6
	text = fmt.Sprintf("var w {0..%d, 0..%d} >= 0, <= 1;\n", sets-1, each-1)
	switch {
	case sets == 1:
		text += "s.t. whole: sum {j in 0..5} w[0,j] = 1;\n"
	case seed%4 == 0:
		text += fmt.Sprintf("var s {i in 0..%d} = sum {j in 0..5} w[i,j]; s.t. one: sum {i in 0..%[1]d} s[i] = 1; s.t. whole: exists {i in 0..%[1]d} s[i] >= 1;\n", sets-1)
	case seed%4 == 1:
		text += fmt.Sprintf("var s {i in 0..%d} = sum {j in 0..5} w[i,j]; s.t. one: sum {i in 0..%[1]d} s[i] = 1; s.t. whole: max {i in 0..%[1]d} s[i] >= 1;\n", sets-1)
	case seed%4 == 2:
		text += fmt.Sprintf("var on {0..%d} binary; s.t. one: sum {i in 0..%[1]d} on[i] = 1; s.t. whole {i in 0..%[1]d}: sum {j in 0..5} w[i,j] = on[i];\n", sets-1)
	default:
		text += fmt.Sprintf("var n integer >= 0, <= %d; s.t. whole {i in 0..%[1]d}: n = i ==> sum {j in 0..5} w[i,j] = 1 else sum {j in 0..5} w[i,j] = 0;\n", sets-1)
	}
	f, g, b = "0", "0", make(blend, sets)
	for i := range b {
		along := float64(random.IntN(20))
		for j := range each {
			at := float64(random.IntN(12))
			z := outcome{along + at, 40 - along - at + float64(random.IntN(8))}
			b[i], f, g = append(b[i], z), fmt.Sprintf("%s + %g*w[%d,%d]", f, z[0], i, j), fmt.Sprintf("%s + %g*w[%d,%d]", g, z[1], i, j)
		}
	}
	return b, text, f, g
}

// leastOn returns the least second objective on a line where the first is within a limit.
func leastOn(a, b outcome, limit float64) float64 {
	switch {
	case a[0] > limit:
		return math.Inf(1)
	case b[0] <= limit:
		return min(a[1], b[1])
	}
	return min(a[1], a[1]+(limit-a[0])/(b[0]-a[0])*(b[1]-a[1]))
}

func (b blend) least(limit float64) float64 {
	least := math.Inf(1)
	for _, set := range b {
		for _, from := range set {
			for _, to := range set {
				least = min(least, leastOn(from, to, limit))
			}
		}
	}
	return least
}

func TestLinearFrontsEqualEnumeration(t *testing.T) {
	opens := 0
	for seed := range uint64(30) {
		b, text, f, g := drawBlend(seed, []int{1, 3, 5}[seed%3])
		objectives, back := inUnits(seed, f, g)
		front := frontOf(t, text+objectives)
		if !front.Exact {
			t.Errorf("seed %d: %s", seed, front.Summary)
		}
		for limit := 0.01; limit < 32; limit += 0.13 {
			got := math.Inf(1)
			for k, p := range front.Points {
				got = min(got, leastOn(back(p), back(front.Points[k+int(bit(p.Joined))]), limit))
			}
			if want := b.least(limit); got != want && !(math.Abs(got-want) < 1e-6) {
				t.Fatalf("seed %d: within %g the front has %g, want %g\n%s", seed, limit, got, want, text+objectives)
			}
		}
		for k, p := range front.Points {
			z := back(p)
			if dominated := b.least(z[0]+1e-7) < z[1]-1e-4 || b.least(z[0]-1e-3) < z[1]+1e-7; dominated != p.Open {
				t.Errorf("seed %d: %v is dominated: %v, but open: %v", seed, z, dominated, p.Open)
			}
			if opens += int(bit(p.Open)); len(b) == 1 && k > 0 && p.Joined && leastOn(back(front.Points[k-1]), back(front.Points[k+1]), z[0]) < z[1]+1e-6 {
				t.Errorf("seed %d: %v is no vertex", seed, z)
			}
		}
	}
	if opens == 0 {
		t.Error("no front had an open end")
	}
}

func TestCurvedFrontsAreSampled(t *testing.T) {
	for _, c := range []struct {
		text string
		off  func(f, g float64) float64
	}{
		{"var x; var y; minimize f: x^2 + y^2; minimize g: (x - 1)^2 + y^2;", func(f, g float64) float64 { return math.Sqrt(f) + math.Sqrt(g) - 1 }},
		{"var x >= 0, <= 2; var y >= 0, <= 2; s.t. c: x^2 + y^2 >= 1; minimize f: x; minimize g: y;", func(f, g float64) float64 { return math.Hypot(f, g) - 1 }},
	} {
		front := frontOf(t, c.text)
		if front.Exact || !front.Status.Solved() || len(front.Points) != 21 {
			t.Errorf("%s: %s, %s", c.text, front.Status, front.Summary)
		}
		for k, p := range front.Points {
			f, g := p.Objectives[0].Value, p.Objectives[1].Value
			if math.Abs(c.off(f, g)) > 1e-4 || k > 0 && (f <= front.Points[k-1].Objective || g >= front.Points[k-1].Objectives[1].Value) {
				t.Errorf("%s: point %d is %g, %g", c.text, k+1, f, g)
			}
		}
	}
}

func TestFrontsWithoutTradeOffs(t *testing.T) {
	for text, want := range map[string]solve.Status{
		"var x >= 1; minimize f: x; minimize g: 2*x;":                   solve.Optimal,
		"var x >= 1; minimize f: x; maximize g: x;":                     solve.Unbounded,
		"var x >= 1; s.t. c: x <= 0; minimize f: x; maximize g: x;":     solve.Infeasible,
		"var x integer >= 0, <= 5; minimize f: 7; minimize g: (x-2)^2;": solve.Optimal,
	} {
		if front := frontOf(t, text); front.Status != want || len(front.Points) != int(bit(want == solve.Optimal)) {
			t.Errorf("%s: %s, %s", text, front.Status, front.Summary)
		}
	}
	model := loaded(t, "var x >= 0, <= 1; minimize f {s in {'a', 'b'}}: x; maximize g: x;")
	for names, want := range map[string]string{"": "name two of f['a'], f['b'], g", "g g": "twice", "g h": "no objective h"} {
		_, err := model.Front(t.Context(), nadir.FrontOptions{Objectives: strings.Fields(names)})
		wantError(t, err, want)
	}
}

func TestPrioritiesEqualEnumeration(t *testing.T) {
	for seed := range uint64(24) {
		l := drawLattice(seed, seed%3 == 0)
		f, g, h := l.linear(), l.kinked(), l.linear()
		absolute, relative := float64(seed%3*2), float64(seed%4)/8
		text := l.text + fmt.Sprintf(`suffix objpriority IN; suffix objweight IN; suffix objabstol IN; suffix objreltol IN;
			minimize last: %s; maximize first: %s; maximize also: %s;
			let first.objpriority := 5; let first.objabstol := %g; let first.objreltol := %g;
			let first.objweight := 1; let last.objweight := 2; let also.objweight := 3;`, g.text, f.text, h.text, absolute, relative)
		best, want := math.Inf(-1), math.Inf(1)
		for _, x := range l.points() {
			best = max(best, f.at(x))
		}
		least := best - max(absolute, relative*math.Abs(best))
		for _, x := range l.points() {
			if f.at(x) >= least {
				want = min(want, 2*g.at(x)-3*h.at(x))
			}
		}
		r := solved(t, loaded(t, text), nil)
		if math.IsInf(want, 1) && r.Status == solve.Infeasible {
			continue
		}
		if o := r.Objectives; r.Status != solve.Optimal || o[1].Value < least || r.Objective != o[1].Value || 2*o[0].Value-3*o[2].Value != want {
			t.Errorf("seed %d: %s with %v, want %g and %g", seed, r.Status, o, least, want)
		}
	}
}

const twoWays = `var x >= 0, <= 4; var y >= 0, <= 4; var z >= 0, <= 1; s.t. c: x + y <= 6;
	maximize a: x + y; minimize b: 3*x - z; suffix objpriority IN; suffix objweight IN;`

func TestWhenSeveralObjectivesCount(t *testing.T) {
	for commands, want := range map[string]string{
		"":                                     "",
		"let a.objpriority := 1;":              "2 4 1",
		"let b.objpriority := 1;":              "0 4 1",
		"let b.objpriority := 1; objective a;": "",
		"let b.objpriority := 1; option cplex_options 'multiobj=0';":                          "",
		"option gurobi_options 'obj:multi=1';":                                                "0 4 1",
		"let a.objweight := 4; let b.objweight := 1;":                                         "2 4 1",
		"let a.objweight := 1; let b.objweight := -1;":                                        "4 2 0",
		"let a.objweight := 1; let b.objweight := 1; option mp_options 'obj:multi:weight=1';": "4 2 0",
		"minimize d: (y - 1)^2 + (x - 9)^2 + z; drop b; let a.objpriority := 1;":              "4 2 0",
	} {
		r, got := solved(t, loaded(t, twoWays+commands), nil), ""
		if values := maps.Collect(r.Variables()); r.Objectives != nil {
			round := func(name string) float64 { return math.Round(values[name]*1e5)/1e5 + 0 }
			got = fmt.Sprint(round("x"), round("y"), round("z"))
		}
		if r.Status != solve.Optimal || got != want {
			t.Errorf("%s gives %s at %q, want %q", commands, r.Status, got, want)
		}
	}
}

func TestGoalsFromGo(t *testing.T) {
	model := loaded(t, twoWays)
	model.SetGoals(nadir.Goal{Name: "b"}, nadir.Goal{Name: "a", Priority: 1, AbsTol: 0.5})
	r := solved(t, model.Clone(), nil)
	if want := []nadir.Score{{Name: "b", Value: 3.5}, {Name: "a", Value: 5.5}}; !slices.Equal(r.Objectives, want) {
		t.Errorf("the objectives are %v", r.Objectives)
	}
	_, _, err := r.Ranges(t.Context())
	wantError(t, err, "several priorities")
	model.SetGoals(nadir.Goal{Name: "a", RelTol: -1})
	_, err = model.Solve(t.Context(), nil)
	wantError(t, err, "tolerances of a")
	model.SetGoals()
	if r := solved(t, model, nil); r.Objectives != nil || r.Objective != 6 {
		t.Errorf("without goals the objectives are %v", r.Objectives)
	}
}

func TestFrontLeavesTheLastSolveAlone(t *testing.T) {
	model := loaded(t, "param top := 4; var x in [0, top]; var y in [0, 1]; maximize a: 3*x; minimize b: x + y;")
	solved(t, model, nil)
	_, err := model.Front(t.Context(), nadir.FrontOptions{})
	must(t, err)
	if rates, err := model.Sensitivities(t.Context(), "a", "top"); err != nil || rates[0].Value != 3 {
		t.Errorf("after a front the rate is %v, %v", rates, err)
	}
}

func TestFrontCutShortClaimsNoMore(t *testing.T) {
	model := loaded(t, "var x {0..4} binary; minimize f: sum {j in 0..4} 2^j * x[j]; maximize g: sum {j in 0..4} 2^j * x[j];")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	front, err := model.Front(ctx, nadir.FrontOptions{Method: faltering{new(14), func(a solve.Answer) solve.Answer { stop(); return a }}})
	must(t, err)
	if n := len(front.Points); front.Status != solve.Limit || front.Exact || n < 3 || n >= 32 {
		t.Errorf("%s: %s", front.Status, front.Summary)
	}
}
