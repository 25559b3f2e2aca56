package memory

// This file measures the process.

import (
	"bytes"
	"os"
	"runtime"
	"strconv"
)

// resident returns the bytes that the process holds. Only Linux's figure leaves out what has never been touched.
func resident() float64 {
	if runtime.GOOS == "linux" {
		text, _ := os.ReadFile("/proc/self/statm")
		if fields := bytes.Fields(text); len(fields) > 1 {
			if pages, err := strconv.ParseFloat(string(fields[1]), 64); err == nil {
				return pages * float64(os.Getpagesize())
			}
		}
	}
	var stats runtime.MemStats // since the initialisation of package runtime/metrics would slow every start
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys - stats.HeapReleased)
}
