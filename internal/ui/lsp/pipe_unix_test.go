//go:build unix

package lsp

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// Opening a pipe that nobody writes to would wait for ever.
func TestConcurrentPipesAreNotOpened(t *testing.T) {
	c := newClient(t)
	c.must(unix.Mkfifo(filepath.Join(c.folder, "m.dat"), 0o666))
	expect(t, c.open("m.mod", "var x; minimize f: x; param p; read p < m.dat; data m.dat;"), []diagnostic{})
	var h hover
	if c.must(c.ask("hover", "m.mod", position{0, 16}, &h)); !strings.Contains(h.Contents.Value, "not known") {
		t.Errorf("got %q", h.Contents.Value)
	}
}
