package mps

// This file holds what the sections said, and turns it into an instance.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/format/flat"
)

type model struct {
	rows                  []row
	columns               []column
	entries               []entry
	rowIndex, columnIndex map[string]int32
	objective             int32 // among rows, or -1
	maximize              bool
	products              map[int32][]flat.Product // by row
	indicators            map[int32]flat.Indicator // by row
	sets                  []flat.Set
	generals, costs       []flat.General
	built                 *flat.Builder
}

type row struct {
	name              field
	kind              byte
	rhs, span         given
	count, lastColumn int32
}

// A given is a number that the file may leave out.
type given struct {
	value   float64
	present bool
}

type column struct {
	name                                field
	lower, upper                        float64
	integer, lowerGiven, semicontinuous bool
	stray, quadratic                    bool   // it is not in COLUMNS; it is in a product
	bounds                              uint16 // a bit for each of the boundTypes that it was given
}

type entry struct {
	row, column int32
	value       float64
}

func (c *column) bound(kind string, value float64) {
	switch kind {
	case "UP", "UI", "SC", "SI":
		c.upper = value
	case "PL":
		c.upper = math.Inf(1)
	case "LO", "LI":
		c.lower, c.lowerGiven = value, true
	case "MI":
		c.lower, c.lowerGiven = math.Inf(-1), true
	case "FX":
		c.lower, c.upper, c.lowerGiven = value, value, true
	case "FR":
		c.lower, c.upper, c.lowerGiven = math.Inf(-1), math.Inf(1), true
	case "BV":
		c.lower, c.upper, c.lowerGiven = 0, 1, true
	}
	c.integer = c.integer || kind == "UI" || kind == "LI" || kind == "BV" || kind == "SI"
	c.semicontinuous = c.semicontinuous || kind == "SC" || kind == "SI"
}

func (m *model) limits(r row) (lower, upper float64) {
	rhs, span := flat.InfiniteFrom(flat.AlwaysInfinite, r.rhs.value), math.Inf(1)
	if r.span.present || r.kind == 'E' {
		span = flat.InfiniteFrom(m.built.Huge, math.Abs(r.span.value))
	}
	downwards := r.kind == 'L' || r.kind == 'E' && r.span.value < 0
	switch {
	case downwards && math.IsInf(span, 1):
		return math.Inf(-1), rhs
	case downwards:
		return rhs - span, rhs
	case math.IsInf(span, 1):
		return rhs, span
	}
	return rhs, rhs + span
}

func (m *model) instance() (*compile.Instance, error) {
	b, matrix := m.built, m.byRows()
	b.Columns = make([]flat.Column, len(m.columns))
	for j, c := range m.columns {
		b.Columns[j] = flat.Column{Name: c.name.named(), Lower: c.lower, Upper: c.upper, Integer: c.integer, Semi: c.semicontinuous}
	}
	b.Reserve(len(m.rows), len(m.entries))
	if m.objective < 0 {
		b.SetObjective(flat.Name{}, m.maximize, 0, flat.Body{Products: m.products[ofTheObjective]})
	}
	for i, r := range m.rows {
		body := flat.Body{Products: m.products[int32(i)]}
		if body.Columns, body.Values = matrix.Row(i); int32(i) == m.objective {
			body.Products = append(m.products[ofTheObjective], body.Products...)
			b.SetObjective(r.name.named(), m.maximize, -r.rhs.value, body)
		} else if by, found := m.indicators[int32(i)]; found {
			lower, upper := m.limits(r)
			b.AddIndicated(r.name.named(), by, lower, upper, body)
		} else if r.kind != 'N' {
			lower, upper := m.limits(r)
			b.AddRow(r.name.named(), lower, upper, body)
		}
	}
	b.Add(m.sets, m.generals, m.costs)
	return b.Instance()
}

func (f field) named() flat.Name { return flat.Name{Text: f.text, Offset: f.offset} }

func (m *model) byRows() compile.Matrix {
	matrix := compile.Matrix{Start: make([]int32, len(m.rows)+1), Column: make([]int32, len(m.entries)), Value: make([]float64, len(m.entries))}
	for i, r := range m.rows {
		matrix.Start[i+1] = matrix.Start[i] + r.count
	}
	next := slices.Clone(matrix.Start)
	for _, e := range m.entries {
		matrix.Column[next[e.row]], matrix.Value[next[e.row]] = e.column, e.value
		next[e.row]++
	}
	return matrix
}
