package repl

// This file is the command front.

import (
	"context"
	"errors"
	"regexp"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
)

func (s *session) front(ctx context.Context, argument string) error {
	match := regexp.MustCompile(`^(.*?)\s*(?:>\s*(.*))?$`).FindStringSubmatch(argument)
	var paths []string
	if path, rest := fileName(match[2]); rest != "" || path == "" && match[1] != argument {
		return errors.New("front takes two objectives and a file, each if need be, as in: front cost, risk > front.svg")
	} else if path != "" {
		paths = append(paths, path)
	}
	_, err := s.console.Front(ctx, nadir.FrontOptions{Objectives: console.SplitNames(match[1])}, paths...)
	return err
}
