// Package prompt reads lines from a person or from a pipe.
package prompt

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nadir-opt/nadir/internal/format/text"
)

// A Source gives lines without their endings, then [io.EOF].
type Source interface {
	Line(prompt string) (string, error)
}

// A Person is a source that someone types at.
type Person interface {
	Source
	// Confirm asks, and never takes a line of a paste for the answer.
	Confirm(question string) bool
	// DropPaste forgets the lines that are still to be given.
	DropPaste()
	// Close writes the history, if one is kept.
	Close() error
}

// choices follow a question.
const choices = " [y/N] "

func agrees(answer string, err error) bool {
	answer = strings.ToLower(strings.TrimSpace(answer))
	return err == nil && (answer == "y" || answer == "yes")
}

// These errors concern one line, and the source goes on after them.
var (
	ErrAbandoned = errors.New("abandoned") // by Ctrl-C at the prompt
	ErrNotText   = errors.New("this line is not text")
)

// A Pipe is input that nobody types, for which no prompt is shown.
type Pipe struct{ reader *bufio.Reader }

// NewPipe reads in the encoding that a byte order mark names, if there is one.
func NewPipe(in io.Reader) Pipe {
	return Pipe{bufio.NewReader(transform.NewReader(in, unicode.BOMOverride(transform.Nop)))}
}

// Line implements [Source].
func (p Pipe) Line(string) (string, error) {
	raw, err := p.reader.ReadBytes('\n')
	if err != nil && (len(raw) == 0 || !errors.Is(err, io.EOF)) {
		return "", err
	}
	line, err := text.Decode(raw)
	if err != nil {
		return "", ErrNotText
	}
	return strings.TrimSuffix(line, "\n"), nil
}
