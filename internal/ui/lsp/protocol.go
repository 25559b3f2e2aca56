package lsp

// This file has as much of the protocol's messages as the server uses.

import "github.com/sourcegraph/jsonrpc2"

// params are those of any message from the client.
type params struct {
	TextDocument struct {
		URI, Text string
		Version   int
	}
	Position       position
	ContentChanges []change
	NewName        string
	Context        struct{ IncludeDeclaration bool }
	ID             jsonrpc2.ID
	Capabilities   struct {
		TextDocument struct {
			Hover  struct{ ContentFormat []string }
			Rename struct{ PrepareSupport bool }
		}
	}
}

// A change without a range replaces the whole text.
type change struct {
	Range *textRange
	Text  string
}

// A position counts lines, and UTF-16 units within one, from 0.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type textRange struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type location struct {
	URI   string    `json:"uri"`
	Range textRange `json:"range"`
}

type textEdit struct {
	Range   textRange `json:"range"`
	NewText string    `json:"newText"`
}

type workspaceEdit struct {
	Changes map[string][]textEdit `json:"changes"`
}

const errorSeverity, warningSeverity = 1, 2

type diagnostic struct {
	Range    textRange `json:"range"`
	Severity int       `json:"severity"`
	Source   string    `json:"source"`
	Message  string    `json:"message"`
}

type diagnostics struct {
	URI         string       `json:"uri"`
	Version     *int         `json:"version,omitempty"`
	Diagnostics []diagnostic `json:"diagnostics"`
}

type markup struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

type hover struct {
	Contents markup    `json:"contents"`
	Range    textRange `json:"range"`
}

type completionList struct {
	Incomplete bool             `json:"isIncomplete"`
	Items      []completionItem `json:"items"`
}

type completionItem struct {
	Label    string   `json:"label"`
	Kind     int      `json:"kind"`
	Detail   string   `json:"detail,omitempty"`
	SortText string   `json:"sortText"`
	TextEdit textEdit `json:"textEdit"`
}

type documentSymbol struct {
	Name           string    `json:"name"`
	Detail         string    `json:"detail"`
	Kind           int       `json:"kind"`
	Range          textRange `json:"range"`
	SelectionRange textRange `json:"selectionRange"`
}

// icons returns the protocol's nearest kinds of completion item and of symbol.
func icons(kind string) (item, symbol int) {
	switch kind {
	case "set":
		return 13, 10 // Enum
	case "param":
		return 21, 14 // Constant
	case "variable", "defined variable", "index", "built-in":
		return 6, 13 // Variable
	case "func", "function":
		return 3, 12 // Function
	case "objective", "method":
		return 2, 6 // Method
	case "constraint":
		return 24, 25 // Operator
	case "problem":
		return 9, 2 // Module
	case "option", "suffix":
		return 10, 7 // Property
	case "keyword", "value":
		return 14, 20 // Keyword, Key
	case "file":
		return 17, 1 // File
	}
	return 22, 23 // Struct
}
