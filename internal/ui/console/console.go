// Package console is what the command line and the REPL show: results, traces,
// the progress line, and the commands check, compare and plot.
package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/internal/ui/trail"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// A Console follows the solves of one model.
type Console struct {
	// Out gets results and what the model prints; Err gets errors, warnings and progress.
	Out, Err io.Writer
	// Trace prints a row for each iteration, and Quiet leaves out the line for each solve.
	Trace, Quiet bool

	model    *nadir.Model
	methods  []solve.Method // the host's own
	last     *nadir.Result
	printed  bool      // the model has printed since its last solve
	file     io.Writer // for the report of the solve under way, or nil
	listing  bool      // the host has asked for alternatives
	logging  bool
	trace    *trace
	progress *progress
	gauge    gauge
	drawing  bool
	trail    *trail.Trail
}

// Open returns an empty model that reports to the console.
func (c *Console) Open(config nadir.Config) *nadir.Model {
	config.Output, config.Warn = modelOutput{c}, c.warn
	config.BeforeSolve, config.Observe, config.AfterSolve = c.begin, c.observe, c.end
	config.Report = func(file io.Writer, log bool) { c.file, c.logging = file, log }
	c.model, c.methods, c.listing = nadir.New(config), config.Methods, config.Solutions > 0 || config.Within != nil
	return c.model
}

// Last returns the result of the latest solve, or nil.
func (c *Console) Last() *nadir.Result { return c.last }

type modelOutput struct{ c *Console }

func (o modelOutput) Write(text []byte) (int, error) {
	o.c.printed = true
	return o.c.Out.Write(text)
}

func (c *Console) begin(p *solve.Problem) {
	c.Settle()
	c.trace, c.trail, c.gauge = nil, nil, gauge{maximize: p.Maximize, best: math.NaN()}
	if c.drawing {
		trail.Prepare(p)
		c.trail = trail.New(p)
	}
	if c.Trace || c.logging {
		c.trace = &trace{out: cmp.Or(c.file, c.Out), problem: p}
	} else if IsTerminal(c.Err) {
		c.progress = startProgress(c.Err)
	}
}

func (c *Console) observe(it solve.Iteration) {
	c.gauge.observe(it)
	if c.trace != nil {
		c.trace.row(it)
	}
	if c.progress != nil {
		c.progress.update(it, &c.gauge)
	}
	if c.trail != nil {
		c.trail.Observe(it)
	}
}

func (c *Console) end(result *nadir.Result) {
	c.Settle()
	c.last, c.printed = result, false
	if (!c.Quiet || c.file != nil) && c.model.Option("solver_msg") != "0" {
		c.headline(cmp.Or(c.file, c.Out), result)
	}
}

// Settle takes the progress line away, which a solve that ends in an error leaves.
func (c *Console) Settle() {
	if c.progress != nil {
		c.progress.stop()
		c.progress = nil
	}
}

// Error prints an error.
func (c *Console) Error(err error) {
	c.Settle()
	first, rest, more := strings.Cut(err.Error(), "\n")
	if Stopped(err) {
		first, more = StopMessage(err), false
	}
	fmt.Fprintln(c.Err, paint(c.Err, red, first))
	if more {
		fmt.Fprintln(c.Err, rest)
	}
}

// Stopped reports whether an error comes from an interrupt, or a limit on time or memory.
func Stopped(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// StopMessage says what stopped a run, and where.
func StopMessage(err error) string {
	message := "interrupted"
	if errors.Is(err, context.DeadlineExceeded) {
		message = "the time limit was reached"
	} else if errors.Is(err, memory.ErrLimit) {
		message = memory.ErrLimit.Error()
	}
	if placed, ok := errors.AsType[*lang.Error](err); ok && placed.Pos.File != nil {
		message += " at " + placed.Pos.Where()
	}
	return message
}

// A MemoryLimit is a flag's size in bytes. Zero is none.
type MemoryLimit int64

// UnmarshalText reads a size such as 500MB or 2GiB.
func (m *MemoryLimit) UnmarshalText(text []byte) error {
	bytes, err := memory.Parse(string(text))
	*m = MemoryLimit(bytes)
	return err
}

// Collect returns the size from which the runtime should collect garbage without delay.
func (m MemoryLimit) Collect() int64 { return int64(memory.Tidy * float64(m)) }

// ExitStatus is the process's status for the command exit. Systems keep only 8 bits, and a failure must not wrap to 0.
func ExitStatus(exit *nadir.ExitError) int {
	const largest = 255
	if exit.Code < 0 {
		return largest
	}
	return min(exit.Code, largest)
}

func (c *Console) warn(warning error) {
	fmt.Fprintln(c.Err, paint(c.Err, yellow, "warning:"), warning)
}

// IsTerminal reports whether a person is watching w.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

type colour int

const (
	red colour = 31 + iota
	green
	yellow
)

func paint(to io.Writer, c colour, text string) string {
	if os.Getenv("NO_COLOR") != "" || !IsTerminal(to) {
		return text
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", c, text)
}

// plain keeps a name from the user's data from steering the terminal.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
