package nadir_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
)

func TestOtherSolversOptionsAreFollowed(t *testing.T) {
	const (
		whole  = "var n integer >= 0; maximize f: n; s.t. c: 2 * n <= 7;"
		valley = "var x := -1.2; var y := 1; minimize f: 100 * (y - x^2)^2 + (1 - x)^2 + cos(x) / 9; s.t. c: x * y <= 5;"
	)
	for _, c := range []struct{ model, solver, options, want string }{
		{whole, "cplex", "cplex_options ''", "optimal 3 gap 0 log false"},
		{whole, "'/opt/bin/cplexamp'", "cplex_options 'primalopt relax mipdisplay 2'", "optimal 3.5 gap 0 log true"},
		{whole, "gurobi", "gurobi_options 'alg:relax=1 outlev=0', cplex_options 'display=1'", "optimal 3.5 gap 0 log false"},
		{whole, "gurobi", "gurobi_options 'MIPGap = 0.05 relax 0'", "optimal 3 gap 0.05 log false"},
		{whole, "highs", "highs_options 'mip_rel_gap=1e-2 lim:time=1e20 tech:outlev=1'", "optimal 3 gap 0.01 log true"},
		{whole, "nadir", "nadir_options 'method=kelley gap=0.5'", "optimal 3 gap 0.5 log false"},
		{valley, "cplex", "cplex_options 'mipgap=0.5'", "optimal gap 0 log false"},
		{valley, "ipopt", "ipopt_options 'mu_strategy adaptive max_iter 1 print_level=5'", "limit gap 0 log true"},
		{valley, "ipopt", "ipopt_options 'tol=1d-11'", "locally_optimal gap 0 log false"},
		{valley, "knitroampl", "knitro_options 'maxit=0 outlev=none'", "optimal gap 0 log false"},
		{valley, "minos", "minos_options 'Iterations limit = 900 maxtime=-1 time'", "optimal gap 0 log false"},
		{valley, "knitro", "knitro_options 'maxtime_real=1e-9'", "limit gap 0 log false"},
	} {
		gap, log := 0.0, false
		model := nadir.New(nadir.Config{
			BeforeSolve: func(p *solve.Problem) { gap = p.Gap }, Report: func(_ io.Writer, asked bool) { log = asked },
		})
		must(t, model.Run(t.Context(), nadir.Text(c.model+"option solver "+c.solver+", "+c.options+"; solve; param went_on;")))
		got := string(model.Result().Status)
		if c.model == whole {
			got += fmt.Sprint(" ", model.Result().Objective)
		}
		if got += fmt.Sprint(" gap ", gap, " log ", log); got != c.want || !slices.Contains(model.Names(), "went_on") {
			t.Errorf("%s: got %s, want %s", c.options, got, c.want)
		}
	}
}

func TestAFinerToleranceTakesMoreSteps(t *testing.T) {
	steps := func(options string) int {
		model := nadir.New(nadir.Config{SolverOptions: options})
		must(t, model.Load(t.Context(), nadir.Text("var x >= 0, := 3; minimize f: exp(x) + x * log(1 + x);")))
		result := solved(t, model, nil)
		if !result.Status.Solved() || result.Method != "ipm" {
			t.Errorf("%s: got %+v", options, result)
		}
		return result.Iterations
	}
	if usual, fine := steps("tolerance=1e-3"), steps("tolerance=1e-12"); fine <= usual {
		t.Errorf("%d steps, and %d with the finer tolerance", usual, fine)
	}
}

func TestIdleOptionsAreNamedOnce(t *testing.T) {
	var warnings []string
	model := nadir.New(nadir.Config{Warn: func(w error) { warnings = append(warnings, w.Error()) }})
	must(t, model.Run(t.Context(), nadir.Text(`var x >= 0; minimize f: x;
option cplex_options 'threads=4 timelimit=9 dualopt nodelim=5 sensitivity'; solve; solve;
option cplex_options $cplex_options ' presolve=0 maxtime=-60'; solve;
option gurobi_options 'relax'; solve;`)))
	want := []string{
		"the solver options dualopt, nodelim have no effect", "the solver options presolve, maxtime have no effect",
		"the solver options cplex_options, gurobi_options have no effect",
	}
	if !slices.EqualFunc(warnings, want, strings.Contains) {
		t.Errorf("got %q", warnings)
	}
}

func TestFaultySolverOptions(t *testing.T) {
	for options, want := range map[string]string{
		"solver nadir, nadir_options 'timelimit=soon'":               `timelimit: "soon" is not a time`,
		"solver nadir, nadir_options 'mipgap=-1'":                    `mipgap: "-1" is not a share`,
		"solver nadir, nadir_options 'relax='":                       `relax: "" is not a number`,
		"solver nadir, nadir_options 'time_limt=3'":                  "did you mean time_limit?",
		"solver nadir, nadir_options 'method=external program=true'": "only with --allow-external",
	} {
		err := nadir.New(nadir.Config{}).Run(t.Context(), nadir.Text("var x >= 0; minimize f: x; option "+options+"; solve;"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", options, err)
		}
	}
}
