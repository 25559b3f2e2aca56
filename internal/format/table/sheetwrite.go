package table

// This file writes a workbook. Only the cells that changed are written anew, so
// that styles, charts, formulas and other sheets stay as they were.

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// The names that the format gives to its vocabularies and kinds of part.
const (
	sheetSpace     = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationSpace  = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageSpace   = "http://schemas.openxmlformats.org/package/2006/"
	contentType    = "application/vnd.openxmlformats-officedocument.spreadsheetml."
	contentsPart   = "[Content_Types].xml"
	longestText    = 32767
	longestTabName = 31
)

func (b *workbook) replace(name, part string) {
	if b.parts[name] = part; !slices.Contains(b.changed, name) {
		b.changed = append(b.changed, name)
	}
}

// create makes the parts of a workbook that has no sheets yet.
func (b *workbook) create() {
	const main = "xl/workbook.xml"
	relations := xml.Header + `<Relationships xmlns="` + packageSpace + `relationships">%s</Relationships>`
	b.replace(contentsPart, xml.Header+`<Types xmlns="`+packageSpace+`content-types">`+
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
		`<Default Extension="xml" ContentType="application/xml"/>`+
		`<Override PartName="/`+main+`" ContentType="`+contentType+`sheet.main+xml"/></Types>`)
	b.replace(relationsPart(""), fmt.Sprintf(relations, `<Relationship Id="rId1" Type="`+relationSpace+`/officeDocument" Target="`+main+`"/>`))
	b.replace(main, xml.Header+`<workbook xmlns="`+sheetSpace+`" xmlns:r="`+relationSpace+`"><sheets></sheets></workbook>`)
	b.replace(relationsPart(main), fmt.Sprintf(relations, ""))
}

// appendTo adds an element as the last child of another, with that one's prefix.
func (b *workbook) appendTo(name, parent, child string) error {
	part, err := b.unpack(name)
	if err != nil {
		return err
	}
	at := regexp.MustCompile(`</([\w.-]+:|)` + parent + `\s*>`).FindStringSubmatchIndex(part)
	if at == nil {
		return b.damaged(name, errors.New("it has no "+parent))
	}
	b.replace(name, part[:at[0]]+"<"+part[at[2]:at[3]]+child+"/>"+part[at[0]:])
	return nil
}

func (b *workbook) addSheet() (*sheet, error) {
	if n := utf8.RuneCountInString(b.part); n == 0 || n > longestTabName || strings.ContainsAny(b.part, `[]:*?/\`) || strings.Trim(b.part, "'") != b.part {
		return nil, fmt.Errorf(`a sheet cannot be named %q: it has 1 to %d characters, none of []:*?/\, and no apostrophe at an end`, b.part, longestTabName)
	}
	number := 1
	for _, listed := range b.index.Sheets {
		number = max(number, listed.Number+1)
	}
	var id, part string
	for n := number; id == "" || b.has(id, part); n++ {
		id, part = fmt.Sprint("rId", n), path.Join(path.Dir(b.main), fmt.Sprintf("worksheets/sheet%d.xml", n))
	}
	s := &sheet{book: b, name: b.part, part: part, rangeNumber: absent}
	s.transcribe()
	b.replace(part, xml.Header+`<worksheet xmlns="`+sheetSpace+`"><sheetData/></worksheet>`)
	return s, errors.Join(
		b.appendTo(contentsPart, "Types", `Override PartName="/`+escape(part)+`" ContentType="`+contentType+`worksheet+xml"`),
		b.appendTo(relationsPart(b.main), "Relationships", `Relationship Id="`+id+`" Type="`+relationSpace+`/worksheet" Target="worksheets/`+path.Base(part)+`"`),
		b.appendTo(b.main, "sheets", fmt.Sprintf(`sheet xmlns:r="%s" name="%s" sheetId="%d" r:id="%s"`, relationSpace, escape(b.part), number, id)),
	)
}

func (b *workbook) has(id, part string) bool {
	return slices.ContainsFunc(b.relations, func(r relation) bool { return r.ID == id }) ||
		slices.ContainsFunc(b.archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, part) })
}

func escape(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder takes everything
	return out.String()
}

// escapeCodes is the inverse of unescapeCodes.
func escapeCodes(text string) string {
	var out strings.Builder
	for i, r := range text {
		if _, looksEscaped := escapedCode(text[i:]); looksEscaped || r < ' ' && r != '\n' && r != '\t' || r == 0xFFFE || r == 0xFFFF {
			fmt.Fprintf(&out, "_x%04X_", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// A storedRow is a <row> element.
type storedRow struct {
	attributes string
	cells      []storedCell
}

func (s *sheet) encode() ([]byte, error) {
	if len(s.rows) > sheetRows || slices.ContainsFunc(s.rows, func(cells []cell) bool { return len(cells) > sheetColumns }) {
		return nil, fmt.Errorf("a sheet holds at most %d rows and %d columns; write this table as CSV", sheetRows, sheetColumns)
	}
	stored := make([]*storedRow, len(s.rows))
	walker := sheetWalker{
		row: func(number int, tag xml.StartElement) {
			stored = append(stored, make([]*storedRow, max(number+1-len(stored), 0))...)
			stored[number] = &storedRow{attributes: rowAttributes(tag)}
		},
		cell: func(c storedCell) error {
			stored[c.row].cells = append(stored[c.row].cells, c)
			return nil
		},
	}
	if err := walker.walk(s.book, s.part); err != nil {
		return nil, err
	}
	old := s.book.parts[s.part]
	if walker.data.start == 0 || !s.book.updating && strings.Contains(old[walker.data.end:], "tableParts") {
		return nil, fmt.Errorf("the sheet %s holds a chart or a formatted table, which cannot be replaced; write to another sheet", s.name)
	}
	w := sheetWriter{sheet: s, old: old, prefix: strings.TrimPrefix(walker.prefix+":", ":")}
	// The sheet's extent is optional, and would now be wrong.
	w.WriteString(regexp.MustCompile(`<([\w.-]+:)?dimension\b[^>]*/>`).ReplaceAllString(old[:walker.data.start], ""))
	w.WriteString("<" + w.prefix + "sheetData>")
	for row := range stored {
		if err := errors.Join(poll(s.book.ctx, row), w.writeRow(row, stored[row])); err != nil {
			return nil, err
		}
	}
	w.WriteString("</" + w.prefix + "sheetData>" + old[walker.data.end:])
	s.book.replace(s.part, w.String())
	s.updateIndex()
	return s.book.pack()
}

// rowAttributes keeps a row's height and style, but not its number or extent.
func rowAttributes(tag xml.StartElement) (attributes string) {
	for _, a := range tag.Attr {
		if name := strings.TrimPrefix(a.Name.Space+":"+a.Name.Local, ":"); name != "r" && name != "spans" {
			attributes += " " + name + `="` + escape(a.Value) + `"`
		}
	}
	return attributes
}

type sheetWriter struct {
	strings.Builder
	sheet       *sheet
	old, prefix string
}

func (w *sheetWriter) writeRow(row int, stored *storedRow) error {
	var cells []cell
	if row < len(w.sheet.rows) {
		cells = w.sheet.rows[row]
	}
	if stored == nil && cells == nil {
		return nil
	} else if stored == nil {
		stored = &storedRow{}
	}
	fmt.Fprintf(w, `<%srow r="%d"%s>`, w.prefix, row+1, stored.attributes)
	rest := stored.cells
	for column, c := range cells {
		old := storedCell{row: row, column: column}
		if len(rest) > 0 && rest[0].column == column {
			old, rest = rest[0], rest[1:]
		}
		if !c.changed {
			w.WriteString(w.old[old.start:old.end])
		} else if err := w.writeCell(c, old); err != nil {
			return err
		}
	}
	for _, old := range rest {
		w.WriteString(w.old[old.start:old.end])
	}
	w.WriteString("</" + w.prefix + "row>")
	return nil
}

func (w *sheetWriter) writeCell(c cell, old storedCell) error {
	name, p := cellName(old.row, old.column), w.prefix
	if old.hasFormula {
		return fmt.Errorf("the cell %s of %s holds a formula, which writing the table would destroy; mark its column IN, or write to another sheet", name, w.sheet.file.Name)
	}
	if slices.ContainsFunc(w.sheet.merges, func(a area) bool { return a.holds(old.row, old.column) && (a.top != old.row || a.left != old.column) }) {
		return fmt.Errorf("the cell %s of %s is merged with another, which would hide its value; unmerge them, or write to another sheet", name, w.sheet.file.Name)
	}
	if utf8.RuneCountInString(c.text) > longestText {
		return fmt.Errorf("the text for the cell %s is longer than the %d characters that a cell holds", name, longestText)
	}
	fmt.Fprintf(w, `<%sc r="%s"`, p, name)
	if old.style != "" {
		fmt.Fprintf(w, ` s="%s"`, escape(old.style))
	}
	switch c.kind {
	case blankCell:
		w.WriteString("/>")
	case numberCell:
		fmt.Fprintf(w, "><%[1]sv>%[2]s</%[1]sv></%[1]sc>", p, c.text)
	default:
		text := escape(escapeCodes(hazard(trimmedAway).guard(c.text)))
		fmt.Fprintf(w, ` t="inlineStr"><%[1]sis><%[1]st xml:space="preserve">%[2]s</%[1]st></%[1]sis></%[1]sc>`, p, text)
	}
	return nil
}

// updateIndex resizes the named range, and has formulas worked out again when the workbook is opened.
func (s *sheet) updateIndex() {
	b := s.book
	index := b.parts[b.main]
	if a := s.area; s.rangeNumber != absent {
		defined := b.index.Names[s.rangeNumber]
		resized := fmt.Sprintf("%s!$%s$%d:$%s$%d", defined.Raw[:max(strings.LastIndexByte(defined.Raw, '!'), 0)],
			columnName(a.left), a.top+1, columnName(a.right), a.bottom+1)
		if at := strings.Index(index, ` name="`+escape(defined.Name)+`"`); at >= 0 {
			index = index[:at] + strings.Replace(index[at:], ">"+defined.Raw+"<", ">"+resized+"<", 1)
		}
	}
	if !strings.Contains(index, "fullCalcOnLoad") {
		index = regexp.MustCompile(`<([\w.-]+:)?calcPr\b`).ReplaceAllString(index, `$0 fullCalcOnLoad="1"`)
	}
	b.replace(b.main, index)
}

func createPart(archive *zip.Writer, name string) (io.Writer, error) {
	epoch := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC) // the same table gives the same bytes
	return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: epoch})
}

func (b *workbook) pack() ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range b.changed {
		part, err := createPart(archive, name)
		if err == nil {
			_, err = io.Copy(part, interruptible{b.ctx, strings.NewReader(b.parts[name])})
		}
		if err != nil {
			return nil, err
		}
	}
	for _, f := range b.archive.File {
		if slices.ContainsFunc(b.changed, func(name string) bool { return strings.EqualFold(name, f.Name) }) {
			continue
		}
		if err := archive.Copy(f); err != nil {
			return nil, b.damaged(f.Name, err)
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}
