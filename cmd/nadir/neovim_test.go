package main

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"
)

// TestNeovim drives the language server from Neovim, set up by the manual's own lines.
// NADIR_TEST_NVIM may name the program. TestMain has put nadir on the PATH.
func TestNeovim(t *testing.T) {
	named := os.Getenv("NADIR_TEST_NVIM")
	nvim := cmp.Or(named, "nvim")
	const recent = `if !has("nvim-0.11") | cquit | endif | quit`
	if named == "" && exec.CommandContext(t.Context(), nvim, "--clean", "--headless", "-c", recent).Run() != nil {
		t.Skip("there is no nvim of 0.11 or later")
	}
	manual, err := os.ReadFile("../../docs/editors.md")
	script, errScript := os.ReadFile("testdata/neovim_client.lua")
	lines := regexp.MustCompile("(?s)```lua\\s(.*?)```").FindSubmatch(manual)
	if lines == nil || errScript != nil {
		t.Fatal("the manual's lines or the script are missing: ", err, errScript)
	}
	folder := t.TempDir()
	for name, content := range map[string][]byte{"init.lua": lines[1], "client.lua": script} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	editor := exec.CommandContext(ctx, nvim, "--clean", "--headless", "-u", "init.lua", "-l", "client.lua")
	editor.Dir, editor.Env = folder, append(os.Environ(), "XDG_STATE_HOME="+folder, "XDG_CACHE_HOME="+folder)
	if output, err := editor.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
