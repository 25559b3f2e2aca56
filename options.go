package nadir

// This file follows the options that are meant for a solver, and chooses the method.

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/directive"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// follow gives a task the settings of the host, or else those of a model's options.
func (m *Model) follow(t task, options map[string]string) (_ task, err error) {
	list := directive.Parse(m.config.SolverOptions)
	if len(list) == 0 {
		list, t.idle = directive.Chosen(m.forOtherSolvers(options))
		t.ours = options["solver"] == "nadir"
	} else {
		t.ours, t.trusted = true, true
	}
	if t.settings, err = methods.ReadSettings(list); err != nil && t.ours {
		return t, t.place(err)
	}
	t.idle = append(t.idle, t.settings.Unread...)
	if t.trusted && t.settings.Objective != 1 {
		return t, errors.New("objno: only the first objective can be solved")
	}
	if t.settings.Relax {
		t.subject = new(*t.subject)
		t.Instance = new(*t.Instance)
		t.Integer = make([]bool, len(t.Start))
	}
	return m.rank(t)
}

// forOtherSolvers leaves out the options of a built-in method, which come with its name.
func (m *Model) forOtherSolvers(options map[string]string) map[string]string {
	kept := map[string]string{"solver": options["solver"]}
	for name, text := range options {
		if solver, found := strings.CutSuffix(name, "_options"); found && !slices.Contains(m.catalogue.Names(), solver) {
			kept[name] = text
		}
	}
	return kept
}

// place puts an error at the solve command, if there is one.
func (t task) place(err error) error {
	if t.at.File == nil {
		return err
	}
	return lang.Errorf(t.at, "%w", err)
}

// gap lets the host's win over the model's.
func (m *Model) gap(t task) float64 {
	if slices.Contains(t.Integer, true) {
		return cmp.Or(m.config.Gap, t.settings.IntegerGap, t.settings.Gap)
	}
	return cmp.Or(m.config.Gap, t.settings.Gap)
}

// choose returns the host's method if it named one, then the model's, then that of
// the solver's options, with the names of those options that have no effect on it.
func (m *Model) choose(ctx context.Context, given solve.Method, t task) (method solve.Method, idle []string, err error) {
	idle = append(t.settings.Idle(), t.idle...)
	switch {
	case given != nil:
		return given, idle, nil
	case m.config.Using != "":
		method, err = m.Method(ctx, m.config.Using)
		return method, idle, err
	case t.spec != nil:
		method, err = m.make(t.spec, false)
		return method, idle, err
	}
	choice := m.catalogue.Choose(t.settings, slices.Contains(t.Integer, true))
	if t.ours && choice.Misspelt != nil {
		return nil, nil, t.place(choice.Misspelt)
	}
	spec := &script.Spec{Ident: ast.Ident{Name: choice.Using}}
	if choice.Using != "auto" {
		if spec, err = m.session.ParseSpec(ctx, &ast.File{Name: "using", Text: choice.Using}); err != nil {
			return nil, nil, err
		}
	}
	method, err = m.make(spec, t.trusted)
	return methods.Tighten(method, choice.Tolerance), append(choice.Idle, t.idle...), err
}

func (m *Model) make(spec *script.Spec, trusted bool) (solve.Method, error) {
	if entry, _ := m.catalogue.Lookup(spec.Name); entry.StartsProgram() && !trusted && !m.config.AllowExternal {
		return nil, lang.Errorf(spec.Pos, "a model may start a program only with --allow-external")
	}
	return m.catalogue.Make(spec)
}

// noEffect words a warning of some options, or is "" for none.
func noEffect(names []string) string {
	switch len(names) {
	case 0:
		return ""
	case 1:
		return "the solver option " + names[0] + " has no effect"
	}
	return "the solver options " + strings.Join(names, ", ") + " have no effect"
}

// warnOfIdle names each option once.
func (m *Model) warnOfIdle(at ast.Pos, names []string) {
	fresh := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(m.warnedOf, name) })
	if len(fresh) > 0 {
		m.warnedOf = slices.Concat(m.warnedOf, fresh)
		m.warn(at, noEffect(fresh))
	}
}
