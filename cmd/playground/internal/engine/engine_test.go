package engine

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/nadir-opt/nadir/solve"
)

// answer reads the events as the page does. Each part is its latest, but output and sections add up.
type answer struct {
	event
	sections map[string]*section
}

func ask(ctx context.Context, t *testing.T, asked request, heard ...func(event)) answer {
	t.Helper()
	message, err := json.Marshal(asked)
	if err != nil {
		t.Fatal(err)
	}
	a, output := answer{sections: map[string]*section{}}, ""
	Answer(ctx, message, func(text []byte) {
		if a.Output, a.Section = "", nil; a.Done {
			t.Errorf("%s follows the end", text)
		}
		if err := json.Unmarshal(text, &a.event); err != nil {
			t.Fatal(err)
		}
		if output += a.Output; a.Section != nil {
			a.sections[a.Section.Title] = a.Section
		}
		for _, hear := range heard {
			hear(a.event)
		}
	})
	if a.Output = output; !a.Done {
		t.Error("the answer has no end")
	}
	return a
}

func TestTheMapPutsTheFeasibleSetAndTheResultInTheirPlaces(t *testing.T) {
	a := ask(t.Context(), t, request{Kind: "run", Method: "kelley", Text: `
		var x >= -2, <= 2; var y >= -3, <= 3; maximize f: 3*x + 4*y; s.t. disc: x^2 + y^2 <= 1;`})
	if a.Fault != nil || a.Result.Status != solve.Optimal || a.Result.Method != "kelley" || len(a.Steps) < 2 || len(a.Map.Cuts) == 0 {
		t.Fatalf("got %+v", a)
	}
	back := func(s spot) (x, y float64) {
		across, up := a.Map.Across, a.Map.Up
		return across.Low + (across.High-across.Low)*s[0]/side, up.High - (up.High-up.Low)*s[1]/side
	}
	for _, s := range a.Map.Feasible[0] {
		if x, y := back(s); math.Abs(math.Hypot(x, y)-1) > 0.01 {
			t.Fatalf("(%g, %g) is not on the circle", x, y)
		}
	}
	if x, y := back(a.Map.Points[len(a.Map.Points)-1]); math.Hypot(x-0.6, y-0.8) > 0.01 {
		t.Errorf("the result is drawn at (%g, %g)", x, y)
	}
}

func TestALaterFaultKeepsTheResultAndTheOutput(t *testing.T) {
	a := ask(t.Context(), t, request{Kind: "run", Text: "var x >= 2; minimize f: x; solve; print x;\nprint 'é', y;"})
	if a.Result == nil || a.Result.Objective != 2 || a.Output != "2\n" || a.Fault == nil || a.Fault.Line != 2 || a.Fault.Column != 12 {
		t.Errorf("got %+v with the fault %+v", a, a.Fault)
	}
}

func TestAScriptThatOnlyPrintsIsNotSolvedAndIsCutShort(t *testing.T) {
	a := ask(t.Context(), t, request{Kind: "run", Text: "for {i in 1..300} printf '%1000d', i;"})
	if a.Fault != nil || a.Result != nil || len(a.Output) > mostOutput+100 || strings.Count(a.Output, "left out") != 1 {
		t.Errorf("got the fault %v, the result %v and %d bytes", a.Fault, a.Result, len(a.Output))
	}
}

func TestAStopIsNoFault(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	a := ask(ctx, t, request{Kind: "run", Text: "var x >= 2; minimize f: x; repeat { solve; }"}, func(event) { stop() })
	if a.Fault != nil || a.Result == nil {
		t.Errorf("got the fault %v and the result %v", a.Fault, a.Result)
	}
}

func TestAnInfeasibleModelIsExplained(t *testing.T) {
	a := ask(t.Context(), t, request{Kind: "run", Text: "var x; var y; s.t. a: x + y <= 1; s.t. b: x + y >= 2;"})
	if a.Fault != nil || a.Result.Status != solve.Infeasible || len(a.Explanation.Findings) != 2 || len(a.Map.Feasible) != 0 {
		t.Errorf("got %+v", a)
	}
}

func TestDerivativesAreThoseOfTheModelOrOfAnExpression(t *testing.T) {
	const model = "set I; var x {I}; minimize f: sum {i in I} x[i]^3; s.t. c: sum {i in I} x[i] = 1;"
	for _, c := range []struct{ expression, title, holds string }{
		{"", "Gradient of f", "3*x["}, {"", "Hessian of f", "6*x["}, {"", "Gradient of c", "= 1"},
		{"2 * f", "Gradient", "6*x["}, {"sin(t)", "Hessian", "-sin(t)"},
	} {
		a := ask(t.Context(), t, request{Kind: "derive", Text: model, Expression: c.expression})
		if s := a.sections[c.title]; a.Fault != nil || s == nil || !strings.Contains(s.Formulas[0].Text, c.holds) {
			t.Errorf("%+v gives %+v and the fault %v", c, s, a.Fault)
		}
	}
	if a := ask(t.Context(), t, request{Kind: "derive", Text: model, Expression: "x +"}); a.Fault == nil || a.Fault.Line != 0 {
		t.Errorf("an unfinished expression gives the fault %+v", a.Fault)
	}
	written := ask(t.Context(), t, request{Kind: "derive", Text: "var x {1..2}; minimize f: x[1] * x[2];"}).sections["Gradient of f"]
	if written == nil || len(written.Formulas) != 2 || written.Formulas[0].Text != "d f/dx[1] = x[2]" {
		t.Errorf("elements that are written out give %+v", written)
	}
	if s := ask(t.Context(), t, request{Kind: "typeset", Text: model}).sections["Model"]; s == nil || !strings.Contains(s.Formulas[0].LaTeX, `\sum`) {
		t.Errorf("the model is typeset as %+v", s)
	}
}

func TestAdviceCountsAsJavaScriptDoes(t *testing.T) {
	const text = "/* 😀 é */ var größe; minimize f: größe + wide;\ndisplay grö"
	encoded := utf16.Encode([]rune(text))
	within := func(s span) string { return string(utf16.Decode(encoded[s.From:s.To])) }
	if a := ask(t.Context(), t, request{Kind: "diagnose", Text: text}); len(a.Problems) == 0 || within(a.Problems[0].span) != "wide" {
		t.Errorf("the problems are %+v", a.Problems)
	}
	a := ask(t.Context(), t, request{Kind: "complete", Text: text, Offset: len(encoded)})
	if c := a.Completion; within(c.span) != "grö" || len(c.Words) != 1 || c.Words[0].Label != "größe" {
		t.Errorf("the completion is %+v", c)
	}
	if a := ask(t.Context(), t, request{Kind: "hover", Text: text, Offset: 36}); a.Hover == nil || within(a.Hover.span) != "größe" {
		t.Errorf("the hover is %+v", a.Hover)
	}
}

func TestTheMethodsAreThoseThatABrowserCanRun(t *testing.T) {
	methods := ask(t.Context(), t, request{Kind: "methods"}).Methods
	has := func(name string) bool {
		return slices.ContainsFunc(methods, func(w word) bool { return w.Label == name })
	}
	if !has("ipm") || !has("angle") || has("external") {
		t.Errorf("the methods are %v", methods)
	}
}
