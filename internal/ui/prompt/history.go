package prompt

// This file keeps what was typed, from one session to the next.

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/internal/format/wholefile"
)

const (
	mostEntries  = 1000
	longestEntry = 1 << 16 // bytes; a pasted table is not worth recalling
	// lineBreak stands for those within an entry, so that the file has one entry on each line.
	lineBreak = "\x1f"
)

// A history is the editor's source of entries, each of which may have several lines.
type history struct {
	path    string
	entries []string
	saved   int // how many of them came from the file
}

func openHistory(path string) *history {
	h := &history{path: path}
	h.entries = h.read()
	h.saved = len(h.entries)
	return h
}

func (h *history) read() []string {
	content, _ := os.ReadFile(h.path) // the first session has none
	entries := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	for i, entry := range entries {
		entries[i] = strings.ReplaceAll(entry, lineBreak, "\n")
	}
	return entries
}

func (h *history) add(entry string) {
	entry = strings.TrimRight(entry, " \t\n")
	if entry != "" && len(entry) <= longestEntry && (len(h.entries) == 0 || h.entries[len(h.entries)-1] != entry) {
		h.entries = append(h.entries, entry)
	}
}

// save adds this session's entries to the file, which another session may have added to meanwhile.
func (h *history) save() error {
	if h.path == "" || len(h.entries) == h.saved {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(h.path), 0o700); err != nil {
		return err
	}
	entries := slices.Concat(h.read(), h.entries[h.saved:])
	return wholefile.Write(h.path, func(to io.Writer) error {
		var text strings.Builder
		for _, entry := range entries[max(0, len(entries)-mostEntries):] {
			text.WriteString(strings.ReplaceAll(entry, "\n", lineBreak) + "\n")
		}
		_, err := io.WriteString(to, text.String())
		return err
	})
}

// Write ignores a line, since only the session knows whether it ends a statement.
func (h *history) Write(string) (int, error) { return h.Len(), nil }

func (h *history) GetLine(at int) (string, error) {
	if at < 0 || at >= len(h.entries) {
		return "", errors.New("no such entry")
	}
	return h.entries[at], nil
}

func (h *history) Len() int { return len(h.entries) }

func (h *history) Dump() any { return h.entries }
