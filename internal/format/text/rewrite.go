package text

// This file changes a file's text, and keeps its encoding and its line ends.

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Respace passes a file's text, with "\n" line ends and no byte-order mark, to a
// function that may add and remove only white space. It returns the result in the
// file's own encoding, with the kind of line end that most of its lines had.
func Respace(data []byte, change func(string) (string, error)) ([]byte, error) {
	if _, err := Decode(data); err != nil {
		return nil, err
	}
	wide, _ := wideEncoding(data)
	if wide == nil {
		return respace(data, change)
	}
	narrow, _ := wide.NewDecoder().Bytes(data) // as Decode has just done
	if again, err := wide.NewEncoder().Bytes(narrow); err != nil || !bytes.Equal(again, data) {
		return nil, errors.New("this file holds something that is no character in its encoding")
	}
	narrow, err := respace(narrow, change)
	if err != nil {
		return nil, err
	}
	return wide.NewEncoder().Bytes(narrow)
}

func respace(data []byte, change func(string) (string, error)) ([]byte, error) {
	whole := withNewlines(data)
	body := strings.TrimLeft(whole, "\uFEFF")
	mark := whole[:len(whole)-len(body)]
	body, ended := strings.CutSuffix(body, "\x1a")
	decoded, spellings := transliterate(body)
	changed, err := change(decoded)
	if err != nil {
		return nil, err
	}
	if changed = mark + strings.ReplaceAll(respell(changed, spellings), "\n", commonestLineEnd(data)); ended {
		changed += "\x1a"
	}
	return []byte(changed), nil
}

func commonestLineEnd(data []byte) string {
	both := bytes.Count(data, []byte("\r\n"))
	switch feeds, returns := bytes.Count(data, []byte("\n"))-both, bytes.Count(data, []byte("\r"))-both; {
	case both > feeds:
		return "\r\n"
	case feeds == 0 && returns > 0:
		return "\r"
	}
	return "\n"
}

// A spelling is how the file wrote one character beyond ASCII.
type spelling struct {
	character rune
	written   string
}

// transliterate decodes as [fromCodePage] does, and lists the spellings in order, unless the text is UTF-8.
func transliterate(text string) (_ string, spellings []spelling) {
	if utf8.ValidString(text) {
		return text, nil
	}
	page, strays := charmap.Windows1252, mostlyUTF8(text)
	if guessCodePage(text) == "cp1251" {
		page = charmap.Windows1251
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		for bytewise := !strays && !utf8.ValidString(line); line != ""; {
			r, n := utf8.DecodeRuneInString(line)
			if bytewise || n == 1 {
				r, n = page.DecodeByte(line[0]), 1
			}
			if r >= utf8.RuneSelf {
				spellings = append(spellings, spelling{r, line[:n]})
			}
			out.WriteRune(r)
			line = line[n:]
		}
	}
	return out.String(), spellings
}

func respell(text string, spellings []spelling) string {
	if spellings == nil {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		for r >= utf8.RuneSelf && len(spellings) > 0 && spellings[0].character != r { // a no-break space has gone
			spellings = spellings[1:]
		}
		if r < utf8.RuneSelf || len(spellings) == 0 {
			out.WriteRune(r)
		} else {
			out.WriteString(spellings[0].written)
			spellings = spellings[1:]
		}
	}
	return out.String()
}
