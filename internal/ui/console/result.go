package console

// This file prints a result for a person.

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
)

// mostValues is what fits on a screen below the headline.
const mostValues = 20

// Headline prints the status, the objective, the cost and the message.
func (c *Console) Headline(r *nadir.Result) { c.headline(c.Out, r) }

func (c *Console) headline(to io.Writer, r *nadir.Result) {
	line := paint(to, statusColour(r.Status), string(r.Status))
	if r.Status.Solved() || r.Status == solve.Limit && !math.IsNaN(r.Objective) {
		line += ": objective " + number(r.Objective)
	}
	if r.Status == solve.Limit && !math.IsNaN(r.Bound) {
		line += ", bound " + number(r.Bound)
		if r.Violation <= solve.Tolerance {
			line += ", gap " + percent(c.gauge.gap(r.Objective, r.Bound))
		}
	}
	if r.Violation > solve.Tolerance && r.Status != solve.Infeasible {
		line += fmt.Sprintf(", violation %.2g", r.Violation)
	}
	cost := duration(r.Time.Load + r.Time.Compile + r.Time.Solve)
	if r.Method != "" {
		cost = r.Method + ", " + count(r.Iterations, "iteration") + ", " + cost
	}
	fmt.Fprintf(to, "%s (%s)\n", line, cost)
	if r.Message != "" {
		fmt.Fprintf(to, "  %s\n", plain(r.Message))
	}
	if r.Objectives != nil {
		fmt.Fprintf(to, "  %s\n", scores(r.Objectives))
	}
	if r.Alternatives != nil {
		fmt.Fprintf(to, "  %s\n", plain(r.Alternatives.Summary))
	}
}

// Conclude prints what a person wants next: the reasons for a failure, or else
// the values, unless the model has printed something of its own.
func (c *Console) Conclude(ctx context.Context, r *nadir.Result, withValues bool) {
	if explanation := r.Explain(ctx); explanation.Summary != "" {
		fmt.Fprintf(c.Out, "\n%s:\n", explanation.Summary)
		printFindings(c.Out, explanation.Findings)
	} else if withValues && !c.printed && r.Violation <= solve.Tolerance && !math.IsNaN(r.Objective) {
		printValues(c.Out, r)
	}
	if c.listing || !c.printed {
		printAlternatives(c.Out, r.Alternatives)
	}
}

func printFindings(to io.Writer, findings []nadir.Finding) {
	for _, f := range findings {
		fmt.Fprintf(to, "  %s\n", plain(f.String()))
	}
}

// printValues leaves the zeros out of a long list, and then cuts it short.
func printValues(to io.Writer, r *nadir.Result) {
	total, zeros := 0, 0
	for _, v := range r.Variables() {
		if total++; v == 0 {
			zeros++
		}
	}
	if total == 0 {
		return
	} else if total <= mostValues {
		zeros = 0
	}
	standardErrors := maps.Collect(r.StandardErrors())
	table, shown := tabwriter.NewWriter(to, 0, 0, 1, ' ', 0), 0
	fmt.Fprintln(table)
	for name, v := range r.Variables() {
		if shown == mostValues {
			break
		}
		if v != 0 || zeros == 0 {
			fmt.Fprintf(table, "%s\t= %.6g", plain(name), v+0)
			if e, found := standardErrors[name]; found && !math.IsNaN(e) {
				fmt.Fprintf(table, "\t± %.3g", e)
			}
			fmt.Fprintln(table)
			shown++
		}
	}
	if more := total - zeros - shown; more > 0 {
		fmt.Fprintf(table, "… and %d more; display or --json shows them all\n", more+zeros)
	} else if zeros > 0 {
		fmt.Fprintf(table, "… and %s at 0\n", count(zeros, "variable"))
	}
	_ = table.Flush() // like every other write to the screen
}

func statusColour(status solve.Status) colour {
	switch {
	case status.Solved():
		return green
	case status == solve.Limit:
		return yellow
	}
	return red
}

func number(v float64) string {
	if math.IsNaN(v) {
		return "-"
	}
	return strconv.FormatFloat(v+0, 'g', 9, 64)
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func duration(d time.Duration) string {
	switch {
	case d < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}
