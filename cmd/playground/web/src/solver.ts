// The buttons Solve and Stop.

import { part } from "./dom";
import { Engine } from "./engine/engine";
import type { ResultView } from "./views/result";

interface Run {
  stopped: boolean;
}

export class Solver {
  private readonly engine: Engine;
  private readonly stopButton = part("stop", HTMLButtonElement);
  private loaded = false;
  private run: Run | undefined;

  constructor(
    module: Promise<WebAssembly.Module>,
    private readonly view: ResultView,
  ) {
    this.engine = new Engine(module);
    this.stopButton.addEventListener("click", () => this.stop());
    void Promise.allSettled([module]).then(() => {
      this.loaded = true;
      if (this.run?.stopped === false) view.enter("solving");
    });
  }

  /** Takes the place of any run under way. */
  async solve(text: string, method: string): Promise<void> {
    const run: Run = (this.run = { stopped: false });
    this.view.reset(this.loaded ? "solving" : "loading");
    this.stopButton.disabled = false;
    await this.engine.ask({ kind: "run", text, method }, (event) => this.view.hear(event));
    if (this.run !== run) return;
    this.view.enter(run.stopped ? "stopped" : "done");
    this.rest();
  }

  stop(): void {
    if (!this.run) return;
    this.run.stopped = true;
    this.view.enter("stopping");
    this.engine.stop();
  }

  clear(): void {
    this.engine.abandon();
    this.view.reset("idle");
    this.rest();
  }

  private rest(): void {
    this.run = undefined;
    // A disabled button would drop the focus.
    if (document.activeElement === this.stopButton) part("solve", HTMLButtonElement).focus();
    this.stopButton.disabled = true;
  }
}
