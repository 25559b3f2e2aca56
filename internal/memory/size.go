package memory

// This file reads and writes sizes.

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/internal/float"
)

// Parse reads a size such as 500MB or 2GiB. A lone letter is binary, as it is to Slurm and Docker.
func Parse(text string) (bytes int64, err error) {
	written := strings.ToUpper(strings.TrimSpace(text))
	digits := strings.TrimRight(written, "KMGTIB")
	size, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	unit := 0.0
	for k, prefix := range []string{"K", "M", "G", "T"} {
		switch written[len(digits):] {
		case prefix + "B":
			unit = math.Pow(1000, float64(k+1))
		case prefix, prefix + "I", prefix + "IB":
			unit = math.Pow(1024, float64(k+1))
		}
	}
	if err != nil || !(size*unit >= 1) {
		return 0, fmt.Errorf("%q is not a size with a unit, such as 500MB or 2GiB", text)
	}
	return int64(min(size*unit, 1<<62)), nil
}

// Format writes a size in binary units if it is a round number of those, and otherwise in decimal ones.
func Format(bytes float64) string {
	switch {
	case math.Mod(bytes, 1<<30) == 0:
		return float.Format(bytes/(1<<30), 6) + " GiB"
	case math.Mod(bytes, 1<<20) == 0 && math.Mod(bytes, 1e6) != 0:
		return float.Format(bytes/(1<<20), 6) + " MiB"
	case bytes >= 1e9:
		return float.Format(bytes/1e9, 4) + " GB"
	}
	return float.Format(bytes/1e6, 3) + " MB"
}
