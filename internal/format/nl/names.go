package nl

// This file handles the .col and .row files, which hold a name on each line.

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/internal/format/labels"
	"github.com/nadir-opt/nadir/solve"
)

// SetNames takes the texts of the .col and .row files. Where one is "", the
// names are AMPL's generic ones. A file of another length belongs to another
// model, and is an error.
func (m *Model) SetNames(col, row string) error {
	in, named := m.Instance, m.Rows+m.logical
	variables, rows := lines(col), lines(row)
	in.VariableName = func(j int) string { return fmt.Sprintf("_svar[%d]", j+1) }
	in.RowName = m.rowNamer(func(i int) string {
		switch {
		case i < m.Rows:
			return fmt.Sprintf("_scon[%d]", i+1)
		case i < named:
			return fmt.Sprintf("_slogcon[%d]", i-m.Rows+1)
		}
		return "_sobj[1]"
	})
	if col != "" && len(variables) != len(in.Start) {
		return fmt.Errorf("the .col file has %d names for %d variables", len(variables), len(in.Start))
	}
	if row != "" && (len(rows) < named || len(rows) > named+m.objectives) {
		return fmt.Errorf("the .row file has %d names for %d constraints", len(rows), named)
	}
	if col != "" {
		in.VariableName = func(j int) string { return variables[j] }
	}
	if row != "" {
		for k, name := range rows[named:] {
			m.Objectives[k].Name = name
		}
		rows = append(rows, in.RowName(solve.ObjectiveRow))
		in.RowName = m.rowNamer(func(i int) string { return rows[i] })
	}
	return nil
}

// rowNamer names the instance's rows, given the lines of a .row file.
func (m *Model) rowNamer(line func(i int) string) func(int) string {
	named, partners, sets := m.Rows+m.logical, m.partners, m.sets
	return func(i int) string {
		switch k := i - named; {
		case i == solve.ObjectiveRow:
			return line(named)
		case k >= len(partners):
			return sets[k-len(partners)]
		case k >= 0:
			return line(partners[k])
		}
		return line(i)
	}
}

func lines(text string) []string { return strings.Split(strings.TrimRight(text, "\n"), "\n") }

// WriteColumnNames writes the .col file.
func (l *Layout) WriteColumnNames(to io.Writer) error {
	return writeNames(to, l.Variables, func(j int) string { return labels.Variable(l.in, j) })
}

// WriteRowNames writes the .row file, which ends with the objective.
func (l *Layout) WriteRowNames(to io.Writer) error {
	rows := slices.Concat(l.Rows, l.logical, []int{solve.ObjectiveRow})
	return writeNames(to, rows, func(i int) string { return labels.Row(l.in, i) })
}

func writeNames(to io.Writer, order []int, name func(int) string) error {
	w, oneLine := bufio.NewWriter(to), strings.NewReplacer("\n", " ", "\r", " ")
	for _, index := range order {
		w.WriteString(oneLine.Replace(name(index)) + "\n")
	}
	return w.Flush()
}
