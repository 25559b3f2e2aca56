// Nadir solves optimization models. With no arguments it opens the REPL; see
// `nadir --help` for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/nadir-opt/nadir/internal/ui/console"
)

const release = "0.1.0"

// An exitStatus ends a command whose outcome has been printed already.
type exitStatus int

const (
	exitUnsolved exitStatus = 1
	exitBadInput exitStatus = 2
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

type commandLine struct {
	Version kong.VersionFlag `short:"v" help:"Print the version."`

	Repl    replCommand    `cmd:"" default:"1" help:"Work interactively (the default)."`
	Solve   solveCommand   `cmd:"" help:"Run the files in order; if none of them solves, solve at the end."`
	Check   checkCommand   `cmd:"" help:"Print a model's sizes and class, what is proven, and the method that would run."`
	Eval    evalCommand    `cmd:"" help:"Print the values and derivatives at the starting point."`
	Diff    diffCommand    `cmd:"" help:"Print the symbolic derivatives of an expression, or of a model in indexed form."`
	Compare compareCommand `cmd:"" help:"Run every method that applies, side by side."`
	Plot    plotCommand    `cmd:"" help:"Solve, and draw the convergence; for two variables also the feasible set and the iterates."`
	Front   frontCommand   `cmd:"" help:"Find the best trade-offs between two objectives, as a table or a picture."`
	Sweep   sweepCommand   `cmd:"" set:"threads=The cores for each solve; by default 1." set:"time_limit=Stop each solve after this long." help:"Solve once for each of many cases, on every core or on a cluster."` //nolint:staticcheck // kong takes a tag twice
	Export  exportCommand  `cmd:"" help:"Write the model as .nl, .mps or .lp, or typeset it as .tex."`
	Fmt     fmtCommand     `cmd:"" help:"Print the files in the one standard layout."`
	Lsp     lspCommand     `cmd:"" help:"Serve an editor, by the Language Server Protocol on standard input and output."`
}

// streams are the process's standard files.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

func main() {
	block := prepareHeap()
	status := run(os.Args[1:], streams{os.Stdin, os.Stdout, os.Stderr})
	runtime.KeepAlive(block)
	os.Exit(status)
}

func run(arguments []string, std streams) int {
	err := dispatch(arguments, std)
	if err == nil {
		return 0
	} else if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	(&console.Console{Err: std.err}).Error(err)
	if console.Stopped(err) {
		return int(exitUnsolved)
	}
	return int(exitBadInput)
}

func dispatch(arguments []string, std streams) error {
	if at := slices.Index(arguments, "-AMPL"); at >= 0 {
		return actAsSolver(arguments[:at], arguments[at+1:], std)
	}
	finished := false
	parser, err := kong.New(grammarFor(arguments),
		kong.Name("nadir"), kong.Vars{"version": version()},
		kong.Description("Nadir solves optimization models. It also acts as a solver for AMPL, Pyomo and JuMP: nadir STUB -AMPL."),
		kong.Writers(std.out, std.err), kong.Exit(func(int) { finished = true }), kong.Bind(std),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}))
	if err != nil {
		return err
	}
	command, err := parser.Parse(withLeadingMinus(arguments))
	if finished {
		return nil
	} else if err != nil {
		return fmt.Errorf("nadir: %w (%s)", err, usageHint(arguments))
	}
	return command.Run()
}

// grammarFor leaves out the commands that the arguments do not name, since reading all their flags takes longer than a small solve.
func grammarFor(arguments []string) any {
	whole := reflect.TypeFor[commandLine]()
	var fields []reflect.StructField
	named := false
	for field := range whole.Fields() {
		if _, command := field.Tag.Lookup("cmd"); !command {
			fields = append(fields, field)
		} else if len(arguments) > 0 && arguments[0] == strings.ToLower(field.Name) {
			fields, named = append(fields, field), true
		}
	}
	if !named {
		return &commandLine{}
	}
	return reflect.New(reflect.StructOf(fields)).Interface()
}

func usageHint(arguments []string) string {
	if len(arguments) > 0 && filepath.Ext(arguments[0]) != "" && !strings.HasPrefix(arguments[0], "-") {
		return "to solve it: nadir solve " + arguments[0]
	}
	return "see nadir --help"
}

func version() string { return fmt.Sprintf("Nadir %s (%s/%s)", release, runtime.GOOS, runtime.GOARCH) }

// interruptible returns a context that the first Ctrl-C ends. A second one ends the process.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
