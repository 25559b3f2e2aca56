package main

// This file is `nadir sweep`.

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/internal/ui/sweep"
)

type sweepCommand struct {
	input
	Over    string   `placeholder:"CASES" help:"A CSV file or workbook with a case in each row, whose columns name parameters, such as price or demand[north]."`
	Vary    []string `placeholder:"NAME=VALUES" sep:"none" help:"In place of --over: values such as 'p=1..9 by 2' or p=1,2,5. Repeat it for every combination."`
	To      string   `required:"" placeholder:"OUT" help:"The table to write: .csv, .tsv or .xlsx. What is done so far is kept in OUT.sweep."`
	Report  []string `placeholder:"EXPR" sep:"none" help:"Add a column with this value at each solution. It may repeat."`
	Jobs    threads  `placeholder:"N" help:"How many cases to solve at a time; by default one for each core, and in a task on Slurm 1."`
	Warm    bool     `help:"Start nonconvex and integer models from the middle case's solution too, and not from their own start."`
	Restart bool     `help:"Forget what is done, and solve every case."`
	Label   []string `placeholder:"COLUMN" sep:"none" help:"Carry a column of the cases over, though its name is or resembles one in the model."`
	Sheet   string   `placeholder:"NAME" help:"The sheet, range or table of the workbook that holds the cases."`
	Decimal string   `enum:",point,comma" default:"" placeholder:"MARK" help:"The decimal mark of the cases, point or comma, where they do not show it."`

	Plot     string   `placeholder:"PICTURE" help:"Draw a value over the one or two parameters that vary: .svg or .png."`
	PlotOf   string   `placeholder:"COLUMN" help:"What to draw: objective, or a report; by default the first report."`
	PlotOver []string `placeholder:"COLUMN" sep:"none" help:"What to draw it over, where more than two parameters vary. It may be given twice."`

	On        string   `group:"Slurm" enum:",slurm" default:"" placeholder:"slurm" help:"Solve on a cluster, which must see this program and all the files."`
	Partition string   `group:"Slurm" placeholder:"NAME" help:"The partition for the jobs."`
	Account   string   `group:"Slurm" placeholder:"NAME" help:"The account for the jobs."`
	Time      string   `group:"Slurm" placeholder:"H:M:S" help:"Slurm's time limit for each task."`
	Sbatch    []string `group:"Slurm" placeholder:"OPTION" sep:"none" help:"Another option for sbatch, as in --sbatch=--mem=4G. It may repeat."`
	Tasks     uint     `group:"Slurm" placeholder:"N" help:"The most tasks in a job array; by default what the partition can run at once, from 4 to 200."`
	Detach    bool     `group:"Slurm" help:"Leave the jobs running; run the command again to collect them."`
	TaskOf    string   `hidden:""`
}

func (s sweepCommand) Run(std streams, line *kong.Context) error {
	if err := s.check(); err != nil {
		return err
	}
	ctx, release := s.untimedContext()
	defer release()
	c, files := &console.Console{Out: std.err, Err: std.err}, &sweep.Files{}
	s.disk = files
	model, sources, err := s.open(c, streams{files.Watch(std.in), std.out, std.err})
	if err != nil {
		return err
	}
	if err := model.Load(ctx, sources...); err != nil {
		return err
	}
	c.Out = std.out
	study := sweep.Study{
		Model: model, Console: c, Files: files, To: s.To, Restart: s.Restart, Threads: int(s.Threads),
		Settings: fmt.Sprintf("%q %q %v %d %v", s.Using, s.Set, s.Gap, max(s.Threads, 1), s.Limit),
		Input:    sweep.Input{Over: s.Over, Stdin: std.in, Sheet: s.Sheet, Decimal: s.Decimal, Labels: s.Label, Vary: s.Vary},
		Options:  nadir.Sweep{Reports: s.Report, Jobs: int(s.Jobs), TimeLimit: time.Duration(s.TimeLimit), Warm: s.Warm},
		Picture:  sweep.Picture{Path: s.Plot, Of: s.PlotOf, Over: s.PlotOver},
	}
	for _, assignment := range s.Set {
		name, _, _ := strings.Cut(assignment, "=")
		study.Overridden = append(study.Overridden, strings.TrimSpace(name))
	}
	if s.TaskOf != "" {
		study.Options.Jobs = max(study.Options.Jobs, 1)
		return study.RunTask(ctx, s.TaskOf)
	}
	if study.Cluster, err = s.cluster(line.Args); err != nil {
		return err
	}
	if err = study.Run(ctx); errors.Is(err, sweep.ErrAllFailed) {
		return exitUnsolved
	}
	return err
}

func (s sweepCommand) check() error {
	piped := slices.Contains(s.Files, "-")
	switch {
	case (s.Over == "") == (s.Vary == nil):
		return errors.New("a sweep takes its cases from either --over or --vary")
	case s.Over == "" && (s.Sheet != "" || s.Decimal != "" || s.Label != nil):
		return errors.New("--sheet, --decimal and --label go only with --over")
	case s.Plot == "" && (s.PlotOf != "" || s.PlotOver != nil):
		return errors.New("--plot-of and --plot-over go only with --plot")
	case s.On == "" && s.Time != "":
		return errors.New("--time goes only with --on slurm; --time-limit bounds each solve")
	case s.On == "" && (s.Partition != "" || s.Account != "" || s.Sbatch != nil || s.Tasks != 0 || s.Detach):
		return errors.New("--partition, --account, --sbatch, --tasks and --detach go only with --on slurm")
	case piped && s.Over == "-":
		return errors.New("standard input can be read only once")
	}
	for _, path := range append(slices.Clone(s.Files), s.Over) {
		if info, err := os.Stat(path); s.On != "" && (path == "-" || err == nil && info.Mode()&os.ModeNamedPipe != 0) {
			return fmt.Errorf("the nodes of a cluster cannot read %s; put it in a file", path)
		}
	}
	return nil
}

// cluster lets each task run this same command, whose first argument is "sweep". It is nil without --on.
func (s sweepCommand) cluster(arguments []string) (*sweep.Cluster, error) {
	if s.On == "" {
		return nil, nil
	}
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	c := &sweep.Cluster{
		Partition: s.Partition, Account: s.Account, Time: s.Time, Options: s.Sbatch, Tasks: int(s.Tasks), Detach: s.Detach,
		Command: func(folder string) []string {
			return slices.Concat([]string{program, arguments[0], "--task-of=" + folder}, arguments[1:])
		},
	}
	return c, c.Check()
}
