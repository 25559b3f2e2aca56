package script

// This file reads and writes files through the host.

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/text"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/stdlib"
)

// files is the state of the files that commands read and write, by path.
type files struct {
	open      map[string]bool   // > adds to these; false marks one that was removed
	unread    map[string]string // what read has left
	unwritten []*draft
	folder    string // that cd chose
}

// A draft is what the statement under way has written to one file.
type draft struct {
	path    string
	at      ast.Pos
	content []byte
	appends bool
}

func (f *files) draftOf(path string) *draft {
	if i := slices.IndexFunc(f.unwritten, func(d *draft) bool { return d.path == path }); i >= 0 {
		return f.unwritten[i]
	}
	return nil
}

// longestDraft is the size at which a draft is written although its statement has not ended.
const longestDraft = 1 << 26

// beside returns the path of a file that is named at a place, or in the folder that cd chose.
func (s *Session) beside(name string, at ast.Pos) string {
	switch {
	case filepath.IsAbs(name):
		return name
	case s.files.folder != "":
		return filepath.Join(s.files.folder, name)
	case at.File == nil:
		return name
	}
	return filepath.Join(filepath.Dir(at.File.Name), name)
}

// readFile returns the path and the bytes of a file that is named at a place, with
// what the statement under way has written to it.
func (s *Session) readFile(name string, at ast.Pos) (path string, content []byte, err error) {
	if s.Host.ReadFile == nil {
		return "", nil, lang.Errorf(at, "cannot read %s: no files can be read here", name)
	}
	path = s.beside(name, at)
	written := s.files.draftOf(path)
	if written != nil && !written.appends {
		return path, written.content, nil
	}
	if content, err = s.Host.ReadFile(path); written != nil && (err == nil || errors.Is(err, fs.ErrNotExist)) {
		return path, slices.Concat(content, written.content), nil
	}
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		return "", nil, lang.Errorf(at, "cannot read %s: %w", path, err)
	}
	return path, content, nil
}

func isLibrary(name string) bool { return strings.HasPrefix(name, "std/") }

// openSource returns the text of a library or a file.
func (s *Session) openSource(name string, at ast.Pos) (*ast.File, error) {
	if isLibrary(name) && filepath.Ext(name) == "" {
		return openLibrary(name, at)
	}
	path, content, err := s.findSource(name, at)
	if err != nil {
		return nil, err
	}
	decoded, guess, err := text.DecodeAs(content, "")
	if err != nil {
		return nil, lang.Errorf(at, "cannot read %s: %w", path, err)
	}
	file := &ast.File{Name: path, Text: decoded}
	if guess != nil {
		s.warnOnce("encoding of "+path, ast.Pos{File: file, Offset: guess.Offset}, guess.String())
	}
	return file, nil
}

func openLibrary(name string, at ast.Pos) (*ast.File, error) {
	content, err := fs.ReadFile(stdlib.Libraries, name+".opt")
	if err == nil {
		return &ast.File{Name: name, Text: string(content)}, nil
	}
	known, _ := fs.Glob(stdlib.Libraries, "std/*.opt")
	for i := range known {
		known[i] = strings.TrimSuffix(known[i], ".opt")
	}
	return nil, lang.Errorf(at, "there is no library %s; there are %s", name, strings.Join(known, ", "))
}

// writeFile replaces or adds to a file that is named at a place, once the statement has succeeded.
func (s *Session) writeFile(name string, at ast.Pos, content []byte, appends bool) {
	if s.Host.WriteFile == nil {
		txn.Fail(at, "cannot write %s: no files can be written here", name)
	}
	path := s.beside(name, at)
	d := s.files.draftOf(path)
	if d == nil {
		d = &draft{path: path, at: at, appends: true}
		s.files.unwritten = append(s.files.unwritten, d)
	}
	if !appends {
		d.content, d.appends = nil, false
	}
	if d.content = append(d.content, content...); len(d.content) > longestDraft {
		s.flush()
	}
}

func (s *Session) flush() {
	drafts := s.files.unwritten
	s.files.unwritten = nil
	for _, d := range drafts {
		txn.MustAt(d.at, s.Host.WriteFile(d.path, d.content, d.appends))
	}
}

func (s *Session) writer() io.Writer {
	if s.Host.Output == nil {
		return io.Discard
	}
	return s.Host.Output
}

func (s *Session) write(text string) {
	if _, err := io.WriteString(s.writer(), text); err != nil {
		txn.Must(fmt.Errorf("cannot write the output: %w", err))
	}
}

// fileName compiles the name of a file, which a name that is not declared is itself.
func fileName(scope eval.Scope, x ast.Expr) func() string {
	if ref, ok := x.(*ast.Ref); ok && ref.Subscripts == nil && !scope.Knows(ref.Name) {
		name := strings.TrimSuffix(ref.Name+"."+ref.Suffix, ".")
		return func() string { return name }
	}
	return scope.Text(x)
}

// destination compiles where a command's output goes. As in AMPL, > starts a file
// afresh only the first time, and again after close.
func (s *Session) destination(scope eval.Scope, file ast.Expr, appends bool) func(text string) {
	if file == nil {
		return s.write
	}
	named, at := fileName(scope, file), file.Position()
	return func(text string) {
		name := named()
		if name == "/dev/stdout" || name == "/dev/stderr" || name == "-" {
			s.write(text)
			return
		}
		path := s.beside(name, at)
		open, known := s.files.open[path]
		s.writeFile(name, at, []byte(text), open || appends && !known)
		if !open {
			assignEntry(s.m, &s.files.open, path, true)
		}
	}
}

// assignEntry sets one entry of a map, unless the statement fails.
func assignEntry[V any](m *eval.Model, holder *map[string]V, key string, value V) {
	if *holder == nil {
		*holder = map[string]V{}
	}
	entries := *holder
	old, had := entries[key]
	m.OnFailure(func() {
		if entries[key] = old; !had {
			delete(entries, key)
		}
	})
	entries[key] = value
}

func (s *Session) fileCommand(scope eval.Scope, stmt *ast.FileStmt) func() {
	ignored := func(why string) func() {
		return func() { s.warnOnce(stmt.Command, stmt.Pos, stmt.Command+" is skipped: "+why) }
	}
	switch stmt.Command {
	case "shell":
		return ignored("a model never starts a program")
	case "load", "unload", "reload":
		return ignored("a model never loads compiled code")
	case "write":
		return ignored("nadir export writes a model to a file")
	case "cd":
		return s.changeFolder(scope, stmt)
	case "solution":
		return s.solution(scope, stmt)
	}
	if stmt.File == nil {
		return func() { s.closeFiles(func(string) bool { return true }) }
	}
	name := scope.Text(stmt.File)
	return func() {
		path := s.beside(name(), stmt.File.Position())
		s.closeFiles(func(other string) bool { return other == path })
		if stmt.Command == "remove" {
			assignEntry(s.m, &s.files.open, path, false)
		}
	}
}

func (s *Session) closeFiles(matches func(path string) bool) {
	open, unread := maps.Clone(s.files.open), maps.Clone(s.files.unread)
	maps.DeleteFunc(open, func(path string, open bool) bool { return open && matches(path) })
	maps.DeleteFunc(unread, func(path, _ string) bool { return matches(path) })
	txn.Assign(&s.m.Log, &s.files.open, open)
	txn.Assign(&s.m.Log, &s.files.unread, unread)
}

// read compiles the command that takes values from a file, where the last read of it left off.
func (s *Session) read(scope eval.Scope, stmt *ast.ReadStmt) func() {
	if stmt.File == nil {
		txn.Fail(stmt.Pos, "read needs a file, as in: read n < sizes.txt;")
	}
	loop, inner := scope.Loop(stmt.Over)
	targets, name, at := eval.Spread(inner, stmt.Items, eval.Scope.Assignment), scope.Text(stmt.File), stmt.File.Position()
	return func() {
		path := s.beside(name(), at)
		rest, open := s.files.unread[path]
		if !open {
			file, err := s.openSource(name(), at)
			txn.Must(err)
			rest = file.Text
		}
		for range loop.Bounded {
			for assign := range targets {
				var value set.Value
				if value, rest = nextValue(s.m.Strings(), rest); value == set.None {
					txn.Fail(at, "%s has too few values for this read", path)
				}
				assign(value)
			}
		}
		assignEntry(s.m, &s.files.unread, path, rest)
	}
}

// nextValue takes a number, a word or a quoted string from text, or returns [set.None].
func nextValue(texts *set.Strings, text string) (_ set.Value, rest string) {
	const separators = " \t\n,"
	for text = strings.TrimLeft(text, separators); strings.HasPrefix(text, "#"); text = strings.TrimLeft(text, separators) {
		_, text, _ = strings.Cut(text, "\n")
	}
	if text == "" {
		return set.None, ""
	}
	if quote := text[:1]; quote == "'" || quote == `"` {
		word, rest, _ := strings.Cut(text[1:], quote)
		return texts.Intern(word), rest
	}
	end := strings.IndexAny(text, separators)
	if end < 0 {
		end = len(text)
	}
	if number, ok := set.ParseNumber(text[:end]); ok {
		return set.Number(number), text[end:]
	}
	return texts.Intern(text[:end]), text[end:]
}
