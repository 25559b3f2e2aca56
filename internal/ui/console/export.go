package console

// This file writes the files that a command names.

import (
	"context"
	"fmt"
	"io"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
)

// Export writes the model to a file, whole or not at all.
func (c *Console) Export(ctx context.Context, path string, format nadir.Format) error {
	return wholefile.Write(path, func(to io.Writer) error { return c.model.Export(ctx, to, format) })
}

// ExportPlain is Export with binary variables in the place of logic.
func (c *Console) ExportPlain(ctx context.Context, path string, format nadir.Format) error {
	return wholefile.Write(path, func(to io.Writer) error { return c.model.ExportPlain(ctx, to, format) })
}

// WriteSol writes the latest result to a .sol file, whole or not at all, and its alternatives where a stub asks for that.
func (c *Console) WriteSol(path string) error {
	if a := c.last.Alternatives; a != nil && a.Stub != "" {
		for k, s := range a.Solutions {
			if err := wholefile.Write(fmt.Sprintf("%s%d.sol", a.Stub, k+1), s.WriteSol); err != nil {
				return err
			}
		}
	}
	return wholefile.Write(path, c.last.WriteSol)
}
