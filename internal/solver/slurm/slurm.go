// Package slurm submits, follows and cancels job arrays through Slurm's own commands.
//
// An array goes by its name, which the caller can record before submitting it. It is thus
// found again even if the caller was killed before it heard the job's number.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// TaskVariable is the environment's name for the number of a task, which counts from 0.
const TaskVariable = "SLURM_ARRAY_TASK_ID"

// An Array runs one command several times.
type Array struct {
	Name         string
	Tasks, Cores int // the latter for each task
	// Options are passed to sbatch.
	Options []string
	// Command runs in Folder. Logs is the start of a path, to which a task's number and ".log" are added.
	Command      []string
	Folder, Logs string
}

// CheckOptions refuses those of sbatch that would take an array out of reach.
func CheckOptions(options []string) error {
	ours := []string{"--array", "-a", "--job-name", "-J", "--clusters", "--cluster", "-M", "--wait", "-W", "--wrap", "--test-only", "--output", "-o"}
	for _, option := range options {
		name, _, _ := strings.Cut(option, "=")
		if !strings.HasPrefix(option, "--") {
			name = option[:min(2, len(option))]
		}
		if !strings.HasPrefix(name, "-") {
			return fmt.Errorf("%q is not an option of sbatch; write one as --mem=4G", option)
		} else if slices.Contains(ours, name) {
			return fmt.Errorf("the option %s of sbatch cannot be changed, since the jobs could then not be followed", name)
		}
	}
	return nil
}

// Submit returns the array's job number.
func (a Array) Submit(ctx context.Context) (string, error) {
	// Slurm's own last words, as on a time limit, go only to this file. Its name is a pattern, in which a backslash cannot be escaped.
	log := strings.ReplaceAll(a.Logs, "%", "%%") + "%a.log"
	if strings.Contains(log, `\`) {
		log = os.DevNull
	}
	arguments := slices.Concat([]string{"--ntasks=1", fmt.Sprint("--cpus-per-task=", a.Cores)}, a.Options, []string{
		"--parsable", "--job-name=" + a.Name, fmt.Sprint("--array=0-", a.Tasks-1), "--output=" + log, "--open-mode=append",
	})
	out, err := call(ctx, a.script(), "sbatch", arguments...)
	number, _, _ := strings.Cut(strings.TrimSpace(out), ";")
	return number, err
}

func (a Array) script() string {
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = quote(word)
	}
	return fmt.Sprintf("#!/bin/sh\nexec >>%s\"$%s\".log 2>&1\ncd %s && exec %s\n", quote(a.Logs), TaskVariable, quote(a.Folder), strings.Join(words, " "))
}

// quote makes any text one word of the shell. sbatch refuses a script with a carriage return before a line's end.
func quote(text string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(text) + "'"
}

// A Queue counts the tasks of an array that have not ended.
type Queue struct {
	Waiting, Running int
	// Reason is Slurm's word for why a task waits.
	Reason string
}

// Look asks for the array of a name.
func Look(ctx context.Context, name string) (q Queue, err error) {
	out, err := call(ctx, "", "squeue", "--noheader", "--all", "--array", "--name="+name, "--format=%T %r")
	for line := range strings.Lines(out) {
		if state, reason, _ := strings.Cut(strings.TrimSpace(line), " "); state == "PENDING" {
			q.Waiting, q.Reason = q.Waiting+1, reason
		} else if state != "" {
			q.Running++
		}
	}
	return q, err
}

// Cancel ends the array of a name. It is called once the caller's context has ended, so it has its own.
func Cancel(name string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	_, err := call(ctx, "", "scancel", "--name="+name)
	return err
}

// LargestArray returns the most tasks that the cluster allows in an array.
func LargestArray(ctx context.Context) (int, error) {
	const usual = 1001
	config, err := call(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	size := numberIn(config, "MaxArraySize", usual)
	if size = min(size, numberIn(config, "max_array_tasks", size)); size < 1 {
		return 0, errors.New("this cluster allows no job arrays: its MaxArraySize is 0")
	}
	return size, nil
}

// Cores counts those of a partition, or with "" of the default one. It is 0 if Slurm does not say.
func Cores(ctx context.Context, partition string) int {
	out, _ := call(ctx, "", "scontrol", "--oneliner", "show", "partition") // the count is only a hint
	partition, _, _ = strings.Cut(cmp.Or(partition, os.Getenv("SBATCH_PARTITION")), ",")
	for line := range strings.Lines(out) {
		if fields := strings.Fields(line); slices.Contains(fields, "PartitionName="+partition) || partition == "" && slices.Contains(fields, "Default=YES") {
			return numberIn(line, "TotalCPUs", 0)
		}
	}
	return 0
}

func numberIn(text, name string, absent int) int {
	if match := regexp.MustCompile(`\b` + name + `\s*=\s*(\d+)`).FindStringSubmatch(text); match != nil {
		if n, err := strconv.Atoi(match[1]); err == nil {
			return n
		}
	}
	return absent
}

// call runs a command without the user's defaults for squeue and scancel, which might hide a job.
func call(ctx context.Context, input, program string, arguments ...string) (string, error) {
	command := exec.CommandContext(ctx, program, arguments...)
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_") })
	var complaints bytes.Buffer
	command.Stdin, command.Stderr, command.WaitDelay = strings.NewReader(input), &complaints, time.Second
	out, err := command.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", fmt.Errorf("stopped: %w", ctx.Err())
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("there is no Slurm here: %w", err)
	}
	return "", errors.New(cmp.Or(strings.TrimSpace(complaints.String()), program+": "+err.Error()))
}
