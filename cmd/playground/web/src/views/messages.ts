// Errors, warnings and explanations, each with a way to its place in the text.

import { button, html } from "../dom";
import type { Explanation, Fault } from "../protocol";

export type GoTo = (line: number, column: number) => void;

function place(line: number | undefined, column: number | undefined, goTo: GoTo) {
  return line !== undefined && button(`line ${line}`, () => goTo(line, column ?? 1));
}

export function drawFault({ message, line, column }: Fault, tone: "bad" | "doubtful", goTo: GoTo): HTMLElement {
  return html("p", { class: `message ${tone}` }, place(line, column, goTo), html("span", {}, message));
}

export function drawExplanation({ summary, findings }: Explanation, goTo: GoTo): HTMLElement {
  const items = (findings ?? []).map((finding) => {
    const [line, column] = /^model:(\d+):(\d+)$/.exec(finding.place ?? "")?.slice(1).map(Number) ?? [];
    return html("li", {}, place(line, column, goTo), html("span", {}, html("code", {}, finding.name), ` ${finding.text}`));
  });
  return html("section", { class: "card findings" }, html("h2", {}, summary), html("ul", {}, ...items));
}
