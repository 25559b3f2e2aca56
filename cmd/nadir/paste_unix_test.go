//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPastedTabsAreText(t *testing.T) {
	// Each member begins a declared name, so a completion would change it.
	const model = "param apple; param berry; set S; param c {S};\ndata;\nset S := a\tb\té;\nparam c :=\ta\t1\nb\t2\t\né\t3;\nmodel;\n"
	long := "set L := {" + strings.Repeat("'éé',\t", 900) + "'z'};\n"
	for name, paste := range map[string]string{
		"bracketed":   "\x1b[200~" + strings.ReplaceAll(model+long, "\n", "\r") + "\x1b[201~\r",
		"a burst":     strings.ReplaceAll(model+long, "\n", "\r"),
		"line feeds":  model + long,
		"from a file": strings.ReplaceAll(model+long, "\n", "\r\n"),
	} {
		t.Run(name, func(t *testing.T) {
			term := openTerminal(t, t.TempDir())
			term.await("nadir> ")
			term.press(paste)
			term.expect(`set S := a +b +é;(?s:.*?)` + edited)
			term.await("nadir> ")
			term.press("print card(S), c['a'] + c['b'] + c['é'], card(L), ap\t")
			term.expect(`card\(L\), ap`)
			term.press("\x17 7;\r") // Ctrl-W takes back the word
			term.expect(edited + `3 6 2 +7\r\n`)
			term.leave()
		})
	}
}

func TestHistoryKeepsWholeStatements(t *testing.T) {
	const prompt, up = "nadir> ", "\x1b[A"
	home := t.TempDir()
	file := filepath.Join(home, "config", "nadir", "history")
	if err := os.MkdirAll(filepath.Dir(file), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(file, []byte("print 'from\\nbefore';\n6*7\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	term := openTerminal(t, home)
	term.enter(prompt, up)
	term.expect(`^42\r\n`)
	term.enter(prompt, "print 100 +")
	term.enter("  ...> ", "23;")
	term.leave()

	term = openTerminal(t, home)
	term.enter(prompt, up)
	term.expect(`^123\r\n`)
	term.await(prompt)
	term.press("\x12before") // Ctrl-R
	term.expect(`from\\nbefore`)
	term.press("\r")
	term.expect(edited + `from\\nbefore\r\n`)
	term.leave()
}

func TestSaveAsksBeforeItReplaces(t *testing.T) {
	const prompt, question = "nadir> ", "Replace m.opt? [y/N] "
	home := t.TempDir()
	term := openTerminal(t, home)
	term.enter(prompt, "var first;\rsave m.opt\rvar second;")
	for _, answer := range []string{"", "n", "y"} {
		term.enter(prompt, "save m.opt\rprint 'next';") // the next line of a paste is no answer
		term.enter(question, answer)
		term.expect(`next\r\n`)
		if saved, err := os.ReadFile(filepath.Join(home, "m.opt")); err != nil || strings.Contains(string(saved), "second") != (answer == "y") {
			t.Errorf("after %q the file holds %q, %v", answer, saved, err)
		}
	}
	term.leave()
}
