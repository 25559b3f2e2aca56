package table

// This file opens a workbook (ECMA-376): a zip archive of XML parts.

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"slices"
	"strings"
)

const defaultUnpacked = 1 << 30

type workbook struct {
	Spec
	ctx     context.Context
	archive *zip.Reader
	parts   map[string]string // that were unpacked, or are to be written
	changed []string
	room    int64 // left under the limit on decompressed size

	main      string // the part that lists the sheets
	index     workbookIndex
	relations []relation
	shared    []string
	isDate    []bool // by a cell's style
}

type workbookIndex struct {
	Properties struct {
		From1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		Engine    string `xml:"calcId,attr"`
		OnOpening bool   `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name     string `xml:"name,attr"`
		Number   int    `xml:"sheetId,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Names []struct {
		Name  string `xml:"name,attr"`
		Range string `xml:",chardata"`
		Raw   string `xml:",innerxml"`
	} `xml:"definedNames>definedName"`
}

type relation struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func (s Spec) openSheet(ctx context.Context, data []byte, layout Layout, writing bool) (document, error) {
	b, err := s.openWorkbook(ctx, data, writing)
	if err != nil {
		return nil, err
	}
	return b.choose(layout, writing)
}

func (s Spec) openWorkbook(ctx context.Context, data []byte, writing bool) (*workbook, error) {
	b := &workbook{Spec: s, ctx: ctx, archive: &zip.Reader{}, parts: map[string]string{}}
	b.Unpacked = min(cmp.Or(s.Unpacked, defaultUnpacked), math.MaxInt32)
	b.room = b.Unpacked
	var err error
	switch {
	case len(data) == 0 && writing:
		b.create()
	case len(data) == 0:
		return nil, fmt.Errorf("%s is empty", s.Path)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, fmt.Errorf("%s has a password, or is in the old .xls format; save it as a plain .xlsx", s.Path)
	default:
		if b.archive, err = zip.NewReader(bytes.NewReader(data), int64(len(data))); err != nil {
			return nil, fmt.Errorf("%s is not a workbook, or is cut off; a CSV file needs the handler amplcsv", s.Path)
		}
	}
	return b, b.load()
}

func (b *workbook) damaged(part string, err error) error {
	if b.ctx.Err() != nil {
		return poll(b.ctx, 0)
	}
	return fmt.Errorf("%s is damaged: %s: %w", b.Path, part, err)
}

// spend counts bytes against the limit on decompressed size.
func (b *workbook) spend(bytes uint64) error {
	if bytes > uint64(b.room) {
		return fmt.Errorf("%s holds more than %d bytes, the limit on decompressed size", b.Path, b.Unpacked)
	}
	b.room -= int64(bytes)
	return nil
}

// unpack returns a part. The archive fails on one that is longer than it declares.
func (b *workbook) unpack(name string) (string, error) {
	if part, ok := b.parts[name]; ok {
		return part, nil
	}
	i := slices.IndexFunc(b.archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) })
	if i < 0 {
		return "", b.damaged(name, errors.New("this part is missing"))
	}
	if err := b.spend(b.archive.File[i].UncompressedSize64); err != nil {
		return "", err
	}
	var part strings.Builder
	r, err := b.archive.File[i].Open()
	if err == nil {
		_, err = io.Copy(&part, interruptible{b.ctx, r})
	}
	if err != nil {
		return "", b.damaged(name, err)
	}
	b.parts[name] = part.String()
	return b.parts[name], nil
}

type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

func (b *workbook) decoder(part string) *xml.Decoder {
	return xml.NewDecoder(interruptible{b.ctx, strings.NewReader(part)})
}

func (b *workbook) unmarshal(name string, into any) error {
	part, err := b.unpack(name)
	if err != nil {
		return err
	}
	if err := b.decoder(part).Decode(into); err != nil {
		return b.damaged(name, err)
	}
	return nil
}

func relationsPart(part string) string {
	folder, name := path.Split(part)
	return folder + "_rels/" + name + ".rels"
}

// relationsOf lists the parts that one refers to, each by its full name.
func (b *workbook) relationsOf(part string) ([]relation, error) {
	var list struct{ Relationship []relation }
	err := b.unmarshal(relationsPart(part), &list)
	for i, r := range list.Relationship {
		target, absolute := strings.CutPrefix(r.Target, "/")
		if !absolute {
			target = path.Join(path.Dir(part), target)
		}
		list.Relationship[i] = relation{r.ID, path.Base(r.Type), target}
	}
	return list.Relationship, err
}

// load reads what all sheets share.
func (b *workbook) load() error {
	top, err := b.relationsOf("")
	if err != nil {
		return err
	}
	i := slices.IndexFunc(top, func(r relation) bool { return r.Type == "officeDocument" })
	if i < 0 {
		return fmt.Errorf("%s is not a workbook", b.Path)
	}
	b.main = top[i].Target
	if err := b.unmarshal(b.main, &b.index); err != nil {
		return err
	}
	b.relations, err = b.relationsOf(b.main)
	for i := 0; i < len(b.relations) && err == nil; i++ {
		switch r := b.relations[i]; {
		case r.Type == "sharedStrings" && b.shared == nil:
			err = b.loadStrings(r.Target)
		case r.Type == "styles" && b.isDate == nil:
			err = b.loadStyles(r.Target)
		}
	}
	return err
}
