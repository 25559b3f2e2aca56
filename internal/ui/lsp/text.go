package lsp

// This file turns the protocol's positions and URIs into offsets and paths, and back.

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/nadir-opt/nadir/internal/ui/assist"
)

// A ruler measures one text.
type ruler struct {
	text   string
	starts []int // of the lines
	// The latest place that it has measured spares it the start of a long line.
	lastOffset int
	last       position
}

func newRuler(text string) *ruler {
	r := &ruler{text: text, starts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i:], "\r\n") {
			r.starts = append(r.starts, i+1)
		}
	}
	return r
}

// offset takes a position beyond the end of a line, or of the text, for that end.
func (r *ruler) offset(p position) int {
	if p.Line >= len(r.starts) {
		return len(r.text)
	}
	start := r.starts[max(p.Line, 0)]
	for i, c := range r.text[start:] {
		if p.Character -= utf16.RuneLen(c); p.Character < 0 || c == '\n' || c == '\r' {
			return start + i
		}
	}
	return len(r.text)
}

func (r *ruler) position(offset int) position {
	line, starts := slices.BinarySearch(r.starts, offset)
	if !starts {
		line--
	}
	if line != r.last.Line || offset < r.lastOffset {
		r.lastOffset, r.last = r.starts[line], position{line, 0}
	}
	for _, c := range r.text[r.lastOffset:offset] {
		r.last.Character += utf16.RuneLen(c)
	}
	r.lastOffset = offset
	return r.last
}

func (r *ruler) span(s assist.Span) textRange {
	return textRange{r.position(s.Start), r.position(s.End)}
}

func apply(text string, changes []change) string {
	for _, c := range changes {
		if c.Range == nil {
			text = c.Text
			continue
		}
		r := newRuler(text)
		start := r.offset(c.Range.Start)
		text = text[:start] + c.Text + text[max(start, r.offset(c.Range.End)):]
	}
	return text
}

// pathOf is false for a document that is not on the disk.
func pathOf(uri string) (path string, onDisk bool) {
	parsed, err := url.Parse(uri)
	if err != nil || parsed.Scheme != "file" || parsed.Path == "" {
		return uri, false
	}
	path = parsed.Path
	if parsed.Host != "" && parsed.Host != "localhost" {
		path = "//" + parsed.Host + path
	} else if filepath.VolumeName(path[1:]) != "" { // /c:/model.opt
		path = path[1:]
	}
	return filepath.Clean(filepath.FromSlash(path)), true
}

func uriOf(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}
