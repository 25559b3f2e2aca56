package prompt

// This file edits lines at the process's terminal.

import (
	"errors"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"
	"golang.org/x/term"
)

// A Session is what the editor asks about the text.
type Session struct {
	// Complete returns the words that may finish the one before the cursor, and the text around them.
	Complete func(line string, cursor int) (head string, words []string, tail string)
	// Unfinished reports whether the lines so far end within a statement.
	Unfinished func() bool
}

// An Editor is the process's terminal, with history and completion. A paste, or a
// statement that was typed over several lines, is one entry of the history.
type Editor struct {
	session Session
	shell   *readline.Shell
	history *history

	waiting []string // the lines of a paste that are still to be given
	entry   string   // of the history, so far
	carried string   // what arrived in a burst, and has yet to be edited
	inBurst bool     // the key in hand arrived together with the one before
}

// NewEditor returns an editor whose history is kept in a file, unless that is "".
func NewEditor(historyFile string, session Session) *Editor {
	e := &Editor{session: session, history: openHistory(historyFile)}
	e.shell = readline.NewShell(inputrc.WithApp("nadir"))
	for name, value := range map[string]bool{
		"cursor-position-probe":  false, // a terminal that does not answer would hang the session
		"enable-bracketed-paste": true, "convert-meta": false, "output-meta": true, "multiline-column": false,
	} {
		_ = e.shell.Config.Set(name, value) // which never fails
	}
	e.shell.History.Add("history", e.history)
	e.shell.Prompt.Secondary(func() string { return "  ...> " })
	e.shell.Hint.SetProvider(e.beforeKey)
	e.shell.Keymap.Register(map[string]func(){"self-insert": e.typed, "complete": e.tab, "resume-paste": e.resume})
	for _, keymap := range []string{"emacs", "vi-insert"} {
		for keys, action := range map[string]string{
			"\t": "complete", string(resumeKey): "resume-paste",
			`\M-[A`: "up-line-or-history", `\M-OA`: "up-line-or-history", `\M-[B`: "down-line-or-history", `\M-OB`: "down-line-or-history",
		} {
			_ = e.shell.Config.Bind(keymap, inputrc.Unescape(keys), action, false)
		}
	}
	return e
}

// Line implements [Source].
func (e *Editor) Line(prompt string) (string, error) {
	if len(e.waiting) == 0 {
		if !e.session.Unfinished() {
			e.remember()
		}
		text, err := e.read(prompt)
		if err != nil {
			return "", err
		}
		e.entry += text + "\n"
		e.waiting = strings.Split(text, "\n")
	}
	line := e.waiting[0]
	e.waiting = e.waiting[1:]
	return line, nil
}

func (e *Editor) remember() {
	e.history.add(e.entry)
	e.entry = ""
}

func (e *Editor) read(prompt string) (string, error) {
	e.shell.Prompt.Primary(func() string { return prompt })
	if e.carried != "" {
		e.shell.Keys.Feed(true, resumeKey)
	}
	text, err := e.shell.Readline()
	if errors.Is(err, readline.ErrInterrupt) {
		return "", ErrAbandoned
	}
	return text, err
}

// Confirm implements [Person].
func (e *Editor) Confirm(question string) bool {
	carried := e.carried
	e.carried = ""
	agreed := agrees(e.read(question + choices))
	e.carried = carried + e.carried
	return agreed
}

// DropPaste implements [Person].
func (e *Editor) DropPaste() { e.waiting, e.carried = nil, "" }

// Close implements [Person].
func (e *Editor) Close() error {
	e.remember()
	return e.history.save()
}

// tab completes a word, unless the tab came with other input, as a pasted one does.
func (e *Editor) tab() {
	if e.inBurst || e.moreInput(burstGap) {
		e.takeBurst("\t")
		return
	}
	line, cursor := e.shell.Line(), e.shell.Cursor()
	before := string((*line)[:cursor.Pos()])
	before = before[strings.LastIndexByte(before, '\n')+1:]
	head, words, _ := e.session.Complete(before, utf8.RuneCountInString(before))
	if len(words) == 0 {
		return
	}
	shared := []rune(words[0])
	for _, word := range words {
		for !strings.HasPrefix(word, string(shared)) {
			shared = shared[:len(shared)-1]
		}
	}
	if more, extends := strings.CutPrefix(head+string(shared), before); extends {
		cursor.InsertAt([]rune(more)...)
	}
	const mostShown = 60
	if len(words) > mostShown {
		words = append(words[:mostShown:mostShown], "…")
	}
	if len(words) > 1 {
		e.shell.Hint.SetTemporary(inRows(words))
	}
}

// inRows lists words so that the terminal's edge cuts none.
func inRows(words []string) string {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	rows := []string{words[0]}
	for _, word := range words[1:] {
		if longer := rows[len(rows)-1] + "  " + word; err != nil || utf8.RuneCountInString(longer) < width {
			rows[len(rows)-1] = longer
		} else {
			rows = append(rows, word)
		}
	}
	return strings.Join(rows, "\r\n")
}
