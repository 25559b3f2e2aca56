package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/nadir-opt/nadir/internal/ui/trail"
	"github.com/nadir-opt/nadir/solve"
)

// awkward has no value on half of its window, and a name that looks like markup.
func awkward(variables int, steps ...solve.Iteration) *trail.Trail {
	course := trail.New(&solve.Problem{
		Start: make([]float64, variables), Lower: []float64{math.Inf(-1), 0}, Upper: []float64{math.Inf(1), 0},
		RowLower: []float64{0}, RowUpper: []float64{0},
		Objective:    func(x []float64) float64 { return math.Log(x[0]) },
		Constraints:  func(x, rows []float64) { rows[0] = 1 / x[1] },
		VariableName: func(int) string { return "</text><script>&\x01" },
	})
	for _, step := range steps {
		course.Observe(step)
	}
	return course
}

func TestAnyTrailGivesAWellFormedPicture(t *testing.T) {
	wild := []solve.Iteration{
		{Objective: math.NaN(), Violation: math.Inf(1), X: []float64{math.NaN(), 0}},
		{Objective: 1e308, Violation: 1, X: []float64{1e308, -1e308}, Cuts: []solve.Cut{{Variable: []int32{0}, Coefficient: []float64{1}}}},
		{Objective: 1, Bound: new(0.0), Boxes: []solve.Box{
			{Lower: [2]float64{math.Inf(-1), 0}, Upper: [2]float64{math.Inf(1), 0}},
			{Lower: [2]float64{math.NaN(), -1e308}, Upper: [2]float64{1, 1e308}, Fate: solve.BoxInfeasible},
		}},
		{Objective: -1e308, Bound: new(math.Inf(-1)), X: []float64{-1e308, 1}},
	}
	flat := []solve.Iteration{{Objective: 1e20, X: []float64{1e20, 1}}, {Objective: 1e20}}
	for _, course := range []*trail.Trail{awkward(2), awkward(3), awkward(2, wild...), awkward(2, flat...)} {
		var file bytes.Buffer
		if err := Draw(&file, course, SVG, "a < b", nil); err != nil {
			t.Fatal(err)
		}
		if text := file.String(); strings.Contains(text, "<script") || strings.Contains(text, "NaN") {
			t.Error("the picture holds markup from a name, or a NaN")
		}
		for decoder := xml.NewDecoder(&file); ; {
			if _, err := decoder.Token(); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
		}
	}
	var file bytes.Buffer
	if err := Draw(&file, awkward(2, wild...), PNG, "", nil); err != nil {
		t.Fatal(err)
	}
	if _, err := png.Decode(&file); err != nil {
		t.Error(err)
	}
}

// The contours of x are upright lines, so each label must stand at the x that it names.
func TestLabelsStandOnTheirContours(t *testing.T) {
	course := trail.New(&solve.Problem{
		Start: []float64{0, 0}, Lower: []float64{-2.94, -2.94}, Upper: []float64{2.94, 2.94},
		Objective: func(x []float64) float64 { return x[0] }, Constraints: func(_, _ []float64) {}, VariableName: strconv.Itoa,
	})
	layer := contours(course.Map(nil).Contours)
	panel, record := newPanel("", ""), new(recorder.Canvas)
	panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = -3, 3, -3, 3
	layer.Plot(draw.NewCanvas(record, 600, 600), panel)
	var texts []string
	for _, action := range record.Actions {
		if text, is := action.(*recorder.FillString); is {
			// Turned upright, the text has its x across its height.
			level, err := strconv.ParseFloat(text.String, 64)
			if texts = append(texts, text.String); err != nil || len(text.String) > 4 || math.Abs(math.Abs(float64(text.Point.Y))-100*(level+3)) > float64(labelSize) {
				t.Errorf("%q stands at %v", text.String, text.Point)
			}
		}
	}
	if len(texts) != 8 {
		t.Errorf("the labels are %q", texts)
	}
}
