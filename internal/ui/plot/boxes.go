package plot

// This file draws the boxes of a global search.

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nadir-opt/nadir/internal/ui/trail"
	"github.com/nadir-opt/nadir/solve"
)

// boxes is a layer of those with one fate.
type boxes struct {
	name       string
	fill, edge color.Color // the fill may be nil
	windows    []trail.Window
}

// boxLayers returns the layers that have a box in the window, the lowest first.
func boxLayers(m trail.Map) (layers []boxes) {
	for _, kind := range []struct {
		fate solve.Fate
		boxes
	}{
		{solve.BoxNoBetter, boxes{name: "no better", edge: color.RGBA{0xCC, 0x79, 0xA7, 0xFF}}},
		{solve.BoxInfeasible, boxes{name: "infeasible", edge: color.Gray{0x90}, fill: color.Gray{0xE2}}},
		{solve.BoxOpen, boxes{name: "still open", edge: color.RGBA{0xD5, 0x5E, 0x00, 0xFF}, fill: color.RGBA{0xFB, 0xDF, 0xA6, 0xFF}}},
	} {
		if kind.windows = m.Boxes[kind.fate]; kind.windows != nil {
			layers = append(layers, kind.boxes)
		}
	}
	return layers
}

// Plot fills all the boxes before it outlines any, since they may overlap.
func (l boxes) Plot(c draw.Canvas, panel *plot.Plot) {
	x, y := panel.Transforms(&c)
	var path vg.Path
	for _, w := range l.windows {
		path = append(path, vg.Rectangle{Min: vg.Point{X: x(w.Low.X), Y: y(w.Low.Y)}, Max: vg.Point{X: x(w.High.X), Y: y(w.High.Y)}}.Path()...)
	}
	l.paint(c, path)
}

func (l boxes) Thumbnail(c *draw.Canvas) { l.paint(*c, c.Path()) }

func (l boxes) paint(c draw.Canvas, path vg.Path) {
	if l.fill != nil {
		c.SetColor(l.fill)
		c.Fill(path)
	}
	c.SetLineStyle(stroke(l.edge, 0.6))
	c.Stroke(path)
}
