package sweep

// This file notes all that a model reads, so as to tell later whether it is still the same.

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
)

// Files is the disk, as a model's [nadir.Config.FS]. The zero value is ready.
type Files struct {
	paths  []string
	hashes []hash.Hash
}

// Open takes any path that the system does.
func (f *Files) Open(name string) (fs.File, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	f.paths = append(f.paths, name)
	return watched{file, f.Watch(file)}, nil
}

// Watch counts what is read from r as a part of the model.
func (f *Files) Watch(r io.Reader) io.Reader {
	f.hashes = append(f.hashes, sha256.New())
	return io.TeeReader(r, f.hashes[len(f.hashes)-1])
}

type watched struct {
	fs.File
	reader io.Reader
}

func (w watched) Read(p []byte) (int, error) { return w.reader.Read(p) }

// digest leaves out the names, so that a folder may be moved.
func (f *Files) digest() string {
	all := sha256.New()
	for _, h := range f.hashes {
		fmt.Fprintln(all, short(h))
	}
	return short(all)
}

func digestOf(text string) string {
	h := sha256.New()
	fmt.Fprint(h, text)
	return short(h)
}

func short(h hash.Hash) string { return hex.EncodeToString(h.Sum(nil)[:16]) }
