package main

// This file holds the arguments and flags that name and load a model.

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/lang"
)

// permissions are the flags that say what a model may do.
type permissions struct {
	AllowExternal bool           `help:"Let the model start another solver, with 'solve using external'."`
	Limit         map[string]int `placeholder:"NAME=N" help:"Change a limit on input: nesting, recursion, includes, set_size, expanded_size or file_size."`
}

func (p permissions) config() (nadir.Config, error) {
	config := nadir.Config{Disk: true, AllowExternal: p.AllowExternal}
	l := &config.Limits
	fields := map[string]*int{
		"nesting": &l.Nesting, "recursion": &l.Recursion, "includes": &l.Includes,
		"set_size": &l.SetSize, "expanded_size": &l.ExpandedSize, "file_size": &l.FileSize,
	}
	for _, name := range slices.Sorted(maps.Keys(p.Limit)) {
		if fields[name] == nil {
			return config, fmt.Errorf("there is no limit %s%s", name, lang.Suggest(name, maps.Keys(fields)))
		} else if p.Limit[name] <= 0 {
			return config, fmt.Errorf("the limit %s must be positive", name)
		}
		*fields[name] = p.Limit[name]
	}
	return config, nil
}

// input is what every command that reads a model takes.
type input struct {
	Files       []string            `arg:"" name:"file" help:"A model, data or script (.opt, .mod, .run, .dat, .json), or a .nl, .mps, .qps or .lp file; any may be gzipped; - is standard input."`
	Using       string              `placeholder:"METHOD" help:"The method and its options, as after 'solve using'. It overrides the file."`
	Set         []string            `placeholder:"NAME=VALUE" sep:"none" help:"Give a parameter a value, which overrides the file."`
	Gap         gap                 `placeholder:"G" help:"Let a method stop and say optimal at this relative distance from its bound, such as 0.01."`
	Threads     threads             `placeholder:"N" help:"${threads=The most cores to use; by default all. The same N gives the same answer.}"`
	TimeLimit   timeLimit           `placeholder:"30s" help:"${time_limit=Stop the whole run, loading included, after this long.}"`
	MemoryLimit console.MemoryLimit `placeholder:"2GB" help:"Stop the whole run, with its best point, before it holds this much memory."`
	permissions

	solverOptions string       // of `nadir STUB -AMPL`
	listing       alternatives // of `nadir solve`
	disk          fs.FS        // of a sweep, or nil
}

// A gap is a share of the objective. Zero is each method's default.
type gap float64

func (g *gap) UnmarshalText(text []byte) error {
	share, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(share >= 0 && share < 1) {
		return fmt.Errorf("%q is not a share from 0 to below 1, such as 0.01 for one percent", text)
	}
	*g = gap(share)
	return nil
}

// threads is a number of cores. Zero is all.
type threads int

// mostThreads is beyond any machine. Each thread of a search holds a copy of the model.
const mostThreads = 1024

func (t *threads) UnmarshalText(text []byte) error {
	count, err := strconv.Atoi(string(text))
	if err != nil || count < 1 || count > mostThreads {
		return fmt.Errorf("%q is not a number of cores from 1 to %d", text, mostThreads)
	}
	*t = threads(count)
	return nil
}

// A timeLimit is a duration such as 90s or 2m, or a number of seconds. Zero is none.
type timeLimit time.Duration

func (t *timeLimit) UnmarshalText(text []byte) error {
	d, err := time.ParseDuration(string(text))
	if seconds, plain := strconv.ParseFloat(string(text), 64); plain == nil && seconds > 0 {
		d, err = time.Duration(math.Min(seconds*float64(time.Second), 1<<62)), nil
	}
	if err != nil || d <= 0 {
		return fmt.Errorf("%q is not a positive time, such as 30s or 2m", text)
	}
	*t = timeLimit(d)
	return nil
}

// context returns that of a whole run.
func (in input) context() (context.Context, context.CancelFunc) {
	ctx, stop := in.untimedContext()
	if in.TimeLimit == 0 {
		return ctx, stop
	}
	ctx, cancel := context.WithTimeout(ctx, time.Duration(in.TimeLimit))
	return ctx, func() { cancel(); stop() }
}

func (in input) untimedContext() (context.Context, context.CancelFunc) {
	ctx, stop := interruptible()
	if in.MemoryLimit == 0 {
		return ctx, stop
	}
	before := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(before, in.MemoryLimit.Collect()+headroom)) // which the runtime counts, although it is never touched
	ctx, release := nadir.WithMemoryLimit(ctx, int64(in.MemoryLimit))
	return ctx, func() { release(); stop(); debug.SetMemoryLimit(before) }
}

// open returns an empty model that follows the flags, and the sources for it.
func (in input) open(c *console.Console, std streams) (*nadir.Model, []nadir.Source, error) {
	config, err := in.config()
	if err != nil {
		return nil, nil, err
	}
	config.Using, config.Gap, config.Overrides = in.Using, float64(in.Gap), map[string]string{}
	config.SolverOptions, config.Threads = in.solverOptions, int(in.Threads)
	config.Solutions, config.Within = int(in.listing.Solutions), (*float64)(in.listing.Within)
	config.FS = in.disk
	for _, assignment := range in.Set {
		name, value, _ := strings.Cut(assignment, "=")
		if name = strings.TrimSpace(name); name == "" || strings.TrimSpace(value) == "" {
			return nil, nil, fmt.Errorf("--set needs NAME=VALUE, not %q", assignment)
		}
		config.Overrides[name] = value
	}
	sources := make([]nadir.Source, len(in.Files))
	for i, path := range in.Files {
		if sources[i] = nadir.File(path); path == "-" {
			if slices.Index(in.Files, "-") < i {
				return nil, nil, errors.New("standard input can be read only once")
			}
			sources[i] = nadir.Reader("stdin", std.in)
		}
	}
	return c.Open(config), sources, nil
}

// A loaded model stands at its first solve.
type loaded struct {
	*nadir.Model
	console *console.Console
}

// withModel loads the files up to their first solve, and then acts. What the
// model prints on the way goes to standard error.
func (in input) withModel(std streams, act func(context.Context, loaded) error) error {
	ctx, release := in.context()
	defer release()
	c := &console.Console{Out: std.err, Err: std.err}
	model, sources, err := in.open(c, std)
	if err != nil {
		return err
	}
	if err := model.Load(ctx, sources...); err != nil {
		return err
	}
	c.Out = std.out
	return act(ctx, loaded{model, c})
}
