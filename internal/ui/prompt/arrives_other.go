//go:build !unix

package prompt

import "time"

// inputArrives cannot tell here, so a burst is only what the editor has read at once.
func inputArrives(time.Duration) bool { return false }
