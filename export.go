package nadir

// This file writes a model, or a result, for other programs.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/format/cplexlp"
	"github.com/nadir-opt/nadir/internal/format/flat"
	"github.com/nadir-opt/nadir/internal/format/mps"
	"github.com/nadir-opt/nadir/internal/format/nl"
	"github.com/nadir-opt/nadir/internal/formula/latex"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// A Format is a kind of file, named by its ending.
type Format string

// The formats of [Model.Export].
const (
	// Opt is the language: the declarations, data and values, which load to the same state.
	Opt Format = "opt"
	// NL is AMPL's format for solvers. RowNames and ColumnNames go with it.
	NL          Format = "nl"
	RowNames    Format = "row"
	ColumnNames Format = "col"
	// MPS (free) and LP (CPLEX's) hold linear and quadratic models, with special ordered
	// sets and indicators. Kinks and other logic are rewritten.
	MPS Format = "mps"
	LP  Format = "lp"
	// TeX is a LaTeX article of the declarations, as they would stand in a paper. It needs no data.
	TeX Format = "tex"
)

// Export writes the model as it stands.
func (m *Model) Export(ctx context.Context, to io.Writer, format Format) error {
	return m.export(ctx, to, format, false)
}

// ExportPlain is [Model.Export] for a solver that knows no logic, special ordered sets, complementarity
// or semicontinuous variables. Binary variables stand in for those. Where no bound shows
// how to write them so, the error names a variable to bound.
func (m *Model) ExportPlain(ctx context.Context, to io.Writer, format Format) error {
	return m.export(ctx, to, format, true)
}

func (m *Model) export(ctx context.Context, to io.Writer, format Format, plain bool) error {
	return m.call(func() error {
		if (format == Opt || format == TeX) && plain {
			return errors.New("only a .nl, MPS or LP file can be plain")
		} else if format == Opt {
			return m.save(ctx, to)
		} else if format == TeX {
			return m.typeset(ctx, to)
		}
		s, err := m.current(ctx)
		if err != nil {
			return err
		}
		if len(s.levels) > 1 {
			m.warn(s.at, "only the highest priority is written, which is that of "+s.levels[0].Name())
		}
		switch format {
		case NL, RowNames, ColumnNames:
			return exportNL(ctx, to, s.Instance, format, plain)
		case MPS, LP:
			return exportFlat(ctx, to, s.Instance, format, plain)
		}
		return fmt.Errorf("there is no format %q", format)
	})
}

func exportNL(ctx context.Context, to io.Writer, in *compile.Instance, format Format, plain bool) (err error) {
	if plain {
		if in, err = flat.WithBinaries(ctx, in); err != nil {
			return err
		}
	}
	switch format {
	case RowNames:
		return nl.Arrange(in).WriteRowNames(to)
	case ColumnNames:
		return nl.Arrange(in).WriteColumnNames(to)
	}
	return nl.Arrange(in).WriteModel(to)
}

func exportFlat(ctx context.Context, to io.Writer, in *compile.Instance, format Format, plain bool) error {
	modelOf := flat.Of
	if plain {
		modelOf = flat.PlainOf
	}
	model, err := modelOf(ctx, in)
	if err != nil {
		return err
	} else if format == MPS {
		return mps.Write(to, model)
	}
	return cplexlp.Write(to, model)
}

func (m *Model) save(ctx context.Context, to io.Writer) error {
	if m.flat != nil {
		return errNoDeclarations()
	}
	source, err := m.session.Source(ctx)
	if err == nil {
		_, err = io.WriteString(to, source)
	}
	return err
}

func (m *Model) typeset(ctx context.Context, to io.Writer) error {
	leftOut := map[*eval.Entity]bool{}
	_ = m.use(ctx, func(model *eval.Model) { // this may need data that is not there, and then nothing more is left out
		for _, e := range model.Entities() {
			switch e.Kind {
			case state.Constraint:
				all, marked := e.Inactive()
				leftOut[e] = all || len(marked) > 0 && !slices.Contains(marked, false)
			case state.Objective:
				chosen := model.Current.Objective.Name
				leftOut[e] = chosen != "" && chosen != e.Name || !e.InProblem()
			}
		}
	})
	var document string
	err := m.use(ctx, func(model *eval.Model) {
		var declarations []latex.Declaration
		for _, e := range model.Entities() {
			over, indices := model.Indexed().Named(e.Decl)
			declarations = append(declarations, latex.Declaration{Decl: e.Decl, Over: over, Indices: indices, Inactive: leftOut[e]})
		}
		document = latex.Typesetter{Declaration: model.Indexed().Declaration}.Document(declarations, slices.Collect(model.Checks))
	})
	if err == nil {
		_, err = io.WriteString(to, document)
	}
	return err
}
