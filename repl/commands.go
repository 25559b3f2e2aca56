package repl

// This file holds the commands that only a session has. Each takes one line,
// and needs no semicolon.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/solve"
)

type command func(ctx context.Context, argument string) error

func (s *session) commands() map[string]command {
	quit := func(context.Context, string) error { return nadir.ErrQuit }
	return map[string]command{
		"help": s.help, "save": s.save, "plot": s.plot, "front": s.front,
		"compare": alone(s.compare), "summary": alone(s.console.Check), "quit": quit, "exit": quit,
	}
}

// ownCommand reserves no word: a name that the model declares, or is about to, is left to the model.
func (s *session) ownCommand(line string) (command, string) {
	line = strings.TrimSpace(strings.TrimRight(withoutComment(line), "; \t"))
	word, argument := line, ""
	if end := strings.IndexAny(line, " \t"); end >= 0 {
		word, argument = line[:end], strings.TrimSpace(line[end:])
	}
	c := s.commands()[word]
	switch {
	case c == nil || s.pending.Len() > 0:
	case word == "exit" && argument != "": // the language reads the code
	case strings.IndexAny(argument, ":{") == 0:
	case (argument == "" || word == "front") && slices.Contains(s.model.Names(), word):
	default:
		return c, argument
	}
	return nil, ""
}

// withoutComment leaves a # within a word of the argument, as the language does in a file's name.
func withoutComment(line string) string {
	var quote rune
	for i, r := range line {
		switch {
		case quote == 0 && r == '#' && (len(strings.Fields(line[:i])) < 2 || strings.ContainsAny(line[i-1:i], " \t;\"'")):
			return line[:i]
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case r == quote:
			quote = 0
		}
	}
	return line
}

func alone(run func(context.Context) error) command {
	return func(ctx context.Context, argument string) error {
		if argument != "" {
			return fmt.Errorf("unexpected %q: this command takes nothing after it", argument)
		}
		return run(ctx)
	}
}

// fileName takes a word or a quoted string from the front of an argument.
func fileName(argument string) (path, rest string) {
	match := regexp.MustCompile(`^(?:"([^"]*)"|'([^']*)'|(\S*))\s*(.*)`).FindStringSubmatch(argument)
	return match[1] + match[2] + match[3], match[4]
}

func (s *session) save(ctx context.Context, argument string) error {
	path, rest := fileName(argument)
	if path == "" || rest != "" {
		return errors.New(`save needs one file, as in: save "my model.opt"`)
	}
	if old, err := os.Stat(path); err == nil && old.Mode().IsRegular() && s.person != nil && !s.person.Confirm("Replace "+path+"?") {
		fmt.Fprintln(s.console.Out, "Nothing was saved.")
		return nil
	}
	return s.console.Export(ctx, path, nadir.Opt)
}

func (s *session) compare(ctx context.Context) error {
	_, err := s.console.Compare(ctx, console.CompareTime)
	return err
}

func (s *session) plot(ctx context.Context, argument string) (err error) {
	path, rest := fileName(argument)
	using, named := strings.CutPrefix(rest, "using ")
	if path == "" || rest != "" && !named {
		return errors.New("plot needs a file, as in: plot course.svg using kelley")
	}
	var method solve.Method
	if named {
		if method, err = s.model.Method(ctx, using); err != nil {
			return err
		}
	}
	_, err = s.console.Plot(ctx, path, method)
	return err
}
