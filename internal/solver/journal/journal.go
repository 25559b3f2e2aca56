// Package journal keeps the results of numbered cases in a file that only grows, so
// that a process which is killed, or runs out of disk, loses nothing that it has finished.
//
// A line is a checksum, a number and a text. One whose checksum fails was torn, and counts as missing.
package journal

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"strconv"
	"time"
)

// These numbers are no case's. Of each, the latest line counts.
const (
	// Heading says what the cases are of.
	Heading = -1 - iota
	// Closing says what has been made of them.
	Closing

	notes = 2
)

// syncPeriod bounds what a power cut can take. A kill takes nothing, since each line is written at once.
const syncPeriod = 5 * time.Second

// ErrBusy says that another process has the journal open.
var ErrBusy = errors.New("another process is using it")

type file interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Sync() error
	Truncate(size int64) error
}

// A Journal holds in memory only where each case's line is.
type Journal struct {
	path   string
	file   file
	size   int64
	ends   []int64 // one past the start of each note's and case's line, or 0
	done   int
	synced time.Time
	line   []byte
}

// Open makes or opens the journal of some cases, and keeps other processes from it.
func Open(path string, cases int) (*Journal, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, cannot("open", path, err)
	}
	j := &Journal{path: path, file: f, ends: make([]int64, notes+cases), synced: time.Now()}
	if err = lock(f); err == nil {
		j.size, err = scan(f, 0, func(at int64, number int, _ []byte) error { j.index(number, at); return nil })
	}
	if err == nil {
		err = f.Truncate(j.size)
	}
	if err != nil {
		return nil, errors.Join(cannot("open", path, err), f.Close())
	}
	return j, nil
}

func cannot(verb, path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}

// Scan passes on the sound lines of a journal that may be in use, from one offset up to another.
// It returns the offset after the last whole line.
func Scan(path string, from, to int64, take func(number int, text []byte) error) (int64, error) {
	f, err := os.Open(path)
	if err != nil {
		return from, cannot("read", path, err)
	}
	defer func() { _ = f.Close() }() // it was only read
	return scan(io.NewSectionReader(f, from, to-from), from, func(_ int64, number int, text []byte) error { return take(number, text) })
}

func scan(r io.Reader, at int64, take func(at int64, number int, text []byte) error) (int64, error) {
	for lines := bufio.NewReader(r); ; {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return at, nil
		}
		if number, text, sound := parse(line); err == nil && sound {
			err = take(at, number, text)
		}
		if err != nil {
			return at, err
		}
		at += int64(len(line))
	}
}

func parse(line []byte) (number int, text []byte, sound bool) {
	sum, rest, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte("\t"))
	digits, text, _ := bytes.Cut(rest, []byte("\t"))
	number, err := strconv.Atoi(string(digits))
	stated, sumErr := strconv.ParseUint(string(sum), 16, 32)
	return number, text, err == nil && sumErr == nil && uint32(stated) == crc32.ChecksumIEEE(rest)
}

func (j *Journal) index(number int, at int64) {
	if slot := notes + number; slot >= 0 && slot < len(j.ends) {
		if number >= 0 && j.ends[slot] == 0 {
			j.done++
		}
		j.ends[slot] = at + 1
	}
}

// Done counts the cases that have a line.
func (j *Journal) Done() int { return j.done }

// Size is the length of the file.
func (j *Journal) Size() int64 { return j.size }

// Has reports whether a case, or a note, has a line.
func (j *Journal) Has(number int) bool {
	return notes+number >= 0 && notes+number < len(j.ends) && j.ends[notes+number] != 0
}

// Add writes the line of a case or a note. The text has no line break.
func (j *Journal) Add(number int, text []byte) error {
	const sumWidth = len("00000000\t")
	j.line = fmt.Appendf(j.line[:0], "00000000\t%d\t%s", number, text)
	copy(j.line, fmt.Sprintf("%08x", crc32.ChecksumIEEE(j.line[sumWidth:])))
	j.line = append(j.line, '\n')
	if _, err := j.file.WriteAt(j.line, j.size); err != nil {
		return cannot("write", j.path, err)
	}
	j.index(number, j.size)
	if j.size += int64(len(j.line)); time.Since(j.synced) > syncPeriod {
		return j.Sync()
	}
	return nil
}

// Text returns that of a case or a note, or "" if it has no line.
func (j *Journal) Text(number int) (string, error) {
	const usualLine = 256
	for room := usualLine; j.Has(number); room *= 2 {
		buffer := make([]byte, room)
		n, err := j.file.ReadAt(buffer, j.ends[notes+number]-1)
		line, _, ended := bytes.Cut(buffer[:n], []byte("\n"))
		if found, text, sound := parse(line); ended && sound && found == number {
			return string(text), nil
		} else if ended || errors.Is(err, io.EOF) {
			err = errors.New("something else has changed it")
		}
		if err != nil {
			return "", cannot("read", j.path, err)
		}
	}
	return "", nil
}

// Clear forgets every line.
func (j *Journal) Clear() error {
	clear(j.ends)
	j.size, j.done = 0, 0
	if err := j.file.Truncate(0); err != nil {
		return cannot("write", j.path, err)
	}
	return nil
}

// Sync brings the lines onto the disk, and to where other machines see them.
func (j *Journal) Sync() error {
	j.synced = time.Now()
	if err := j.file.Sync(); err != nil {
		return cannot("write", j.path, err)
	}
	return nil
}

// Close syncs the journal, and lets other processes have it.
func (j *Journal) Close() error { return errors.Join(j.Sync(), j.file.Close()) }
