//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A study is a sweep in a folder with an awkward name. Its model has several local optima, and
// takes some milliseconds.
type study struct {
	*testing.T
	folder, want string
}

const (
	studyCases  = 400
	studyOutput = `out 5%a "$HOME".csv`
)

func newStudy(t *testing.T) study {
	s := study{T: t, folder: filepath.Join(t.TempDir(), "it's 100%j $(exit 1) `x`")}
	cases := "case,tilt\n"
	for k := range studyCases {
		cases += fmt.Sprintf("=it's $%d,%g\n", k, float64(k*37%101-50)/60)
	}
	s.must(os.Mkdir(s.folder, 0o700))
	s.write("my cases.csv", cases)
	s.write("m.opt", `param tilt; param tag symbolic; var x {1..40} in [-3, 3] := 0.1;
		minimize f: sum {i in 1..40} (x[i]^4 - x[i]^2 + tilt * x[i] * sin(i)); s.t. c: sum {i in 1..40} x[i] <= 90 * tilt; solve using ipm;`)
	s.finish(s.command("--jobs=1"), 0)
	s.want = s.read(studyOutput)
	s.must(os.RemoveAll(filepath.Join(s.folder, studyOutput+".sweep")))
	s.must(os.Remove(filepath.Join(s.folder, studyOutput)))
	return s
}

func (s study) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s study) write(name, text string) {
	s.must(os.WriteFile(filepath.Join(s.folder, name), []byte(text), 0o600))
}

func (s study) read(name ...string) string {
	text, _ := os.ReadFile(filepath.Join(s.folder, filepath.Join(name...)))
	return string(text)
}

func (s study) command(flags ...string) *exec.Cmd {
	c := exec.CommandContext(s.Context(), "nadir", append([]string{
		"sweep", "m.opt", "--over", "my cases.csv", "--to", studyOutput, "--set", "tag=a 'b' \"$c\"\r\n; exit 3", "--report", "x[1]", "--report", "tag",
	}, flags...)...)
	c.Dir, c.Stdout = s.folder, &bytes.Buffer{}
	c.Stderr = c.Stdout
	return c
}

func (s study) start(flags ...string) *exec.Cmd {
	c := s.command(flags...)
	s.must(c.Start())
	return c
}

// finish waits for an exit status, and for some things to be said.
func (s study) finish(c *exec.Cmd, status int, words ...string) {
	s.Helper()
	if c.Process == nil {
		s.must(c.Start())
	}
	_ = c.Wait()
	said := c.Stdout.(*bytes.Buffer).String()
	if c.ProcessState.ExitCode() != status {
		s.Fatalf("%v, want status %d:\n%s", c.ProcessState, status, said)
	}
	for _, word := range words {
		if !strings.Contains(said, word) {
			s.Errorf("%q is not in:\n%s", word, said)
		}
	}
}

func (s study) await(what string, holds func() bool) {
	s.Helper()
	for began := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > 2*time.Minute {
			s.Fatal("gave up waiting for " + what)
		}
	}
}

func (s study) awaitLines(lines int, name ...string) {
	s.Helper()
	s.await("lines in "+filepath.Join(name...), func() bool { return strings.Count(s.read(name...), "\n") >= lines })
}

func (s study) checkOutput() {
	s.Helper()
	if got := s.read(studyOutput); got != s.want || strings.Count(got, "optimal") < studyCases/4 {
		s.Errorf("the results differ from those of one job:\n%.400s\nwant:\n%.400s", got, s.want)
	}
}

func TestSweepSurvives(t *testing.T) {
	s := newStudy(t)
	full := s.command()
	full.Path, full.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -f 2 && exec "$@"`, "sh"}, full.Args...)
	s.finish(full, 2, "cannot write", "cases are done, and kept")

	interrupted := s.start("--jobs=2")
	s.awaitLines(50, studyOutput+".sweep", "journal")
	s.must(interrupted.Process.Signal(os.Interrupt))
	s.finish(interrupted, 1, "are done already", "interrupted")

	killed := s.start("--jobs=2")
	s.awaitLines(strings.Count(s.read(studyOutput+".sweep", "journal"), "\n")+20, studyOutput+".sweep", "journal")
	s.must(killed.Process.Signal(syscall.SIGSTOP))
	s.finish(s.command(), 2, "another sweep is writing")
	s.must(killed.Process.Kill())
	s.finish(killed, -1)
	if s.read(studyOutput) != "" {
		t.Error("there are results before all cases are done")
	}

	done := strings.Count(s.read(studyOutput+".sweep", "journal"), "\n") - 1
	s.finish(s.command("--jobs=3"), 0, fmt.Sprintf("ran %d in", studyCases-done))
	s.checkOutput()
}

func (s study) slurm(program string, arguments ...string) string {
	s.Helper()
	out, err := exec.CommandContext(s.Context(), program, arguments...).Output()
	s.must(err)
	return strings.TrimSpace(string(out))
}

// The cluster of .ci/with-slurm allows three tasks in an array.
func TestSweepOnSlurm(t *testing.T) {
	if os.Getenv("NADIR_TEST_SLURM") == "" {
		t.Skip("it needs the cluster that .ci/with-slurm starts")
	}
	s := newStudy(t)
	queue := func(format string) string { return s.slurm("squeue", "--noheader", "--array", "--format="+format) }
	tasks := func(n int) func() bool { return func() bool { return len(strings.Fields(queue("%i"))) == n } }

	s.finish(s.command("--on=slurm", "--partition=none"), 2, "invalid partition")

	held := s.start("--on=slurm", "--partition=other", "--account=lab", "--time=7", "--sbatch=--hold", "--sbatch=--comment=a b", "--tasks=50")
	s.await("the jobs", tasks(3))
	if got := queue("%P|%a|%l|%k"); !strings.HasPrefix(got, "other|lab|7:00|a b\n") {
		t.Errorf("the queue has %s", got)
	}
	s.must(held.Process.Signal(os.Interrupt))
	s.finish(held, 1, "interrupted")
	s.await("an empty queue", tasks(0))

	s.finish(s.command("--on=slurm", "--detach", "--sbatch=--hold"), 0, "in 3 tasks", "run this again to collect")
	s.finish(s.command("--on=slurm", "--detach"), 0, "0 of 400 cases are done (0 running, 3 waiting: JobHeldUser)")
	job := strings.Fields(queue("%F"))[0]
	following := s.start("--on=slurm")
	s.slurm("scontrol", "release", job)
	s.awaitLines(3, studyOutput+".sweep", "slurm", "task-1.journal")
	s.slurm("scancel", job+"_1")
	s.finish(following, 0, "cases lost", "submitted", "wrote")
	s.checkOutput()

	// Tasks refuse a model that has changed while they waited, and the sweep does not try for ever.
	s.await("an empty queue", tasks(0))
	doomed := s.start("--on=slurm", "--restart", "--tasks=1", "--sbatch=--begin=now+1")
	s.await("the job", tasks(1))
	s.write("m.opt", s.read("m.opt")+"\n")
	s.finish(doomed, 2, "3 job arrays in a row", "the model or its data has changed since the jobs were submitted")
}

// The manual's example is its files, a command, and the file that this writes.
func TestSweepInTheManual(t *testing.T) {
	page, err := os.ReadFile("../../docs/sweep.md")
	s := study{T: t, folder: t.TempDir()}
	s.must(err)
	checked := false
	for _, block := range regexp.MustCompile("(?ms)^```(\\w+) ?(\\S*)( swept)?\n(.*?)^```$").FindAllStringSubmatch(string(page), -1) {
		switch language, name, text := block[1], block[2], block[4]; {
		case language == "sh":
			c := s.command()
			c.Path, c.Args = "/bin/sh", []string{"sh", "-c", text}
			s.finish(c, 0)
		case block[3] != "":
			if checked = true; s.read(name) != text {
				t.Errorf("%s is\n%s", name, s.read(name))
			}
		case name != "":
			s.write(name, text)
		}
	}
	if !checked {
		t.Error("the page shows no results")
	}
}
