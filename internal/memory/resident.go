package memory

// This file measures the process.

import (
	"bytes"
	"os"
	"runtime"
	"runtime/metrics"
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
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}
