package prompt

// This file prompts at a terminal that cannot move its cursor, such as an editor's shell.

import (
	"bufio"
	"fmt"
	"os"
)

// A Plain is the process's terminal, which is left to do its own editing.
type Plain struct {
	in         Pipe
	interrupts <-chan os.Signal
	reading    chan typedLine // not nil while a line is awaited
	waiting    []typedLine    // of a paste, set aside for a question
}

type typedLine struct {
	text string
	err  error
}

// NewPlain takes the channel on which Ctrl-C arrives.
func NewPlain(interrupts <-chan os.Signal) *Plain {
	return &Plain{in: Pipe{bufio.NewReader(os.Stdin)}, interrupts: interrupts}
}

// Line implements [Source].
func (p *Plain) Line(prompt string) (string, error) {
	if len(p.waiting) == 0 {
		return p.read(prompt)
	}
	line := p.waiting[0]
	p.waiting = p.waiting[1:]
	return line.text, line.err
}

func (p *Plain) read(prompt string) (string, error) {
	for len(p.interrupts) > 0 { // which was meant for the statement before
		<-p.interrupts
	}
	fmt.Fprint(os.Stdout, prompt)
	if p.reading == nil {
		p.reading = make(chan typedLine, 1)
		go func(to chan<- typedLine) {
			text, err := p.in.Line("")
			to <- typedLine{text, err}
		}(p.reading)
	}
	select {
	case line := <-p.reading:
		p.reading = nil
		return line.text, line.err
	case <-p.interrupts:
		fmt.Fprintln(os.Stdout)
		return "", ErrAbandoned
	}
}

// Confirm implements [Person].
func (p *Plain) Confirm(question string) bool {
	for inputArrives(burstGap) {
		text, err := p.read("")
		if p.waiting = append(p.waiting, typedLine{text, err}); err != nil {
			break
		}
	}
	return agrees(p.read(question + choices))
}

// DropPaste implements [Person].
func (p *Plain) DropPaste() { p.waiting = nil }

// Close implements [Person].
func (*Plain) Close() error { return nil }
