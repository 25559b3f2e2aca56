package lang_test

import (
	"testing"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/lang"
)

// A bare word must mean what it does in quotes, the first time that a parser meets its statement and the second.
func TestABareWordMayHoldWhatElsewhereStartsACommentOrAString(t *testing.T) {
	statements := func(text string) (all string) {
		p := lang.NewParser(t.Context(), &ast.File{Text: text + text + "print 'last'; /* the end */"}, lang.Options{})
		for range 3 {
			stmt, err := p.Next()
			if err != nil {
				return err.Error()
			}
			all += ast.FormatStmt(stmt)
		}
		return all
	}
	for _, word := range []string{"a#b.dat", "it's.dat", "all/*.dat", "a{1.dat", "x<<1.dat", "a-(1.dat"} {
		for _, around := range [][2]string{{"data ", ";"}, {"option a ", ", b 2;"}, {"print 1 > ", ";"}} {
			bare, quoted := around[0]+word+around[1], around[0]+`"`+word+`"`+around[1]
			if got, want := statements(bare), statements(quoted); got != want {
				t.Errorf("%s gives %s, want %s", bare, got, want)
			}
		}
	}
}
