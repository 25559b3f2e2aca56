// Package plot draws the course of a solve: its convergence and, for two
// variables, the contours, the feasible set, the iterates, the cuts and the boxes.
package plot

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/nadir-opt/nadir/internal/ui/trail"
)

// Lengths are in points.
const (
	height      vg.Length = 400
	mapWidth    vg.Length = 470
	chartWidth  vg.Length = 330
	legendWidth vg.Length = 85
	margin      vg.Length = 10
	titleHeight vg.Length = 24
)

// The colours are Okabe and Ito's, which stay apart for colour-blind readers.
func iterateColour() color.Color  { return color.RGBA{0x00, 0x72, 0xB2, 0xFF} }
func boundColour() color.Color    { return color.RGBA{0xE6, 0x9F, 0x00, 0xFF} }
func boundaryColour() color.Color { return color.RGBA{0x00, 0x9E, 0x73, 0xFF} }
func feasibleColour() color.Color { return color.RGBA{0xD9, 0xF0, 0xE9, 0xFF} }
func contourColour() color.Color  { return color.Gray{0xA0} }

// A Format is a kind of picture file.
type Format string

// The formats, by their files' endings.
const (
	SVG Format = ".svg"
	PNG Format = ".png"
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(filepath.Ext(path)))
	if format != SVG && format != PNG {
		return "", fmt.Errorf("cannot tell what to draw from the name %s: it must end in .svg or .png", path)
	}
	return format, nil
}

// Draw writes the picture. final is the point that the solve returned, or nil.
func Draw(to io.Writer, t *trail.Trail, format Format, title string, final []float64) error {
	width := 2 * chartWidth
	if t.Planar() {
		width = mapWidth + chartWidth
	}
	picture := newPicture(format, width)
	page := titled(picture, title)
	if t.Planar() {
		drawWithLegend(fromAbove(t.Map(final)), draw.Crop(page, 0, -chartWidth, 0, 0))
		page = draw.Crop(page, mapWidth-margin, 0, 0, 0)
	}
	charts := [][]*plot.Plot{{objectivePanel(t.Steps)}}
	for _, panel := range []*plot.Plot{gapPanel(t.Steps), violationPanel(t.Steps)} {
		if panel != nil {
			charts[len(charts)-1][0].X.Label.Text = ""
			panel.X.Min, panel.X.Max = charts[0][0].X.Min, charts[0][0].X.Max
			charts = append(charts, []*plot.Plot{panel})
		}
	}
	for i, row := range plot.Align(charts, draw.Tiles{Rows: len(charts), Cols: 1, PadY: margin}, page) {
		charts[i][0].Draw(row[0])
	}
	_, err := picture.WriteTo(to)
	return err
}

// titled returns the part of a picture below its title.
func titled(picture vg.CanvasSizer, title string) draw.Canvas {
	page := draw.New(picture)
	page.SetColor(color.White)
	page.Fill(page.Path())
	heading := text.Style{Color: color.Black, Font: sans(13), Handler: plot.DefaultTextHandler, YAlign: draw.YTop}
	page.FillText(heading, vg.Point{X: margin, Y: height - margin}, printable(title))
	return draw.Crop(page, margin, -margin, margin, -margin-titleHeight)
}

func newPicture(format Format, width vg.Length) vg.CanvasWriterTo {
	if format == PNG {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	}
	return vgsvg.New(width, height)
}

// drawWithLegend puts the legend beside the panel, where it hides nothing.
func drawWithLegend(panel *plot.Plot, c draw.Canvas) {
	legend := panel.Legend
	panel.Legend = plot.NewLegend()
	panel.Draw(draw.Crop(c, 0, -legendWidth, 0, 0))
	legend.Top, legend.Left = true, true
	legend.Draw(draw.Crop(c, c.Size().X-legendWidth+margin, 0, 0, 0))
}

func newPanel(across, up string) *plot.Plot {
	panel := plot.New()
	panel.X.Label.Text, panel.Y.Label.Text = printable(across), printable(up)
	for _, axis := range []*plot.Axis{&panel.X, &panel.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
	}
	panel.Legend.TextStyle.Font, panel.Legend.ThumbnailWidth, panel.Legend.Padding = sans(9), 14, 3
	panel.Legend.YOffs = 2
	return panel
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func stroke(colour color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: colour, Width: width}
}

// printable replaces the characters that XML cannot hold. The canvas escapes the rest.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}
