package prompt

// This file takes a paste from a terminal that does not bracket it, and so is known only by its speed.

import (
	"os"
	"strings"
	"time"
	"unicode"
)

// burstGap is longer than the pauses within a paste, and shorter than those between a person's keys.
const burstGap = 15 * time.Millisecond

const (
	pasteStart, pasteEnd = "\x1b[200~", "\x1b[201~"
	resumeKey            = '\x1e' // which the editor is given, and nobody types
)

func (e *Editor) moreInput(within time.Duration) bool {
	return !e.shell.Keys.Empty() || inputArrives(within)
}

// beforeKey is called each time that the editor is about to take a key.
func (e *Editor) beforeKey([]rune, int) []rune {
	e.inBurst = e.moreInput(0)
	return nil
}

func (e *Editor) typed() {
	key := string(e.shell.Keys.Caller())
	if e.shell.History.SkipSave(); e.shell.Keymap.Local() == "" && (e.moreInput(0) || key == "\r\n") {
		e.takeBurst(key)
	} else if !strings.ContainsFunc(key, unicode.IsControl) {
		e.shell.Cursor().InsertAt([]rune(key)...)
	}
}

// takeBurst inserts as text all that has arrived, up to any editing key, and enters its whole lines.
func (e *Editor) takeBurst(first string) {
	text := first + e.drain()
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", pasteStart, "", pasteEnd, "").Replace(text)
	end := strings.IndexFunc(text+"\x00", func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' })
	if last := strings.LastIndexByte(text[:end], '\n'); last >= 0 {
		e.shell.Cursor().InsertAt([]rune(text[:last])...)
		e.carried = text[last+1:]
		e.shell.Display.Refresh()
		e.shell.Keymap.Commands()["accept-line"]()
		return
	}
	e.shell.Cursor().InsertAt([]rune(text[:end])...)
	// The editor takes back only ASCII, so the rest waits until it has dealt with that.
	keys := text[end:]
	if wide := strings.IndexFunc(keys, func(r rune) bool { return r > unicode.MaxASCII }); wide >= 0 {
		keys, e.carried = keys[:wide]+string(resumeKey), keys[wide:]
	}
	e.shell.Keys.Feed(true, []rune(keys)...)
}

// resume goes on with what an earlier line left of its burst.
func (e *Editor) resume() {
	carried := e.carried
	e.carried = ""
	e.takeBurst(carried)
}

// drain returns the input that the editor holds, and all that follows without a pause.
func (e *Editor) drain() string {
	var all []byte
	for key, empty := e.shell.Keys.Pop(); !empty; key, empty = e.shell.Keys.Pop() {
		all = append(all, key)
	}
	for buffer := make([]byte, 1<<12); inputArrives(burstGap); {
		n, err := os.Stdin.Read(buffer)
		if all = append(all, buffer[:n]...); err != nil {
			break
		}
	}
	text := string(all)
	if before, after, waits := strings.Cut(text, string(resumeKey)); waits {
		text, e.carried = before+e.carried+after, ""
	}
	return text
}
