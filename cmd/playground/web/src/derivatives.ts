// The derivatives panel.

import { fill, html, part } from "./dom";
import { Engine } from "./engine/engine";
import { drawSection } from "./views/formulas";
import { drawFault, type GoTo } from "./views/messages";

/** In milliseconds: the pause in typing before an update, and the most time that one gets. */
const [pause, patience] = [300, 15_000];

export class Derivatives {
  private readonly engine: Engine;
  private readonly expression = part("expression", HTMLInputElement);
  private readonly formulas = part("formulas", HTMLElement);
  private timer: number | undefined;
  private turn = 0;

  constructor(
    private readonly module: Promise<WebAssembly.Module>,
    private readonly text: () => string,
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
    fill(this.formulas);
  }

  updateSoon(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.update(), pause);
  }

  /** The old formulas stay, dimmed, until the first new ones come. */
  async update(): Promise<void> {
    const turn = this.cancel();
    const drawn: HTMLElement[] = [];
    const add = (node: HTMLElement) => {
      drawn.push(node);
      fill(this.formulas, ...drawn);
    };
    if (!this.formulas.hasChildNodes()) fill(this.formulas, html("p", { class: "empty" }, "Differentiating…"));
    this.formulas.setAttribute("aria-busy", "true");
    await Promise.allSettled([this.module]);
    if (turn !== this.turn) return;
    const limit = setTimeout(() => {
      add(drawFault({ message: `Given up after ${patience / 1000} seconds.` }, "doubtful", this.goTo));
      this.engine.abandon();
    }, patience);
    await this.engine.ask({ kind: "derive", text: this.text(), expression: this.expression.value }, ({ section, fault }) => {
      if (section) add(drawSection(section));
      if (fault) add(drawFault(fault, "bad", this.goTo));
    });
    clearTimeout(limit);
    if (turn === this.turn) this.formulas.removeAttribute("aria-busy");
  }

  private cancel(): number {
    clearTimeout(this.timer);
    this.engine.abandon();
    this.formulas.removeAttribute("aria-busy");
    return ++this.turn;
  }
}
