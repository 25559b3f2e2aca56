package console

// This file solves a model and draws how that went.

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/internal/ui/plot"
	"github.com/nadir-opt/nadir/solve"
)

// Plot solves the model, with its own choice of method if that is nil, and writes the picture.
func (c *Console) Plot(ctx context.Context, path string, method solve.Method) (*nadir.Result, error) {
	format, err := plot.FormatOf(path)
	if err != nil {
		return nil, err
	}
	c.drawing, c.trail = true, nil
	defer func() { c.drawing, c.trail = false, nil }()
	r, err := c.model.Solve(ctx, method)
	if err != nil {
		return nil, err
	} else if c.trail == nil {
		return nil, errors.New("the solve was stopped before there was anything to draw")
	}
	title := fmt.Sprintf("%s: %s after %s", r.Method, r.Status, count(r.Iterations, "iteration"))
	if r.Status.Solved() || r.Status == solve.Limit && r.Violation <= solve.Tolerance {
		title += fmt.Sprintf(", objective %.6g", r.Objective)
	}
	return r, wholefile.Write(path, func(to io.Writer) error { return plot.Draw(to, c.trail, format, title, r.X) })
}
