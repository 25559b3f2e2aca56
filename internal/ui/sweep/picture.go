package sweep

// This file gathers what --plot draws.

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/internal/ui/plot"
)

// A Picture is one column of the results, over one or two others.
type Picture struct {
	// Path is "" for no picture.
	Path string
	// Of is by default the first report, or else the objective. Over is by default the params that vary.
	Of   string
	Over []string
}

// A chart is nil where no picture is wanted.
type chart struct {
	path   string
	format plot.Format
	of     int
	over   []int
	cells  [][]table.Value // for each of over
	plot.Sweep
}

func (p Picture) plan(r *run) (c *chart, err error) {
	if p.Path == "" {
		return nil, nil
	}
	header, inputs := r.header(), len(r.cases.names)
	c = &chart{path: p.Path}
	if c.format, err = plot.FormatOf(p.Path); err != nil {
		return nil, err
	}
	results := header[inputs+1 : len(header)-1]
	c.Name = cmp.Or(p.Of, results[min(1, len(results)-1)])
	if c.of = inputs + 1 + slices.Index(results, c.Name); c.of == inputs {
		return nil, fmt.Errorf("cannot plot %s: it is none of %s; add it with --report", c.Name, strings.Join(results, ", "))
	}
	for _, name := range p.Over {
		if c.over = append(c.over, slices.Index(header, name)); !slices.Contains(header, name) {
			return nil, fmt.Errorf("cannot plot over %s: the columns are %s", name, strings.Join(header, ", "))
		}
	}
	if p.Over == nil {
		c.over = slices.DeleteFunc(slices.Clone(r.cases.columns), func(i int) bool { return !r.cases.varies[i] })
	}
	if len(c.over) == 0 {
		c.over = r.cases.columns[:1]
	} else if len(c.over) > 2 {
		return nil, fmt.Errorf("a plot is over one or two columns, not %d; choose with --plot-over", len(c.over))
	}
	for _, i := range c.over {
		c.Axes = append(c.Axes, plot.SweepAxis{Name: header[i]})
	}
	c.cells = make([][]table.Value, len(c.over))
	return c, nil
}

// add leaves out a row that has no place in the picture.
func (c *chart) add(row []table.Value) {
	if c == nil || slices.ContainsFunc(c.over, func(i int) bool { return row[i].Missing }) {
		return
	}
	for k, i := range c.over {
		v := row[i]
		v.Text = strings.Clone(v.Text) // or it would keep its block of the file
		c.cells[k] = append(c.cells[k], v)
	}
	value := math.NaN()
	if v := row[c.of]; v.IsNumber && !v.Missing && float.Finite(v.Number) {
		value = v.Number
	}
	c.Values = append(c.Values, value)
}

func (c *chart) write() error {
	if c == nil {
		return nil
	}
	for k, cells := range c.cells {
		place(&c.Axes[k], cells, c.Values)
	}
	return wholefile.Write(c.path, func(to io.Writer) error { return c.Draw(to, c.format) })
}

// place lays the cases along an axis: by their numbers, or if a solved one has none, by their order of appearance.
func place(axis *plot.SweepAxis, cells []table.Value, values []float64) {
	named, positions := false, map[string]int{}
	for n, v := range cells {
		named = named || !(v.IsNumber && float.Finite(v.Number)) && !math.IsNaN(values[n])
	}
	for _, v := range cells {
		if !named {
			if !v.IsNumber {
				v.Number = math.NaN()
			}
			axis.At = append(axis.At, v.Number)
			continue
		}
		if v.IsNumber {
			v.Text = float.Format(v.Number, 0)
		}
		if _, known := positions[v.Text]; !known {
			positions[v.Text], axis.Labels = len(axis.Labels), append(axis.Labels, v.Text)
		}
		axis.At = append(axis.At, float64(positions[v.Text]))
	}
}
