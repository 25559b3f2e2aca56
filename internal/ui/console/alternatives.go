package console

// This file prints the alternatives of a solve, and the values of several objectives.

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/nadir-opt/nadir"
)

// So many lines list solutions, each with so many of its changes.
const mostSolutions, mostChanges = 100, 6

func scores(of []nadir.Score) string {
	each := make([]string, len(of))
	for k, s := range of {
		each[k] = plain(s.Name) + " = " + number(s.Value)
	}
	return strings.Join(each, ", ")
}

// printAlternatives tells each solution by how it differs from the best.
func printAlternatives(to io.Writer, a *nadir.Alternatives) {
	if a == nil || len(a.Solutions) < 2 {
		return
	}
	var best []float64
	for _, v := range a.Solutions[0].Variables() {
		best = append(best, v)
	}
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nsolution\tobjective\tchanges from the first")
	for k, s := range a.Solutions[:min(len(a.Solutions), mostSolutions)] {
		value := number(s.Objective)
		if s.Objectives != nil {
			value = scores(s.Objectives)
		}
		fmt.Fprintf(table, "%d\t%s\t%s\n", k+1, value, changes(s, best))
	}
	_ = table.Flush() // like every other write to the screen
	if more := len(a.Solutions) - mostSolutions; more > 0 {
		fmt.Fprintf(to, "… and %d more; --json shows them all\n", more)
	}
}

// changes puts whole numbers first, since they are likely to be the choices.
func changes(s nadir.Solution, from []float64) string {
	var whole, others []string
	j := 0
	for name, v := range s.Variables() {
		if shown := fmt.Sprintf("%.6g", v+0); v != from[j] && v == float64(int64(v)) && from[j] == float64(int64(from[j])) {
			whole = append(whole, plain(name)+" = "+number(v))
		} else if shown != fmt.Sprintf("%.6g", from[j]+0) {
			others = append(others, plain(name)+" = "+shown)
		}
		j++
	}
	all := append(whole, others...)
	switch {
	case all == nil:
		return "-"
	case len(all) > mostChanges:
		return fmt.Sprintf("%s and %d more", strings.Join(all[:mostChanges], ", "), len(all)-mostChanges)
	}
	return strings.Join(all, ", ")
}
