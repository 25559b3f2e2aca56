package sweep

// This file is what a sweep and its tasks on a cluster share, through a folder.

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/internal/solver/journal"
	"github.com/nadir-opt/nadir/internal/solver/slurm"
)

// A round is one job array. The cases that were missing when it was submitted are
// dealt to its tasks in turn, so that each has its share of the hard ones.
type round struct {
	Name    string
	Tasks   int
	Heading string
	// Journal is the length that the sweep's journal had then.
	Journal int64

	folder string
	read   []int64 // of each task's journal
}

func (r *run) roundFolder() string { return filepath.Join(r.folder(), "slurm") }

func (o *round) plan() string { return filepath.Join(o.folder, "round.json") }

// stem is how the name of each task's files begins.
func (o *round) stem() string { return filepath.Join(o.folder, "task-") }

func (o *round) file(task int, ending string) string { return o.stem() + strconv.Itoa(task) + ending }

// readRound returns nil if there is none.
func readRound(folder string) (*round, error) {
	o := &round{folder: folder}
	text, err := os.ReadFile(o.plan())
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, o); err != nil || o.Name == "" || o.Tasks < 1 {
		return nil, fmt.Errorf("%s is damaged; cancel the sweep's jobs, and remove %s", o.plan(), folder)
	}
	return o, nil
}

func (o *round) save() error {
	if err := cmp.Or(os.RemoveAll(o.folder), os.Mkdir(o.folder, 0o777)); err != nil {
		return err
	}
	return wholefile.Write(o.plan(), func(to io.Writer) error { return json.NewEncoder(to).Encode(o) })
}

// abandon cancels the jobs of a round, which may be nil, and forgets it.
func (o *round) abandon() error {
	if o == nil {
		return nil
	}
	if err := slurm.Cancel(o.Name); err != nil && !errors.Is(err, exec.ErrNotFound) {
		return err
	}
	return os.RemoveAll(o.folder)
}

// collect copies what the tasks have finished since the last time.
func (o *round) collect(into *journal.Journal) error {
	if o.read == nil {
		o.read = make([]int64, o.Tasks)
	}
	for task := range o.read {
		var err error
		o.read[task], err = journal.Scan(o.file(task, ".journal"), o.read[task], math.MaxInt64, func(number int, text []byte) error {
			if number < 0 || into.Has(number) {
				return nil
			}
			return into.Add(number, text)
		})
		if err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	return nil
}

// lastWords returns the end of the first log that has any.
func (o *round) lastWords() string {
	const shownLines = 5
	for task := range o.Tasks {
		if text, _ := os.ReadFile(o.file(task, ".log")); len(text) > 0 {
			lines := strings.Split(strings.TrimSpace(string(text)), "\n")
			return "; " + o.file(task, ".log") + " ends\n  " + strings.Join(lines[max(0, len(lines)-shownLines):], "\n  ")
		}
	}
	return "; they wrote no logs, so see that the nodes can reach " + o.folder
}

// RunTask solves one task's share of the round in a folder.
func (s Study) RunTask(ctx context.Context, folder string) (err error) {
	o, err := readRound(folder)
	if err != nil {
		return err
	}
	task, err := strconv.Atoi(os.Getenv(slurm.TaskVariable))
	if o == nil || err != nil || task < 0 || task >= o.Tasks {
		return fmt.Errorf("this is no task of a sweep in %s", folder)
	}
	r, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	defer r.cases.close()
	if changes := r.changes(o.Heading); changes != "" {
		return fmt.Errorf("%s since the jobs were submitted", changes)
	}
	done := make([]bool, r.cases.count)
	end, err := journal.Scan(journalIn(filepath.Dir(folder)), 0, o.Journal, func(number int, _ []byte) error {
		if number >= 0 && number < len(done) {
			done[number] = true
		}
		return nil
	})
	if err != nil || end != o.Journal {
		return cmp.Or(err, errors.New("this node does not see all of the sweep's journal"))
	}
	own, err := journal.Open(o.file(task, ".journal"), r.cases.count) // which has lines if the task was queued again
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, own.Close()) }()
	missing := 0
	return r.solve(ctx, func(number int) bool {
		if done[number] {
			return false
		}
		missing++
		return (missing-1)%o.Tasks == task && !own.Has(number)
	}, own.Add)
}
