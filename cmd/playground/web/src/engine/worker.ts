// Runs the Go module off the page's thread. Its first message is the module, and each later one a request or a stop.

import "go-runtime";

export type Order = { module: WebAssembly.Module } | { ask: string } | { stop: true };
export type Reply = { event: string } | { crash: string };

declare const Go: new () => { importObject: WebAssembly.Imports; run(instance: WebAssembly.Instance): Promise<void> };
declare const self: {
  onmessage: (message: MessageEvent<Order>) => void;
  postMessage(reply: Reply): void;
  nadirAsk(request: string): void;
  nadirStop(): void;
  nadirTell(event: string): void;
};

const crash = (cause: unknown) => self.postMessage({ crash: cause instanceof Error ? cause.message : String(cause) });

async function obey(order: Order): Promise<void> {
  if ("module" in order) {
    const go = new Go();
    go.run(await WebAssembly.instantiate(order.module, go.importObject)).then(() => crash("it may have run out of memory"), crash);
  } else if ("ask" in order) {
    self.nadirAsk(order.ask);
  } else {
    self.nadirStop();
  }
}

let orders = Promise.resolve();
self.nadirTell = (event) => self.postMessage({ event });
self.onmessage = ({ data }) => {
  orders = orders.then(() => obey(data)).catch(crash);
};
