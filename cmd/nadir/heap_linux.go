package main

// This file spares a run most of its page faults and early collections, which
// together are a fifth of the time of a typical solve.

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// None of these costs memory until it is touched.
const (
	// firstRegion holds the heap of most models. Setting it up takes as long as a small solve, which therefore goes without.
	firstRegion, shortRun = 256 << 20, 50 * time.Millisecond
	// laterRegion takes longer still.
	laterRegion, longRun = 2 << 30, 100 * time.Millisecond
	// headroom counts as live, so that the collector waits until the heap has passed it.
	headroom = 32 << 20
)

// growth is the percentage by which the heap may pass what is live. A solver's arrays cost the collector next to nothing, and fresh pages a good deal.
const growth = 50

// prepareHeap collects no garbage in a short run. It returns the place of a block that must be kept alive.
func prepareHeap() *[]byte {
	block, percent := new([]byte), debug.SetGCPercent(-1)
	if runtime.GOMAXPROCS(0) > 1 {
		*block = make([]byte, 64<<10) // so large that it stands at the heap's end
		go faultAhead(uintptr(unsafe.Pointer(unsafe.SliceData(*block))))
	}
	time.AfterFunc(shortRun, func() {
		adviseHugePages(firstRegion, func() { *block = make([]byte, headroom) })
		if os.Getenv("GOGC") == "" {
			percent = growth
		}
		debug.SetGCPercent(percent)
		time.AfterFunc(longRun, func() { adviseHugePages(laterRegion, func() {}) })
	})
	return block
}

// adviseHugePages allocates a region, asks for huge pages there, and frees it:
// the advice stays with the addresses, which the heap then grows into.
// What outside allocates lies beyond the region, on memory that needs no clearing.
func adviseHugePages(size uint64, outside func()) {
	if debug.SetMemoryLimit(-1) != math.MaxInt64 { // the region would count against the limit
		outside()
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	var region strings.Builder // unlike make, it does not touch its memory to clear it
	region.Grow(int(min(size, spareAddresses())))
	region.WriteByte(0)
	_ = unix.Madvise(unsafe.Slice(unsafe.StringData(region.String()), region.Cap()), unix.MADV_HUGEPAGE) // a kernel may decline
	outside()
	runtime.GC()
}

// spareAddresses is a size that the system is sure to grant, since a refusal would end the process.
func spareAddresses() uint64 {
	var memory unix.Sysinfo_t
	var limit unix.Rlimit
	if unix.Sysinfo(&memory) != nil || unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil {
		return 0
	}
	return min(uint64(memory.Unit)*uint64(memory.Freeram), limit.Cur, uint64(^uintptr(0))) / 8 //nolint:unconvert // Freeram has 32 bits on some systems
}

// faultAhead has another core take the page faults of a short run, from an address on. The system refuses
// pages that the runtime has not mapped yet, and leaves those that are in use as they are.
func faultAhead(from uintptr) {
	const step, most, pause = 256 << 10, 24 << 20, 100 * time.Microsecond
	from &^= step - 1
	for at, end := from, time.Now().Add(shortRun); at < from+most && time.Now().Before(end); {
		switch _, _, refusal := unix.Syscall(unix.SYS_MADVISE, at, step, unix.MADV_POPULATE_WRITE); {
		case refusal == 0:
			at += step
		case at == from:
			return // a kernel before 5.14
		default:
			_ = unix.Nanosleep(new(unix.NsecToTimespec(int64(pause))), nil) // time.Sleep would take a millisecond
		}
	}
}
