package nadir

// This file reads sources, and the files that a model names.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/internal/memory"
)

// A Source is something to load. The ending of its name says what it holds:
// .dat and .json are data, .nl, .mps, .qps and .lp are models in those formats,
// and anything else is the language. Any of them may be gzipped.
type Source struct {
	name   string
	reader io.Reader // nil for a file
	text   *string
}

// Text returns a source that is the given model, data section and commands.
func Text(text string) Source { return Source{name: "model", text: &text} }

// Reader returns a source that is read from r, once, and has a name in messages.
func Reader(name string, r io.Reader) Source { return Source{name: name, reader: r} }

// File returns a source that is read from [Config.FS], or if that is nil from the disk.
func File(path string) Source { return Source{name: path} }

func (s Source) ending() string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(s.name), ".gz"))
}

// content returns soon after ctx ends, even if the source never does.
func (m *Model) content(ctx context.Context, s Source) ([]byte, error) {
	if s.text != nil {
		return []byte(*s.text), nil
	}
	var content []byte
	done := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("a panic: %v", cause)
			}
			done <- err
		}()
		if s.reader != nil {
			content, err = wholefile.Read(s.reader, 0, m.config.Limits.FileSize)
		} else {
			content, err = m.readFile(s.name)
		}
	}()
	select {
	case <-ctx.Done():
		return nil, fmt.Errorf("stopped while reading %s: %w", s.name, memory.Err(ctx))
	case err := <-done:
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", s.name, err)
		}
		return content, nil
	}
}

// readNamedFile reads a file that the model names, where the host allows that.
func (m *Model) readNamedFile(name string) ([]byte, error) {
	if m.config.FS == nil && !m.config.Disk {
		return nil, errors.New("the host lets this model read no files")
	}
	return m.readFile(name)
}

func (m *Model) readFile(name string) (_ []byte, err error) {
	var file fs.File
	if m.config.FS != nil {
		file, err = m.config.FS.Open(path.Clean(filepath.ToSlash(name)))
	} else {
		file, err = os.Open(name)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	var size int64
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	return wholefile.Read(file, size, m.config.Limits.FileSize)
}

func (m *Model) writeFile(name string, content []byte, appends bool) error {
	if !m.config.Disk {
		return fmt.Errorf("cannot write %s: the host lets this model write no files", name)
	}
	if appends {
		return wholefile.Append(name, content)
	}
	return wholefile.Write(name, func(to io.Writer) error {
		_, err := to.Write(content)
		return err
	})
}
