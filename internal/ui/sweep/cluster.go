package sweep

// This file has Slurm solve the missing cases, in one job array after another until none is left.

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nadir-opt/nadir/internal/solver/slurm"
)

// A Cluster says how to use Slurm.
type Cluster struct {
	Partition, Account, Time string
	// Options are further ones for sbatch.
	Options []string
	// Tasks is the most in an array, or 0 to go by the size of the partition.
	Tasks  int
	Detach bool
	// Command returns that of a task, which must end in [Study.RunTask] on the folder.
	Command func(folder string) []string
}

const (
	// idleRounds is how many arrays in a row may end without one new result.
	idleRounds = 3
	// An array is looked at ever less often, to spare the cluster's controller.
	shortestPoll, longestPoll = 250 * time.Millisecond, 30 * time.Second
	// patience is how long the controller may be out of reach, as during a restart.
	patience = 5 * time.Minute
)

var errDetached = errors.New("the jobs are left running")

// Check refuses what sbatch must not be given.
func (c *Cluster) Check() error { return slurm.CheckOptions(c.Options) }

// useCluster also sees an earlier run's jobs through, even if this one is to solve the rest here.
func (r *run) useCluster(ctx context.Context) error {
	current, err := readRound(r.roundFolder())
	for idle := 0; err == nil; current = nil {
		before := r.journal.Done()
		if current == nil && (r.Cluster == nil || before == r.cases.count) {
			_ = os.RemoveAll(r.roundFolder()) // a task may still hold a file, and nothing in it is needed
			return nil
		}
		if current == nil {
			if current, err = r.submit(ctx); err != nil {
				return err
			}
		}
		if err = r.follow(ctx, current); err != nil {
			return err
		}
		missing := r.cases.count - r.journal.Done()
		if idle++; r.journal.Done() > before {
			idle = 0
		}
		if missing > 0 && idle == idleRounds {
			return fmt.Errorf("%d job arrays in a row have ended without a result for any of %s%s", idle, counted(missing, "case"), current.lastWords())
		} else if missing > 0 {
			fmt.Fprintf(r.Console.Err, "the jobs have ended with %s lost\n", counted(missing, "case"))
		}
		err = r.journal.Sync() // before the tasks' own journals go
	}
	return err
}

func (r *run) submit(ctx context.Context) (*round, error) {
	const fewestTasks, mostTasks = 4, 200 // some to lose; and few enough for a user's usual quota
	c, cores, missing := r.Cluster, max(r.Options.Jobs, 1)*max(r.Threads, 1), r.cases.count-r.journal.Done()
	largest, err := slurm.LargestArray(ctx)
	if err != nil {
		return nil, err
	}
	tasks := c.Tasks
	if tasks == 0 {
		tasks = min(max(slurm.Cores(ctx, c.Partition)/cores, fewestTasks), mostTasks)
	}
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	o := &round{
		Name: "nadir-" + strings.ToLower(rand.Text()[:12]), Tasks: min(tasks, largest, missing),
		Heading: r.heading(), Journal: r.journal.Size(), folder: r.roundFolder(),
	}
	if !filepath.IsAbs(o.folder) {
		o.folder = here + string(filepath.Separator) + o.folder // Join would resolve .. without regard to links
	}
	if err := cmp.Or(r.journal.Sync(), o.save()); err != nil {
		return nil, err
	}
	array := slurm.Array{Name: o.Name, Tasks: o.Tasks, Cores: cores, Command: c.Command(r.roundFolder()), Folder: here, Logs: o.stem()}
	for _, option := range []string{"--partition=" + c.Partition, "--account=" + c.Account, "--time=" + c.Time} {
		if !strings.HasSuffix(option, "=") {
			array.Options = append(array.Options, option)
		}
	}
	array.Options = slices.Concat(array.Options, c.Options)
	number, err := array.Submit(ctx)
	if err != nil {
		_ = o.abandon() // sbatch may have got through before it was stopped; if not, its error is the one to tell
		return nil, err
	}
	fmt.Fprintf(r.Console.Err, "submitted %s as job %s, in %s\n", counted(missing, "case"), number, counted(o.Tasks, "task"))
	if c.Detach {
		fmt.Fprintln(r.Console.Out, "run this again to collect the results")
		return nil, errDetached
	}
	return o, nil
}

// follow collects the results of a round until its jobs have ended. If ctx does first, it cancels them.
func (r *run) follow(ctx context.Context, o *round) error {
	if err := o.collect(r.journal); err != nil {
		return err
	}
	detach := r.Cluster != nil && r.Cluster.Detach
	tally := r.Console.StartTally(r.journal.Done(), r.cases.count)
	defer tally.Stop()
	for began, heard := time.Now(), time.Now(); ctx.Err() == nil; {
		// What a task has written is all there once it has left the queue, so that is asked first.
		queue, lookErr := slurm.Look(ctx, o.Name)
		if err := o.collect(r.journal); err != nil {
			return err
		}
		switch {
		case r.journal.Done() == r.cases.count && queue.Waiting == 0, lookErr == nil && queue.Waiting+queue.Running == 0:
			return nil
		case errors.Is(lookErr, exec.ErrNotFound) && r.Cluster == nil: // the folder has been brought home
			return nil
		case lookErr == nil && detach:
			fmt.Fprintf(r.Console.Out, "%d of %d cases are done (%s); run this again to collect the rest\n", r.journal.Done(), r.cases.count, describe(queue))
			return errDetached
		case lookErr == nil:
			heard = time.Now()
			tally.Update(r.journal.Done(), describe(queue))
		case ctx.Err() == nil && (detach || errors.Is(lookErr, exec.ErrNotFound) || time.Since(heard) > patience):
			return fmt.Errorf("cannot follow the jobs, which are left running: %w", lookErr)
		default:
			tally.Update(r.journal.Done(), "Slurm does not answer")
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(max(time.Since(began)/20, shortestPoll), longestPoll)):
		}
	}
	tally.Stop()
	if detach {
		return ctx.Err()
	}
	if err := slurm.Cancel(o.Name); err != nil {
		return fmt.Errorf("cannot cancel the jobs named %s: %w", o.Name, err)
	}
	fmt.Fprintln(r.Console.Err, "cancelled the jobs")
	return cmp.Or(o.collect(r.journal), ctx.Err())
}

func describe(q slurm.Queue) string {
	text := fmt.Sprintf("%d running, %d waiting", q.Running, q.Waiting)
	if q.Running == 0 && q.Reason != "" && q.Reason != "None" {
		text += ": " + q.Reason
	}
	return text
}
