//go:build unix

package prompt

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// inputArrives reports whether the terminal has input, or gets some within a time.
func inputArrives(within time.Duration) bool {
	for {
		var ready unix.FdSet // poll does not work on the terminals of macOS
		descriptor, limit := int(os.Stdin.Fd()), unix.NsecToTimeval(within.Nanoseconds())
		ready.Set(descriptor)
		if n, err := unix.Select(descriptor+1, &ready, nil, nil, &limit); !errors.Is(err, unix.EINTR) {
			return err == nil && n > 0
		}
	}
}
