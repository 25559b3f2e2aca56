// Package formula holds expressions as people write them, with exact numbers. It
// differentiates them and finds their shortest form. It serves display only:
// nothing that is compiled or solved passes through it.
//
// Every rewriting keeps the value wherever there is one, and may give one
// elsewhere too: x²/x becomes x, but √(x²) becomes |x|.
package formula

import (
	"encoding/binary"
	"math/big"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
)

type kind uint8

const (
	number kind = iota
	symbol
	sum      // of two or more terms, with unlike factors
	product  // of a number other than 1, if any, and then powers of unlike bases
	power    // exp(u) is one too
	call     // of a function, abs and sign among them
	choice   // if, then, else
	relation // a comparison, and, or, not
)

// An Expr is a formula. Within one [Builder], equal formulas are the same pointer.
type Expr struct {
	kind     kind
	id       int
	size     int // written out, with what is shared counted each time
	args     []*Expr
	value    *big.Rat
	name     string       // of a symbol or a function
	written  ast.Expr     // a symbol
	constant bool         // a symbol that stands before the variables in a product, and after them in a sum
	callee   graph.Callee // nil for sign
	operator ast.Operator
}

// Largest is the size of the largest formula that is worked on. Nobody reads a longer one.
const Largest = 4000

// A Builder makes formulas, on one goroutine at a time.
type Builder struct {
	// PiIsTaken says that the name pi means something else, so that π is written acos(-1).
	PiIsTaken bool

	known              map[string]*Expr
	zero, one, e, pi   *Expr
	decimal            bool // the source has decimals, so 3/10 is written 0.3
	work, allowed      int
	syntax             map[*Expr]ast.Expr
	simplest, gathered map[*Expr]*Expr
}

// New returns a builder with no formulas.
func New() *Builder {
	b := &Builder{known: map[string]*Expr{}, syntax: map[*Expr]ast.Expr{}, simplest: map[*Expr]*Expr{}, gathered: map[*Expr]*Expr{}}
	b.zero, b.one = b.Int(0), b.Int(1)
	b.e = b.intern(Expr{kind: symbol, name: " e", constant: true})
	b.pi = b.intern(Expr{kind: symbol, name: " pi", constant: true})
	return b
}

type abandoned struct{}

// Abandon ends the innermost [Builder.Attempt].
func Abandon() { panic(abandoned{}) }

// Attempt returns what build does, or nil if that takes too long, grows past
// [Largest], or meets an infinity. All building must happen within one.
func (b *Builder) Attempt(build func() *Expr) *Expr {
	const steps = 1_000_000 // about a second, and far more than the simplifier takes of its own accord
	return b.within(steps, build)
}

func (b *Builder) within(steps int, build func() *Expr) (result *Expr) {
	outer := b.allowed
	if b.allowed = b.work + steps; outer != 0 {
		b.allowed = min(b.allowed, outer)
	}
	defer func() {
		b.allowed = outer
		if cause := recover(); cause != nil && cause != (abandoned{}) {
			panic(cause)
		}
	}()
	return build()
}

func (b *Builder) spend(steps int) {
	if b.work += steps; b.allowed != 0 && b.work > b.allowed {
		Abandon()
	}
}

func (b *Builder) intern(e Expr) *Expr {
	b.spend(1 + len(e.args))
	key := append([]byte{byte(e.kind), byte(e.operator)}, e.name...)
	if e.kind == number {
		key = e.value.Denom().Append(append(e.value.Num().Append(key, 16), '/'), 16)
	}
	key, e.size = append(key, 0), 1
	for _, a := range e.args {
		key, e.size = binary.AppendUvarint(key, uint64(a.id)), e.size+a.size
	}
	if old := b.known[string(key)]; old != nil {
		return old
	}
	if e.size > Largest {
		Abandon()
	}
	e.id = len(b.known)
	b.known[string(key)] = new(e)
	return b.known[string(key)]
}

// Int returns a whole number.
func (b *Builder) Int(n int64) *Expr { return b.number(big.NewRat(n, 1)) }

func (b *Builder) number(value *big.Rat) *Expr {
	const mostBits = 4096 // well past what a float can show
	if value.Num().BitLen()+value.Denom().BitLen() > mostBits {
		Abandon()
	}
	return b.intern(Expr{kind: number, value: value})
}

// Symbol returns something that is not looked into, and is written as given.
func (b *Builder) Symbol(written ast.Expr, constant bool) *Expr {
	return b.intern(Expr{kind: symbol, name: ast.FormatExpr(written), written: written, constant: constant})
}

// Variable returns the symbol with a name, which may hold subscripts.
func (b *Builder) Variable(name string) *Expr { return b.Symbol(&ast.Ref{Name: name}, false) }

// IsZero reports whether e is the number 0.
func (e *Expr) IsZero() bool { return e.kind == number && e.value.Sign() == 0 }

// Whole returns e if it is a whole number of ordinary size.
func (e *Expr) Whole() (int, bool) {
	if e.kind != number || !e.value.IsInt() || e.value.Num().BitLen() > 30 {
		return 0, false
	}
	return int(e.value.Num().Int64()), true
}

// Factors returns what e is the product of, which may be e alone.
func (e *Expr) Factors() []*Expr { return e.parts(product) }

func (e *Expr) parts(of kind) []*Expr {
	if e.kind == of {
		return e.args
	}
	return []*Expr{e}
}

func (e *Expr) isCall(name string) bool { return e.kind == call && e.name == name }

// each visits e and everything in it.
func (e *Expr) each(visit func(*Expr)) {
	visit(e)
	for _, a := range e.args {
		a.each(visit)
	}
}

// rebuild returns e with each operand changed.
func (b *Builder) rebuild(e *Expr, change func(*Expr) *Expr) *Expr {
	args := mapped(e.args, change)
	switch e.kind {
	case sum:
		return b.Add(args...)
	case product:
		return b.Mul(args...)
	case power:
		return b.Pow(args[0], args[1])
	case call:
		if e.callee == nil {
			return b.sign(args[0])
		}
		return b.Call(e.callee, args...)
	case choice:
		return b.choose(args[0], args[1], args[2])
	case relation:
		return b.relate(e.operator, args...)
	}
	return e
}

func mapped[A, B any](items []A, change func(A) B) []B {
	changed := make([]B, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}
