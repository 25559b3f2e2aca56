package main

// This file holds the commands that are a few lines each.

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/internal/ui/plot"
	"github.com/nadir-opt/nadir/repl"
)

type replCommand struct{ permissions }

func (r replCommand) Run(std streams) error {
	config, err := r.config()
	if err != nil {
		return err
	}
	terminal := repl.Terminal{In: std.in, Out: std.out, Err: std.err, Greeting: version()}
	if folder, err := os.UserConfigDir(); err == nil {
		terminal.History = filepath.Join(folder, "nadir", "history")
	}
	if status := terminal.Run(config); status != 0 {
		return exitStatus(status)
	}
	return nil
}

type checkCommand struct{ input }

func (c checkCommand) Run(std streams) error {
	return c.withModel(std, func(ctx context.Context, m loaded) error { return m.console.Check(ctx) })
}

type compareCommand struct {
	input
	Each timeLimit `placeholder:"10s" help:"Stop each method after this long."`
}

func (c compareCommand) Run(std streams) error {
	return c.withModel(std, func(ctx context.Context, m loaded) error {
		solved, err := m.console.Compare(ctx, cmp.Or(time.Duration(c.Each), console.CompareTime))
		if err == nil && !solved {
			return exitUnsolved
		}
		return err
	})
}

type plotCommand struct {
	input
	To string `required:"" placeholder:"OUT" help:"The picture to write: .svg or .png."`
}

func (p plotCommand) Run(std streams) error {
	if _, err := plot.FormatOf(p.To); err != nil {
		return err
	}
	return p.withModel(std, func(ctx context.Context, m loaded) error {
		result, err := m.console.Plot(ctx, p.To, nil)
		if err == nil && !result.Status.Solved() {
			return exitUnsolved
		}
		return err
	})
}

type exportCommand struct {
	input
	To    string `required:"" placeholder:"OUT" help:"The file to write: .nl, .mps, .lp or .tex."`
	Names bool   `help:"Beside a .nl file, also write the .row and .col files of names."`
	Plain bool   `help:"Write logic, special ordered sets, complementarity and semicontinuous variables with binary variables, for a solver that lacks them."`
}

func (e exportCommand) Run(std streams) error {
	ending := filepath.Ext(e.To)
	format := nadir.Format(strings.ToLower(strings.TrimPrefix(ending, ".")))
	switch {
	case format != nadir.NL && format != nadir.MPS && format != nadir.LP && format != nadir.TeX:
		return fmt.Errorf("cannot tell what to write from the name %s: it must end in .nl, .mps or .lp, or in .tex to be typeset", e.To)
	case e.Names && format != nadir.NL:
		return fmt.Errorf("--names goes only with a .nl file; %s holds its own", e.To)
	}
	return e.withModel(std, func(ctx context.Context, m loaded) error {
		write := m.console.Export
		if e.Plain {
			write = m.console.ExportPlain
		}
		if err := write(ctx, e.To, format); err != nil || !e.Names {
			return err
		}
		stub := strings.TrimSuffix(e.To, ending)
		return cmp.Or(write(ctx, stub+".row", nadir.RowNames), write(ctx, stub+".col", nadir.ColumnNames))
	})
}
