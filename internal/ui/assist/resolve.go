package assist

// This file finds the symbol of each name in a statement, by the interpreter's rules of scope.

import (
	"reflect"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
)

// A resolution is what the names in one statement have turned out to be.
type resolution struct {
	*index
	names    *scope // within its indexing
	declared *symbol
	repeats  bool // it declares a name that is taken
	faulty   bool // it uses a symbol that is
	unknown  []ast.Ident
	lenient  bool // an unknown name here may be a word or a file
}

// condemn notes that the interpreter has not made the declaration.
func (r *resolution) condemn() {
	if r.declared != nil {
		r.declared.faulty = true
	}
}

// resolve leaves out the statements that stmt holds, and the conditions of a repeat.
func (x *index) resolve(stmt ast.Stmt, at place) *resolution {
	r := &resolution{index: x}
	if again, ok := stmt.(*ast.RedeclareStmt); ok {
		stmt = again.Decl
	}
	if decl, ok := stmt.(ast.Decl); ok {
		r.declaration(decl, at)
	}
	switch stmt := stmt.(type) {
	case *ast.RepeatStmt:
	case *ast.FuncDecl:
		r.expr(stmt.Body, r.formals(stmt.Formals))
	case *ast.TableDecl:
		r.table(stmt, at.names)
	case *ast.SelectStmt:
		if p := stmt.Target; stmt.Command == "problem" && p != nil && x.lookup(at.names, p.Name) == nil && p.Name != "Initial" {
			r.declared = x.declare(ast.Ident{Pos: p.Pos, Name: p.Name}, "problem", nil, at.extent)
		}
		r.fields(reflect.ValueOf(stmt).Elem(), at.names)
	case *ast.ResetStmt:
		for _, name := range stmt.Names {
			if r.lenient = true; stmt.Command != "reset suffix" {
				r.use(name, nil)
			}
		}
	case *ast.OptionStmt:
		for _, setting := range stmt.Settings {
			if problem, _, dotted := strings.Cut(setting.Name, "."); dotted && x.symbols[problem] != nil {
				r.use(ast.Ident{Pos: setting.Pos, Name: problem}, nil)
			}
			r.expr(setting.Value, at.names)
		}
	default:
		r.names = r.fields(reflect.ValueOf(stmt).Elem(), at.names)
	}
	return r
}

func (r *resolution) declaration(decl ast.Decl, at place) {
	name, extent := ast.Ident{Pos: decl.Position(), Name: decl.Declared().Name}, at.extent
	if _, isSuffix := decl.(*ast.SuffixDecl); isSuffix {
		return
	} else if table, ok := decl.(*ast.TableDecl); ok && table.MathProg { // whose name is only a label
		return
	}
	if name.Offset < extent.Start || name.Offset >= extent.End { // a data section has included it
		extent = Span{}
	}
	if old := r.symbols[name.Name]; old != nil && (old.decl != nil || !old.faulty) {
		r.repeats, r.faulty = true, old.faulty
		r.mentions = append(r.mentions, mention{at: name.Pos, symbol: old, statement: extent})
		return
	}
	if r.declared = r.declare(name, kindOf(decl), decl, extent); at.nested {
		r.declared.extent = Span{}
	}
}

// fields resolves the expressions in any node but an expression. Its indexing, if it has one,
// holds for the rest. Reflection spares each kind of statement a case of its own.
func (r *resolution) fields(node reflect.Value, names *scope) *scope {
	kind := node.Type()
	for i := range node.NumField() {
		switch field := node.Field(i).Addr().Interface().(type) {
		case *ast.Pos, *ast.Ident, *[]ast.Stmt:
		case *ast.Header:
			names = r.indexing(field.Over, names)
		case **ast.Indexing:
			names = r.indexing(*field, names)
		case **ast.Ref:
			if *field != nil {
				r.expr(*field, names)
			}
		case *ast.Expr:
			r.lenient = kind == reflect.TypeFor[ast.Setting]() || *field != nil && kind.Field(i).Name == "Redirect"
			r.expr(*field, names)
			r.lenient = false
		case *[]ast.Expr:
			for _, x := range *field {
				r.expr(x, names)
			}
		default:
			r.parts(node.Field(i), names)
		}
	}
	return names
}

func (r *resolution) parts(field reflect.Value, names *scope) {
	switch field.Kind() {
	case reflect.Struct:
		r.fields(field, names)
	case reflect.Pointer:
		r.parts(field.Elem(), names)
	case reflect.Slice:
		for i := range field.Len() {
			r.parts(field.Index(i), names)
		}
	}
}

func (r *resolution) expr(x ast.Expr, names *scope) {
	ast.Inspect(x, func(x ast.Expr) bool {
		switch x := x.(type) {
		case *ast.Ref:
			r.use(ast.Ident{Pos: x.Pos, Name: x.Name}, names)
		case *ast.Call:
			if s := r.symbols[x.Name]; s == nil || s.kind == "func" || s.kind == "function" || s.kind == "" {
				r.use(ast.Ident{Pos: x.Pos, Name: x.Name}, nil)
			}
			if x.Name == "diff" && r.symbols[x.Name] == nil {
				r.derivative(x, names)
				return false
			}
		case *ast.Indexing:
			r.indexing(x, names)
			return false
		case *ast.Iterated:
			r.expr(x.Body, r.indexing(x.Over, names))
			return false
		case *ast.Each:
			inner := r.indexing(x.Over, names)
			for _, item := range x.Body {
				r.expr(item, inner)
			}
			return false
		}
		return true
	})
}

// derivative takes an unknown name among the arguments' subscripts for an index, as in diff(c[i], x[k]).
func (r *resolution) derivative(call *ast.Call, names *scope) {
	first, open := len(r.unknown), map[string]bool{}
	for _, x := range call.Args {
		r.expr(x, names)
		if ref, ok := x.(*ast.Ref); ok {
			for _, subscript := range ref.Subscripts {
				open[ast.FormatExpr(subscript)] = true
			}
		}
	}
	r.unknown = append(r.unknown[:first], slices.DeleteFunc(r.unknown[first:], func(name ast.Ident) bool { return open[name.Name] })...)
}

func (r *resolution) use(name ast.Ident, names *scope) {
	switch s := r.lookup(names, name.Name); {
	case !strings.HasPrefix(name.File.Text[name.Offset:], name.Name): // the parser has supplied it
	case s != nil:
		r.mentions, r.faulty = append(r.mentions, mention{at: name.Pos, symbol: s}), r.faulty || s.faulty
	case !r.lenient && !r.isBuiltIn(name.Name):
		r.unknown = append(r.unknown, name)
	}
}

func (x *index) isBuiltIn(name string) bool {
	if x.builtIn == nil {
		x.builtIn = map[string]bool{}
		for _, word := range slices.Concat(eval.BuiltinNames(), eval.FunctionNames(), strings.Fields("to_come net_in net_out Initial Current count")) {
			x.builtIn[word] = true
		}
	}
	return x.builtIn[name]
}

// indexing returns the scope of its dummy indices.
func (r *resolution) indexing(over *ast.Indexing, names *scope) *scope {
	if over == nil {
		return names
	}
	for _, item := range over.Items {
		r.expr(item.X, names)
		for _, x := range item.Pattern {
			if ref, ok := x.(*ast.Ref); ok && r.isNewDummy(ref, len(item.Pattern), names) {
				names = r.bind(ast.Ident{Pos: ref.Pos, Name: ref.Name}, names)
				names.item = item
			} else {
				r.expr(x, names)
			}
		}
	}
	r.expr(over.Cond, names)
	return names
}

// isNewDummy is false within a tuple for a dummy index in scope or a scalar param, which slice the set.
func (r *resolution) isNewDummy(ref *ast.Ref, components int, names *scope) bool {
	if ref.Subscripts != nil || ref.Suffix != "" {
		return false
	}
	s := r.lookup(names, ref.Name)
	return components == 1 || s == nil || s == r.declared || s.kind != dummyKind && (s.kind != "param" || s.decl != nil && s.decl.Declared().Over != nil)
}

func (r *resolution) bind(name ast.Ident, names *scope) *scope {
	s := &symbol{Ident: name, kind: dummyKind}
	r.mentions = append(r.mentions, mention{at: name.Pos, symbol: s})
	return &scope{s, names}
}

func (r *resolution) formals(formals []ast.Formal) (names *scope) {
	for _, formal := range formals {
		names = r.bind(formal.Ident, names)
		for _, set := range formal.Over {
			if s := r.lookup(names, set.Name); s != nil && s.kind == dummyKind {
				r.use(set, names)
			} else {
				names = r.bind(set, names)
			}
		}
	}
	return names
}
