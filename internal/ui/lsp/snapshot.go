package lsp

// This file keeps the open texts, and publishes their errors.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/nadir-opt/nadir/internal/ui/assist"
	"github.com/nadir-opt/nadir/internal/ui/guide"
)

const (
	// pause is how long typing must have stopped before the other texts are read again, and the models expanded.
	pause = 300 * time.Millisecond
	// largestFile is the most bytes that are read of one that is not open.
	largestFile = 16 << 20
)

// A text is one version of an open document.
type text struct {
	URI, Text string
	Version   int
	path      string
	onDisk    bool

	current   context.Context // ends with the next version
	supersede context.CancelFunc
	published []assist.Problem // guarded by [server.working]
}

func newText(uri string, version int, content string) *text {
	t := &text{URI: uri, Text: content, Version: version}
	t.path, t.onDisk = pathOf(uri)
	t.current, t.supersede = context.WithCancel(context.Background())
	return t
}

// A snapshot is the open texts between two changes. Since one may load another, any change outdates what is known of all.
type snapshot struct {
	texts     map[string]*text           // by URI; never changed
	documents map[*text]*assist.Document // guarded by [server.working]
	current   context.Context
	supersede context.CancelFunc
}

func newSnapshot(texts map[string]*text) *snapshot {
	s := &snapshot{texts: map[string]*text{}, documents: map[*text]*assist.Document{}}
	maps.Copy(s.texts, texts)
	s.current, s.supersede = context.WithCancel(context.Background())
	return s
}

func (s *snapshot) document(ctx context.Context, t *text) *assist.Document {
	d := s.documents[t]
	if d == nil {
		if d = assist.Analyze(ctx, t.path, t.Text, s.filesAround(t)); ctx.Err() == nil {
			s.documents[t] = d
		}
	}
	return d
}

func (s *snapshot) filesAround(t *text) assist.Files {
	if !t.onDisk {
		return assist.Files{}
	}
	return assist.Files{List: guide.ListFolder, Read: func(path string) ([]byte, error) {
		if open := s.textAt(path); open != nil {
			return []byte(open.Text), nil
		}
		return readPlainFile(path)
	}}
}

func (s *snapshot) textAt(path string) *text {
	absolute, _ := filepath.Abs(path) // which is "" if it fails
	for _, t := range s.texts {
		if t.path == absolute || filepath.Clean(t.path) == path {
			return t
		}
	}
	return nil
}

// readPlainFile never opens a device or a pipe, and reads no more than a file is said to hold, so it cannot be kept waiting.
func readPlainFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder")
	case !info.Mode().IsRegular() || info.Size() > largestFile:
		return nil, fmt.Errorf("it is a device, a pipe or too large: %w", assist.ErrSkipped)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, info.Size()))
	return content, errors.Join(err, file.Close())
}

// update gives a URI a new text, or with nil none, and sees to the errors of all.
func (s *server) update(conn *jsonrpc2.Conn, uri string, changed *text) {
	if old := s.now.texts[uri]; old != nil {
		old.supersede()
	}
	s.now.supersede()
	now := newSnapshot(s.now.texts)
	if s.now = now; changed != nil {
		now.texts[uri] = changed
	} else {
		delete(now.texts, uri)
	}
	if changed == nil && uri != "" {
		s.withdraw(conn, uri)
	}
	s.owed.Add(1)
	go func() {
		if changed != nil {
			s.publish(conn, now, changed, false)
		}
		s.owed.Done()
		select {
		case <-now.current.Done():
		case <-time.After(pause):
			for _, uri := range slices.Sorted(maps.Keys(now.texts)) {
				s.publish(conn, now, now.texts[uri], true)
			}
		}
	}()
}

// publish sends a text's errors, unless it has changed again. After a pause, it sends only what is news.
func (s *server) publish(conn *jsonrpc2.Conn, now *snapshot, t *text, paused bool) {
	_ = s.work(func() error { // a panic has been logged, and a client that has gone needs nothing
		ctx := t.current
		if paused {
			ctx = now.current
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		d := now.document(ctx, t)
		problems := d.Problems()
		if paused {
			problems = d.Examine(ctx)
		}
		s.sending.Lock()
		defer s.sending.Unlock()
		if ctx.Err() != nil || paused && slices.Equal(problems, t.published) {
			return ctx.Err()
		}
		t.published = problems
		list, r := make([]diagnostic, len(problems)), newRuler(t.Text)
		for i, p := range problems {
			if list[i] = (diagnostic{r.span(p.Span), errorSeverity, "nadir", p.Message}); p.Warning {
				list[i].Severity = warningSeverity
			}
		}
		return conn.Notify(ctx, "textDocument/publishDiagnostics", diagnostics{t.URI, &t.Version, list})
	})
}

// withdraw takes back the errors of a text that has been closed.
func (s *server) withdraw(conn *jsonrpc2.Conn, uri string) {
	s.sending.Lock()
	defer s.sending.Unlock()
	_ = conn.Notify(context.Background(), "textDocument/publishDiagnostics", diagnostics{URI: uri, Diagnostics: []diagnostic{}}) // the client may have gone
}
