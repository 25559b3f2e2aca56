package journal

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func textOf(number int) string { return fmt.Sprint("case\t", strings.Repeat("x", 90*number)) }

// fullDisk takes as much of a write as there is room for.
type fullDisk struct {
	file
	room int64
}

func (d fullDisk) WriteAt(p []byte, at int64) (int, error) {
	n, err := d.file.WriteAt(p[:max(min(int64(len(p)), d.room-at), 0)], at)
	if err == nil && n < len(p) {
		err = syscall.ENOSPC
	}
	return n, err
}

// Wherever a line is cut off, those before it are kept, and the journal can be finished.
func TestFullDisk(t *testing.T) {
	const cases = 5
	for room := int64(0); room < 900; room += 37 {
		path := filepath.Join(t.TempDir(), "journal")
		j, err := Open(path, cases)
		must(t, err)
		j.file = fullDisk{j.file, room}
		kept := 0
		for ; j.Add(kept, []byte(textOf(kept))) == nil; kept++ { //nolint:revive // it fills the disk
		}
		must(t, j.Close())

		j, err = Open(path, cases)
		must(t, err)
		if j.Done() != kept || j.Has(kept) {
			t.Fatalf("with room for %d bytes, %d cases are done, want %d", room, j.Done(), kept)
		}
		for number := cases - 1; number >= kept; number-- {
			must(t, j.Add(number, []byte(textOf(number))))
		}
		for number := range cases {
			if text, err := j.Text(number); text != textOf(number) {
				t.Errorf("case %d is %q, %v", number, text, err)
			}
		}
		must(t, j.Close())
	}
}

func TestDamagedLineIsMissing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	j, err := Open(path, 3)
	must(t, err)
	must(t, errors.Join(j.Add(Heading, []byte("h")), j.Add(0, []byte("1.25")), j.Add(1, []byte("2.5")), j.Add(2, []byte("3")), j.Close()))
	text, err := os.ReadFile(path)
	must(t, err)
	must(t, os.WriteFile(path, []byte(strings.Replace(string(text), "2.5", "2.6", 1)+"\x00\x00"), 0o600))
	var seen []int
	end, err := Scan(path, 0, math.MaxInt64, func(number int, _ []byte) error { seen = append(seen, number); return nil })
	if fmt.Sprint(seen) != "[-1 0 2]" || end != int64(len(text)) || err != nil {
		t.Errorf("saw %v up to %d, %v", seen, end, err)
	}
}

func TestOneWriterAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	j, err := Open(path, 1)
	must(t, err)
	if _, err := Open(path, 1); !errors.Is(err, ErrBusy) {
		t.Errorf("a second Open gives %v", err)
	}
	must(t, j.Close())
}
