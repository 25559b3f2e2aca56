// Package engine answers the playground's requests in JSON. It knows nothing of the browser;
// web/src/protocol.ts has the same messages in TypeScript.
package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/lang"
)

type request struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
	// Method overrides the model's own in a run.
	Method string `json:"method"`
	// Expression is what to differentiate; every objective and constraint if it is empty.
	Expression string `json:"expression"`
	// Offset is the cursor's, in UTF-16 units.
	Offset int `json:"offset"`
}

// An event is a part of an answer. The last one is Done.
type event struct {
	Done  bool   `json:"done,omitzero"`
	Fault *fault `json:"fault,omitzero"`

	Output  string `json:"output,omitzero"`
	Warning *fault `json:"warning,omitzero"`
	// Solve counts the solves of a run, and says to which the next four belong.
	Solve       int                `json:"solve,omitzero"`
	Steps       []step             `json:"steps,omitzero"`
	Map         *plane             `json:"map,omitzero"`
	Result      *result            `json:"result,omitzero"`
	Explanation *nadir.Explanation `json:"explanation,omitzero"`

	Section *section `json:"section,omitzero"`
	advice
}

// Answer carries out a request, and tells each event as it happens.
func Answer(ctx context.Context, message []byte, tell func([]byte)) {
	var unsent error
	send := func(e event) {
		if text, err := json.Marshal(e); err != nil {
			unsent = err
		} else {
			tell(text)
		}
	}
	err := dispatch(ctx, message, send)
	if err == nil {
		err = unsent
	}
	send(event{Done: true, Fault: faultOf(err)})
}

func dispatch(ctx context.Context, message []byte, tell func(event)) error {
	var asked request
	if err := json.Unmarshal(message, &asked); err != nil {
		return err
	}
	switch asked.Kind {
	case "run":
		return run(ctx, asked, tell)
	case "derive":
		return derive(ctx, asked, tell)
	case "typeset":
		return typeset(ctx, asked, tell)
	default:
		a, err := advise(ctx, asked)
		tell(event{advice: a})
		return err
	}
}

// limits suit a browser's small stack, and the 4 GB of WebAssembly.
func limits() nadir.Limits {
	return nadir.Limits{Nesting: 1000, Recursion: 1000, SetSize: 10_000_000, ExpandedSize: 10_000_000}
}

// A fault has a line and a column, which count characters from 1, if it lies in the model's own text.
type fault struct {
	Message string `json:"message"`
	Line    int    `json:"line,omitzero"`
	Column  int    `json:"column,omitzero"`
}

func faultOf(err error) *fault {
	if err == nil {
		return nil
	}
	placed, is := errors.AsType[*lang.Error](err)
	switch {
	case !is || placed.Pos.File == nil:
		return &fault{Message: clip(err.Error())}
	case placed.Pos.File.Name == "expression":
		return &fault{Message: clip(placed.Message)}
	case placed.Pos.File.Name != "model": // the name that nadir.Text gives
		return &fault{Message: clip(fmt.Sprintf("%s: %s", placed.Pos.Where(), placed.Message))}
	}
	line, column := placed.Pos.LineColumn()
	return &fault{clip(placed.Message), line, column}
}

// clip shortens a name or a message, either of which may hold a string of megabytes.
func clip(text string) string {
	const longest = 1000
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
