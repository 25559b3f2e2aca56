package engine

// This file puts the editor's questions to the package behind the language server.

import (
	"context"
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/nadir-opt/nadir/internal/ui/assist"
)

// A span counts UTF-16 units, as JavaScript does.
type span struct {
	From int `json:"from"`
	To   int `json:"to"`
}

type problem struct {
	span
	Message string `json:"message"`
	Warning bool   `json:"warning"`
}

type word struct {
	Label  string `json:"label"`
	Detail string `json:"detail"`
}

type completion struct {
	span
	Words []word `json:"words"`
}

type hover struct {
	span
	Code string `json:"code"`
	Text string `json:"text"`
}

type advice struct {
	Problems   []problem   `json:"problems,omitzero"`
	Completion *completion `json:"completion,omitzero"`
	Hover      *hover      `json:"hover,omitzero"`
	Methods    []word      `json:"methods,omitzero"`
}

func analyze(ctx context.Context, text string) *assist.Document {
	return assist.Analyze(ctx, "model.opt", text, assist.Files{})
}

func advise(ctx context.Context, asked request) (a advice, err error) {
	text, offset := asked.Text, byteOffset(asked.Text, asked.Offset)
	switch asked.Kind {
	case "diagnose", "examine":
		document := analyze(ctx, text)
		found := document.Problems()
		if asked.Kind == "examine" {
			found = document.Examine(ctx)
		}
		a.Problems = []problem{}
		for _, p := range found[:min(len(found), mostFindings)] {
			a.Problems = append(a.Problems, problem{spanOf(text, p.Span), clip(p.Message), p.Warning})
		}
	case "complete":
		replaced, candidates := analyze(ctx, text).Complete(offset)
		a.Completion = &completion{spanOf(text, replaced), wordsOf(candidates)}
	case "hover":
		if h, found := analyze(ctx, text).Hover(ctx, offset); found {
			a.Hover = &hover{spanOf(text, h.Span), h.Declaration, strings.TrimSpace(h.Comment + "\n" + h.Proof)}
		}
	case "methods":
		const opening = "solve using "
		_, candidates := analyze(ctx, opening).Complete(len(opening))
		a.Methods = wordsOf(candidates)
	default:
		err = fmt.Errorf("there is no request %q", asked.Kind)
	}
	return a, err
}

// wordsOf leaves out the method that starts a program, as no browser can.
func wordsOf(candidates []assist.Candidate) []word {
	words := []word{}
	for _, c := range candidates {
		if c.Kind != "method" || c.Word != "external" {
			words = append(words, word{c.Word, c.Detail})
		}
	}
	return words
}

func spanOf(text string, s assist.Span) span {
	from := units(text[:s.Start])
	return span{from, from + units(text[s.Start:s.End])}
}

func units(text string) (n int) {
	for _, r := range text {
		n += utf16.RuneLen(r)
	}
	return n
}

func byteOffset(text string, units int) int {
	for i, r := range text {
		if units <= 0 {
			return i
		}
		units -= utf16.RuneLen(r)
	}
	return len(text)
}
