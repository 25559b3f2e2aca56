package nadir

// This file runs sources on a model.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/format/cplexlp"
	"github.com/nadir-opt/nadir/internal/format/mps"
	"github.com/nadir-opt/nadir/internal/format/nl"
	"github.com/nadir-opt/nadir/internal/format/text"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/lang"
)

// Load runs the sources in order, as far as the first solve command, whose
// method becomes the default of [Model.Solve]. It stops at the first error; the
// faulty statement has then changed nothing.
func (m *Model) Load(ctx context.Context, sources ...Source) error {
	return m.run(ctx, sources, m.session.Load)
}

// Run is [Model.Load] for whole scripts: it carries out the solve commands too.
// [Model.Result] then has the last result.
func (m *Model) Run(ctx context.Context, sources ...Source) error {
	return m.run(ctx, sources, m.session.Run)
}

func (m *Model) run(ctx context.Context, sources []Source, run func(context.Context, ...script.Source) (script.Outcome, error)) error {
	return m.call(func() error {
		if m.flat != nil {
			return errNoDeclarations()
		}
		var files []script.Source
		for _, source := range sources {
			file, format, err := m.open(ctx, source)
			switch {
			case err != nil:
				return err
			case !slices.Contains([]string{".nl", ".mps", ".qps", ".lp"}, format):
				files = append(files, script.Source{File: file, Data: format == ".dat" || format == ".json"})
			case len(sources) > 1 || len(m.Names()) > 0 || len(m.config.Overrides) > 0:
				return fmt.Errorf("%s is a whole model with no declarations, so it takes no other files and no parameters", source.name)
			case format == ".nl":
				return m.loadNL(ctx, file, source)
			case format == ".lp":
				return m.loadFlat(ctx, file, cplexlp.Read)
			default:
				return m.loadFlat(ctx, file, mps.Read)
			}
		}
		outcome, err := run(ctx, files...)
		if outcome.Reached {
			m.pending = outcome.Spec
		}
		if err == nil && outcome.Code != 0 {
			return &ExitError{Code: outcome.Code}
		}
		return err
	})
}

func errNoDeclarations() error {
	return errors.New("a model from a .nl, MPS or LP file has no declarations to use or add to")
}

// open returns a source's text, and its format as a file's ending.
func (m *Model) open(ctx context.Context, source Source) (_ *ast.File, format string, err error) {
	content, err := m.content(ctx, source)
	if err != nil {
		return nil, "", err
	}
	if format = source.ending(); format == "" && source.text == nil {
		format = guessFormat(content)
	} else if format == ".lp" && declares(content) {
		format = ""
	}
	if format == ".nl" && nl.IsBinary(content) {
		return &ast.File{Name: source.name, Text: string(content)}, format, nil
	}
	decoded, guess, err := text.DecodeAs(content, "")
	if err != nil {
		return nil, "", fmt.Errorf("cannot read %s: %w", source.name, err)
	}
	file := &ast.File{Name: source.name, Text: decoded}
	if guess != nil {
		m.warn(ast.Pos{File: file, Offset: guess.Offset}, guess.String())
	}
	return file, format, nil
}

// guessFormat serves standard input, and the files of netlib, which have no ending.
func guessFormat(content []byte) string {
	opening := content[:min(len(content), 4096)]
	switch {
	case regexp.MustCompile(`\A[gb]\d[ \t\d]*(#.*)?\r?\n *\d+ +\d+`).Match(opening):
		return ".nl"
	case regexp.MustCompile(`(?m)^ROWS\s*\n\s+[NLGE]\s`).Match(opening):
		return ".mps"
	case regexp.MustCompile(`(?i)\A\s*(\\|(min|max)(imi[sz]e|imum)?\s[^;]*\z)`).Match(opening) && !declares(content):
		return ".lp"
	}
	return ""
}

// declares tells the language from the LP format, where a file's name might mean either.
func declares(content []byte) bool {
	opening := content[:min(len(content), 4096)]
	return regexp.MustCompile(`\A\s*#|(?m)^\s*(var|param|set|model|include) +[\pL_"'][^\n]*;`).Match(opening)
}

func (m *Model) loadFlat(ctx context.Context, file *ast.File, read func(context.Context, *ast.File) (*compile.Instance, []*lang.Error, error)) error {
	in, warnings, err := read(ctx, file)
	for _, warning := range warnings {
		m.warn(warning.Pos, warning.Message)
	}
	if err == nil {
		m.flat = &subject{Instance: in}
	}
	return err
}

func (m *Model) loadNL(ctx context.Context, file *ast.File, source Source) error {
	read, err := nl.Read(ctx, file)
	if err != nil {
		return err
	}
	var names [2]string
	if stub, ok := strings.CutSuffix(strings.TrimSuffix(source.name, ".gz"), ".nl"); ok && source.reader == nil {
		for i, ending := range []string{".col", ".row"} {
			if beside, _, err := m.open(ctx, File(stub+ending)); err == nil {
				names[i] = beside.Text
			} else if !errors.Is(err, fs.ErrNotExist) {
				m.warn(ast.Pos{}, err.Error())
			}
		}
	}
	if err := read.SetNames(names[0], names[1]); err != nil {
		m.warn(ast.Pos{}, fmt.Sprintf("the names beside %s are not used: %v", source.name, err))
	}
	m.flat = &subject{Instance: read.Instance, stub: &stub{read.Options, read.Rows}, objectives: read.Objectives}
	return nil
}

// ErrQuit is what [Model.Enter] returns for the commands quit and exit.
var ErrQuit = errors.New("quit")

// An ExitError is the command exit with a code other than 0, by which a script reports a failure.
type ExitError struct{ Code int }

func (e *ExitError) Error() string { return fmt.Sprintf("the model ended with exit %d", e.Code) }

// Unwrap returns [ErrQuit].
func (e *ExitError) Unwrap() error { return ErrQuit }

// Enter runs what a person has typed. Unlike in a file, a declaration replaces
// one of the same name, data replaces data, and a bare expression prints its value.
//
// Enter stops at the first error, and returns the text that is still to be run.
// If the error is [lang.ErrIncomplete], that begins with the unfinished
// statement. Otherwise it follows the faulty one, which has changed nothing.
func (m *Model) Enter(ctx context.Context, input *ast.File) (rest string, err error) {
	err = m.call(func() error {
		if m.flat != nil {
			return errNoDeclarations()
		}
		var outcome script.Outcome
		switch outcome, rest, err = m.session.Enter(ctx, input); {
		case err != nil || !outcome.Quit:
			return err
		case outcome.Code != 0:
			return &ExitError{Code: outcome.Code}
		}
		return ErrQuit
	})
	return rest, err
}

// InData reports whether [Model.Enter] expects data statements.
func (m *Model) InData() bool { return m.session.InData() }

// Names returns the names that have been declared, in order.
func (m *Model) Names() (names []string) {
	_ = m.use(context.Background(), func(state *eval.Model) { // what cannot be used has no names
		for _, e := range state.Entities() {
			names = append(names, e.Name)
		}
	})
	return names
}

// Option returns the value that the option command gave a name, or "".
func (m *Model) Option(name string) (value string) {
	_ = m.use(context.Background(), func(state *eval.Model) { value = state.Option(name) }) // nor any options
	return value
}
