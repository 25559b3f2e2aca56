//go:build (!unix || aix) && !windows

package journal

import "os"

func lock(*os.File) error { return nil }
