//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// A terminal is a pseudo-terminal with the program at its other end.
type terminal struct {
	t       *testing.T
	program *exec.Cmd
	file    *os.File
	shown   chan string
	unread  string
}

func openTerminal(t *testing.T, home string, environment ...string) *terminal {
	program := exec.CommandContext(t.Context(), "nadir")
	program.Dir = home
	program.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", "HOME="+home, "XDG_CONFIG_HOME="+filepath.Join(home, "config"))
	program.Env = append(program.Env, environment...)
	file, err := pty.StartWithSize(program, &pty.Winsize{Rows: 50, Cols: 200})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	term := &terminal{t: t, program: program, file: file, shown: make(chan string, 1<<12)}
	go func() {
		defer close(term.shown)
		for buffer := make([]byte, 1<<12); ; {
			n, err := file.Read(buffer)
			if err != nil {
				return
			}
			term.shown <- string(buffer[:n])
		}
	}()
	term.expect(`Nadir \d`)
	return term
}

// expect waits for a pattern, and forgets the screen up to its end.
func (term *terminal) expect(pattern string) {
	term.t.Helper()
	wanted, hung := regexp.MustCompile(pattern), time.After(time.Minute)
	for {
		if at := wanted.FindStringIndex(term.unread); at != nil {
			term.unread = term.unread[at[1]:]
			return
		}
		select {
		case more, open := <-term.shown:
			if !open {
				term.t.Fatalf("the program ended without %q after %q", pattern, term.unread)
			}
			term.unread += more
		case <-hung:
			term.t.Fatalf("no %q in %q", pattern, term.unread)
		}
	}
}

func (term *terminal) press(keys string) {
	if _, err := term.file.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
}

// The editor asks for bracketed paste while it has the keys, and gives that up with them.
const editing, edited = `\x1b\[\?2004h`, `\x1b\[\?2004l`

func (term *terminal) await(prompt string) {
	term.t.Helper()
	term.expect(editing + `(?s:.*?)` + regexp.QuoteMeta(prompt))
}

// enter waits for a prompt, and sends a line all at once.
func (term *terminal) enter(prompt, line string) {
	term.t.Helper()
	term.await(prompt)
	term.press(line + "\r")
	term.expect(edited)
}

// complete types the start of a line, waits for it to show as a person would, and presses Tab.
func (term *terminal) complete(prompt, start, word, rest string) {
	term.t.Helper()
	term.await(prompt)
	term.press(start)
	term.expect(regexp.QuoteMeta(start))
	term.press("\t")
	term.expect(regexp.QuoteMeta(word))
	term.press(rest + "\r")
	term.expect(edited)
}

func (term *terminal) leave() {
	term.await("nadir> ")
	term.press("\x04")
	if err := term.program.Wait(); err != nil {
		term.t.Error(err)
	}
}

// Market split: a small integer model with an easy first point, which no branch and bound finishes.
const endless = `param a {1..6, 1..60} := floor(Uniform(0, 100)); var take {1..60} binary; var miss {1..6} >= 0; ` +
	`minimize total: sum {i in 1..6} miss[i]; ` +
	`s.t. split {i in 1..6}: sum {j in 1..60} a[i,j] * take[j] + miss[i] = floor(sum {j in 1..60} a[i,j] / 2);`

func TestASessionOnATerminal(t *testing.T) {
	const prompt, up = "nadir> ", "\x1b[A"
	home := t.TempDir()
	term := openTerminal(t, home)
	term.enter(prompt, "var weight >= 1;")
	term.complete(prompt, "minim", "minimize", " cost:")
	term.complete("  ...> ", "(wei", "weight", " - 3)^2 + 5;")
	term.complete(prompt, "solve using kel", "kelley", ";")
	term.expect(`\x1b\[1;32moptimal\x1b\[0m: objective 5.* \(kelley`)

	term.enter(prompt, "minimize cost: wieght;")
	term.expect(`input:5:16: wieght is not defined; did you mean weight\?`)
	term.enter(prompt, "round(cost)")
	term.expect(`^5\r\n`)

	term.enter(prompt, "param abandoned :=")
	term.await("  ...> ")
	term.press("77")
	term.expect(`7`) // the editor has the keys
	term.press("\x03")

	term.enter(prompt, endless+" objective total;")
	term.enter(prompt, "solve;")
	term.expect(`\d s  iteration \d+  objective \d+  bound \S+  gap [\d.]+%`)
	term.press("\x03")
	term.expect(`limit\x1b\[0m: objective \d+, bound`)
	term.enter(prompt, "print 'kept', if max {i in 1..6} abs(split[i].slack) < 1e-6 then 'feasible';")
	term.expect(`^kept feasible\r\n`)

	if err := term.program.Process.Signal(os.Interrupt); err != nil { // too late for any statement
		t.Fatal(err)
	}
	term.enter(prompt, "save session.opt")
	term.enter(prompt, "round(10 * weight)")
	term.leave()

	term = openTerminal(t, home, "NO_COLOR=1")
	term.complete(prompt, "model sess", "session.opt", ";")
	term.enter(prompt, up+up)
	term.expect(`^30\r\n`)
	term.enter(prompt, "nothing")
	term.expect(`^input:3:1: `)
	term.leave()

	if saved, err := os.ReadFile(filepath.Join(home, "session.opt")); err != nil || strings.Contains(string(saved), "abandoned") {
		t.Errorf("saved %q, %v", saved, err)
	}
}

func TestASessionOnADumbTerminal(t *testing.T) {
	home := t.TempDir()
	term := openTerminal(t, home, "TERM=dumb")
	for _, exchange := range [][2]string{
		{`nadir> $`, "7\n"},
		{`^7\r\n7\r\nnadir> $`, "param abandoned :=\n"},
		{`  \.\.\.> $`, "\x03"},
		{`nadir> $`, "param kept;\n"},
		{`nadir> $`, "save a#b.opt # a comment\n"},
		{`nadir> $`, "param later;\nsave a#b.opt\ny\n"},
		{`Replace a#b.opt\? \[y/N\] $`, "n\n"},
		{`(?s)Nothing was saved.*y is not defined.*nadir> $`, "\x04"},
	} {
		term.expect(exchange[0])
		term.press(exchange[1])
	}
	if err := term.program.Wait(); err != nil {
		t.Error(err)
	}
	if saved, err := os.ReadFile(filepath.Join(home, "a#b.opt")); strings.TrimSpace(string(saved)) != "param kept;" {
		t.Errorf("saved %q, %v", saved, err)
	}
}
