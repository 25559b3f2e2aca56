package plot

// This file draws the front of two objectives.

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/trail"
)

// DrawFront writes the picture of a front that has a point. Open ends are rings.
func DrawFront(to io.Writer, f *nadir.Front, format Format) error {
	lines := curves{style: stroke(iterateColour(), 1.5)}
	var closed, open []trail.Point
	at := func(k int) trail.Point {
		return trail.Point{X: f.Points[k].Objectives[0].Value, Y: f.Points[k].Objectives[1].Value}
	}
	for k, p := range f.Points {
		if p.Joined {
			lines.lines = append(lines.lines, []trail.Point{at(k), at(k + 1)})
		}
		if p.Open {
			open = append(open, at(k))
		} else {
			closed = append(closed, at(k))
		}
	}
	panel, grid := newPanel(f.Objectives[0], f.Objectives[1]), plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xE4}, color.Gray{0xE4}
	panel.Add(grid, lines,
		marks(open, draw.GlyphStyle{Color: color.White, Radius: 3, Shape: draw.CircleGlyph{}}),
		marks(open, draw.GlyphStyle{Color: iterateColour(), Radius: 3, Shape: draw.RingGlyph{}}),
		marks(closed, draw.GlyphStyle{Color: iterateColour(), Radius: 2.5, Shape: draw.CircleGlyph{}}))
	for _, axis := range []*plot.Axis{&panel.X, &panel.Y} {
		const padding = 0.04
		room := padding * max(axis.Max-axis.Min, 1e-9*math.Abs(axis.Max))
		axis.Min, axis.Max, axis.Tick.Marker = axis.Min-room, axis.Max+room, plot.TickerFunc(roundTicks)
	}
	title := "Some trade-offs"
	if f.Exact {
		title = "The best trade-offs"
	}
	picture := newPicture(format, mapWidth+legendWidth)
	panel.Draw(titled(picture, fmt.Sprintf("%s between %s and %s", title, f.Objectives[0], f.Objectives[1])))
	_, err := picture.WriteTo(to)
	return err
}

// roundTicks marks an axis in any units, with digits enough to tell the marks apart.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	const parts = 20 // which wholeTicks then has at least
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/parts)))
	for _, t := range wholeTicks(strconv.Itoa).Ticks(low/unit, high/unit) {
		ticks = append(ticks, plot.Tick{Value: t.Value * unit, Label: strconv.FormatFloat(t.Value*unit, 'g', 12, 64)})
	}
	return ticks
}
