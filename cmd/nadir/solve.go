package main

// This file is `nadir solve`.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/solve"
)

type solveCommand struct {
	input
	alternatives
	Trace       bool `help:"Print a row for each iteration."`
	Sensitivity bool `help:"For a linear program, show how far each cost and limit can move before the basis changes."`
	JSON        bool `name:"json" help:"Print the last result as JSON, and everything else on standard error."`
}

func (s solveCommand) Run(std streams) error {
	began := time.Now()
	ctx, release := s.context()
	defer release()
	c := &console.Console{Out: std.out, Err: std.err, Trace: s.Trace, Quiet: s.JSON}
	if s.JSON {
		c.Out = std.err
	}
	s.listing = s.alternatives
	model, sources, err := s.open(c, std)
	if err != nil {
		return err
	}
	if err = model.Run(ctx, sources...); err == nil && c.Last() == nil {
		_, err = model.Solve(ctx, nil)
	}
	c.Settle()
	result := c.Last()
	exit, exited := errors.AsType[*nadir.ExitError](err)
	switch {
	case exited && result == nil:
		return exitStatus(console.ExitStatus(exit))
	case exited:
		return cmp.Or[error](s.conclude(ctx, c, result, std), exitStatus(console.ExitStatus(exit)))
	case err != nil && !console.Stopped(err):
		return err
	case err != nil && (result == nil || result.Status != solve.Limit):
		if result = cutShort(result, cause(ctx, err), time.Since(began)); !s.JSON {
			c.Headline(result)
		}
	}
	if err := s.conclude(ctx, c, result, std); err != nil {
		return err
	}
	if !result.Status.Solved() {
		return exitUnsolved
	}
	return nil
}

func (s solveCommand) conclude(ctx context.Context, c *console.Console, result *nadir.Result, std streams) error {
	ranged := s.Sensitivity && c.Ranges(ctx, result)
	if !s.JSON {
		c.Conclude(ctx, result, !ranged)
		return nil
	}
	result.Explain(ctx)
	text, err := result.MarshalJSON()
	if err == nil {
		_, err = std.out.Write(append(text, '\n'))
	}
	return err
}

// cause adds that of the context, which a reader's error may lack.
func cause(ctx context.Context, err error) error { return errors.Join(err, context.Cause(ctx)) }

// cutShort is the result of a run that was stopped outside a solve. It keeps the last point, if there is one.
func cutShort(last *nadir.Result, cause error, elapsed time.Duration) *nadir.Result {
	result := &nadir.Result{}
	if last != nil {
		*result = *last
	} else {
		result.Objective, result.Violation, result.Time.Load = math.NaN(), math.NaN(), elapsed
	}
	result.Status, result.Bound, result.Message = solve.Limit, math.NaN(), console.StopMessage(cause)
	return result
}
