package engine

// This file runs a model, and tells of its course on the way.

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/trail"
	"github.com/nadir-opt/nadir/solve"
)

const (
	// beat is the time between two reports, and so the delay of a stop.
	beat = 100 * time.Millisecond
	// These are far more than anyone reads, and little enough for a page to lay out at once.
	mostOutput, mostWarnings = 100_000, 20
)

// A runner follows one run, which may hold many solves.
type runner struct {
	tell              func(event)
	printed, warnings int
	solves            int

	// These belong to the latest solve.
	trail    *trail.Trail
	mappable bool
	result   *nadir.Result

	reports, maps, results pace
}

// A pace keeps a recurring task to a small share of the time.
type pace struct{ next time.Time }

func (p *pace) ifDue(task func()) {
	const restPerWork = 4
	if began := time.Now(); !began.Before(p.next) {
		task()
		p.next = time.Now().Add(max(beat, restPerWork*time.Since(began)))
	}
}

func run(ctx context.Context, asked request, tell func(event)) error {
	// A quick run is drawn only once, at its end.
	r := &runner{tell: tell, reports: pace{time.Now().Add(beat)}, maps: pace{time.Now().Add(time.Second)}}
	model := nadir.New(nadir.Config{
		Limits: limits(), Using: asked.Method,
		Output: r, Warn: r.warn, BeforeSolve: r.begin, Observe: r.observe, AfterSolve: r.end,
	})
	err := model.Run(ctx, nadir.Text(asked.Text))
	if err == nil && model.Result() == nil && posesProblem(ctx, model) {
		_, err = model.Solve(ctx, nil)
	}
	r.conclude(ctx)
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

// posesProblem tells a model that lacks only its solve command from a script that just prints.
func posesProblem(ctx context.Context, model *nadir.Model) bool {
	p, err := model.Problem(ctx)
	return err != nil || len(p.Start)+len(p.RowLower) > 0
}

func (r *runner) begin(p *solve.Problem) {
	r.solves++
	r.result, r.mappable = nil, false
	if len(p.Start) == 2 && p.Copy != nil {
		// The map is surveyed in the middle of the solve, whose closures must not be disturbed.
		if twin := p.Copy(); quickToSurvey(twin) {
			trail.Prepare(p)
			p, r.mappable = twin, true
		}
	}
	r.trail = trail.New(p)
}

func (r *runner) observe(it solve.Iteration) {
	r.trail.Observe(it)
	r.reports.ifDue(func() {
		r.tell(event{Solve: r.solves, Steps: stepsOf(r.trail)})
		// In WebAssembly nothing interrupts a busy goroutine. Sleeping lets a stop arrive, and time limits fire.
		time.Sleep(time.Millisecond)
	})
	if r.mappable {
		r.maps.ifDue(func() { r.tell(event{Solve: r.solves, Map: planeOf(r.trail.Map(nil))}) })
	}
}

// end shows a result at once, since the next statement may never end.
func (r *runner) end(result *nadir.Result) {
	r.result = result
	r.results.ifDue(func() { r.tell(event{Solve: r.solves, Result: resultOf(result)}) })
}

// conclude leaves the slowest for last, where a stop loses least.
func (r *runner) conclude(ctx context.Context) {
	if r.result == nil {
		return
	}
	r.tell(event{Solve: r.solves, Result: resultOf(r.result)})
	if r.trail != nil {
		r.tell(event{Solve: r.solves, Steps: stepsOf(r.trail)})
	}
	if r.mappable {
		r.tell(event{Solve: r.solves, Map: planeOf(r.trail.Map(r.result.X))})
	}
	if explanation := r.result.Explain(ctx); explanation.Summary != "" {
		explanation.Findings = explanation.Findings[:min(len(explanation.Findings), mostFindings)]
		r.tell(event{Solve: r.solves, Explanation: &explanation})
	}
}

// Write passes on what the model prints.
func (r *runner) Write(text []byte) (int, error) {
	switch room := mostOutput - r.printed; {
	case room < 0:
		return len(text), nil
	case room < len(text):
		r.tell(event{Output: strings.ToValidUTF8(string(text[:room]), "") + "\n… the rest of the output is left out\n"})
	case len(text) > 0:
		r.tell(event{Output: string(text)})
	}
	r.printed += len(text)
	return len(text), nil
}

func (r *runner) warn(warning error) {
	if r.warnings++; r.warnings <= mostWarnings {
		r.tell(event{Warning: faultOf(warning)})
	} else if r.warnings == mostWarnings+1 {
		r.tell(event{Warning: &fault{Message: "further warnings are left out"}})
	}
}
