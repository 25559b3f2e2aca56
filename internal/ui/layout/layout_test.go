package layout

import (
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/lang"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// format also checks that a second pass changes nothing.
func format(t *testing.T, name, text string) string {
	t.Helper()
	once, err := Format(t.Context(), name, []byte(text))
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	twice, err := Format(t.Context(), name, once)
	if diff := cmp.Diff(string(once), string(twice)); diff != "" {
		t.Fatalf("a second pass on %s gives %v\n%s", name, err, diff)
	}
	return string(once)
}

func TestGoldenFiles(t *testing.T) {
	for _, path := range []string{"testdata/model.opt", "testdata/tables.dat"} {
		got := format(t, path, read(t, path))
		if *update {
			if err := Replace(path+".golden", []byte(got)); err != nil {
				t.Fatal(err)
			}
		}
		if diff := cmp.Diff(read(t, path+".golden"), got); diff != "" {
			t.Errorf("%s:\n%s", path, diff)
		}
	}
}

func TestEncodingsAndLineEndsAreKept(t *testing.T) {
	wide := func(text string) string {
		encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		return encoded
	}
	for text, want := range map[string]string{
		"":                                      "",
		"\uFEFFvar  x;\r\n/* a\r\nb */\r\n\x1a": "\uFEFFvar x;\r\n/* a\r\nb */\r\n\x1a",
		"var  x; # a\rvar y;":                   "var x;  # a\rvar y;\r",
		"var\xa0caf\xe9>=2\xd73; #\xa0\x81\n":   "var caf\xe9 >= 2 \xd7 3;  #\xa0\x81\n",
		"var  é; # é\n# \xe9\n":                 "var é;  # é\n# \xe9\n",
		"var  e\u0301≤1;":                       "var e\u0301 ≤ 1;\n",
		wide("var  x;#𝑥\r\n"):                   wide("var x;  #𝑥\r\n"),
		"print 'a\\\r\n  b' ;\r\n":              "print 'a\\\r\n  b';\r\n",
	} {
		if got := format(t, "m.opt", text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestTextWithoutAnEndingIsNeverMisread(t *testing.T) {
	for text, want := range map[string]string{
		"param p:=include f :a:=r 1;": "param p := include f : a := r 1;\n",
		"var x>=0;":                   "var x >= 0;\n",
		"set S:=a b;":                 "set S := a b;\n",
		"set S:=New-York;":            "set S := New-York;\n",
		"param n:=2*3;var y;":         "param n := 2 * 3;\nvar y;\n",
		"param p:=a 1\nbb -22;":       "param p :=\n    a     1\n    bb  -22;\n",
	} {
		if got := format(t, "stdin", text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestSyntaxErrorsAreRefused(t *testing.T) {
	for _, text := range []string{
		"var x >= ;", "var x; /* open", "for {i in I} { print (; }", "param a\nparam b;",
		"data; set S := (a, b;", "data; param p := 'a;", "data;\nset S := a\nparam p := 1;", "data; param p: a b;", "data; param p {S};",
	} {
		got, err := Format(t.Context(), "m.opt", []byte(text))
		if _, placed := errors.AsType[*lang.Error](err); !placed || got != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestGuardSeesAChangedToken(t *testing.T) {
	for after, want := range map[string]bool{"data; set S := a-b;  # c": true, "data; set S := a - b; # c": false, "data; set S := a-b;": false} {
		if got := sameTokens(t.Context(), []byte("data;set S:=a-b;# c"), []byte(after), false); got != want {
			t.Errorf("%q: got %v", after, got)
		}
	}
}

func withoutSpace(text string) string { return regexp.MustCompile(`\s+`).ReplaceAllString(text, "") }

// Breaks and comments are strewn between the tokens of real models.
func TestAnySpacingSettlesInOnePass(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/[b-k]*.opt")
	gaps := []string{"\n", "\n\n\n", "\t", " # c\n", "\n# c\n", "\n\t\t# c\n", " /* c */ ", "\n/* c */ ", "\n  /* c\n d */\n", " /* c\n d */ "}
	random := rand.New(rand.NewPCG(1, 2))
	for _, path := range append(paths, "testdata/model.opt", "testdata/tables.dat") {
		text := read(t, path)
		tokens, _ := lang.Tokens(t.Context(), &ast.File{Text: text}, strings.HasSuffix(path, ".dat"))
		for range 10 {
			var strewn strings.Builder
			end := 0
			for _, token := range tokens {
				if strewn.WriteString(text[end:token.Start]); random.IntN(12) == 0 && token.Kind != lang.CommentToken {
					strewn.WriteString(gaps[random.IntN(len(gaps))])
				}
				strewn.WriteString(text[token.Start:token.End])
				end = token.End
			}
			if got := format(t, path, strewn.String()); withoutSpace(got) != withoutSpace(strewn.String()) {
				t.Fatalf("more than space has changed:\n%s\nfrom:\n%s", got, strewn.String())
			}
		}
	}
}

func FuzzFormat(f *testing.F) {
	f.Add(read(f, "testdata/model.opt"))
	f.Add("data;" + read(f, "testdata/tables.dat"))
	f.Fuzz(func(t *testing.T, text string) {
		if once, err := Format(t.Context(), "m.opt", []byte(text)); err == nil {
			format(t, "m.opt", string(once))
		}
	})
}
