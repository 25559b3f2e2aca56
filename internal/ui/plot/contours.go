package plot

// This file draws the objective's contours, each with its value.

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nadir-opt/nadir/internal/ui/trail"
)

const (
	labelSize vg.Length = 7
	// labelSpacing is the least distance between two labels, and sameSpacing between two of one level.
	labelSpacing, sameSpacing vg.Length = 26, 150
)

// contours is a layer.
type contours []trail.Contour

func contourStyle() draw.LineStyle { return stroke(contourColour(), 0.5) }

// A label stands in a break of its line.
type label struct {
	text  string
	at    vg.Point
	angle float64
	reach vg.Length // along the line, from its middle
}

func (l contours) Plot(c draw.Canvas, panel *plot.Plot) {
	style := text.Style{Color: color.Gray{0x40}, Font: sans(labelSize), Handler: plot.DefaultTextHandler, XAlign: draw.XCenter, YAlign: draw.YCenter}
	var labels []label
	for _, level := range l {
		lines := curves{lines: level.Lines}.placed(c, panel)
		slices.SortStableFunc(lines, func(a, b []vg.Point) int { return cmp.Compare(len(b), len(a)) })
		next := label{text: strconv.FormatFloat(level.Level, 'g', -1, 64)}
		next.reach = style.Width(next.text)/2 + 2
		for _, line := range lines {
			if found, ok := next.on(line, c, labels); ok {
				labels = append(labels, found)
				c.StrokeLines(contourStyle(), found.breaks(line)...)
			} else {
				c.StrokeLines(contourStyle(), line)
			}
		}
	}
	for _, label := range labels {
		style.Rotation = label.angle
		c.FillText(style, label.at, label.text)
	}
}

func (contours) Thumbnail(c *draw.Canvas) { curves{style: contourStyle()}.Thumbnail(c) }

// on finds the place nearest to a line's middle that is straight, inside the picture, and clear of other labels.
func (l label) on(line []vg.Point, c draw.Canvas, others []label) (label, bool) {
	const straight = 0.95 // the chord under the label, over the way along the line
	rim := l.reach + labelSize
	inner := draw.Crop(c, rim, -rim, rim, -rim)
	crowds := func(other label) bool {
		apart := distance(l.at, other.at)
		return apart < max(labelSpacing, l.reach+other.reach) || other.text == l.text && apart < sameSpacing
	}
	for k := range line {
		middle := len(line)/2 + (k+1)/2*(1-k%2*2)
		if l.at = line[middle]; !inner.Contains(l.at) || slices.ContainsFunc(others, crowds) {
			continue
		}
		from, before := walk(line, middle, -1, l.reach)
		to, after := walk(line, middle, 1, l.reach)
		if min(before, after) >= l.reach && distance(from, to) >= straight*(before+after) {
			l.angle = math.Atan(float64((to.Y - from.Y) / (to.X - from.X)))
			return l, true
		}
	}
	return l, false
}

// walk goes one way along a line, for a given length or to its end.
func walk(line []vg.Point, k, way int, length vg.Length) (end vg.Point, gone vg.Length) {
	for ; gone < length && k+way >= 0 && k+way < len(line); k += way {
		gone += distance(line[k], line[k+way])
	}
	return line[k], gone
}

// breaks returns what the label leaves of a line.
func (l label) breaks(line []vg.Point) (parts [][]vg.Point) {
	start := 0
	for k, at := range append(slices.Clip(line), l.at) {
		if distance(at, l.at) < l.reach {
			if k-start > 1 {
				parts = append(parts, line[start:k])
			}
			start = k + 1
		}
	}
	return parts
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}
