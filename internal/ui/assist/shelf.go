package assist

// This file reads the files around a document, and finds which of them are run together with it.

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/text"
	"github.com/nadir-opt/nadir/internal/interp/script"
)

// A shelf holds one text for each path.
type shelf struct {
	Files
	texts map[string]*ast.File
}

func newShelf(files Files) *shelf {
	if files.Read == nil {
		files.Read = func(string) ([]byte, error) { return nil, errors.New("no files can be read here") }
	}
	if files.List == nil {
		files.List = func(string) []string { return nil }
	}
	return &shelf{files, map[string]*ast.File{}}
}

// put gives a path its text, with line ends that the parser takes and every offset kept.
func (s *shelf) put(path, text string) *ast.File {
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\\\r\n", " \\\n", "\r\n", "\r\n", "\r", "\n").Replace(text)
	}
	s.texts[path] = &ast.File{Name: path, Text: text}
	return s.texts[path]
}

// content serves a session.
func (s *shelf) content(path string) ([]byte, error) {
	if file := s.texts[filepath.Clean(path)]; file != nil {
		return []byte(file.Text), nil
	}
	return s.Read(path)
}

// open returns nil for a file that cannot be read as text.
func (s *shelf) open(path string) *ast.File {
	path = filepath.Clean(path)
	if file := s.texts[path]; file != nil {
		return file
	}
	content, err := s.Read(path)
	if err != nil {
		return nil
	}
	if utf8.Valid(content) && bytes.IndexByte(content, 0) < 0 {
		return s.put(path, strings.TrimPrefix(string(content), "\uFEFF"))
	}
	decoded, err := text.Decode(content)
	if err != nil {
		return nil
	}
	return s.put(path, decoded)
}

// A plan is the files of a run, in order.
type plan struct {
	files []*ast.File
	// partial says that it may lack the declarations, so that an unknown name is no fault.
	partial bool
}

func (p plan) sources() (sources []script.Source) {
	for _, file := range p.files {
		sources = append(sources, script.Source{File: file, Data: isData(file)})
	}
	return sources
}

func endingOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

func isData(file *ast.File) bool { return endingOf(file.Name) == ".dat" }

// ownPlan is the model, the data and the script that share a file's stem, less those that another of them loads.
func (s *shelf) ownPlan(file *ast.File) plan {
	stem, ending := strings.TrimSuffix(file.Name, filepath.Ext(file.Name)), endingOf(file.Name)
	find := func(endings ...string) *ast.File {
		if slices.Contains(endings, ending) {
			return file
		}
		for _, other := range endings {
			if found := s.open(stem + other); found != nil {
				return found
			}
		}
		return nil
	}
	model := file
	if ending == ".dat" || ending == ".run" {
		if model = find(".mod", ".opt"); hasModel(file) || model == nil {
			return plan{[]*ast.File{file}, !hasModel(file)}
		}
	}
	p := plan{files: []*ast.File{model}}
	if data := find(".dat"); data != nil && !names(model, data) && !names(file, data) {
		p.files = append(p.files, data)
	}
	if commands := find(".run"); commands != nil && !hasModel(commands) {
		p.files = append(p.files, commands)
	}
	return p
}

// hasModel reports whether a script or a data file loads a model, or declares variables itself.
func hasModel(file *ast.File) bool {
	pattern := `(?m)(?:^|;)[ \t]*(?:model[ \t]+[^;\s]|(?:include|commands)[ \t]+\S+\.(?:mod|opt)\b`
	if !isData(file) {
		pattern += `|var\s`
	}
	return (!isData(file) || strings.Contains(file.Text, "model") || strings.Contains(file.Text, "include")) &&
		regexp.MustCompile(pattern+`)`).MatchString(file.Text)
}

// names reports whether a file seems to load another in its folder.
func names(file, other *ast.File) bool {
	base := filepath.Base(other.Name)
	return file != other && strings.Contains(file.Text, base) &&
		regexp.MustCompile(`(?m)^[^#\n]*\b(?:model|data|include|commands)\s+["']?(?:\./)?`+regexp.QuoteMeta(base)+`(?:["';\s]|$)`).MatchString(file.Text)
}

// plansThatName returns those of the scripts and models beside a file that load it.
func (s *shelf) plansThatName(file *ast.File) (plans []plan) {
	const mostFiles, mostBytes, mostPlans = 200, 4 << 20, 8
	folder := filepath.Dir(file.Name)
	listed, read, size := s.List(folder), 0, 0
	for _, ending := range []string{".run", ".opt", ".mod"} {
		for _, name := range listed {
			if endingOf(name) != ending || read >= mostFiles || size >= mostBytes || len(plans) >= mostPlans {
				continue
			}
			if other := s.open(filepath.Join(folder, name)); other != nil {
				if read, size = read+1, size+len(other.Text); names(other, file) {
					plans = append(plans, s.ownPlan(other))
				}
			}
		}
	}
	return plans
}
