package eval

// This file defines the names that need no declaration.

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// BuiltinNames returns the names of the built-in params and sets.
func BuiltinNames() []string {
	return strings.Fields(`Infinity Reals Integers ASCII Display EBCDIC
		solve_result solve_result_num solve_message solve_exitcode
		_solve_time _solve_elapsed_time _total_solve_time _total_solve_elapsed_time _ampl_time _ampl_elapsed_time
		_solve_user_time _total_solve_user_time _ampl_user_time _solve_system_time _total_solve_system_time _ampl_system_time
		shell_exitcode _shell_time _total_shell_time _shell_elapsed_time _total_shell_elapsed_time
		_nvars _ncons _nobjs _var _con _obj _varname _conname _objname
		_snvars _sncons _snobjs _svar _scon _sobj _svarname _sconname _sobjname
		_nccons _ccon _cconname _snccons _sccon _scconname _scvar _nlogcons _logcon _logconname _snlogcons _slogcon _slogconname
		_nbv _niv _nbvars _nivars _snbv _sniv _snbvars _snivars _snnlcons _snnlobjs _snnlv _snzcons _snzobjs
		_SETS _PARS _VARS _CONS _OBJS _FUNCS _PROBS _curobj _curprob`)
}

func (s Scope) builtin(x *ast.Ref) code {
	if syn, ok := synonymNamed(x.Name); ok {
		if s.following && !syn.name && (x.Suffix == "" || changes(x.Suffix)) {
			txn.Fail(x.Pos, "%s cannot be differentiated; use the declared name", x.Name)
		}
		return s.synonymValue(syn, x)
	}
	if (x.Name == state.InitialProblem || x.Name == "Current") && x.Suffix != "" {
		read := s.attribute(state.Problem, x)
		return code{value: func() set.Value {
			name := x.Name
			if name != state.InitialProblem {
				name = s.m.ProblemName()
			}
			return read(&Entity{Entity: state.Entity{Name: name, Kind: state.Problem}, m: s.m}, state.Place{})
		}}
	}
	c, ok := s.builtinScalar(x.Name)
	switch {
	case !ok && s.unit.symbols != nil:
		return s.symbol(x)
	case x.Name == "pi" && x.Subscripts == nil && x.Suffix == "": // so that a printed derivative can be typed again
		return literal(set.Number(math.Pi))
	case !ok:
		s.undefined(x.Name, x.Pos, slices.Values(BuiltinNames()))
	case x.Subscripts != nil || x.Suffix != "":
		txn.Fail(x.Pos, "%s takes no subscripts or suffixes", x.Name)
	}
	return c
}

func (s Scope) builtinScalar(name string) (code, bool) {
	interval := func(i set.Interval) (code, bool) {
		i.Low, i.High = -infinity, infinity
		members := i.Set()
		return code{dim: 1, set: func() *set.Set { return members }}, true
	}
	switch name {
	case "Reals":
		return interval(set.Interval{})
	case "Integers":
		return interval(set.Interval{Integer: true})
	case "ASCII", "Display", "EBCDIC":
		return interval(set.Interval{Strings: true})
	case "to_come", "net_in", "net_out":
		return s.toCome(name)
	}
	c := s.m.statistic(name)
	ok := c.constant != 0 || c.number != nil || c.value != nil || c.set != nil
	s.unit.volatile = s.unit.volatile || ok
	return c, ok
}

// statistic returns the code of a name that describes the model or its solves.
func (m *Model) statistic(name string) code {
	number := func(f func() float64) code { return code{number: f} }
	switch name {
	case "solve_result", "solve_result_num", "solve_message", "solve_exitcode":
		suffix := strings.TrimPrefix(name, "solve_")
		return code{value: func() set.Value { return m.Outcome.Report(m.Strings(), suffix) }}
	case "_solve_time", "_solve_elapsed_time", "_solve_user_time":
		return number(func() float64 { return m.Outcome.Took.Seconds() })
	case "_total_solve_time", "_total_solve_elapsed_time", "_total_solve_user_time":
		return number(func() float64 { return m.Outcome.Total.Seconds() })
	case "_solve_system_time", "_total_solve_system_time", "_ampl_system_time", // all time counts as the user's
		"_shell_time", "_total_shell_time", "_shell_elapsed_time", "_total_shell_elapsed_time":
		return literal(0)
	case "shell_exitcode":
		return literal(set.Number(127)) // a shell's code for a program that it cannot find
	case "_ampl_time", "_ampl_elapsed_time", "_ampl_user_time":
		return number(func() float64 { return (time.Since(m.started) - m.Outcome.Total).Seconds() })
	case "_nvars", "_ncons", "_nobjs", "_nccons", "_snvars", "_sncons", "_snobjs", "_snccons", "_nlogcons", "_snlogcons":
		syn, _ := synonymNamed(strings.Replace(name[:len(name)-1], "n", "", 1))
		return number(func() float64 { return float64(m.count(syn)) })
	case "_nbv", "_nbvars", "_niv", "_nivars":
		return number(func() float64 { return float64(m.integers(name[2] == 'b')) })
	case "_snbv", "_snbvars", "_sniv", "_snivars":
		return number(func() float64 { return float64(m.Solver().Integers(name[3] == 'b')) })
	case "_snnlcons", "_snnlobjs", "_snnlv", "_snzcons", "_snzobjs":
		return number(func() float64 { return float64(m.Solver().Size(name)) })
	case "_curprob":
		return code{value: func() set.Value { return m.Strings().Intern(m.Current.Name) }}
	case "_curobj":
		return code{value: func() set.Value { return m.Strings().Intern(m.ObjectiveName()) }}
	}
	kinds := map[string][]state.Kind{
		"_SETS": {state.Set}, "_PARS": {state.Param}, "_VARS": {state.Variable, state.Defined}, "_CONS": {state.Constraint},
		"_OBJS": {state.Objective}, "_FUNCS": {state.Func, state.Function}, "_PROBS": {state.Problem},
	}[name]
	if kinds == nil {
		return code{}
	}
	return code{dim: 1, set: func() *set.Set {
		names := set.New(1)
		for _, e := range m.Entities() {
			if slices.Contains(kinds, e.Kind) {
				names.Append([]set.Value{m.Strings().Intern(e.Name)})
			}
		}
		return names.WithOrder(set.Ordered)
	}}
}

func (s Scope) option(x *ast.EnvRef) code {
	s.unit.volatile = true
	m := s.m
	return code{value: func() set.Value {
		text := m.Option(x.Name)
		if number, ok := set.ParseNumber(text); ok {
			return set.Number(number)
		}
		return m.Strings().Intern(text)
	}}
}

// A SolverView is the current problem as a solver would be given it.
type SolverView interface {
	// Numbering counts the variables, the constraints or the objective.
	Numbering(state.Kind) *Numbering
	// Integers counts the binary variables, or the other integer ones.
	Integers(binary bool) int
	// Complemented returns, for the constraint with a number, the variable that is alone
	// on one of its sides, counted from 1, and the other side. Without one they are 0 and [Left].
	Complemented(number int32) (variable int, other Side)
	// Size returns _snnlcons, _snzcons or one of their kin.
	Size(name string) int
}

// integers counts the binary variables of the whole model, or the other integer ones.
func (m *Model) integers(binary bool) (count int) {
	for _, e := range m.Entities() {
		if e.Kind != state.Variable {
			continue
		}
		for at := range e.Elements {
			if lower, upper, integer := e.Bounds(at); integer && binary == (lower == 0 && upper == 1) {
				count++
			}
		}
	}
	return count
}

// A synonym numbers all the elements of one kind, as _var[j] and _conname[i] do.
type synonym struct {
	kind    state.Kind
	solver  bool // it counts only what a solver is given
	name    bool // it stands for the element's name
	pairs   bool // it counts only complementarity constraints
	paired  bool // it stands for the number of the variable that a constraint complements
	logical bool // it counts only logical constraints, which no other does
}

func synonymNamed(name string) (syn synonym, ok bool) {
	if name, ok = strings.CutPrefix(name, "_"); !ok {
		return syn, false
	}
	if name == "scvar" {
		return synonym{kind: state.Constraint, solver: true, paired: true}, true
	}
	name, syn.solver = strings.CutPrefix(name, "s")
	name, syn.name = strings.CutSuffix(name, "name")
	syn.kind, ok = map[string]state.Kind{"var": state.Variable, "con": state.Constraint, "ccon": state.Constraint, "logcon": state.Constraint, "obj": state.Objective}[name]
	syn.pairs, syn.logical = name == "ccon", name == "logcon"
	return syn, ok
}

// numbering returns the elements that a synonym stands for.
func (m *Model) numbering(syn synonym) *Numbering {
	if syn.pairs {
		all := m.numbering(synonym{kind: syn.kind, solver: syn.solver})
		if all.ofPairs == nil {
			all.ofPairs = all.pairs()
		}
		return all.ofPairs
	}
	if syn.kind == state.Constraint {
		return m.numberingOfKind(syn).constraints(syn.logical)
	}
	return m.numberingOfKind(syn)
}

func (m *Model) numberingOfKind(syn synonym) *Numbering {
	if syn.solver {
		return m.Solver().Numbering(syn.kind)
	}
	point := m.atPoint()
	if point.numberings[syn.kind] == nil {
		n := &Numbering{}
		for _, e := range m.Entities() {
			if e.Kind == syn.kind || e.Kind == state.Defined && syn.kind == state.Variable {
				n.Add(e, e.FiniteDomain())
			}
		}
		n.countSides()
		point.numberings = txn.With(point.numberings, syn.kind, n)
	}
	return point.numberings[syn.kind]
}

func (m *Model) count(syn synonym) int { return m.numbering(syn).Len() }

func (s Scope) synonymElement(syn synonym, x *ast.Ref) func() (*Entity, state.Place) {
	find := s.synonymNumber(syn, x)
	return func() (*Entity, state.Place) {
		n, i := find()
		return n.Element(i)
	}
}

func (s Scope) synonymNumber(syn synonym, x *ast.Ref) func() (*Numbering, int) {
	if len(x.Subscripts) != 1 {
		txn.Fail(x.Pos, "%s takes 1 subscript, not %d", x.Name, len(x.Subscripts))
	}
	s.unit.volatile = true
	number, m := s.Number(x.Subscripts[0]), s.m
	return func() (*Numbering, int) {
		j, n := number(), m.numbering(syn)
		if !(j >= 1 && j <= float64(n.Len())) || j != float64(int(j)) {
			txn.Fail(x.Pos, "%s[%s] does not exist: there are %d", x.Name, format(j), n.Len())
		}
		return n, int(j) - 1
	}
}

func (s Scope) synonymAttribute(syn synonym, x *ast.Ref) attribute {
	if syn.name {
		return func(e *Entity, at state.Place) set.Value { return e.m.Strings().Intern(e.Element(at.Key)) }
	}
	if s.symbolic && syn.kind == state.Variable && x.Suffix == "" {
		txn.Fail(x.Pos, "%s cannot stand for a variable in a declaration", x.Name)
	}
	return s.attribute(syn.kind, x)
}
