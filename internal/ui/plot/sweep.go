package plot

// This file draws one value of many cases: over one parameter as a line, and over two as a map of colours.

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nadir-opt/nadir/internal/ui/trail"
)

// A Sweep has a value for each case, which is NaN where there is none.
type Sweep struct {
	Name   string
	Values []float64
	// Axes are one or two.
	Axes []SweepAxis
}

// A SweepAxis has a place for each case. If it has Labels, those places count them.
type SweepAxis struct {
	Name   string
	At     []float64
	Labels []string
}

func missingColour() color.Color { return color.Gray{0xC8} }

// Draw writes the picture.
func (s Sweep) Draw(to io.Writer, format Format) error {
	var names []string
	for _, axis := range s.Axes {
		names = append(names, axis.Name)
	}
	title, cases := s.Name+" over "+strings.Join(names, " and "), s.placed()
	if missing := len(cases) - len(s.valued(cases)); missing > 0 {
		title += fmt.Sprintf(" (grey: %d of %d without a value)", missing, len(cases))
	}
	picture := newPicture(format, 2*chartWidth)
	page := titled(picture, title)
	if len(s.Axes) == 1 {
		s.line(cases).Draw(page)
	} else if err := s.drawMap(cases, page); err != nil {
		return err
	}
	_, err := picture.WriteTo(to)
	return err
}

// placed returns the cases that have a place, from left to right.
func (s Sweep) placed() (cases []int) {
	for n := range s.Values {
		if !slices.ContainsFunc(s.Axes, func(a SweepAxis) bool { return !trail.Drawable(a.At[n]) }) {
			cases = append(cases, n)
		}
	}
	slices.SortStableFunc(cases, func(a, b int) int { return cmp.Compare(s.Axes[0].At[a], s.Axes[0].At[b]) })
	return cases
}

func (s Sweep) valued(cases []int) []int {
	return slices.DeleteFunc(slices.Clone(cases), func(n int) bool { return !trail.Drawable(s.Values[n]) })
}

// valueRange is wide enough for the six digits of an axis's marks to differ.
func (s Sweep) valueRange(cases []int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, n := range s.valued(cases) {
		low, high = min(low, s.Values[n]), max(high, s.Values[n])
	}
	if low > high {
		return 0, 1
	}
	least := 1e-4 * cmp.Or(math.Abs(high), 1)
	return min(low, high-least), max(high, low+least)
}

// line breaks where a case has no value. It leaves the dots unjoined where their order means nothing.
func (s Sweep) line(cases []int) *plot.Plot {
	across := s.Axes[0]
	panel := newPanel(across.Name, s.Name)
	low, high := s.valueRange(cases)
	var solved, unsolved []trail.Point
	lines, joined := [][]trail.Point{nil}, across.Labels == nil
	for k, n := range cases {
		joined = joined && (k == 0 || across.At[cases[k-1]] != across.At[n])
		if at := (trail.Point{X: across.At[n], Y: s.Values[n]}); trail.Drawable(at.Y) {
			solved, lines[len(lines)-1] = append(solved, at), append(lines[len(lines)-1], at)
		} else {
			unsolved, lines = append(unsolved, trail.Point{X: at.X, Y: low - (high-low)/20}), append(lines, nil)
		}
	}
	dots := draw.GlyphStyle{Color: iterateColour(), Radius: 2.2, Shape: draw.CircleGlyph{}}
	if joined {
		panel.Add(curves{slices.DeleteFunc(lines, func(line []trail.Point) bool { return len(line) < 2 }), stroke(iterateColour(), 1.2)})
		if len(solved) > mostDots {
			dots = draw.GlyphStyle{}
		}
	}
	panel.Add(marks(solved, dots), marks(unsolved, draw.GlyphStyle{Color: color.Gray{0x80}, Radius: 2.5, Shape: draw.CrossGlyph{}}))
	panel.Y.Min, panel.Y.Max = min(panel.Y.Min, low), high
	across.label(&panel.X)
	return panel
}

func (a SweepAxis) label(axis *plot.Axis) {
	const mostLabels = 12
	if a.Labels == nil {
		return
	}
	var ticks []plot.Tick
	for k := 0; k < len(a.Labels); k += (len(a.Labels) + mostLabels - 1) / mostLabels {
		ticks = append(ticks, plot.Tick{Value: float64(k), Label: printable(a.Labels[k])})
	}
	axis.Tick.Marker, axis.Min, axis.Max = plot.ConstantTicks(ticks), -0.5, float64(len(a.Labels))-0.5
}

func (s Sweep) drawMap(cases []int, page draw.Canvas) error {
	// From dark blue to yellow, and ever lighter, so that it reads in grey too.
	colours, err := moreland.NewLuminance([]color.Color{color.RGBA{0x1B, 0x24, 0x5C, 0xFF}, iterateColour(), color.RGBA{0x3C, 0xB8, 0x8A, 0xFF}, color.RGBA{0xF0, 0xE4, 0x42, 0xFF}})
	if err != nil {
		return err
	}
	low, high := s.valueRange(cases)
	colours.SetMin(low)
	colours.SetMax(high)
	panel := newPanel(s.Axes[0].Name, s.Axes[1].Name)
	if len(cases) > 0 {
		panel.Add(tiles{s, cases, [2][]float64{s.Axes[0].edges(cases), s.Axes[1].edges(cases)}, colours})
	}
	s.Axes[0].label(&panel.X)
	s.Axes[1].label(&panel.Y)
	panel.Draw(draw.Crop(page, 0, -legendWidth-margin, 0, 0))

	const axisHeight = 32 // of the map's lower axis, which the scale stays clear of
	scale := newPanel("", s.Name)
	scale.HideX()
	scale.Add(&plotter.ColorBar{ColorMap: colours, Vertical: true})
	scale.Draw(draw.Crop(page, page.Size().X-legendWidth, 0, axisHeight, 0))
	return nil
}

// edges lie halfway between the distinct places, and as far again beyond the outer ones.
func (a SweepAxis) edges(cases []int) []float64 {
	places := make([]float64, len(cases))
	for k, n := range cases {
		places[k] = a.At[n]
	}
	slices.Sort(places)
	if places = slices.Compact(places); len(places) == 1 {
		half := cmp.Or(math.Abs(places[0]), 1) / 2
		return []float64{places[0] - half, places[0] + half}
	}
	edges := []float64{places[0] - (places[1]-places[0])/2}
	for k := 1; k < len(places); k++ {
		edges = append(edges, (places[k-1]+places[k])/2)
	}
	return append(edges, 2*places[len(places)-1]-edges[len(edges)-1])
}

// tiles is a layer with a rectangle for each case, or a dot where the cases lie on no grid.
type tiles struct {
	Sweep
	cases   []int
	edges   [2][]float64
	colours palette.ColorMap
}

func (t tiles) DataRange() (left, right, bottom, top float64) {
	return t.edges[0][0], slices.Max(t.edges[0]), t.edges[1][0], slices.Max(t.edges[1])
}

func (t tiles) Plot(c draw.Canvas, panel *plot.Plot) {
	const sparsest, overlap = 4, 0.3 // the latter hides the seams that smoothing leaves
	x, y := panel.Transforms(&c)
	scattered := (len(t.edges[0])-1)*(len(t.edges[1])-1) > sparsest*len(t.cases)
	for _, n := range t.cases {
		colour, err := t.colours.At(t.Values[n])
		if err != nil || !trail.Drawable(t.Values[n]) {
			colour = missingColour()
		}
		across, up := t.Axes[0].At[n], t.Axes[1].At[n]
		if scattered {
			c.DrawGlyphNoClip(draw.GlyphStyle{Color: colour, Radius: 3, Shape: draw.CircleGlyph{}}, vg.Point{X: x(across), Y: y(up)})
			continue
		}
		i, _ := slices.BinarySearch(t.edges[0], across)
		j, _ := slices.BinarySearch(t.edges[1], up)
		i, j = max(i, 1), max(j, 1)
		c.SetColor(colour)
		c.Fill(vg.Rectangle{
			Min: vg.Point{X: x(t.edges[0][i-1]) - overlap, Y: y(t.edges[1][j-1]) - overlap},
			Max: vg.Point{X: x(t.edges[0][i]) + overlap, Y: y(t.edges[1][j]) + overlap},
		}.Path())
	}
}
