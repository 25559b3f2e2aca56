// Tabs, which the arrow keys move between.

import { part } from "../dom";

export class Tabs<Name extends string> {
  current: Name;

  constructor(
    private readonly names: [Name, ...Name[]],
    chosen: (name: Name) => void,
  ) {
    this.current = names[0];
    this.show(this.current);
    const choose = (name: Name | undefined) => {
      if (name === undefined) return;
      this.show(name);
      this.tab(name).focus();
      chosen(name);
    };
    names.forEach((name, k) => {
      this.tab(name).addEventListener("click", () => choose(name));
      this.tab(name).addEventListener("keydown", ({ key }) => {
        if (key === "ArrowLeft") choose(names.at(k - 1));
        if (key === "ArrowRight") choose(names[(k + 1) % names.length]);
      });
    });
  }

  show(shown: Name): void {
    this.current = shown;
    for (const name of this.names) {
      this.tab(name).setAttribute("aria-selected", String(name === shown));
      this.tab(name).tabIndex = name === shown ? 0 : -1;
      part(name, HTMLElement).hidden = name !== shown;
    }
  }

  private tab(name: Name): HTMLElement {
    return part(`${name}-tab`, HTMLElement);
  }
}
