package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/internal/ui/layout"
)

type fmtCommand struct {
	Files []string `arg:"" optional:"" name:"file" help:"Models, data and scripts. None, or -, means standard input."`
	Write bool     `short:"w" xor:"mode" help:"Rewrite the files instead of printing them."`
	Check bool     `xor:"mode" help:"Name the files that would change, and exit with 1 if there are any."`
}

// exitUnformatted is the status of --check where a file would change.
const exitUnformatted exitStatus = 1

// Run goes on after a file that cannot be formatted.
func (f fmtCommand) Run(std streams) error {
	if len(f.Files) == 0 {
		f.Files = []string{"-"}
	}
	if f.Write && slices.Contains(f.Files, "-") {
		return errors.New("--write needs files: standard input cannot be rewritten")
	}
	var status exitStatus
	for _, path := range f.Files {
		if changed, err := f.format(path, std); err != nil {
			(&console.Console{Err: std.err}).Error(err)
			status = exitBadInput
		} else if changed && f.Check {
			status = cmp.Or(status, exitUnformatted)
		}
	}
	if status != 0 {
		return status
	}
	return nil
}

func (f fmtCommand) format(path string, std streams) (changed bool, err error) {
	var content []byte
	if path == "-" {
		path = "stdin"
		content, err = io.ReadAll(std.in)
	} else {
		content, err = os.ReadFile(path)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return false, fmt.Errorf("cannot read %s: %w", path, err)
	}
	formatted, err := layout.Format(context.Background(), path, content)
	changed = !bytes.Equal(content, formatted)
	switch {
	case err != nil:
	case !f.Write && !f.Check:
		_, err = std.out.Write(formatted)
	case changed && f.Write:
		err = layout.Replace(path, formatted)
	case changed:
		_, err = fmt.Fprintln(std.out, path)
	}
	return changed, err
}
