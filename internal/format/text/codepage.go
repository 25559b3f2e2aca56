package text

// This file decodes Windows code pages, which a file does not mark.

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

type codePage struct {
	name string
	encoding.Encoding
}

func codePages() []codePage {
	return slices.Concat([]codePage{
		{"cp437", charmap.CodePage437}, {"cp850", charmap.CodePage850}, {"cp866", charmap.CodePage866}, {"cp874", charmap.Windows874},
	}, eastAsianPages(), []codePage{
		{"cp1250", charmap.Windows1250}, {"cp1251", charmap.Windows1251}, {"cp1252", charmap.Windows1252},
		{"cp1253", charmap.Windows1253}, {"cp1254", charmap.Windows1254}, {"cp1255", charmap.Windows1255},
		{"cp1256", charmap.Windows1256}, {"cp1257", charmap.Windows1257}, {"cp1258", charmap.Windows1258},
		{"macroman", charmap.Macintosh},
	})
}

// CodePages returns the names that [DecodeAs] takes.
func CodePages() (names []string) {
	for _, page := range codePages() {
		names = append(names, page.name)
	}
	return names
}

// A Guess is a code page that was not named, and the first place outside a comment where it mattered.
type Guess struct {
	Page   string
	Offset int
}

// String says what was guessed.
func (g *Guess) String() string {
	return fmt.Sprintf("this file is not in UTF-8, so its encoding is taken to be the Windows code page %s; if that is wrong, save it as UTF-8", g.Page)
}

// fromCodePage decodes line by line, since a file that two editors have touched may mix encodings.
func fromCodePage(text, name string) (string, *Guess) {
	pages, named := codePages(), name != ""
	if !named {
		name = guessCodePage(text)
	}
	decoder := pages[slices.IndexFunc(pages, func(page codePage) bool { return page.name == name })].NewDecoder()
	strays := !named && mostlyUTF8(text)
	var out strings.Builder
	var guess *Guess
	for line := range strings.Lines(text) {
		if !utf8.ValidString(line) {
			line = Compose(decodeLine(line, decoder, strays))
			at := strings.IndexFunc(line, func(r rune) bool { return r >= utf8.RuneSelf || r == '#' })
			if !named && guess == nil && at >= 0 && line[at] != '#' {
				guess = &Guess{name, out.Len() + at}
			}
		}
		out.WriteString(Compose(line))
	}
	return out.String(), guess
}

// mostlyUTF8 reports whether the bytes that are not UTF-8 are strays among characters that are.
func mostlyUTF8(text string) bool {
	lead := 0
	for _, r := range text {
		if r == utf8.RuneError {
			lead--
		} else if r >= utf8.RuneSelf {
			lead++
		}
	}
	return lead > 0
}

// decodeLine decodes a whole line, or only its stray bytes. One that means nothing becomes U+FFFD.
func decodeLine(line string, decoder *encoding.Decoder, strays bool) string {
	if !strays {
		line, _ = decoder.String(line)
		return line
	}
	var out strings.Builder
	for line != "" {
		_, n := utf8.DecodeRuneInString(line)
		if character := line[:n]; utf8.ValidString(character) {
			out.WriteString(character)
		} else {
			out.WriteString(decodeLine(character, decoder, false))
		}
		line = line[n:]
	}
	return out.String()
}

// guessCodePage tells Cyrillic, where whole words lie above ASCII, from Western
// text, where accented letters stand among plain ones. Other pages read as Western.
func guessCodePage(text string) string {
	const firstLetter = 0xc0 // of both pages
	amongOthers, amongPlain := 0, 0
	for i := 1; i < len(text); i++ {
		low, high := min(text[i-1], text[i]), max(text[i-1], text[i])
		if low >= firstLetter {
			amongOthers++
		} else if high >= firstLetter && 'a' <= low|0x20 && low|0x20 <= 'z' {
			amongPlain++
		}
	}
	if amongOthers > 2*amongPlain+1 {
		return "cp1251"
	}
	return "cp1252"
}
