// Package text decodes the files that people save into UTF-8 with "\n" line ends.
package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// Decode returns the text of a file. It fails only if the file is not text.
//
// A byte-order mark names the encoding. Without one, zero bytes in every other
// place mean UTF-16, and a line that is not UTF-8 is in a Windows code page.
func Decode(data []byte) (string, error) {
	text, _, err := DecodeAs(data, "")
	return text, err
}

// DecodeAs is [Decode] with one of the [CodePages] for lines that are not UTF-8.
// If none is named, it reports a guess that may matter.
func DecodeAs(data []byte, page string) (string, *Guess, error) {
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return "", nil, fmt.Errorf("this UTF-%d file is cut off in the middle of a character", 8*unit)
		}
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", nil, err
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", nil, notText(data)
	}
	text := strings.TrimSuffix(strings.TrimLeft(withNewlines(data), "\uFEFF"), "\x1a")
	if isASCII(data) {
		return text, nil, nil
	}
	if !utf8.ValidString(text) {
		text, guess := fromCodePage(text, page)
		return text, guess, nil
	}
	return Compose(text), nil, nil
}

func isASCII(data []byte) bool {
	const word, highBits = 8, 0x8080808080808080
	var seen uint64
	for ; len(data) >= word; data = data[word:] {
		seen |= binary.LittleEndian.Uint64(data)
	}
	for _, b := range data {
		seen |= uint64(b)
	}
	return seen&highBits == 0
}

// Compose joins letters to their accents, which macOS stores apart, so that words that look the same are equal.
func Compose(text string) string { return norm.NFC.String(text) }

// wideEncoding recognises UTF-16 and UTF-32, and gives the bytes in a code unit.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	const sample = 4096
	var zeros [2]int
	head := data[:min(len(data), sample)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// Text in any script has ASCII digits and punctuation, whose high byte is zero.
	mostly := func(i int) bool { return zeros[i] > len(head)/8 && zeros[i] > 8*zeros[1-i] }
	switch starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }; {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case starts("\xff\xfe"), !starts("\xfe\xff") && mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case starts("\xfe\xff"), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 0
}

func notText(data []byte) error {
	for _, format := range []struct{ magic, name string }{
		{"PK\x03\x04", "a workbook or a zip archive"},
		{"\xd0\xcf\x11\xe0", "an old Office file; save it as .xlsx or .csv"},
		{"\x1f\x8b", "compressed with gzip"},
		{"%PDF", "a PDF document"},
	} {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return errors.New("this is not a text file: it is " + format.name)
		}
	}
	line := 1 + bytes.Count(data[:bytes.IndexByte(data, 0)], []byte("\n"))
	return fmt.Errorf("this is not a text file: line %d holds a zero byte", line)
}

// withNewlines ends every line with "\n", in a single copy.
func withNewlines(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	for {
		line, rest, found := bytes.Cut(data, []byte("\r"))
		if text.Write(line); !found {
			return text.String()
		}
		// "\r\r\n" comes of writing "\r\n" through a Windows text stream.
		if data = rest; bytes.HasPrefix(rest, []byte("\r\n")) {
			data = rest[1:]
		} else if !bytes.HasPrefix(rest, []byte("\n")) {
			text.WriteByte('\n')
		}
	}
}
