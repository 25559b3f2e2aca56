package table

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/nadir-opt/nadir/lang"
)

// streamed returns the rows of a table whose columns that begin with p are numeric.
func streamed(t *testing.T, name string, data []byte, between func()) (rows []string, err error) {
	known := func(name string) bool { return strings.HasPrefix(name, "p") }
	stream, err := NewStreamSpec(name, "", "").OpenStream(t.Context(), bytes.NewReader(data), int64(len(data)), known)
	if err != nil {
		return nil, err
	}
	var numeric []bool
	for _, name := range stream.Names {
		numeric = append(numeric, known(name))
	}
	if err := stream.SettleDecimal(t.Context(), numeric); err != nil {
		return nil, err
	}
	between()
	rows = []string{strings.Join(stream.Names, "|")}
	err = stream.Read(t.Context(), numeric, func(row []Entry) error {
		var cells []string
		for _, e := range row {
			switch {
			case e.Fault != nil:
				cells = append(cells, "!")
			case e.IsNumber:
				cells = append(cells, fmt.Sprint(e.Number))
			default:
				cells = append(cells, e.Text)
			}
		}
		rows = append(rows, strings.Join(cells, "|"))
		return nil
	})
	return rows, err
}

func TestStreamReadsWhatPeopleSave(t *testing.T) {
	for text, want := range map[string]string{
		"\uFEFFname;p\r\na;1,5\r\n;\r\nb;1.234\r\nc;2.5\r\n":  "name|p a|1.5 b|1234 c|!",
		"Our cases\n\nname,p[a,'b c'],p2\n# a remark\nx,1,\n": "name|p[a,'b c']|p2 x|1|",
		"p\n1,5\n2":              "p 1.5 2",
		"sep=|\nn|p\n007|1e3\n":  "n|p 007|1000",
		"n\tp\rx\t1\ry\tlots\r":  "n|p x|1 y|!",
		"n,p\na,1,5\n'=1+1,-2\n": "n|p !|! =1+1|-2",
		"n;p\na;1,234\n":         "c.csv:2:3: 1,234 in the column p is 1234 or 1.234",
		"n,p\n\"a,1\n":           "c.csv:2:1: this quote is never closed",
		"\n\n":                   "c.csv is empty",
	} {
		rows, err := streamed(t, "c.csv", []byte(text), func() {})
		if got := strings.Join(rows, " "); got != want && (err == nil || !strings.HasPrefix(err.Error(), want)) {
			t.Errorf("%q gives %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestStreamOfManyBlocks(t *testing.T) {
	const rows = 9000
	label := func(i int) string { return "a" + strings.Repeat("\n;x", i%9+i/8000*(i%500/499)*30000) }
	data := []byte("n;p\n")
	for i := range rows {
		data = fmt.Appendf(data, "\"%s\";%d\n", label(i), i)
	}
	got, err := streamed(t, "c.csv", data, func() {})
	if len(got) != 1+rows || err != nil {
		t.Fatalf("%d rows, %v", len(got), err)
	}
	for i, row := range got[1:] {
		if row != fmt.Sprint(label(i), "|", i) {
			t.Fatalf("row %d is %.50q", i, row)
		}
	}
	place := fmt.Sprintf("c.csv:%d:3:", 1+bytes.Count(data, []byte("\n")))
	if _, err := streamed(t, "c.csv", append(bytes.Clone(data), "z;1,234\n"...), func() {}); err == nil || !strings.HasPrefix(err.Error(), place) {
		t.Errorf("got %v, want an error at %s", err, place)
	}
	if _, err := streamed(t, "c.csv", data, func() { data[len(data)-2]-- }); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Errorf("an edit gives %v", err)
	}
}

func TestStreamedTextStaysText(t *testing.T) {
	write := func(name string) []byte {
		var out bytes.Buffer
		err := WriteStream(t.Context(), &out, name, "results", func(put func([]Value) error) error {
			text := func(s string) Value { return Value{Literal: lang.Literal{Text: s}} }
			_ = put([]Value{text("n"), text("p")})
			_ = put([]Value{text("=1+1"), numberValue(-0.125)})
			return put([]Value{text("@a,<b>"), {Missing: true}})
		})
		if rows, readErr := streamed(t, name, out.Bytes(), func() {}); err != nil || readErr != nil || strings.Join(rows, " ") != "n|p =1+1|-0.125 @a,<b>|" {
			t.Errorf("%s reads back as %q: %v, %v", name, rows, err, readErr)
		}
		return out.Bytes()
	}
	if got := string(write("o.csv")); got != "n,p\n'=1+1,-0.125\n\"'@a,<b>\",\n" {
		t.Errorf("the CSV is %q", got)
	}
	book, err := excelize.OpenReader(bytes.NewReader(write("o.xlsx")))
	if err != nil {
		t.Fatal(err)
	}
	rows, _ := book.GetRows("results")
	if formula, _ := book.GetCellFormula("results", "A2"); formula != "" || fmt.Sprint(rows) != "[[n p] [=1+1 -0.125] [@a,<b>]]" {
		t.Errorf("the workbook has %v, and the formula %q", rows, formula)
	}
}

func FuzzStream(f *testing.F) {
	f.Add([]byte("title\nn;p[a,b]\n\"x\";1,5\n"))
	f.Fuzz(func(t *testing.T, data []byte) { _, _ = streamed(t, "c.csv", data, func() {}) })
}
