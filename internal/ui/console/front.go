package console

// This file shows the front of two objectives.

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/internal/ui/plot"
	"github.com/nadir-opt/nadir/lang"
)

// SplitNames parts a list at the commas that are not among subscripts.
func SplitNames(list string) (names []string) {
	name := ""
	for part := range strings.SplitSeq(list, ",") {
		if name += strings.TrimSpace(part); strings.Count(name, "[") > strings.Count(name, "]") {
			name += ","
		} else if name != "" {
			names, name = append(names, name), ""
		}
	}
	if name != "" {
		names = append(names, strings.TrimSuffix(name, ","))
	}
	return names
}

// Front finds the model's front, prints it unless the console is quiet, and writes it to pictures and tables.
func (c *Console) Front(ctx context.Context, options nadir.FrontOptions, paths ...string) (*nadir.Front, error) {
	for _, path := range paths {
		if !slices.Contains([]string{".svg", ".png", ".csv", ".xlsx"}, strings.ToLower(filepath.Ext(path))) {
			return nil, fmt.Errorf("cannot tell what to write from the name %s: it must end in .svg, .png, .csv or .xlsx", path)
		}
	}
	began := time.Now()
	f, err := c.model.Front(ctx, options)
	if err != nil {
		return nil, err
	}
	// The files come first, since a reader of the table may close its pipe.
	took, err := time.Since(began), c.writeFronts(context.WithoutCancel(ctx), f, paths)
	if !c.Quiet {
		fmt.Fprintf(c.Out, "%s: %s (%s)\n", paint(c.Out, statusColour(f.Status), string(f.Status)), plain(f.Summary), duration(took))
		printFront(c.Out, f)
	}
	return f, err
}

func (c *Console) writeFronts(ctx context.Context, f *nadir.Front, paths []string) error {
	for _, path := range paths {
		if len(f.Points) == 0 {
			c.warn(fmt.Errorf("%s is not written, since there is no point", path))
		} else if err := wholefile.Write(path, func(to io.Writer) error { return writeFront(ctx, to, path, f) }); err != nil {
			return err
		}
	}
	return nil
}

func printFront(to io.Writer, f *nadir.Front) {
	if len(f.Points) == 0 {
		return
	}
	rows := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	fmt.Fprintf(rows, "\npoint\t%s\t%s\n", plain(f.Objectives[0]), plain(f.Objectives[1]))
	for k, p := range f.Points {
		var notes []string
		if p.Open {
			notes = append(notes, "open end")
		}
		if p.Joined {
			notes = append(notes, "line to the next")
		}
		fmt.Fprintf(rows, "%d\t%s\t%s\n", k+1, number(p.Objectives[0].Value), strings.TrimSpace(fmt.Sprintf("%-15s  %s", number(p.Objectives[1].Value), strings.Join(notes, ", "))))
	}
	_ = rows.Flush() // like every other write to the screen
}

func writeFront(ctx context.Context, to io.Writer, path string, f *nadir.Front) error {
	if format, err := plot.FormatOf(path); err == nil {
		return plot.DrawFront(to, f, format)
	}
	spec, err := table.NewSpec("front", []string{"front" + filepath.Ext(path)})
	if err != nil {
		return err
	}
	content, err := spec.Write(ctx, frontTable(f), func() []byte { return nil })
	if err == nil {
		_, err = to.Write(content)
	}
	return err
}

// frontTable has a row for each point, with all of its variables.
func frontTable(f *nadir.Front) (t table.Contents) {
	taken := map[string]bool{f.Objectives[0]: true, f.Objectives[1]: true}
	var variables []string
	for name := range f.Points[0].Variables() {
		variables, taken[name] = append(variables, name), true
	}
	own := func(name string) string {
		for taken[name] {
			name = "_" + name
		}
		return name
	}
	for _, name := range append([]string{own("point"), f.Objectives[0], f.Objectives[1], own("joined"), own("open")}, variables...) {
		t.Columns = append(t.Columns, table.Column{Name: name, Numeric: true})
	}
	t.Keys = 1
	bit := map[bool]float64{true: 1}
	for k, p := range f.Points {
		values := []float64{float64(k + 1), p.Objectives[0].Value, p.Objectives[1].Value, bit[p.Joined], bit[p.Open]}
		for _, v := range p.Variables() {
			values = append(values, v+0)
		}
		row := make([]table.Value, len(values))
		for i, v := range values {
			row[i].Literal = lang.Literal{Number: v, IsNumber: true}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
