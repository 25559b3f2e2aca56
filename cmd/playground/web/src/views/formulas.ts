// Typeset mathematics.

import katex from "katex";
import { html } from "../dom";
import type { Section } from "../protocol";

/** KaTeX builds its own nodes, and without its option trust makes no link, image or class from a formula. */
function typeset({ latex, text }: Section["formulas"][number]): HTMLElement {
  const node = html("div", { class: "formula", title: text });
  try {
    // Unlike display mode, this lets a long formula break into lines, though not within its "for all".
    const lines = latex.startsWith("\\begin") ? latex : latex.replace(/ \\qquad (\\forall.*)$/, "\\qquad\\allowbreak{$1}");
    katex.render(String.raw`\displaystyle ${lines}`, node, { strict: "ignore", maxSize: 20 });
  } catch {
    node.replaceChildren(html("code", {}, text || latex));
  }
  return node;
}

export function drawSection({ title, formulas, note }: Section): HTMLElement {
  return html("section", { class: "card" }, html("h2", {}, title), ...formulas.map(typeset), note && html("p", { class: "hint" }, note));
}
