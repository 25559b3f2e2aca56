package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sourcegraph/jsonrpc2"
)

type object = map[string]any

// A client talks to a server in this process.
type client struct {
	testing.TB
	conn      *jsonrpc2.Conn
	folder    string
	published chan diagnostics
	version   int
}

func newClient(t testing.TB) *client {
	near, far := net.Pipe()
	c := &client{TB: t, folder: filepath.Join(t.TempDir(), "my modèls"), published: make(chan diagnostics, 100)}
	c.must(os.Mkdir(c.folder, 0o777))
	ended := make(chan error)
	go func() { ended <- Serve(far, far, os.Stderr, "1") }()
	listen := func(_ context.Context, _ *jsonrpc2.Conn, r *jsonrpc2.Request) (any, error) {
		var d diagnostics
		err := json.Unmarshal(*r.Params, &d)
		c.published <- d
		return nil, err
	}
	c.conn = jsonrpc2.NewConn(context.Background(), jsonrpc2.NewBufferedStream(near, jsonrpc2.VSCodeObjectCodec{}), jsonrpc2.HandlerWithError(listen))
	c.must(c.conn.Call(t.Context(), "initialize", json.RawMessage(`{"capabilities":{"textDocument":{"hover":{"contentFormat":["markdown"]}}}}`), nil))
	t.Cleanup(func() {
		c.must(c.conn.Call(context.Background(), "shutdown", nil, nil))
		c.must(c.conn.Notify(context.Background(), "exit", nil))
		c.must(errors.Join(<-ended, c.conn.Close()))
	})
	return c
}

func (c *client) must(err error) {
	if c.Helper(); err != nil {
		c.Fatal(err)
	}
}

func (c *client) uri(name string) string { return uriOf(filepath.Join(c.folder, name)) }

func (c *client) open(name, text string) []diagnostic {
	c.must(c.conn.Notify(c.Context(), "textDocument/didOpen", object{"textDocument": object{"uri": c.uri(name), "text": text}}))
	return c.await(name)
}

func (c *client) change(name string, at textRange, text string) []diagnostic {
	c.version++
	c.must(c.conn.Notify(c.Context(), "textDocument/didChange", object{
		"textDocument": object{"uri": c.uri(name), "version": c.version}, "contentChanges": []object{{"range": at, "text": text}},
	}))
	return c.await(name)
}

func (c *client) await(name string) []diagnostic {
	for {
		if d := <-c.published; d.URI == c.uri(name) {
			return d.Diagnostics
		}
	}
}

func (c *client) ask(method, name string, at position, result any) error {
	return c.conn.Call(c.Context(), "textDocument/"+method, object{"textDocument": object{"uri": c.uri(name)}, "position": at, "newName": "neu"}, result)
}

func within(line, start, end int) textRange {
	return textRange{position{line, start}, position{line, end}}
}

func expect(t *testing.T, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestConcurrentSessionCountsUTF16(t *testing.T) {
	c := newClient(t)
	c.must(os.WriteFile(filepath.Join(c.folder, "m.dat"), []byte("\uFEFF/* 😀 */ param größe := 1;\r\n"), 0o666))
	found := c.open("m.mod", "/* 😀 */ param größe; # ![a](b) *\r\n/* 東😀 */ var x >= grösse;\rprint größe;")
	expect(t, found, []diagnostic{{within(1, 19, 25), errorSeverity, "nadir", "grösse is not defined; did you mean größe?"}})
	expect(t, c.change("m.mod", within(1, 22, 24), "ß"), []diagnostic{})

	var h hover
	c.must(c.ask("hover", "m.mod", position{1, 20}, &h))
	expect(t, h, hover{markup{"markdown", "```nadir\nparam größe;\n```\n\n!\\[a\\](b) \\*"}, within(1, 19, 24)})
	var declared location
	c.must(c.ask("definition", "m.mod", position{2, 6}, &declared))
	expect(t, declared, location{c.uri("m.mod"), within(0, 15, 20)})
	var used []location
	c.must(c.ask("references", "m.mod", position{2, 11}, &used))
	expect(t, used, []location{{c.uri("m.dat"), within(0, 15, 20)}, {c.uri("m.mod"), within(1, 19, 24)}, {c.uri("m.mod"), within(2, 6, 11)}})
	var edit workspaceEdit
	c.must(c.ask("rename", "m.mod", position{2, 11}, &edit))
	expect(t, edit.Changes[c.uri("m.dat")], []textEdit{{within(0, 15, 20), "neu"}})
	var offered completionList
	c.must(c.ask("completion", "m.mod", position{1, 22}, &offered))
	expect(t, offered.Items, []completionItem{{"größe", 21, "param größe;", "0000", textEdit{within(1, 19, 22), "größe"}}})
	if err := c.ask("foldingRange", "m.mod", position{}, nil); err == nil || !strings.Contains(err.Error(), "no method") {
		t.Errorf("an unknown method gives %v", err)
	}
}

func TestConcurrentDataFollowsItsUnsavedModel(t *testing.T) {
	c := newClient(t)
	c.open("m.mod", "param p;")
	expect(t, c.open("m.dat", "param p := 1;"), []diagnostic{})
	c.change("m.mod", within(0, 6, 7), "other")
	expect(t, c.await("m.dat"), []diagnostic{{within(0, 6, 7), errorSeverity, "nadir", "p is not defined"}})
	c.must(c.conn.Notify(t.Context(), "textDocument/didClose", object{"textDocument": object{"uri": c.uri("m.dat")}}))
	expect(t, c.await("m.dat"), []diagnostic{})
}

func TestConcurrentModelLeavesNoTrace(t *testing.T) {
	c := newClient(t)
	t.Chdir(c.folder)
	c.open("m.opt", `var x >= 1; minimize f: x^2; param p := 1;
printf "a" > printed.txt; shell 'touch started'; write gmodel; table T OUT "t.csv": [], p; write table T;
solve; display x > shown.txt;`)
	var h hover
	if c.must(c.ask("hover", "m.opt", position{0, 21}, &h)); !strings.HasSuffix(h.Contents.Value, "Proven convex.") {
		t.Errorf("the commands before the solve were not gone through: %q", h.Contents.Value)
	}
	if left, err := os.ReadDir(c.folder); len(left) > 0 || err != nil {
		t.Errorf("%v, %v", left, err)
	}
}

func TestConcurrentBadMessagesAreAnswered(t *testing.T) {
	var in, out strings.Builder
	for _, body := range []string{
		`{"jsonrpc":"2.0","id":1,"method":"textDocument/hover"}`, `{"id":`, `{"jsonrpc":"2.0","id":2,"method":"initialize","params":{}}`,
		`{"jsonrpc":"2.0","id":3,"method":"textDocument/hover","params":{"position":"here"}}`,
		`{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:1","text":"var  x;"}}}`,
		`{"jsonrpc":"2.0","id":4,"method":"textDocument/hover","params":{"textDocument":{"uri":"untitled:1"},"position":{"line":-1,"character":99}}}`,
		`{"jsonrpc":"2.0","id":5,"method":"textDocument/formatting","params":{"textDocument":{"uri":"untitled:1"}}}`,
	} {
		fmt.Fprintf(&in, "content-length: %d\r\nContent-Type: any\r\n\r\n%s", len(body), body)
	}
	if err := Serve(strings.NewReader(in.String()), &out, io.Discard, "1"); err == nil {
		t.Error("hanging up without a shutdown is no error")
	}
	for _, want := range []string{`"code":-32002`, `"code":-32700`, `"capabilities"`, `"code":-32602`, `"diagnostics":[]`, `"id":4,"result":null`, `"newText":"var x;\n"`} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s is not in %s", want, out.String())
		}
	}
}

// BenchmarkErrorsAfterAChange times a keystroke that breaks or mends a model of 2,000 lines, until its errors have arrived.
func BenchmarkErrorsAfterAChange(b *testing.B) {
	var model strings.Builder
	model.WriteString("set PRODUCT; param T >= 1;\n")
	for k := range 400 {
		fmt.Fprintf(&model, `param cost%[1]d {PRODUCT, 1..T} >= 0;  # of making one, in plant %[1]d
var make%[1]d {p in PRODUCT, t in 1..T} >= 0, <= 10 * cost%[1]d[p, t];
var stock%[1]d {PRODUCT, 0..T} >= 0;
s.t. balance%[1]d {p in PRODUCT, t in 1..T}: stock%[1]d[p, t] = stock%[1]d[p, t - 1] + make%[1]d[p, t];
s.t. budget%[1]d {t in 1..T}: sum {p in PRODUCT} cost%[1]d[p, t] * (make%[1]d[p, t] + exp(stock%[1]d[p, t]))^2 <= 100;
`, k)
	}
	for name, at := range map[string]position{"syntax": {1000, 0}, "name": {1000, 48}, "name in every line": {0, 5}} {
		b.Run(name, func(b *testing.B) {
			c := newClient(b)
			c.open("m.opt", model.String())
			for typed := 0; b.Loop(); typed = 1 - typed {
				if found := c.change("m.opt", within(at.Line, at.Character, at.Character+typed), "z"[typed:]); (len(found) == 0) != (typed == 1) {
					b.Fatalf("with %d letters too many, got %v", 1-typed, found)
				}
			}
		})
	}
}
