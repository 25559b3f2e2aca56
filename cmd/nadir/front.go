package main

// This file is `nadir front`.

import (
	"context"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
)

type frontCommand struct {
	input
	Objectives string   `placeholder:"A,B" help:"The two objectives, where the model has more."`
	Samples    positive `placeholder:"21" help:"How many points stand for a front that cannot be given whole."`
	To         []string `placeholder:"OUT" sep:"none" help:"Also write a picture (.svg, .png) or a table with the variables (.csv, .xlsx). It may repeat."`
	JSON       bool     `name:"json" help:"Print the front as JSON."`
}

func (f frontCommand) Run(std streams) error {
	return f.withModel(std, func(ctx context.Context, m loaded) error {
		m.console.Quiet = f.JSON
		front, err := m.console.Front(ctx, nadir.FrontOptions{Objectives: console.SplitNames(f.Objectives), Samples: int(f.Samples)}, f.To...)
		if front != nil && f.JSON {
			text, _ := front.MarshalJSON() // which cannot fail
			if _, err := std.out.Write(append(text, '\n')); err != nil {
				return err
			}
		}
		if err == nil && !front.Status.Solved() {
			return exitUnsolved
		}
		return err
	})
}
