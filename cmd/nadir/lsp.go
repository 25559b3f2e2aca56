package main

import (
	"fmt"

	"github.com/nadir-opt/nadir/internal/ui/lsp"
)

type lspCommand struct {
	Stdio bool `hidden:"" help:"Has no effect. Some editors pass it."`
}

// exitAbandoned is the status that the protocol asks for where the client did not shut the server down.
const exitAbandoned exitStatus = 1

func (lspCommand) Run(std streams) error {
	if err := lsp.Serve(std.in, std.out, std.err, release); err != nil {
		fmt.Fprintln(std.err, "nadir lsp:", err)
		return exitAbandoned
	}
	return nil
}
