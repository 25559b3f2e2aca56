package assist

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// A folder holds texts by name.
type folder map[string]string

// analyze takes a ‸ in the text for the cursor.
func (f folder) analyze(t testing.TB, name string) (_ *Document, cursor int) {
	cursor = strings.Index(f[name], "‸")
	f[name] = strings.Replace(f[name], "‸", "", 1)
	return Analyze(t.Context(), name, f[name], Files{
		List: func(string) []string { return slices.Sorted(maps.Keys(f)) },
		Read: func(path string) ([]byte, error) {
			if text, found := f[path]; found {
				return []byte(text), nil
			}
			return nil, fs.ErrNotExist
		},
	}), cursor
}

// expectProblems compares with comments such as "## word: start of the message" on the faulty lines.
func (f folder) expectProblems(t *testing.T, name string) {
	t.Helper()
	d, _ := f.analyze(t, name)
	var got, want []string
	for i, line := range strings.Split(f[name], "\n") {
		for _, expected := range strings.Split(line, "## ")[1:] {
			want = append(want, fmt.Sprint(i+1, " ", strings.TrimSpace(expected)))
		}
	}
	for i, p := range d.Examine(t.Context()) {
		text := fmt.Sprint(1+strings.Count(f[name][:p.Start], "\n"), " ", f[name][p.Start:p.End], ": ", map[bool]string{true: "warning: "}[p.Warning], p.Message)
		if i < len(want) && strings.HasPrefix(text, want[i]) {
			text = want[i]
		}
		got = append(got, text)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s\n%s", f[name], diff)
	}
}

func TestSeveralProblemsAtOnceAndNoEchoes(t *testing.T) {
	folder{"m.opt": `set S;
param cost {S} ## }: expected ';'
param size {S} >= lowest; ## lowest: lowest is not defined
var x {S} >= ; ## ;: expected an expression
parm typo; ## parm: no statement starts
var y {S};
minimize all: sum {i in S} (cost[i] * x[i] + typo);
s.t. a {i in S}: size[i, i] * y[i] <= 1; ## size: size takes 1 subscript, not 2
s.t. b: sise['p'] + lowest + y[j] = 0; ## sise: sise is not defined; did you mean size? ## lowest: lowest is ## j: j is
var y; ## y: y is already declared
for {i in S} {
    let y[i] := (1; ## ;: expected ')'
    display y[i].nosuch; ## y: 
    if i = 'p' then break outer; ## break: no loop
}
repeat { print 1; } until done; ## done: done is not defined
solve using simplx; ## simplx: 
option presolve 0; ## presolve: warning: the option
include nowhere.opt ## nowhere: cannot read
display unknowable;
data;
set S := p q p q; ## p: S has the member ## q: S has the member
param size := p one ## one: 
    q two ## two: 
param cost := p 1; ## param: expected ';' after the data
`}.expectProblems(t, "m.opt")
}

func TestTheOpenIndexOfADerivativeIsNoUnknownName(t *testing.T) {
	folder{"m.opt": `set S; var x {S};
minimize f: sum {i in S} x[i]^; ## ;: expected an expression
s.t. c {i in S}: x[i] >= k; ## k: k is not defined
display diff(f, x[k]), diff(c[j], x);
display diff(f, y[k]); ## y: y is not defined
`}.expectProblems(t, "m.opt")
}

func TestProblemsThatOnlyDataShows(t *testing.T) {
	const model = "set S;\nparam c {S};\nvar x {S};\nminimize f: sum {i in S} c[i] * x[i];"
	folder{"m.mod": model}.expectProblems(t, "m.mod")
	folder{"m.mod": model, "m.dat": "set S := a;\r\nparam c := a 1\r\n z 2; ## z: "}.expectProblems(t, "m.dat")
	folder{"m.mod": model + " ## c: warning: no value for c['b']", "m.dat": "set S := a b; param c := a 1;"}.expectProblems(t, "m.mod")
	folder{"m.opt": "var x {1..3};\ns.t. c {i in 1..3}: x[i + 1] >= 0; ## x: warning: "}.expectProblems(t, "m.opt")
}

func TestFilesFindTheirModel(t *testing.T) {
	const model, data = "set S;\nvar x {S};\n", "set S := a;\nparam nosuch := 1; ## nosuch: nosuch is not defined\n"
	folder{"m.mod": model, "m.dat": data}.expectProblems(t, "m.dat")
	folder{"m.mod": model, "one.dat": data, "go.run": "model m.mod; data one.dat;"}.expectProblems(t, "one.dat")
	folder{"m.mod": model, "one.dat": "model m.mod;\ndata;\n" + data}.expectProblems(t, "one.dat")
	folder{"m.mod": model, "m.run": "solve; display x, y; ## y: y is not"}.expectProblems(t, "m.run")
	folder{"m.mod": model, "part.mod": "s.t. c {i in S}: x[i] >= 0;", "go.run": "model m.mod;\nmodel part.mod;"}.expectProblems(t, "part.mod")
	folder{"m.mod": "var x >= oops;", "go.run": "model m.mod; ## m: m.mod:1:10: oops is not\ndisplay x;"}.expectProblems(t, "go.run")
	folder{"m.opt": "include m.opt; ## m: m.opt is already being read"}.expectProblems(t, "m.opt")
	// With no model, only the syntax can be judged.
	folder{"one.dat": "param p: a b := x 1 2;\nset S := (a, b; ## ;: expected ')'"}.expectProblems(t, "one.dat")
	folder{"go.run": "let p := 1;\nfor {i in S} display x[i];\nprint (; ## ;: expected"}.expectProblems(t, "go.run")
}

func TestValidScriptsDrawNoProblems(t *testing.T) {
	for _, script := range []string{
		"param p; if 1 > 0 then { data a.dat; } else { data b.dat; } display p;",
		"param p; for {i in 1..2} { reset data p; data a.dat; } reset data; data b.dat;",
		"if 1 > 0 then { param q; } else { param q; } let q := 1;",
		"param name symbolic := 'm'; model (name & '.mod'); display x;",
		"for {1..2} { reset; model m.mod; display x; }",
		"model m.mod; reset; model m.mod; redeclare var x {1..2}; display x[1]; delete x; param x;",
		"model m.mod; s.t. c: x >= 0; purge x; param c; problem Empty; problem Initial; show vars;",
		"include std/norms; include std/norms; function host; var x {1..2}; minimize f: norm2(x) + host(x[1]);",
		"print 1 > out; print 'a\\\r\nb'; end; what follows is free",
	} {
		folder{"go.opt": script, "m.mod": "var x;", "a.dat": "param p := 1;", "b.dat": "param p := 2;"}.expectProblems(t, "go.opt")
	}
	paths, _ := filepath.Glob("../../../examples/*.opt")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		folder{"m.opt": string(text)}.expectProblems(t, "m.opt")
	}
}

func TestEndlessModelsEndWithoutFalseErrors(t *testing.T) {
	for _, text := range []string{
		"var x {1..1e12};",
		"repeat {} var x;",
		"param p {i in 1..1e12} := p[i + 1]; var x >= p[1];",
		"func g(n) = g(n + 1); var x >= g(1);",
		"set S := setof {i in 1..1e12} 2 * i; param p {S}; data; param p := 2 1; model; var x;",
		"param s symbolic default 'ab'; for {1..22} let s := s & s; for {i in 1..1e5} let s := i & s; var x;",
		"repeat { printf '%9999d', 1 > out.txt; } var x;",
	} {
		d, cursor := folder{"m.opt": text + " minimize ‸f: 1;"}.analyze(t, "m.opt")
		if h, _ := d.Hover(t.Context(), cursor); !strings.Contains(h.Proof, "too large") || len(d.Examine(t.Context())) > 0 {
			t.Errorf("%s: %q, %v", text, h.Proof, d.Examine(t.Context()))
		}
	}
}

func TestATextOfNothingButErrorsIsCutShort(t *testing.T) {
	for _, fault := range []string{"{", "print (1;\n", "for {i in 1..2} { print (; "} {
		text := strings.Repeat(fault, 50_000)
		d := Analyze(t.Context(), "m.opt", text, Files{})
		if d.Complete(len(text)); len(d.Problems()) == 0 || len(d.Problems()) > 1000 {
			t.Errorf("%q: %d problems", fault, len(d.Problems()))
		}
	}
}

func TestHover(t *testing.T) {
	const variables = "var x; var y >= 0;\n"
	for text, want := range map[string]string{
		"# About a.\nparam a;  # Its own,\n          # and more.\nprint ‸a;": "param a; | Its own,\nand more. | ",
		"param a;\n# About b,\n# twice.\nparam b‸;\n# About c.\nparam c;":    "param b; | About b,\ntwice. | ",
		"param ‸a;\n/* Below. */\n\nparam b;":                                "param a; | Below. | ",
		"param a;\n    # Set in.\nparam ‸b;":                                 "param b; |  | ",
		"set S; var x {S}; print sum {k in S} x[‸k];":                        "{k in S} |  | ",
		"include std/norms; print ‸norm1((1, 2));":                           "func norm1(x{I}) = sum {i in I} abs(x[i]); | The sum of absolute values. | ",
		variables + "s.t. ‸c: x <= y;":                                       "s.t. c: x <= y; |  | Linear, and so convex.",
		variables + "minimize ‸f: exp(x);":                                   "minimize f: exp(x); |  | Proven convex.",
		variables + "maximize ‸f: log(y);":                                   "maximize f: log(y); |  | Proven concave",
		variables + "minimize g: x; minimize ‸f: x^2;":                       "minimize f: x^2; |  | Proven convex.",
		variables + "s.t. ‸c: x^2 >= 1;":                                     "s.t. c: x^2 >= 1; |  | Not proven convex. In constraint c: x^2 is convex, where",
		variables + "s.t. ‸c: x^2 + 1 <= y^2;":                               "s.t. c: x^2 + 1 <= y^2; |  | Proven convex, once",
		variables + "s.t. ‸c {k in 1..3}: x^k <= 1;":                         "s.t. c {k in 1..3}: x^k <= 1; |  | Its 3 rows differ: linear, and so convex (1); not proven convex (1); proven convex (1).",
		variables + "param p; minimize ‸f: p * x^2;":                         "minimize f: p * x^2; |  | Convexity is not known: no value for p",
		"print ‸sqrt(2);":                                                    "sqrt(x): ",
	} {
		d, cursor := folder{"m.opt": text}.analyze(t, "m.opt")
		h, _ := d.Hover(t.Context(), cursor)
		if got := h.Declaration + " | " + h.Comment + " | " + h.Proof; !strings.HasPrefix(got, want) {
			t.Errorf("%q:\ngot  %q\nwant %q", text, got, want)
		}
	}
}

func TestCompletion(t *testing.T) {
	const model = "set Städte; param stock {Städte}; var ship {Städte};\n"
	for text, want := range map[string]string{
		"s.t. c {start in Städte}:\n  # why\n  ship[sta‸":            "start",
		"for {(from1, from2) in Städte} {\n  print 1;\n  print fro‸": "from2 from1 from",
		"func f(alpha, x{I}) = alph‸":                                "alpha",
		"print {omega in Städte} 1; print omeg‸":                     "",
		"print Stä‸ + 1;":                                            "Städte",
		"mini‸":                                                      "minimize",
		"display ship['a'].ls‸":                                      "lslack",
		"solve using simp‸":                                          "simplex",
		"option solver_m‸":                                           "solver_msg",
		"include std/no‸":                                            "std/norms",
		"data o‸":                                                    "other.dat",
		"data;\nparam ‸":                                             "Städte stock",
		"data;\nset Städte := a;\npa‸":                               "param",
		"data;\nset Städte := s‸":                                    "",
		"# sto‸":                                                     "",
		"/* sto‸":                                                    "",
		"print 'sto‸":                                                "",
		"param sto‸":                                                 "",
		"print 1.‸":                                                  "",
	} {
		f := folder{"m.opt": model + text, "other.dat": ""}
		d, cursor := f.analyze(t, "m.opt")
		span, candidates := d.Complete(cursor)
		var words []string
		for _, c := range candidates {
			if words = append(words, c.Word); span.End != cursor || !strings.HasPrefix(c.Word, f["m.opt"][span.Start:cursor]) {
				t.Errorf("%q: %s would replace %v", text, c.Word, span)
			}
		}
		if got := strings.Join(words, " "); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

// Each place that is to be renamed has a ¶ before it.
func TestRename(t *testing.T) {
	for _, marked := range []folder{
		{"m.mod": "set S; var x {¶‸i in S} >= ¶i; s.t. c {i in S}: x[i] >= sum {i in S} i;"},
		{"m.mod": "set L dimen 2; s.t. c {¶i in 1..2}: sum {(¶‸i, j) in L} j + sum {i in 1..¶i} i >= 0;"},
		{"m.mod": "param ¶‸n; set L dimen 2; print {(¶n, j) in L} j, {n in 1..¶n} n, 'n', 1 <= ¶n <= 2; # n"},
		{"m.mod": "func f(x{¶I}, y{¶‸I}) = sum {i in ¶I} x[i]; set I;"},
		{"m.mod": "func ¶f(n) = if n > 0 then ¶‸f(n - 1); print ¶f(1);"},
		{"m.mod": "var x; problem ¶‸P: x; option ¶P.relax_integrality 1; for {i in 1..2} { solve ¶P; }"},
		{"m.mod": "set S; param ¶‸p {S}; table T IN 'f.csv': S <- [s], ¶p ~ p; reset data ¶p; redeclare param ¶p {S} >= 0;"},
		{"m.mod": "set S; param q {S}; param ¶‸p {S};", "m.dat": "param: S: q ¶p := p 1 2;", "m.run": "display ¶p;", "other.mod": "param p;"},
		{"m.mod": "param ¶‸p;", "a.dat": "param ¶p := 1;", "go.run": "model m.mod; data a.dat; let ¶p := 2;"},
	} {
		f, want, got := folder{}, folder{}, folder{}
		for name, text := range marked {
			f[name], want[name] = strings.ReplaceAll(text, "¶", ""), strings.ReplaceAll(text, "‸", "")
		}
		d, cursor := f.analyze(t, "m.mod")
		places, err := d.Rename(t.Context(), cursor, "größer")
		maps.Copy(got, f)
		for _, at := range slices.Backward(places) {
			got[at.File.Name] = got[at.File.Name][:at.Start] + "¶" + got[at.File.Name][at.Start:]
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	}
}

func TestRenameRefusesToChangeTheMeaning(t *testing.T) {
	for _, c := range []struct{ text, name, want string }{
		{"param ‸a; param b;", "b", "b is already declared"},
		{"param ‸a; print sum {i in 1..2} i * a;", "i", "another name"},
		{"param n; print sum {‸i in 1..2} i * n;", "n", "n is already declared"},
		{"print {‸i in 1..2, j in 1..2} i + j;", "j", "another name"},
		{"param ‸a; print a;", "then", "a word of the language"},
		{"param ‸a; print a;", "Infinity", "a word of the language"},
		{"param ‸a; print solve_result;", "solve_result", "a word of the language"},
		{"param ‸a;", "a b", "not a name"},
		{"param ‸a; print (a;", "b", "cannot be read"},
		{"param ‸a; data ('x' & '.dat');", "b", "is not known"},
		{"param ‸a; data d.json;", "b", "gives its data"},
		{"set S; param ‸a {S}; table T IN 'f.csv': S <- [s], a;", "b", "heading of a column"},
		{"include std/norms; print ‸norm1((1, 2));", "b", "belongs to the library"},
		{"pa‸ram a;", "b", "no declared name"},
	} {
		d, cursor := folder{"m.mod": c.text, "d.json": `{"a": 1}`}.analyze(t, "m.mod")
		if places, err := d.Rename(t.Context(), cursor, c.name); err == nil || places != nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s to %s: got %v, want %q", c.text, c.name, err, c.want)
		}
	}
}

func TestOutline(t *testing.T) {
	const text = "set S;\nvar x {i in S} >= ;\ns.t. c {i in S}:\n  1 >= 0;\ndata;\nset S := a;"
	d, _ := folder{"m.opt": text}.analyze(t, "m.opt")
	var got []string
	for _, e := range d.Outline() {
		got = append(got, strings.Join([]string{e.Kind, text[e.Name.Start:e.Name.End], e.Detail, text[e.Start:e.End]}, "|"))
	}
	want := []string{"set|S||set S;", "variable|x||var x {i in S} >= ;", "constraint|c|{i in S}|s.t. c {i in S}:\n  1 >= 0;", "data|S||set S := a;"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// ask fails only by a panic, or a span outside the text.
func ask(t *testing.T, name, text string, cursor int) {
	d := Analyze(t.Context(), name, text, Files{})
	completed, _ := d.Complete(cursor)
	spans := []Span{completed}
	for _, p := range d.Problems() {
		spans = append(spans, p.Span)
	}
	for _, e := range d.Outline() {
		spans = append(spans, e.Span, e.Name)
	}
	for _, at := range d.References(t.Context(), cursor) {
		spans = append(spans, at.Span)
	}
	for _, s := range spans {
		if s.Start < 0 || s.Start > s.End || s.End > len(text) {
			t.Fatalf("%v is outside %q", s, text)
		}
	}
}

const sample = `include std/norms
set S; param p {i in S} >= 0; func f(x{I}) = norm1(x); table T IN 'f': S <- [s], p ~ q;
var x {S}; s.t. c {(i) in S}: <<1; 2, 3>> x[i] <= f(p) ==> atmost 1 {j in S} (x[j] > 0);
for {i in S} { if i = 'a' then { display x[i].lb > o; } else repeat { solve using ipm(a = 1); } until 1; }
data; param: S: p := a 1 /* c */ [*] b 2; include x.dat
end;`

func TestEveryUnfinishedTextCanBeAskedAbout(t *testing.T) {
	for i := 0; i <= len(sample); i += 5 {
		ask(t, "m.opt", sample[:i], i)
		ask(t, "m.opt", sample[:i]+sample[min(i+3, len(sample)):], i)
	}
}

func FuzzDocument(f *testing.F) {
	f.Add(sample, uint(50))
	f.Fuzz(func(t *testing.T, text string, cursor uint) { ask(t, "m.opt", text, int(cursor%uint(len(text)+1))) })
}
