// Package repl is Nadir's interactive session.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"golang.org/x/term"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/internal/ui/guide"
	"github.com/nadir-opt/nadir/internal/ui/prompt"
	"github.com/nadir-opt/nadir/lang"
)

// A Terminal is where a session takes place. Lines can be edited if In and Out
// are the process's own terminal; other input runs as a script that goes on after errors.
type Terminal struct {
	In       io.Reader
	Out, Err io.Writer
	// Greeting opens an interactive session.
	Greeting string
	// History is the file that keeps typed lines from one session to the next, or "".
	History string
}

// Run holds a session until the input ends or says quit. It replaces the
// config's output and callbacks, and catches interrupts.
//
// It returns an exit status: the code given to exit, or else 0 for a person. For a
// script it is 2 after any error, 1 if the last solve found no optimum, and otherwise 0.
func (t Terminal) Run(config nadir.Config) int {
	s := &session{console: &console.Console{Out: t.Out, Err: t.Err}, guide: guide.New(config.Methods...)}
	s.model = s.console.Open(config)
	if t.In == os.Stdin && t.Out == os.Stdout && term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd())) {
		t.converse(s)
		return s.exit
	}
	s.loop(prompt.NewPipe(t.In))
	switch last := s.console.Last(); {
	case s.exit != 0:
		return s.exit
	case s.failed:
		return 2
	case last != nil && !last.Status.Solved():
		return 1
	}
	return 0
}

func (t Terminal) converse(s *session) {
	// A Ctrl-C that comes between statements must not end the session.
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	fmt.Fprintf(t.Out, "%s\nType help for help, and quit or Ctrl-D to leave.\n", t.Greeting)
	if console.IsTerminal(os.Stdout) { // and not a dumb one
		s.person = prompt.NewEditor(t.History, prompt.Session{Complete: s.complete, Unfinished: func() bool { return s.pending.Len() > 0 }})
	} else {
		s.person = prompt.NewPlain(interrupts)
	}
	s.loop(s.person)
	if err := s.person.Close(); err != nil {
		s.console.Error(err)
	}
}

type session struct {
	model   *nadir.Model
	console *console.Console
	guide   guide.Guide
	person  prompt.Person // nil for a script
	failed  bool
	exit    int // the status that the command exit asked for

	lines      int             // read so far
	pending    strings.Builder // an unfinished statement
	unfinished error           // what it lacks
}

func (s *session) loop(input prompt.Source) {
	for {
		line, err := input.Line(s.prompt())
		switch {
		case errors.Is(err, prompt.ErrAbandoned):
			s.pending.Reset()
			continue
		case errors.Is(err, io.EOF) && s.pending.Len() > 0:
			s.fail(s.unfinished)
			return
		case errors.Is(err, io.EOF):
			return
		case errors.Is(err, prompt.ErrNotText):
			s.lines++
			s.pending.Reset()
			s.fail(fmt.Errorf("input:%d: %w", s.lines, err))
			continue
		case err != nil:
			s.fail(err)
			return
		}
		s.lines++
		if quit := s.take(line); quit {
			return
		}
	}
}

func (s *session) prompt() string {
	switch {
	case s.pending.Len() > 0:
		return "  ...> "
	case s.model.InData():
		return " data> "
	}
	return "nadir> "
}

func (s *session) fail(err error) {
	s.failed = true
	s.console.Error(err)
}

// take runs whatever a line completes.
func (s *session) take(line string) (quit bool) {
	// A long table is not parsed again for each of its lines.
	const short = 1 << 12
	if s.pending.Len() > short && !strings.ContainsAny(line, ";}") {
		s.pending.WriteString(line + "\n")
		return false
	}
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt)
	defer release()
	if command, argument := s.ownCommand(line); command != nil {
		err := command(ctx, argument)
		if err != nil && !errors.Is(err, nadir.ErrQuit) {
			s.fail(err)
		}
		return errors.Is(err, nadir.ErrQuit)
	}
	text, before := s.pending.String()+line+"\n", s.console.Last()
	s.pending.Reset()
	quit = s.enter(ctx, text)
	if last := s.console.Last(); last != before {
		s.console.Conclude(ctx, last, s.person != nil)
	}
	if ctx.Err() != nil && s.person != nil {
		s.person.DropPaste()
	}
	return quit || s.person == nil && ctx.Err() != nil
}

func (s *session) enter(ctx context.Context, text string) (quit bool) {
	for strings.TrimSpace(text) != "" && ctx.Err() == nil {
		rest, err := s.model.Enter(ctx, &ast.File{Name: "input", Text: text, LinesBefore: s.lines - strings.Count(text, "\n")})
		switch {
		case errors.Is(err, nadir.ErrQuit):
			if exit, ok := errors.AsType[*nadir.ExitError](err); ok {
				s.exit = console.ExitStatus(exit)
			}
			return true
		case errors.Is(err, lang.ErrIncomplete):
			s.pending.WriteString(rest)
			s.unfinished = err
			return false
		case err != nil:
			s.fail(err)
		}
		if len(rest) >= len(text) {
			break
		}
		text = rest
	}
	return false
}
