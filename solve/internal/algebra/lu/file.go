package lu

import (
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// An entry has its Line only in the triangles of the factors.
type entry = sparse.Entry

// A span is a line's part of a file: entries up to end, and room up to limit.
type span struct{ start, end, limit int32 }

// A file holds sparse lines that grow and shrink. A line that outgrows its room
// moves to the end of the file.
type file struct {
	spans   []span
	entries []entry
}

func (f *file) reset(lines int) {
	f.spans, f.entries = sparse.Zeroed(f.spans, lines), f.entries[:0]
}

func (f *file) copyFrom(g *file) {
	f.spans, f.entries = append(f.spans[:0], g.spans...), append(f.entries[:0], g.entries...)
}

func (f *file) line(i int32) []entry {
	s := f.spans[i]
	return f.entries[s.start:s.end]
}

func (f *file) count(i int32) int32 { return f.spans[i].end - f.spans[i].start }

// seal makes line i of the entries appended since the file had the given length.
func (f *file) seal(i int32, length int) {
	end := int32(len(f.entries))
	f.spans[i] = span{int32(length), end, end}
}

// layOut turns the counts gathered in each span's limit into empty lines with that much room.
func (f *file) layOut() {
	total := int32(0)
	for i := range f.spans {
		room := f.spans[i].limit
		f.spans[i] = span{total, total, total + room}
		total += room
	}
	f.entries = sparse.Sized(f.entries, int(total))
}

// put adds an entry to a line that has room for it.
func (f *file) put(i int32, e entry) {
	s := &f.spans[i]
	f.entries[s.end] = e
	s.end++
}

func (f *file) push(i int32, e entry) {
	if s := f.spans[i]; s.end == s.limit {
		f.move(i)
	}
	f.put(i, e)
}

func (f *file) move(i int32) {
	old, start := f.line(i), len(f.entries)
	room := 2*len(old) + 4
	if start+room > cap(f.entries) {
		f.entries = slices.Grow(f.entries, room+start) // append would grow a large file by too little
	}
	f.entries = f.entries[:start+room]
	copy(f.entries[start:], old)
	f.spans[i] = span{int32(start), int32(start + len(old)), int32(start + room)}
}

// remove takes out of line i an entry that it holds, and returns its value.
func (f *file) remove(i, index int32) float64 {
	line := f.line(i)
	k := 0
	for line[k].Index != index {
		k++
	}
	value := line[k].Value
	line[k] = line[len(line)-1]
	line[len(line)-1].Value = 0 // a flat sweep still passes over it
	f.spans[i].end--
	return value
}

// renumberAndTranspose replaces each index by its position, and builds the
// transpose in g. The file has no gaps.
func (f *file) renumberAndTranspose(position []int32, g *file) {
	g.reset(len(f.spans))
	for k := range f.entries {
		p := position[f.entries[k].Index]
		f.entries[k].Index = p
		g.spans[p].limit++
	}
	g.layOut()
	for i := range int32(len(f.spans)) {
		line := f.line(i)
		for k, e := range line {
			line[k].Line = i
			g.put(e.Index, entry{Index: i, Line: e.Index, Value: e.Value})
		}
	}
}
