// Package lsp serves package assist and the formatter over the Language Server Protocol.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
)

// The protocol's own error codes.
const (
	codeNotInitialized = -32002
	codeCancelled      = -32800
	codeFailed         = -32803
)

// A server takes messages in order. It answers each request from the texts as they
// were when that came, on another goroutine, so that it can always take a cancellation.
type server struct {
	version string
	log     *log.Logger

	// These belong to the goroutine that reads messages.
	now                      *snapshot
	markdown                 bool
	started, stopped, exited bool

	working  sync.Mutex     // one analysis at a time bounds the memory
	sending  sync.Mutex     // keeps outdated errors from being sent last
	owed     sync.WaitGroup // answers, and the first errors after a change
	requests sync.Map       // cancels each that is under way, by its ID
}

// Serve talks with one client until that exits or hangs up. It fails if the client did not first ask to shut down.
func Serve(in io.Reader, out, logged io.Writer, version string) error {
	s := &server{version: version, log: log.New(logged, "nadir lsp: ", 0), now: newSnapshot(nil)}
	stream := newStream(in, out, s)
	conn := jsonrpc2.NewConn(context.Background(), stream, s, jsonrpc2.SetLogger(log.New(io.Discard, "", 0)))
	<-conn.DisconnectNotify()
	s.now.supersede()
	if stream.failure == nil && !s.stopped {
		return errors.New("the client has gone without asking to shut down")
	}
	return stream.failure
}

// Handle implements [jsonrpc2.Handler].
func (s *server) Handle(ctx context.Context, conn *jsonrpc2.Conn, r *jsonrpc2.Request) {
	if r.Notif {
		if err := s.notice(conn, r); err != nil {
			s.log.Printf("%s: %v", r.Method, err)
		}
		return
	}
	switch answer := feature(r.Method); {
	case s.stopped, s.started && r.Method == "initialize":
		reply(ctx, conn, r, nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "it is too late for " + r.Method})
	case r.Method == "initialize":
		result, err := s.initialize(r)
		reply(ctx, conn, r, result, err)
	case !s.started:
		reply(ctx, conn, r, nil, &jsonrpc2.Error{Code: codeNotInitialized, Message: "initialize must come first"})
	case r.Method == "shutdown":
		s.owed.Wait()
		s.now.supersede()
		s.stopped = true
		reply(ctx, conn, r, nil, nil)
	case answer == nil:
		reply(ctx, conn, r, nil, &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: "there is no method " + r.Method})
	default:
		s.begin(ctx, conn, r, answer)
	}
}

// reply can fail only if the client has gone, which the reader notices too.
func reply(ctx context.Context, conn *jsonrpc2.Conn, r *jsonrpc2.Request, result any, err error) {
	if err == nil {
		_ = conn.Reply(ctx, r.ID, result)
		return
	}
	coded, ok := errors.AsType[*jsonrpc2.Error](err)
	if !ok {
		coded = &jsonrpc2.Error{Code: codeFailed, Message: err.Error()}
	}
	_ = conn.ReplyWithError(ctx, r.ID, coded)
}

func decode(r *jsonrpc2.Request) (p params, _ error) {
	if r.Params != nil {
		if err := json.Unmarshal(*r.Params, &p); err != nil {
			return p, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: err.Error()}
		}
	}
	return p, nil
}

func (s *server) begin(ctx context.Context, conn *jsonrpc2.Conn, r *jsonrpc2.Request, answer func(*query) (any, error)) {
	p, err := decode(r)
	q := &query{params: p, snapshot: s.now, text: s.now.texts[p.TextDocument.URI], markdown: s.markdown}
	if err != nil || q.text == nil { // of a document that is not open, nothing is known
		reply(ctx, conn, r, nil, err)
		return
	}
	var cancel context.CancelFunc
	q.ctx, cancel = context.WithCancel(ctx)
	s.requests.Store(r.ID, cancel)
	s.owed.Go(func() {
		defer cancel()
		var result any
		err := s.work(func() (err error) {
			result, err = answer(q)
			return err
		})
		if s.requests.Delete(r.ID); q.ctx.Err() != nil {
			err = &jsonrpc2.Error{Code: codeCancelled, Message: "cancelled"}
		}
		reply(ctx, conn, r, result, err)
	})
}

// work runs one job at a time, and outlives a fault in it.
func (s *server) work(job func() error) (err error) {
	s.working.Lock()
	defer s.working.Unlock()
	defer func() {
		if cause := recover(); cause != nil {
			err = &jsonrpc2.Error{Code: jsonrpc2.CodeInternalError, Message: fmt.Sprint("stopped on a panic: ", cause)}
			s.log.Print(err)
		}
	}()
	return job()
}

func (s *server) notice(conn *jsonrpc2.Conn, r *jsonrpc2.Request) error {
	if s.exited = r.Method == "exit"; s.exited || !s.started || s.stopped {
		return nil
	}
	p, err := decode(r)
	if err != nil {
		return err
	}
	switch uri := p.TextDocument.URI; r.Method {
	case "$/cancelRequest":
		if cancel, running := s.requests.Load(p.ID); running {
			cancel.(context.CancelFunc)()
		}
	case "textDocument/didOpen":
		s.update(conn, uri, newText(uri, p.TextDocument.Version, p.TextDocument.Text))
	case "textDocument/didChange":
		old := s.now.texts[uri]
		if old == nil {
			return fmt.Errorf("%s is not open", uri)
		}
		s.update(conn, uri, newText(uri, p.TextDocument.Version, apply(old.Text, p.ContentChanges)))
	case "textDocument/didClose":
		s.update(conn, uri, nil)
	case "textDocument/didSave", "workspace/didChangeWatchedFiles":
		s.update(conn, "", nil)
	}
	return nil
}

func (s *server) initialize(r *jsonrpc2.Request) (any, error) {
	p, err := decode(r)
	if err != nil {
		return nil, err
	}
	s.started = true
	for _, format := range p.Capabilities.TextDocument.Hover.ContentFormat {
		s.markdown = s.markdown || format == "markdown"
	}
	const incremental = 2
	type object = map[string]any
	return object{
		"serverInfo": object{"name": "nadir", "version": s.version},
		"capabilities": object{
			"positionEncoding":           "utf-16",
			"textDocumentSync":           object{"openClose": true, "change": incremental, "save": true},
			"hoverProvider":              true,
			"completionProvider":         object{"triggerCharacters": []string{"."}},
			"definitionProvider":         true,
			"referencesProvider":         true,
			"renameProvider":             renameOptions(p),
			"documentSymbolProvider":     true,
			"documentFormattingProvider": true,
		},
	}, nil
}

// renameOptions may be more than true only for a client that knows of prepareRename.
func renameOptions(p params) any {
	if p.Capabilities.TextDocument.Rename.PrepareSupport {
		return map[string]bool{"prepareProvider": true}
	}
	return true
}
