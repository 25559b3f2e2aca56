package nadir

// This file compiles a model and hands it to a method.

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/internal/solver/analysis"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/auto"
)

// Problem compiles the model as it stands into closures, for [solve.Run] or for
// evaluation. Fixed variables are constants in it, and unused ones are left out.
// It has the assumptions of the model's choice of method.
func (m *Model) Problem(ctx context.Context) (p *solve.Problem, err error) {
	err = m.call(func() error {
		t, err := m.current(ctx)
		if err != nil {
			return err
		}
		if p, err = m.compile(ctx, t); err != nil {
			return err
		}
		if method, _, err := m.choose(ctx, nil, t); err == nil { // a faulty choice matters only to a solve
			p.Assumed = methods.Assumed(method)
		}
		return nil
	})
	return p, err
}

func (m *Model) compile(ctx context.Context, t task) (*solve.Problem, error) {
	p, err := t.Problem(ctx, m.cache)
	if err != nil {
		return nil, err
	}
	p.Gap, p.Threads = m.gap(t), cmp.Or(m.config.Threads, t.settings.Threads)
	return p, nil
}

// Solve solves the model as it stands, from its last solution if it has one,
// and keeps the new one. A nil method means the model's own choice, and
// otherwise the automatic one.
//
// An error means that the model is faulty, that the method cannot take it, or
// that the end of ctx cut its expansion short. Every other outcome is a Result,
// whose status is [solve.Limit] if ctx ended first, even before the call.
func (m *Model) Solve(ctx context.Context, method solve.Method) (result *Result, err error) {
	err = m.call(func() error {
		t, err := m.current(ctx)
		if err == nil {
			result, err = m.solve(ctx, t, method)
		}
		return err
	})
	return result, err
}

// solveCommand is what the interpreter calls for the command solve.
func (m *Model) solveCommand(ctx context.Context, request script.Request) error {
	t, err := m.taskOf(request)
	if err == nil {
		_, err = m.solve(ctx, t, nil)
	}
	return err
}

// solve is the one way from an instance to a result.
func (m *Model) solve(ctx context.Context, t task, given solve.Method) (*Result, error) {
	method, idle, err := m.choose(ctx, given, t)
	if err != nil {
		return nil, err
	}
	if m.warnOfIdle(t.at, idle); m.config.Report != nil {
		m.config.Report(t.redirect, t.settings.Log)
	}
	ctx, release := t.withinLimits(ctx)
	defer release()
	began, refusal := time.Now(), memory.Refusal(ctx)
	times := Times{Load: m.busy + began.Sub(m.busySince)}
	p, err := m.compile(ctx, t)
	times.Compile = time.Since(began)
	var checked *solve.Result
	var more sequel
	switch {
	case err != nil && errors.Is(err, ctx.Err()):
		nan := math.NaN()
		checked = &solve.Result{Status: solve.Limit, Message: "stopped while compiling", Objective: nan, Bound: nan, Violation: nan}
	case err != nil:
		return nil, err
	default:
		p.Previous = t.previous
		if m.config.BeforeSolve != nil {
			m.config.BeforeSolve(p)
		}
		if checked, err = solve.Run(ctx, p, method, m.config.Observe); err != nil {
			adviseOnIntegers(ctx, err, p)
			return nil, err
		}
		mentionMargins(ctx, checked, p)
		if checked, more, err = m.goOn(ctx, t, p, method, checked); err != nil {
			return nil, err
		}
	}
	mentionMemory(ctx, checked, refusal)
	m.busy, m.busySince = 0, time.Now()
	times.Solve = m.busySince.Sub(began) - times.Compile
	result := newResult(t.subject, checked, times)
	result.analysis = analysis.New(t.Instance, p, checked, t.unused())
	if err := m.record(t, more, result); err != nil {
		return nil, err
	}
	if err := t.accept(checked, result.analysis, times.Compile+times.Solve); err != nil {
		return nil, err
	}
	if t.stub != nil {
		result.notes = []string{noEffect(idle)}
		result.gatherSuffixes(ctx, t.settings)
	}
	if m.last = result; m.config.AfterSolve != nil {
		m.config.AfterSolve(result)
	}
	return result, nil
}

// Result returns the result of the latest solve, or nil.
func (m *Model) Result() *Result { return m.last }

// Method returns the method that a text names, in the words of `solve using`.
func (m *Model) Method(ctx context.Context, using string) (method solve.Method, err error) {
	err = m.call(func() error {
		spec, err := m.session.ParseSpec(ctx, &ast.File{Name: "using", Text: using})
		if err == nil {
			method, err = m.catalogue.Make(spec)
		}
		return err
	})
	return method, err
}

// Assume returns a method for which [solve.Convex], [solve.ICAR] or both stand
// in for a proof, as assume_convex and assume_icar do.
func Assume(method solve.Method, traits solve.Trait) solve.Method {
	return methods.Assume(cmp.Or[solve.Method](method, auto.Method{}), traits)
}

// adviseOnIntegers completes a refusal: a continuous method cannot know which of the integer methods fits.
func adviseOnIntegers(ctx context.Context, err error, p *solve.Problem) {
	refusal, refused := errors.AsType[*solve.UnsuitableError](err)
	_, discrete := p.Discrete()
	if _, logical := p.Conditional(); refused && (discrete || logical) {
		if name, _ := (auto.Method{}).Choice(ctx, p); name != refusal.Method {
			refusal.Instead = name
		}
	}
}

// mentionMargins qualifies a proof of infeasibility that may have left points out.
func mentionMargins(ctx context.Context, r *solve.Result, p *solve.Problem) {
	if _, logical := p.Conditional(); r.Status == solve.Infeasible && logical && p.In(ctx, solve.MixedInteger).Margins {
		r.Message = joined(r.Message, "strict comparisons were held by a small margin")
	}
}
