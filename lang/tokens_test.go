package lang

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nadir-opt/nadir/ast"
)

func TestTokensTellThePartsThatWordsPlay(t *testing.T) {
	const text = "data a-b.dat; # c\nfor {i in I} {let x[i] := -f(1) - 2;}\ndata; set S := a-b -1 'q';\ninclude it's\nend; what /*"
	tokens, err := Tokens(t.Context(), &ast.File{Text: text}, false)
	var got []string
	for _, token := range tokens {
		word := string("wnf1sb.pBcu"[token.Kind]) + ":" + text[token.Start:token.End]
		if token.First {
			word = strings.Repeat("|", 1+token.Depth) + word
		}
		got = append(got, word)
	}
	want := `|w:data b:a-b.dat .:; c:# c |w:for .:{ n:i w:in n:I .:} B:{ ||w:let n:x .:[ n:i .:] .::= p:- f:f .:( 1:1 .:) .:- 1:2 .:; B:}` +
		` |w:data .:; |b:set n:S .::= b:a-b 1:-1 s:'q' .:; |b:include b:it's |w:end .:; u:what /*`
	if diff := cmp.Diff(want, strings.Join(got, " ")); diff != "" || err != nil {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestRecoverLosesOnlyTheFaultyStatement(t *testing.T) {
	for text, want := range map[string]string{
		"param a\nparam b;":                                  "! param b;",
		"param a >=\nparam b;\nparam c;":                     "! param b; param c;",
		"param a := 'x;\nvar y;":                             "! var y;",
		"param a := (1 +\ndata + 2 3);\nvar y;":              "! var y;",
		"for {i in I} {print (; print i; print ]} var y;":    "! ! for {i in I} { print i; } var y;",
		"repeat {if 1 then {let := 2} break;} var y;":        "! repeat { if 1 then { } break; }; var y;",
		"for {i in I} {\nlet x := 1\nlet y := 2;\n}\nvar y;": "! for {i in I} { let y := 2; } var y;",
	} {
		var got []string
		p := NewParser(t.Context(), &ast.File{Text: text}, Options{Recover: func(error) { got = append(got, "!") }})
		for stmt, err := p.Next(); !errors.Is(err, io.EOF); stmt, err = p.Next() {
			if err != nil {
				got = append(got, "!")
			} else {
				got = append(got, strings.Fields(ast.FormatStmt(stmt))...)
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, want %q", text, strings.Join(got, " "), want)
		}
	}
}
