// The panels of formulas: the derivatives, and the model as in a paper. They share a worker, as only one is in view.

import { fill, html, part } from "./dom";
import { Engine } from "./engine/engine";
import { drawSection } from "./views/formulas";
import { drawFault, type GoTo } from "./views/messages";

/** In milliseconds: the pause in typing before an update, and the most time that one gets. */
const [pause, patience] = [300, 15_000];

export class Mathematics {
  private readonly engine: Engine;
  private readonly expression = part("expression", HTMLInputElement);
  private readonly lists = { derive: part("formulas", HTMLElement), typeset: part("paper", HTMLElement) };
  private timer: number | undefined;
  private turn = 0;

  constructor(
    private readonly module: Promise<WebAssembly.Module>,
    private readonly text: () => string,
    /** The request for the panel that is in view, if either is. */
    private readonly wanted: () => "derive" | "typeset" | undefined,
    private readonly goTo: GoTo,
  ) {
    this.engine = new Engine(module);
    this.expression.addEventListener("input", () => this.updateSoon());
    part("derive", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      void this.update();
    });
  }

  clear(): void {
    this.cancel();
    this.expression.value = "";
    for (const list of Object.values(this.lists)) fill(list);
  }

  updateSoon(): void {
    clearTimeout(this.timer);
    if (this.wanted()) this.timer = window.setTimeout(() => void this.update(), pause);
  }

  /** The old formulas stay, dimmed, until the first new ones come. */
  async update(): Promise<void> {
    const [turn, kind] = [this.cancel(), this.wanted()];
    if (!kind) return;
    const list = this.lists[kind];
    let added = 0;
    const add = (node: HTMLElement) => (added++ === 0 ? fill(list, node) : list.append(node));
    if (!list.hasChildNodes()) fill(list, html("p", { class: "empty" }, "Working…"));
    list.setAttribute("aria-busy", "true");
    await Promise.allSettled([this.module]);
    if (turn !== this.turn) return;
    const limit = setTimeout(() => {
      add(drawFault({ message: `Given up after ${patience / 1000} seconds.` }, "doubtful", this.goTo));
      this.engine.abandon();
    }, patience);
    await this.engine.ask({ kind, text: this.text(), expression: this.expression.value }, ({ section, fault }) => {
      if (section) add(drawSection(section));
      if (fault) add(drawFault(fault, "bad", this.goTo));
    });
    clearTimeout(limit);
    if (turn === this.turn) list.removeAttribute("aria-busy");
  }

  private cancel(): number {
    clearTimeout(this.timer);
    this.engine.abandon();
    for (const list of Object.values(this.lists)) list.removeAttribute("aria-busy");
    return ++this.turn;
  }
}
