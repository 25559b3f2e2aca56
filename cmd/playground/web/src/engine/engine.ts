// One worker, which answers one request at a time and is replaced whenever it has to be ended.

import type { Event, Request } from "../protocol";
import type { Order, Reply } from "./worker";

/** How long a worker has to hand back its best point, in milliseconds. */
const grace = 1000;

export class Engine {
  private worker: Worker | undefined;
  private current: { listen: (event: Event) => void; finish: () => void; timer?: number } | undefined;

  constructor(private readonly module: Promise<WebAssembly.Module>) {}

  /** Passes on each event of the answer, and settles after the last. It abandons the request before it. */
  ask(request: Request, listen: (event: Event) => void): Promise<void> {
    this.abandon();
    return new Promise((finish) => {
      const job = (this.current = { listen, finish });
      this.module.then(
        (module) => {
          if (this.current === job) this.start(module).postMessage({ ask: JSON.stringify(request) } satisfies Order);
        },
        (cause: unknown) => {
          if (this.current === job) this.fail(`Nadir could not be loaded: ${String(cause)}`);
        },
      );
    });
  }

  /** Asks for an end, and enforces it: Go code in a loop cannot hear a message. */
  stop(): void {
    if (!this.current) return;
    this.worker?.postMessage({ stop: true } satisfies Order);
    this.current.timer ??= window.setTimeout(() => this.abandon(), this.worker ? grace : 0);
  }

  /** Ends the request under way at once. Nothing more is heard of it. */
  abandon(): void {
    if (!this.current) return;
    this.discardWorker();
    this.finish();
  }

  private start(module: WebAssembly.Module): Worker {
    if (this.worker) return this.worker;
    const worker = (this.worker = new Worker("worker.js", { type: "module" }));
    const crashed = (cause: string) => {
      if (this.worker === worker) this.fail(`Nadir had to stop: ${cause}`);
    };
    worker.onerror = (error) => crashed(error.message || "its worker could not be started");
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("crash" in data) crashed(data.crash);
      else if (this.worker === worker) this.hear(JSON.parse(data.event) as Event);
    };
    worker.postMessage({ module } satisfies Order);
    return worker;
  }

  private hear(event: Event): void {
    this.current?.listen(event);
    if (event.done) this.finish();
  }

  private fail(message: string): void {
    this.discardWorker();
    this.hear({ done: true, fault: { message } });
  }

  private discardWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private finish(): void {
    clearTimeout(this.current?.timer);
    this.current?.finish();
    this.current = undefined;
  }
}
