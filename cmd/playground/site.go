package main

// This file builds the site.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const module = "github.com/nadir-opt/nadir"

// A site is built from a clone into a folder.
type site struct{ clone, folder string }

func locate(ctx context.Context, folder string) (site, error) {
	clone, err := askGo(ctx, "list", "-m", "-f", "{{if .Main}}{{.Dir}}{{end}}", module)
	if err != nil || clone == "" {
		return site{}, errors.New("run this within a clone of Nadir, with go on the PATH")
	}
	if folder == "" {
		folder = filepath.Join(clone, "cmd", "playground", "site")
	}
	return site{clone, folder}, nil
}

func askGo(ctx context.Context, arguments ...string) (string, error) {
	out, err := exec.CommandContext(ctx, "go", arguments...).Output()
	return strings.TrimSpace(string(out)), err
}

func (s site) web() string { return filepath.Join(s.clone, "cmd", "playground", "web") }

func (s site) build(ctx context.Context) error {
	if _, err := exec.LookPath("npm"); err != nil {
		return errors.New("the page is built with npm, which comes with Node.js and is not on the PATH")
	}
	if err := s.installPackages(ctx); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "playground")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	wasm := filepath.Join(scratch, "nadir.wasm")
	err = run(ctx, "Compiling Nadir to WebAssembly", s.clone, []string{"GOOS=js", "GOARCH=wasm"},
		"go", "build", "-tags=playground", "-trimpath", "-ldflags=-s -w", "-o", wasm, "./cmd/playground/internal/wasm")
	if err != nil {
		return err
	}
	// GOROOT holds the script that starts a module of this release of Go.
	root, err := askGo(ctx, "env", "GOROOT")
	if err != nil {
		return err
	}
	return run(ctx, "Bundling the page", s.web(), nil, "node", "bundle.js", s.folder, wasm, root)
}

// installPackages does nothing if npm's record of its last installation is no older than the lock file.
func (s site) installPackages(ctx context.Context) error {
	lock, err := os.Stat(filepath.Join(s.web(), "package-lock.json"))
	if err != nil {
		return err
	}
	if record, err := os.Stat(filepath.Join(s.web(), "node_modules", ".package-lock.json")); err == nil && !record.ModTime().Before(lock.ModTime()) {
		return nil
	}
	return run(ctx, "Installing the page's packages", s.web(), nil, "npm", "ci", "--include=dev", "--loglevel=error")
}

func run(ctx context.Context, what, folder string, environment []string, program string, arguments ...string) error {
	fmt.Fprintln(os.Stderr, what+"…")
	command := exec.CommandContext(ctx, program, arguments...)
	command.Dir, command.Stdout, command.Stderr = folder, os.Stderr, os.Stderr
	command.Env = append(command.Environ(), environment...)
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s %s: %w", program, arguments[0], err)
	}
	return nil
}
