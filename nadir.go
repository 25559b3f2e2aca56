// Package nadir embeds the Nadir modelling language in a Go program: load a
// model, give it Go values, solve it, and read the solution.
//
// The package never prints, exits or panics, and a model reaches no file and no
// program unless its [Config] allows that. An error in a model's text is a
// [*lang.Error], which holds its position.
package nadir

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"time"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/stdlib"
)

// Config says what a model may do, and who hears of it. The zero value allows nothing.
type Config struct {
	// Output receives what display, print and printf write.
	Output io.Writer
	// Warn receives each warning.
	Warn func(error)

	// FS holds the files that [File] and the model itself may read.
	FS fs.FS
	// Disk lets the model write files, and read them if FS is nil.
	Disk bool
	// AllowExternal lets the model start a program with `solve using external`.
	AllowExternal bool
	Limits        Limits

	// Methods can be named in `solve using`, and Functions called by the model.
	// The method global needs a function's interval form: see [stdlib.Function.WithIntervals].
	Methods   []solve.Method
	Functions []*stdlib.Function

	// Using, in the words of `solve using`, overrides the model's choice of method.
	Using string
	// Gap is [solve.Problem.Gap]: the relative distance from its bound, up to 1, at
	// which a method may stop and say optimal. 0 means each method's default.
	Gap float64
	// Threads is [solve.Problem.Threads]: the most cores that a solve uses. 0 means the model's choice, or else all.
	Threads int
	// Solutions asks each solve for so many [Result.Alternatives]. Within, if not nil, asks for those
	// that are worse than the best by no more than that share of it. Both win over the model's options.
	Solutions int
	Within    *float64
	// SolverOptions, in the words of `option nadir_options`, replace those that the model gives its solver.
	SolverOptions string
	// Overrides gives scalar params and sets values that win over the model's
	// own. Each is an expression, or for a symbolic param any text.
	Overrides map[string]string

	// These follow each solve, on the goroutine that asked for it.
	// Report comes first, with where `solve > FILE` wants the report, or nil, and whether the solver's options ask for a log.
	Report      func(file io.Writer, log bool)
	BeforeSolve func(*solve.Problem)
	Observe     solve.Observer
	AfterSolve  func(*Result)
}

// Limits bound what a model may ask for. A zero field means the default.
type Limits struct {
	Nesting      int // the depth of expressions and commands: 10,000
	Recursion    int // the depth of funcs and definitions: 50,000
	Includes     int // the depth of files that name each other: 100
	SetSize      int // the members of one set: 50 million
	ExpandedSize int // variables, rows, coefficients and operations together: 50 million
	FileSize     int // the bytes of one file, after decompression: 512 MiB
}

const defaultFileSize = 512 << 20

// A Model holds declarations, data and the latest solution. It is for one
// goroutine at a time; [Model.Clone] makes a copy for another.
type Model struct {
	config    Config
	catalogue methods.Catalogue
	cache     *compile.Cache
	session   *script.Session
	prepared  bool // the session has the host's functions and overrides

	flat    *subject     // what a .nl, MPS or LP file held, which stands in for the session's model
	pending *script.Spec // the method of the solve at which Load stopped
	last    *Result
	goals   []Goal

	warnedOf []string // solver options, and other topics

	// The time since the last solve that was spent within this package.
	busy      time.Duration
	busySince time.Time
}

// New returns an empty model.
func New(config Config) *Model {
	config.Limits.FileSize = cmp.Or(config.Limits.FileSize, defaultFileSize)
	m := &Model{config: config, catalogue: methods.With(config.Methods...), cache: &compile.Cache{}}
	m.session = script.New(m.host())
	return m
}

// Load returns a model of the sources with the zero [Config]; see [Model.Load].
func Load(ctx context.Context, sources ...Source) (*Model, error) {
	m := New(Config{})
	if err := m.Load(ctx, sources...); err != nil {
		return nil, err
	}
	return m, nil
}

// Clone returns an independent copy, which shares only the Config and what has
// been differentiated. Several goroutines may clone one model that is otherwise idle.
func (m *Model) Clone() *Model {
	twin := new(*m)
	twin.session = m.session.Clone()
	twin.session.Host = twin.host()
	twin.busy, twin.last, twin.flat = 0, nil, m.flat.clone()
	return twin
}

func (m *Model) host() script.Host {
	l := m.config.Limits
	return script.Host{
		Output: m.config.Output, Warn: m.warn,
		ReadFile: m.readNamedFile, WriteFile: m.writeFile,
		Solve: m.solveCommand, EveryObjective: m.wantsEveryObjective(),
		Selectable: func(name string) bool {
			_, known := m.catalogue.Lookup(name)
			return known
		},
		Limits: script.Limits{
			Nesting: l.Nesting, Includes: l.Includes, FileSize: int64(l.FileSize),
			Limits: state.Limits{Recursion: l.Recursion, SetSize: l.SetSize, ExpandedSize: l.ExpandedSize},
		},
	}
}

func (m *Model) warn(at ast.Pos, message string) {
	if m.config.Warn != nil {
		m.config.Warn(&lang.Error{Pos: at, Message: message})
	}
}

// warnOnce gives a warning unless one with the same topic has been given.
func (m *Model) warnOnce(topic string, at ast.Pos, message string) {
	if !slices.Contains(m.warnedOf, topic) {
		m.warnedOf = slices.Concat(m.warnedOf, []string{topic}) // a clone shares the old list
		m.warn(at, message)
	}
}

// call is the way in for every exported method. It keeps the time, and turns a
// panic, which may come from the host's own functions, into an error.
func (m *Model) call(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("nadir: stopped on a panic: %v", cause)
		}
	}()
	if m.busySince.IsZero() {
		m.busySince = time.Now()
		defer func() { m.busy, m.busySince = m.busy+time.Since(m.busySince), time.Time{} }()
	}
	if !m.prepared {
		if err := m.session.Do(context.Background(), m.prepare); err != nil {
			return err
		}
		m.prepared = true
	}
	return work()
}

// use runs work on the session's model, all or nothing.
func (m *Model) use(ctx context.Context, work func(*eval.Model)) error {
	return m.call(func() error {
		if m.flat != nil {
			return errNoDeclarations()
		}
		return m.session.Do(ctx, work)
	})
}

func (m *Model) prepare(state *eval.Model) {
	for _, f := range m.config.Functions {
		state.Register(f)
	}
	for _, name := range slices.Sorted(maps.Keys(m.config.Overrides)) {
		file := &ast.File{Name: "the value of " + name, Text: m.config.Overrides[name]}
		value, err := lang.ParseExpr(file)
		if err != nil { // text such as a path, which only a symbolic param will take
			value = &ast.String{Pos: ast.Pos{File: file}, Value: file.Text}
		}
		state.Override(name, value)
	}
}
