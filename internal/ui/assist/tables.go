package assist

// This file finds the symbols in the declaration of a table.

import "github.com/nadir-opt/nadir/ast"

func (r *resolution) table(decl *ast.TableDecl, names *scope) {
	r.lenient = true // its columns are compiled only when it is read or written
	names = r.indexing(decl.Over, names)
	for _, x := range decl.Strings {
		r.expr(x, names)
	}
	if over, ok := decl.KeySet.(*ast.Indexing); ok {
		names = r.indexing(over, names)
	} else if decl.KeySet != nil {
		r.heading(decl.KeySet, names, decl.KeySet.Position() == decl.Keys[0].Pos)
	}
	for _, key := range decl.Keys {
		r.expr(key.Name, names)
		if dummy, ok := key.X.(*ast.Ref); ok {
			if s := r.lookup(names, dummy.Name); s != nil && s.kind == dummyKind {
				r.expr(dummy, names)
			} else {
				names = r.bind(ast.Ident{Pos: dummy.Pos, Name: dummy.Name}, names)
			}
		}
	}
	r.columns(decl.Columns, names)
}

func (r *resolution) columns(columns []ast.TableColumn, names *scope) {
	for _, column := range columns {
		r.heading(column.X, names, column.Name == nil)
		r.expr(column.Name, names)
		r.columns(column.Group, r.indexing(column.Over, names))
	}
}

// heading resolves an expression that, if it heads its column, gives that its name too.
func (r *resolution) heading(x ast.Expr, names *scope, heads bool) {
	first := len(r.mentions)
	r.expr(x, names)
	_, isName := x.(*ast.Ref)
	for i := first; i < len(r.mentions); i++ {
		r.mentions[i].heads = heads && (!isName || r.mentions[i].at == x.Position())
	}
}
