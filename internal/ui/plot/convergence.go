package plot

// This file draws the objective, the bound, the gap between them and the violation against the iterations.

import (
	"cmp"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nadir-opt/nadir/internal/ui/trail"
	"github.com/nadir-opt/nadir/solve"
)

const (
	// mostDots is the longest series whose single steps are marked.
	mostDots = 80
	// smallestViolation stands for 0, and for mere rounding, on the logarithmic axis.
	smallestViolation = 1e-12
)

func objectivePanel(steps []trail.Step) *plot.Plot {
	panel := newPanel("iteration", "objective")
	objective := addSeries(panel, steps, iterateColour(), func(s trail.Step) float64 { return s.Objective })
	// The axis writes six digits, in which its marks must differ.
	if y := &panel.Y; y.Min <= y.Max {
		least := 1e-4 * cmp.Or(math.Abs(y.Max), 1)
		y.Min, y.Max = min(y.Min, y.Max-least), max(y.Max, y.Min+least)
	}
	if bound := addSeries(panel, steps, boundColour(), func(s trail.Step) float64 { return s.Bound }); bound.lines != nil {
		// The lines end on the right, so the legend takes the corner that is further from there.
		end := bound.lines[0][len(bound.lines[0])-1]
		panel.Legend.Top = end.Y-panel.Y.Min < panel.Y.Max-end.Y
		panel.Legend.Add("objective", objective)
		panel.Legend.Add("bound", bound)
	}
	return panel
}

// violationPanel returns nil if every iterate was feasible.
func violationPanel(steps []trail.Step) *plot.Plot {
	violated := false
	panel := newPanel("iteration", "violation")
	addSeries(panel, steps, boundaryColour(), func(s trail.Step) float64 {
		violated = violated || s.Violation > smallestViolation
		return math.Log10(max(s.Violation, smallestViolation))
	})
	if !violated {
		return nil
	}
	return inPowersOfTen(panel)
}

// gapPanel shows the last digits of the bounds closing. It returns nil if they never stood apart.
func gapPanel(steps []trail.Step) *plot.Plot {
	panel, apart := newPanel("iteration", "best to bound"), false
	addSeries(panel, steps, boundColour(), func(s trail.Step) float64 {
		apart = apart || math.Abs(s.Best-s.Bound) > solve.Tolerance*math.Abs(s.Best)
		return math.Log10(max(math.Abs(s.Best-s.Bound), smallestViolation*math.Abs(s.Best)))
	})
	if !apart || panel.Y.Min > panel.Y.Max {
		return nil
	}
	return inPowersOfTen(panel)
}

func inPowersOfTen(panel *plot.Plot) *plot.Plot {
	panel.Y.Min, panel.Y.Max = math.Floor(panel.Y.Min), math.Floor(panel.Y.Max)+1
	panel.Y.Tick.Marker = wholeTicks(func(exponent int) string { return "1e" + strconv.Itoa(exponent) })
	return panel
}

func addSeries(panel *plot.Plot, steps []trail.Step, colour color.Color, value func(trail.Step) float64) curves {
	var points []trail.Point
	for _, s := range steps {
		if v := value(s); trail.Drawable(v) {
			points = append(points, trail.Point{X: s.Number, Y: v})
		}
	}
	line := curves{style: stroke(colour, 1.2)}
	if points == nil {
		return line
	}
	line.lines = [][]trail.Point{points}
	dots := marks(points, draw.GlyphStyle{Color: colour, Radius: 1.8, Shape: draw.CircleGlyph{}})
	if len(points) > mostDots {
		left, right, bottom, top := dots.DataRange()
		dots = marks([]trail.Point{{X: left, Y: bottom}, {X: right, Y: top}}, draw.GlyphStyle{})
	}
	panel.Add(line, dots)
	panel.X.Tick.Marker = wholeTicks(strconv.Itoa)
	return line
}

// wholeTicks marks an axis at round integers.
func wholeTicks(label func(int) string) plot.Ticker {
	const mostTicks = 8
	return plot.TickerFunc(func(low, high float64) []plot.Tick {
		spacing := 1
		for k := 0; (high-low)/float64(spacing) > mostTicks; k++ {
			spacing = spacing * [...]int{4, 5, 4}[k%3] / 2 // 1, 2, 5, 10, …
		}
		var ticks []plot.Tick
		for v := int(math.Ceil(low/float64(spacing))) * spacing; float64(v) <= high; v += spacing {
			ticks = append(ticks, plot.Tick{Value: float64(v), Label: label(v)})
		}
		return ticks
	})
}
