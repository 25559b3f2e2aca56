// Package script runs statements on an [eval.Model]: it declares, reads data,
// and carries out commands. Files, output and solvers are the host's.
package script

import (
	"cmp"
	"context"
	"io"
	"maps"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/expand"
	"github.com/nadir-opt/nadir/internal/interp/save"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A Host is all that a session can reach. A nil function refuses, or for Output
// and Warn discards.
type Host struct {
	Output io.Writer
	Warn   func(at ast.Pos, message string)

	// A path is absolute, or has been joined to the folder of the file that names it.
	ReadFile func(path string) ([]byte, error)
	// WriteFile replaces a file, whole or not at all, or with appends adds to it.
	WriteFile func(path string, content []byte, appends bool) error

	// Solve has the request accept a result, even if ctx ends. An error undoes the statement.
	Solve func(ctx context.Context, request Request) error
	// Selectable reports whether option solver may name a method.
	Selectable func(method string) bool

	// EveryObjective has each expansion hold all the objectives that are not dropped.
	EveryObjective bool

	Limits Limits
}

// Limits bound what a script may ask for. A zero field means the default.
type Limits struct {
	state.Limits
	// Nesting is the depth of expressions and of commands. The default is 10,000.
	Nesting int
	// Includes is the depth of files that name each other. The default is 100.
	Includes int
	// FileSize is the most bytes that a workbook may hold once decompressed. The default is 1 GiB.
	FileSize int64
}

const defaultIncludes = 100

// A Session is a model and the state of the commands run on it. It is not for concurrent use.
type Session struct {
	// Host may be changed between calls, apart from its Limits.
	Host Host

	m        *eval.Model
	expander *expand.Expander
	warned   map[string]bool
	files    files
	typing   bool // data, at the prompt

	// These hold for one call.
	ctx         context.Context
	mode        mode
	transacting bool
	depth       int       // of included files
	outermost   *ast.File // that is being run
	outcome     Outcome
}

// New returns a session with an empty model.
func New(host Host) *Session {
	host.Limits.Includes = cmp.Or(host.Limits.Includes, defaultIncludes)
	m := eval.New(host.Limits.Limits)
	return (&Session{Host: host, m: m, warned: map[string]bool{}}).withExpander()
}

func (s *Session) withExpander() *Session {
	s.expander = expand.New(s.m)
	s.expander.EveryObjective = func() bool { return s.Host.EveryObjective }
	s.expander.Warn = func(at ast.Pos, message string) {
		if s.Host.Warn != nil {
			s.Host.Warn(at, message)
		}
	}
	return s
}

// Clone returns an independent copy with the same host. It only reads s.
func (s *Session) Clone() *Session {
	m := s.m.Clone()
	return (&Session{Host: s.Host, m: m, warned: maps.Clone(s.warned), typing: s.typing}).withExpander()
}

// Do runs use on the model as one statement: if it fails, as by [txn.Fail],
// nothing has changed. It may be called from [Host.Solve].
func (s *Session) Do(ctx context.Context, use func(m *eval.Model)) error {
	if !s.transacting {
		s.ctx = ctx
	}
	return s.atomically(func() { use(s.m) })
}

// atomically runs change in a transaction, which may be one already under way.
// Files are written once the outermost has succeeded.
func (s *Session) atomically(change func()) error {
	if s.transacting {
		return txn.Try(change)
	}
	s.transacting = true
	defer func() { s.transacting, s.depth, s.files.unwritten = false, 0, nil }()
	return s.m.Transact(s.ctx, func() {
		change()
		s.flush()
	})
}

// Expand returns the current problem as an instance.
func (s *Session) Expand(ctx context.Context) (x *expand.Expanded, err error) {
	err = s.Do(ctx, func(m *eval.Model) {
		m.CheckOverrides()
		x = s.expander.Expand()
	})
	return x, err
}

// Source returns the session as a model that loads to the same state.
func (s *Session) Source(ctx context.Context) (text string, err error) {
	err = s.Do(ctx, func(m *eval.Model) { text = save.Source(m) })
	return text, err
}

// Names returns, sorted, what has been declared and the built-in names and functions.
func (s *Session) Names() []string {
	names := slices.Concat(eval.BuiltinNames(), eval.FunctionNames())
	for _, e := range s.m.Entities() {
		names = append(names, e.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// warnOnce gives a warning unless one with the same topic has been given.
func (s *Session) warnOnce(topic string, at ast.Pos, message string) {
	if !s.warned[topic] && s.Host.Warn != nil {
		s.Host.Warn(at, message)
	}
	s.warned[topic] = true
}
