package plot

// This file draws a problem of two variables from above.

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nadir-opt/nadir/internal/ui/trail"
)

func fromAbove(m trail.Map) *plot.Plot {
	panel := newPanel(m.Across, m.Up)
	add := func(name string, layer interface {
		plot.Plotter
		plot.Thumbnailer
	}) {
		panel.Add(layer)
		panel.Legend.Add(name, layer)
	}
	add("feasible", region{m.Feasible, feasibleColour()})
	for _, layer := range boxLayers(m) {
		add(layer.name, layer)
	}
	add("objective", contours(m.Contours))
	if m.Cuts != nil {
		add("cuts", curves{m.Cuts, stroke(boundColour(), 0.6)})
	}
	if m.Boundaries != nil {
		add("constraints", curves{m.Boundaries, stroke(boundaryColour(), 1.4)})
	}
	visited := "best so far"
	if !m.Searched {
		visited = "iterates"
		panel.Add(curves{[][]trail.Point{m.Points}, stroke(iterateColour(), 0.9)})
	}
	add(visited, marks(m.Points, draw.GlyphStyle{Color: iterateColour(), Radius: 2.2, Shape: draw.CircleGlyph{}}))
	add("result", marks(m.Points[len(m.Points)-1:], draw.GlyphStyle{Color: color.Black, Radius: 5, Shape: draw.RingGlyph{}}))
	panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = m.Window.Low.X, m.Window.High.X, m.Window.Low.Y, m.Window.High.Y
	return panel
}

func marks(points []trail.Point, style draw.GlyphStyle) *plotter.Scatter {
	scatter := &plotter.Scatter{GlyphStyle: style}
	for _, at := range points {
		scatter.XYs = append(scatter.XYs, plotter.XY{X: at.X, Y: at.Y})
	}
	return scatter
}

// curves is a layer of lines in one style.
type curves struct {
	lines [][]trail.Point
	style draw.LineStyle
}

func (l curves) Plot(c draw.Canvas, panel *plot.Plot) { c.StrokeLines(l.style, l.placed(c, panel)...) }

// placed returns the parts of the lines that are on the canvas.
func (l curves) placed(c draw.Canvas, panel *plot.Plot) (lines [][]vg.Point) {
	x, y := panel.Transforms(&c)
	for _, line := range l.lines {
		placed := make([]vg.Point, len(line))
		for k, at := range line {
			placed[k] = vg.Point{X: x(at.X), Y: y(at.Y)}
		}
		lines = append(lines, c.ClipLinesXY(placed)...)
	}
	return lines
}

func (l curves) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(l.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

// region is a filled layer.
type region struct {
	outlines [][]trail.Point
	colour   color.Color
}

func (r region) Plot(c draw.Canvas, panel *plot.Plot) {
	x, y := panel.Transforms(&c)
	var path vg.Path
	for _, outline := range r.outlines {
		path.Move(vg.Point{X: x(outline[0].X), Y: y(outline[0].Y)})
		for _, v := range outline[1:] {
			path.Line(vg.Point{X: x(v.X), Y: y(v.Y)})
		}
		path.Close()
	}
	if path != nil {
		c.SetColor(r.colour)
		c.Fill(path)
	}
}

func (r region) Thumbnail(c *draw.Canvas) {
	c.SetColor(r.colour)
	c.Fill(c.Path())
}
