package lsp

// This file reads the client's messages.

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/sourcegraph/jsonrpc2"
)

// A stream is the library's for writing. It reads for itself, since the library
// hangs up at a message that is not JSON, and before the last answers are written.
type stream struct {
	jsonrpc2.ObjectStream
	in      *bufio.Reader
	server  *server
	failure error
}

// writeOnly leaves the closing of standard output to the process.
type writeOnly struct {
	io.Reader
	io.Writer
}

func (writeOnly) Close() error { return nil }

func newStream(in io.Reader, out io.Writer, s *server) *stream {
	return &stream{ObjectStream: jsonrpc2.NewBufferedStream(writeOnly{Writer: out}, jsonrpc2.VSCodeObjectCodec{}), in: bufio.NewReader(in), server: s}
}

// ReadObject implements [jsonrpc2.ObjectStream].
func (s *stream) ReadObject(message any) error {
	for !s.server.exited {
		body, err := s.readBody()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				s.failure = fmt.Errorf("cannot read the client's message: %w", err)
			}
			break
		}
		if err = json.Unmarshal(body, message); err == nil {
			return nil
		}
		fault := jsonrpc2.Error{Code: jsonrpc2.CodeParseError, Message: err.Error()}
		if json.Valid(body) {
			fault.Code = jsonrpc2.CodeInvalidRequest
		}
		if err := s.WriteObject(map[string]any{"jsonrpc": "2.0", "id": nil, "error": fault}); err != nil {
			break
		}
	}
	s.server.owed.Wait()
	return io.EOF
}

func (s *stream) readBody() ([]byte, error) {
	for length := int64(-1); ; {
		line, err := s.in.ReadSlice('\n')
		if err != nil {
			return nil, err
		}
		name, value, isHeader := strings.Cut(strings.TrimSpace(string(line)), ":")
		switch {
		case name == "" && length >= 0:
			body, err := io.ReadAll(io.LimitReader(s.in, length))
			if err == nil && int64(len(body)) < length {
				err = io.ErrUnexpectedEOF
			}
			return body, err
		case strings.EqualFold(name, "Content-Length"):
			if length, err = strconv.ParseInt(strings.TrimSpace(value), 10, 64); err != nil || length < 0 {
				return nil, fmt.Errorf("%q is no length", strings.TrimSpace(value))
			}
		case name != "" && (!isHeader || name[0] == '{'):
			return nil, errors.New("it does not start with a Content-Length header")
		}
	}
}
