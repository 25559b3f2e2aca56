//go:build js && wasm

// Command wasm is the engine as a worker sees it. It defines nadirAsk and nadirStop, and answers through nadirTell.
package main

import (
	"context"
	"runtime/debug"
	"syscall/js"

	"github.com/nadir-opt/nadir/cmd/playground/internal/engine"
)

// memoryTarget makes the collector work harder well before a tab's 4 GB are gone.
const memoryTarget = 1 << 30

func main() {
	debug.SetMemoryLimit(memoryTarget)
	worker, stop := js.Global(), func() {}
	tell := func(event []byte) { worker.Call("nadirTell", string(event)) }
	worker.Set("nadirAsk", js.FuncOf(func(_ js.Value, arguments []js.Value) any {
		ctx, cancel := context.WithCancel(context.Background())
		stop = cancel
		// A callback may not sleep, and a solve does, to hear of a stop.
		go engine.Answer(ctx, []byte(arguments[0].String()), tell)
		return nil
	}))
	worker.Set("nadirStop", js.FuncOf(func(js.Value, []js.Value) any {
		stop()
		return nil
	}))
	select {}
}
