// Package sweep is `nadir sweep`: it reads the cases, has them solved here or on a
// cluster, keeps a journal of what is done, and writes the results and their picture.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/internal/solver/journal"
	"github.com/nadir-opt/nadir/internal/ui/console"
)

// A Study is a sweep as the command line has asked for it.
type Study struct {
	Model   *nadir.Model
	Console *console.Console
	// Files has seen the model load, and Settings is the flags that bear on its answers.
	Files    *Files
	Settings string
	// Overridden names what --set has given.
	Overridden []string

	Input   Input
	Options nadir.Sweep // but for what follows from the cases
	Threads int         // of each solve, or 0 for one
	To      string
	Picture Picture
	Restart bool
	Cluster *Cluster // or nil to solve here
}

// A run is a study with its cases read.
type run struct {
	Study
	cases   *cases
	journal *journal.Journal
}

// Run does what is missing, and writes the results if that leaves nothing.
func (s Study) Run(ctx context.Context) (err error) {
	began := time.Now()
	r, err := s.prepare(ctx)
	if err != nil {
		return err
	}
	defer r.cases.close()
	chart, err := s.Picture.plan(r)
	if err = cmp.Or(err, r.checkOutput()); err != nil {
		return err
	}
	if err := r.openJournal(); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, r.journal.Close()) }()
	before := r.journal.Done()
	if before > 0 && before < r.cases.count {
		fmt.Fprintf(s.Console.Err, "%d of %d cases are done already\n", before, r.cases.count)
	}
	if err := r.solveMissing(ctx); errors.Is(err, errDetached) {
		return nil
	} else if err != nil {
		if r.journal.Done() > 0 {
			fmt.Fprintf(s.Console.Err, "%d of %d cases are done, and kept in %s; run this again for the rest\n", r.journal.Done(), r.cases.count, r.folder())
		}
		return err
	}
	return r.conclude(ctx, chart, r.cases.count-before, began)
}

// prepare finds every fault that can be found without a solve.
func (s Study) prepare(ctx context.Context) (*run, error) {
	cases, err := s.readCases(ctx)
	if err != nil {
		return nil, err
	}
	s.Options.Params, s.Options.Typical, s.Options.Unordered = cases.params, cases.typical, true
	for _, err := range s.Model.Sweep(ctx, s.Options, slices.Values([][]any{})) {
		cases.close()
		return nil, err
	}
	return &run{Study: s, cases: cases}, nil
}

func (r *run) checkOutput() error {
	if err := table.Holds(r.To, 1+r.cases.count, len(r.header())); err != nil {
		return err
	}
	out, err := os.Stat(r.To)
	if err == nil && out.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder", r.To)
	}
	for _, path := range append(slices.Clone(r.Files.paths), r.Input.Over) {
		if in, inErr := os.Stat(path); err == nil && inErr == nil && os.SameFile(in, out) {
			return fmt.Errorf("the results would replace %s, which the sweep reads; give --to another name", path)
		}
	}
	return nil
}

func (r *run) folder() string { return r.To + ".sweep" }

func journalIn(folder string) string { return filepath.Join(folder, "journal") }

// heading is what a journal must have been begun with, for its lines to belong to this sweep.
func (r *run) heading() string {
	o := r.Options
	flags := digestOf(fmt.Sprintf("%q %q %v %v", r.Settings, o.Reports, o.TimeLimit, o.Warm))
	return fmt.Sprintf("format=1 model=%s cases=%s flags=%s", r.Files.digest(), r.cases.digest, flags)
}

// changes says how a heading differs from this sweep's, or is "".
func (r *run) changes(heading string) string {
	var found []string
	was := strings.Fields(heading)
	for i, part := range strings.Fields(r.heading()) {
		if !slices.Contains(was, part) {
			found = append(found, [...]string{"the version of Nadir has", "the model or its data has", "the cases have", "the flags have"}[i]+" changed")
		}
	}
	return strings.Join(found, " and ")
}

func (r *run) openJournal() (err error) {
	if err := os.Mkdir(r.folder(), 0o777); err != nil && !errors.Is(err, os.ErrExist) {
		return fmt.Errorf("cannot write %s: %w", r.To, errors.Unwrap(err))
	}
	if r.journal, err = journal.Open(journalIn(r.folder()), r.cases.count); errors.Is(err, journal.ErrBusy) {
		return fmt.Errorf("another sweep is writing %s", r.To)
	} else if err != nil {
		return err
	}
	if err := r.claimJournal(); err != nil {
		return errors.Join(err, r.journal.Close())
	}
	return nil
}

// claimJournal refuses another sweep's journal, unless there is nothing in that which the user would miss.
func (r *run) claimJournal() error {
	heading, err := r.journal.Text(journal.Heading)
	if err != nil || heading == r.heading() && !r.Restart {
		return err
	}
	_, err = os.Stat(r.To)
	discarded := r.journal.Has(journal.Closing) && errors.Is(err, os.ErrNotExist)
	submitted, err := readRound(r.roundFolder())
	if err != nil {
		return err
	}
	if heading != "" && !r.Restart && !discarded && (r.journal.Done() > 0 || submitted != nil) {
		return fmt.Errorf("%s since %s was begun; add --restart to solve every case again, or give --to another name", r.changes(heading), r.To)
	}
	if err := cmp.Or(submitted.abandon(), r.journal.Clear()); err != nil {
		return err
	}
	return r.journal.Add(journal.Heading, []byte(r.heading()))
}

func (r *run) solveMissing(ctx context.Context) error {
	if err := r.useCluster(ctx); err != nil || r.journal.Done() == r.cases.count {
		return err
	}
	tally := r.Console.StartTally(r.journal.Done(), r.cases.count)
	defer tally.Stop()
	return r.solve(ctx, func(number int) bool { return !r.journal.Has(number) }, func(number int, text []byte) error {
		err := r.journal.Add(number, text)
		tally.Update(r.journal.Done(), "")
		return err
	})
}

// solve has the wanted cases solved here, and kept as each is done.
func (r *run) solve(ctx context.Context, wanted func(number int) bool, keep func(number int, text []byte) error) error {
	var readErr error
	numbers, given := map[int]int{}, 0 // of the cases under way, by their index in the sweep
	cases := func(yield func([]any) bool) {
		var values []any
		readErr = r.cases.each(ctx, func(number int, row []table.Entry) error {
			if !wanted(number) {
				return nil
			}
			numbers[given], given = number, given+1
			if values = r.cases.values(values[:0], row); !yield(values) {
				return io.EOF
			}
			return nil
		})
	}
	for c, err := range r.Model.Sweep(ctx, r.Options, cases) {
		if err == nil {
			err = keep(numbers[c.Index], encode(c))
		}
		if delete(numbers, c.Index); err != nil {
			return err
		}
	}
	return readErr
}
