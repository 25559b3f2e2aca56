package script_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

const capped = "param cap default 1; var x <= cap; maximize f: x;\n"

func TestLimits(t *testing.T) {
	sizes := func(set, expanded int) script.Limits {
		return script.Limits{Limits: state.Limits{SetSize: set, ExpandedSize: expanded}}
	}
	const tooLarge = "the model has more than 100 variables, rows and terms, the limit on the expanded size"
	for _, c := range []struct {
		limits     script.Limits
		text, want string
	}{
		{script.Limits{}, "include test.opt;", "1:1: files are included more than 100 deep; does test.opt include itself?"},
		{script.Limits{Includes: 3}, "data; include test.opt;", "1:7: files are included more than 3 deep; does test.opt include itself?"},
		{script.Limits{Limits: state.Limits{Recursion: 5}}, "func f(n) = if n > 0 then f(n-1); print f(4); print f(5);", "1:27: f recurses more than 5 deep, the limit on recursion"},
		{sizes(10, 0), "print card(setof {i in 1..4, j in 1..2} (i, j));", "1:12: this set holds more than 10 values, the limit on a set's size"},
		{sizes(2, 0), "set S; data; set S := a b c;", "1:27: this set holds more than 2 values, the limit on a set's size"},
		{sizes(100, 0), "print sum {i in 1..50, j in 1..i} 1;", "1:11: this set has more than 100 members, the limit on a set's size"},
		{sizes(0, 100), "var x {1..60}; var y {1..60}; solve;", "1:20: " + tooLarge},
		{sizes(0, 100), "var x {1..20}; s.t. c {1..10}: sum {j in 1..20} x[j] = 1; solve;", "1:32: " + tooLarge},
		{sizes(0, 100), "var x {1..20}; s.t. c {1..40}: sum {j in 1..20} x[j] = 1; solve;", "1:21: " + tooLarge},
		{sizes(0, 100), "var x {1..20}; s.t. c {i in 1..25}: sum {j in 1..20: i = 1} x[j] = 0; solve;", ""},
		{sizes(100, 0), "param p {1..1e6} default 0; let {i in 1..26} p[i] := 1;", "1:40: this set has more than 25 members, the limit on a set's size"},
		{script.Limits{}, "param s symbolic default 'ab'; repeat { let s := s & s; }", "1:52: this string is longer than 16777216 bytes, the limit on a string's length"},
	} {
		b := newBench(c.limits)
		b.files["test.opt"] = c.text
		if _, err := b.Run(t.Context(), source(c.text)); fault(err) != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.text, fault(err), c.want)
		}
	}
}

func TestFlatSumOfAMillionTerms(t *testing.T) {
	b := newBench(script.Limits{})
	b.output(t, "var x; minimize f: x"+strings.Repeat("+x", 999_999)+";")
	x, err := b.Expand(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]float64{1e6}, x.Instance.Objective.Value); diff != "" {
		t.Error(diff)
	}
}

func TestEndlessWorkIsCancelled(t *testing.T) {
	for _, text := range []string{
		"repeat {}",
		"param n default 0; repeat { let n := n + 1; }",
		"for {i in 1..1e15} {}",
		"print (exists {i in 1..1e15} i < 0);",
		"func f(n) = if n > 0 then f(n-1) + f(n-1); print f(99);",
		"var x; s.t. c {i in 1..1e6}: x >= sum {j in 1..1e6} i*j; solve;",
		"printf {i in 1..1e15} '';",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
		_, err := newBench(script.Limits{}).Run(ctx, source(text))
		if cancel(); !errors.Is(err, context.DeadlineExceeded) || !strings.HasPrefix(fault(err), "1:") {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func TestInterruptedSolveKeepsItsPoint(t *testing.T) {
	b := newBench(script.Limits{})
	ctx, cancel := context.WithCancel(t.Context())
	b.Host.Solve = func(_ context.Context, request script.Request) error {
		cancel()
		return request.Accept(&solve.Result{Status: solve.Limit, X: []float64{0.5}}, nil, 0)
	}
	outcome, err := b.Run(ctx, source(capped+"for {c in 2..3} { let cap := c; solve; }"))
	if !errors.Is(err, context.Canceled) || outcome.Solves != 1 {
		t.Errorf("got %+v and %v", outcome, err)
	}
	if got := b.output(t, "print x, cap, solve_result;"); got != "0.5 2 limit\n" {
		t.Errorf("got %q", got)
	}
}

func TestFailedStatementChangesNothing(t *testing.T) {
	for _, text := range []string{
		"for {i in 1..3} { let p[i] := 7; fix y[i] := 1; drop c; let S := {i}; option display_eps 1; print i > out.txt; read cap < out.txt; if i = 3 then print 1/0; }",
		"data; param p := 1 5 2 6 3 ten;",
		"{ solve; let cap := 1/0; }",
		"{ reset; print gone; }",
		"{ purge cap; delete S; redeclare var y; problem Other; print gone; }",
		"include broken.mod;",
	} {
		b := newBench(script.Limits{})
		b.files["broken.mod"] = "param fresh; let cap := 9; reset data; print gone;"
		b.output(t, capped+"param p {i in 1..3} default i; set S default {}; var y {1..3}; s.t. c: x <= y[1]; let y[2] := 4;")
		before := b.state(t)
		if _, err := b.Run(t.Context(), source(text)); err == nil {
			t.Fatalf("%s did not fail", text)
		}
		if diff := cmp.Diff(before, b.state(t)); diff != "" || len(b.files) != 1 {
			t.Errorf("%s left the files %v and changed:\n%s", text, b.files, diff)
		}
	}
}

func TestLoadStopsAtTheFirstSolve(t *testing.T) {
	b := newBench(script.Limits{})
	b.files["loop.run"] = "for {c in 2..3} { let cap := c; solve using phase(gamma = c); print 'after'; }"
	outcome, err := b.Load(t.Context(), source(capped+"include loop.run; print 'after';"), source("print 'after';"))
	if err != nil || !outcome.Reached || outcome.Spec.Options[0].Text != "2" || b.out.Len() > 0 || len(b.requests) > 0 {
		t.Fatalf("got %+v, %v and %q", outcome, err, b.out.String())
	}
	request, err := b.Request(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := b.solve(t.Context(), request); err != nil || b.output(t, "print x;") != "2\n" {
		t.Errorf("got %q and %v", b.out.String(), err)
	}
}

func TestCommandsWaitForADataFile(t *testing.T) {
	b, data := newBench(script.Limits{}), source("param cap := 3; end;")
	data.Data = true
	outcome, err := b.Run(t.Context(), source(capped+"solve; printf '%g', x; end;"), data, source("exit 4;"))
	if want := (script.Outcome{Solves: 1, Quit: true, Code: 4}); err != nil || outcome != want || b.out.String() != "3" {
		t.Errorf("got %+v, %v and %q", outcome, err, b.out.String())
	}
}

func TestRequests(t *testing.T) {
	b := newBench(script.Limits{})
	b.output(t, capped+`param fast := 3;
		solve;
		solve using m(a = 2 * cap, b = classic, c, d = {(1, 2), (3, 4)}, e = 'text', f = fast, g = x);
		option solver simplex, simplex_options 'a = 1 b c 2'; s.t. more: x >= 0; solve;`)
	var got []string
	for _, r := range b.requests {
		line := fmt.Sprint(r.Previous != nil)
		if r.Spec != nil {
			line += " " + r.Spec.Name
			for _, o := range r.Spec.Options {
				line += fmt.Sprintf(" %s=%s/%s%v", o.Name, o.Text, o.Word, o.Tuples)
			}
		}
		got = append(got, strings.ReplaceAll(line, "[]", ""))
	}
	want := []string{"false", "true m a=2/ b=classic/classic c=true/ d=/[[1 2] [3 4]] e=text/ f=3/fast g=x/x", "false simplex a=1/ b=true/ c=2/"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestHostMayRefuse(t *testing.T) {
	for text, want := range map[string]string{
		"include a.mod;":   "1:9: cannot read a.mod: no files can be read here",
		"print 1 > a.txt;": "1:11: cannot write a.txt: no files can be written here",
		"solve;":           "1:1: nothing can be solved here",
	} {
		if _, err := script.New(script.Host{}).Run(t.Context(), source(text)); fault(err) != want {
			t.Errorf("%s: got %s, want %s", text, fault(err), want)
		}
	}
}

func TestEnter(t *testing.T) {
	b := newBench(script.Limits{})
	for _, c := range []struct{ typed, output, fault, rest string }{
		{typed: "param p := 2; var x := 3;"},
		{typed: "p * x + 1", output: "7\n"},
		{typed: "param p := 5; p; diff(p * x^2, x)", output: "5\n10*x\n"},
		{typed: "sum {i in 1..3} i", output: "6\n"},
		{typed: "if p > 1 then 'a' else 'b'", output: "a\n"},
		{typed: "{1, 2} union {3}", output: "set {1, 2} union {3} := 1 2 3;\n"},
		{typed: "print 1; param q", output: "1\n", fault: "incomplete", rest: " param q"},
		{typed: "solve", fault: "incomplete", rest: "solve"},
		{typed: "print -1", fault: "incomplete", rest: "print -1"},
		{typed: "p * (1 +", fault: "incomplete", rest: "p * (1 +"},
		{typed: "c: x >=", fault: "incomplete", rest: "c: x >="},
		{typed: "for {i in 1..2} { print i;", fault: "incomplete", rest: "for {i in 1..2} { print i;"},
		{typed: "nothing", fault: "1:1: nothing is not defined"},
		{typed: "dispaly x;", fault: "1:1: no statement starts with 'dispaly'; did you mean display?"},
		{typed: "print 'é'; p + * 2; print 3;", output: "é\n", fault: "1:16: expected an expression, found '*'", rest: " print 3;"},
		{typed: "print 'é'; 1/0", output: "é\n", fault: "1:13: cannot compute 1 / 0"},
		{typed: "param q {1..2}; data; param q := 1 5", fault: "incomplete", rest: " param q := 1 5"},
		{typed: "param q := 1 5 2 6; param q := 2 7;"},
		{typed: "param q := 1 9 2 ten; print 1;", fault: "1:18: q[2] must be a number, not 'ten'", rest: " print 1;"},
		{typed: "model;"},
		{typed: "q[1] + q[2]", output: "12\n"},
		{typed: "param q {1..2} >= 0; q[2]", output: "7\n"},
		{typed: "a: x >= 1; b: x >= 2; var x {1..2} := 4; delete a, b; x[1]", output: "4\n"},
	} {
		b.out.Reset()
		_, rest, err := b.Enter(t.Context(), &ast.File{Name: "input", Text: c.typed})
		got := fault(err)
		if errors.Is(err, lang.ErrIncomplete) {
			got = "incomplete"
		}
		if b.out.String() != c.output || got != c.fault || rest != c.rest {
			t.Errorf("%s: got %q, %q and %q", c.typed, b.out.String(), got, rest)
		}
	}
}

func TestClonesAreIndependent(t *testing.T) {
	b := newBench(script.Limits{})
	b.output(t, `set S; param w {S}; var x {s in S} <= w[s]; maximize f: sum {s in S} x[s];
		data; param: S: w := a 1 b 1 c 1 d 1 e 1 f 1 g 1 h 1; solve;`)
	var all sync.WaitGroup
	for k := range 8 {
		all.Go(func() {
			copied := newBench(script.Limits{})
			host := copied.Host
			copied.Session = b.Clone()
			copied.Host = host
			err := copied.Do(t.Context(), func(m *eval.Model) {
				m.Lookup("w").Give([]set.Value{m.Strings().Intern("a")}, set.Number(float64(k)))
			})
			_, unsolved := copied.Run(t.Context(), source("solve; print f;"))
			if err != nil || unsolved != nil || copied.out.String() != fmt.Sprintln(7+k) {
				t.Errorf("copy %d: got %q, %v and %v", k, copied.out.String(), err, unsolved)
			}
		})
	}
	if all.Wait(); b.output(t, "print w['a'], f;") != "1 8\n" {
		t.Errorf("the original has %s", b.out.String())
	}
}

// FuzzRun checks that no model or data crashes a session, and that one which runs can be saved and loaded.
func FuzzRun(f *testing.F) {
	for _, c := range readCases(f) {
		var kept []string
		for line := range strings.Lines(c.text) {
			if !strings.HasPrefix(line, "#>") {
				kept = append(kept, line)
			}
		}
		f.Add(strings.Join(kept, ""), "")
	}
	f.Add("set S dimen 2; param p {S}; param t {1..2, 1..2} default 0;", "param: S: p := a b 1; param t (tr): 1 2 := 1 5 . 2 7 8;")
	limits := script.Limits{Limits: state.Limits{Recursion: 200, SetSize: 5000, ExpandedSize: 5000}, Includes: 5}
	f.Fuzz(func(t *testing.T, text, data string) {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		b, given := newBench(limits), source(data)
		given.Data = true
		_, err := b.Run(ctx, source(text), given)
		if _, placed := errors.AsType[*lang.Error](err); err != nil && !placed {
			t.Errorf("the error has no place: %v", err)
		}
		_, _, _ = b.Clone().Enter(ctx, source(text).File)
		if _, err := b.Expand(ctx); err != nil {
			return
		}
		if saved, err := b.Source(ctx); err == nil {
			if _, err := newBench(limits).Run(ctx, source(saved)); err != nil && ctx.Err() == nil {
				t.Errorf("%v\nin the saved session:\n%s", err, saved)
			}
		}
	})
}
