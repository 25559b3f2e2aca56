package repl

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/internal/ui/guide"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/ipm"
)

func piped(input string) (out, complaints string, status int) {
	var stdout, stderr strings.Builder
	status = Terminal{In: strings.NewReader(input), Out: &stdout, Err: &stderr}.Run(nadir.Config{Disk: true})
	return stdout.String(), stderr.String(), status
}

func TestPipedSessions(t *testing.T) {
	for _, c := range []struct {
		name, input, out, complaint string
		status                      int
	}{
		{"bare expressions", "1 + 2\n3 *\n 4\n", "3\n12\n", "", 0},
		{"help on an operator", "help setof\n", "setof {INDEXING} EXPR\nThe set of an expression's values, which may be tuples.\n  setof {i in -2..2} i^2\n", "", 0},
		{"a formula", "var x;\ndiff(x^3, x)\n", "3*x^2\n", "", 0},
		{"a replacement", "param a := 1; param b := a + 1;\nparam a := 5;\nb", "6\n", "", 0},
		{"an error changes nothing", "param a {1..2} >= 0 default 1;\nlet {i in 1..2} a[i] := 3 - 2*i; a[1]\n", "1\n", "input:2:", 2},
		{"a table over many lines", "param p {1..2000};\ndata;\nparam p :=\n" + strings.Repeat("# filler\n", 999) + "7 8\n;\nmodel;\np[7]\n", "8\n", "", 0},
		{"an unfinished statement", "print 1;\nparam a :=\n", "1\n", "input:", 2},
		{"quit", "print 1;\nquit\nprint 2;\n", "1\n", "", 0},
		{"exit with a code", "print 1;\nexit 2 + 1;\nprint 2;\n", "1\n", "", 3},
		{"a comment after a command", "quit\t# enough\nprint 2;\n", "", "", 0},
		{"a line that is not text", "print 1;\n\x00\xff\nprint 2;\n", "1\n2\n", "input:2: this line is not text", 2},
		{"no reserved words", "var x;\nsave : x <= 1;\nparam help := 4;\nhelp\nsave.ub\n", "4\n1\n", "", 0},
		{"a file from Windows", "\xff\xfe1\x00+\x001\x00\r\x00\n\x00", "2\n", "", 0},
		{"no optimum", "option solver_msg 0; var x >= 2; s.t. c: x <= 1;\nsolve;\n", "\nThese cannot hold together, though any fewer can:\n  input:1:39: c <= 1\n  input:1:26: x >= 2\n", "", 1},
		{"an unknown topic", "help solv\n", "", "did you mean solve?", 2},
	} {
		out, complaints, status := piped(c.input)
		if out != c.out || status != c.status || !strings.Contains(complaints, c.complaint) || c.complaint == "" && complaints != "" {
			t.Errorf("%s: got %q, %q and status %d", c.name, out, complaints, status)
		}
	}
}

func TestASavedSessionLoadsToTheSameState(t *testing.T) {
	path := `"` + filepath.ToSlash(filepath.Join(t.TempDir(), "my session.opt")) + `"`
	const show = "display S, p, x, c.dual, f; expand;\n"
	want, complaints, _ := piped(`option solver_msg 0; set S; param p {S} default 1; var x {S} >= 0;
		minimize f: sum {s in S} (x[s] - p[s])^2; s.t. c: sum {s in S} x[s] <= 2; s.t. d: x['a'] = 9;
		data; set S := a 'b c' 3; model; let p['a'] := 1/3; fix x[3] := 1.5; drop d; solve;
		save ` + path + "\n" + show)
	got, more, _ := piped("model " + path + ";\n" + show)
	if got != want || complaints+more != "" || !strings.Contains(got, "0.333333") {
		t.Errorf("got\n%s\nwant\n%s\n%s", got, want, complaints+more)
	}
}

type ownMethod struct{ ipm.Method }

func (ownMethod) Name() string { return "own" }

func TestCompareRunsTheHostsMethods(t *testing.T) {
	var out strings.Builder
	terminal := Terminal{In: strings.NewReader("var x; minimize f: x^2;\ncompare\n"), Out: &out, Err: &out}
	if terminal.Run(nadir.Config{Methods: []solve.Method{ownMethod{}}}); !strings.Contains(out.String(), "\nown         optimal") {
		t.Errorf("got\n%s", out.String())
	}
}

func TestEveryCommandAndMethodHasHelp(t *testing.T) {
	s := &session{console: &console.Console{}, guide: guide.New()}
	topics := slices.Concat(script.Keywords(), s.guide.Topics(), []string{"", "sqrt"})
	for name := range s.commands() {
		topics = append(topics, name)
	}
	for _, topic := range topics {
		if s.helpOn(topic) == "" {
			t.Errorf("no help on %q", topic)
		}
	}
	if text := s.helpOn("kelley"); !strings.Contains(text, "variant") || !strings.Contains(text, "classic") {
		t.Errorf("the help on kelley lacks its options:\n%s", text)
	}
}

func TestCompletion(t *testing.T) {
	s := &session{console: &console.Console{}, guide: guide.New()}
	s.model = s.console.Open(nadir.Config{})
	s.take("var weight; var width; s.t. wall: weight <= 1;")
	for typed, want := range map[string]string{
		"display 2*wi":                   "display 2*width",
		"print 'é', we":                  "print 'é', weight",
		"mini":                           "minimize",
		"solve us":                       "solve using",
		"solve using ke":                 "solve using kelley",
		"solve using kelley(gap = 1, va": "solve using kelley(gap = 1, variant",
		"solve using kelley(gap = 1, variant = cla": "solve using kelley(gap = 1, variant = classic",
		"display wall.sl": "display wall.slack",
		"help sqr":        "help sqrt",
		"model help.t":    "model help.txt",
	} {
		head, words, tail := s.complete(typed+";", len([]rune(typed)))
		if len(words) != 1 || head+words[0]+tail != want+";" {
			t.Errorf("%q: got %q %q %q", typed, head, words, tail)
		}
	}
}
