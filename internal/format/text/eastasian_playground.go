//go:build playground

package text

// The playground reads no files, and these tables would be a tenth of its download.
func eastAsianPages() []codePage { return nil }
