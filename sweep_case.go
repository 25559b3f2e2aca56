package nadir

// This file solves one case of a sweep, and leaves no trace of it.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/labels"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/expand"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/auto"
)

// A warmStart is the one solution from which cases start. Were it the last case's,
// the answers would depend on how the cases are shared out.
type warmStart struct {
	expanded *expand.Expanded
	result   *solve.Result
}

// A sweeper is one goroutine's copy of the model.
type sweeper struct {
	*sweepPlan
	own    *Model
	solved int
}

func (p *sweepPlan) newSweeper() *sweeper { return &sweeper{sweepPlan: p, own: p.model.Clone()} }

// findStart solves the typical case, or failing that the model's own.
func (p *sweepPlan) findStart(ctx context.Context, first []any) {
	if p.Typical != nil {
		first = p.Typical
	}
	for _, values := range [][]any{first, make([]any, len(p.Params))} {
		w := p.newSweeper()
		err := w.suppose(ctx, values, func(_ *eval.Model, t task) {
			if !w.gainsFromStart(ctx, t) {
				return
			}
			result := w.attempt(ctx, t, nil)
			if !result.Status.Solved() {
				txn.Must(errors.New(result.Message))
			}
			p.start = &warmStart{t.expanded, result.checked}
		})
		if err == nil {
			return
		}
	}
}

func (w *sweeper) gainsFromStart(ctx context.Context, t task) bool {
	p, err := w.own.compile(ctx, t)
	txn.Must(err)
	method, _, err := w.own.choose(ctx, nil, t)
	txn.Must(err)
	name := method.Name()
	if name == (auto.Method{}).Name() {
		name, _ = auto.Method{}.Choice(ctx, p)
	}
	return name != "barrier" && w.startsWarm(p) // the barrier method makes its own start
}

// startsWarm holds where the start cannot change the optimal value.
func (w *sweeper) startsWarm(p *solve.Problem) bool {
	if _, discrete := p.Discrete(); w.Warm || discrete {
		return w.Warm
	}
	_, nonconvex := p.Nonconvex()
	return !nonconvex
}

// suppose runs use on the model with a case's values.
func (w *sweeper) suppose(ctx context.Context, values []any, use func(*eval.Model, task)) error {
	if len(values) != len(w.columns) {
		return fmt.Errorf("the case has %d values for %d params", len(values), len(w.columns))
	}
	return w.own.call(func() error {
		return w.own.session.Suppose(ctx, func(model *eval.Model) {
			for _, column := range w.columns {
				if fault, faulty := values[column.position].(error); faulty {
					txn.Must(fault)
				} else if values[column.position] != nil {
					column.Impose(model, values[column.position])
				}
			}
			for _, column := range w.columns {
				if e, key := column.In(model); values[column.position] != nil {
					e.Verify(key, true)
				}
			}
			t, err := w.own.current(ctx)
			txn.Must(err)
			use(model, t)
		})
	})
}

// attempt solves from a start if that fits, and again without it if that settles nothing.
// The model is not told of the result.
func (w *sweeper) attempt(ctx context.Context, t task, start *warmStart) *Result {
	if w.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, w.TimeLimit)
		defer cancel()
	}
	t.accept = func(*solve.Result, state.Analysis, time.Duration) error { return nil }
	warm := false
	w.own.config.BeforeSolve = func(p *solve.Problem) {
		if warm = start != nil && len(p.Start) == len(start.result.X) && t.expanded.Matches(start.expanded) && w.startsWarm(p); warm {
			p.Start, p.Previous = start.result.X, start.result
		}
	}
	result, err := w.own.solve(ctx, t, nil)
	if txn.Must(err); warm && ctx.Err() == nil && !w.settles(result.Status) {
		start = nil
		result, err = w.own.solve(ctx, t, nil)
		txn.Must(err)
	}
	return result
}

func (w *sweeper) settles(status solve.Status) bool {
	return status == solve.Optimal || status == solve.Infeasible || status == solve.Unbounded || w.Warm && status.Solved()
}

func (w *sweeper) solve(ctx context.Context, c Case) Case {
	w.solved++
	c.Objective, c.Reports = math.NaN(), make([]any, len(w.reports))
	err := w.suppose(ctx, c.Values, func(model *eval.Model, t task) {
		result := w.attempt(ctx, t, w.start)
		if c.Status = result.Status; !c.Status.Solved() {
			if c.Message = whyUnsolved(result); c.Status != solve.Limit || !(result.Violation <= solve.Tolerance) {
				return
			}
		}
		if c.Objective = result.Objective; len(w.reports) > 0 {
			txn.Must(t.accept(result.checked, result.analysis, result.Time.Compile+result.Time.Solve))
		}
		for i, x := range w.reports {
			var err error
			if c.Reports[i], err = w.report(model, x); err != nil && c.Message == "" {
				c.Message = "no value for " + w.Reports[i] + ": " + inOneLine(err, x.Position().File)
			}
		}
	})
	if err != nil {
		c.Status, c.Message = solve.Failed, inOneLine(err, nil)
	}
	return c
}

// whyUnsolved makes do with what the solve has found, since [Result.Explain] costs many solves.
func whyUnsolved(r *Result) string {
	const mostNamed = 4
	message, _, _ := strings.Cut("; "+r.Message, "; chosen because ")
	if message != "" {
		return message[len("; "):]
	}
	var rows []string
	if ray := r.checked.Ray; r.Status == solve.Infeasible && len(ray) == len(r.subject.RowLower) {
		for i, weight := range ray {
			if weight != 0 {
				rows = append(rows, labels.Row(r.subject.Instance, i))
			}
		}
	}
	if len(rows) > mostNamed+1 {
		rows = append(rows[:mostNamed], fmt.Sprintf("and %d more", len(rows)-mostNamed))
	}
	switch {
	case rows != nil:
		return "no point within the bounds meets " + strings.Join(rows, ", ")
	case r.Status == solve.Infeasible:
		return "no point meets the constraints"
	case r.Status == solve.LocallyInfeasible:
		return "no feasible point was found, though there may be one"
	case r.Status == solve.Unbounded:
		return "the objective improves without end"
	case r.Status == solve.Limit:
		return "the solve was stopped at a limit"
	}
	return r.Message
}

func (w *sweeper) report(model *eval.Model, x ast.Expr) (value any, err error) {
	cause := errors.New("it is not a number")
	w.own.config.Warn = func(warning error) { // as of a derivative that does not exist
		if placed, ok := errors.AsType[*lang.Error](warning); ok && placed.Pos.File == x.Position().File {
			cause = warning
		}
	}
	defer func() { w.own.config.Warn = nil }()
	model.Attempt(func() {
		err = txn.Try(func() {
			if v := model.Scope().Value(x)(); v.IsString() {
				value = model.Strings().Text(v)
			} else if !math.IsNaN(v.Float()) {
				value = v.Float()
			} else {
				txn.Must(cause)
			}
		})
		txn.Must(err)
	})
	return value, err
}

// inOneLine leaves out an error's excerpt of its source, and its place if that is in an obvious file.
func inOneLine(err error, obvious *ast.File) string {
	placed, ok := errors.AsType[*lang.Error](err)
	switch {
	case !ok:
		return err.Error()
	case placed.Pos.File == nil || placed.Pos.File == obvious:
		return placed.Message
	}
	return placed.Pos.Where() + ": " + placed.Message
}
