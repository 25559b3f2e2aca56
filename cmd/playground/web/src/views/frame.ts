// What the pictures share: a frame with axes, paths and a legend.

import { html, svg, type Child } from "../dom";
import type { Spot } from "../protocol";
import type { Tick } from "./numbers";

export interface Scale {
  low: number;
  high: number;
  ticks: Tick[];
}

const letterWidth = 6.4;
const [top, right, bottom] = [8, 14, 22];

/** The room that a scale's labels need on the left. */
export const roomFor = ({ ticks }: Scale) => 12 + letterWidth * Math.max(2, ...ticks.map(({ label }) => label.length));

/** A picture's own units are pixels, so that its text has the page's size at any width. */
export class Frame {
  readonly inner: { x: number; y: number; width: number; height: number };

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly across: Scale,
    private readonly up: Scale,
    left = roomFor(up),
  ) {
    this.inner = { x: left, y: top, width: width - left - right, height: height - top - bottom };
  }

  place(x: number, y: number): Spot {
    const { across, up, inner } = this;
    return [inner.x + (inner.width * (x - across.low)) / (across.high - across.low), inner.y + (inner.height * (up.high - y)) / (up.high - up.low)];
  }

  grid(): SVGElement {
    const lines = this.up.ticks.map(({ value }) => [this.place(this.across.low, value), this.place(this.across.high, value)]);
    return path("grid", lines);
  }

  draw(description: string, ...layers: Child[]): SVGElement {
    const { across, up, inner } = this;
    return svg(
      "svg",
      { viewBox: `0 0 ${this.width} ${this.height}`, role: "img", "aria-label": description },
      ...layers,
      ...across.ticks.map(({ value, label }) => svg("text", { class: "tick across", x: this.place(value, up.low)[0], y: inner.y + inner.height + 16 }, label)),
      ...up.ticks.map(({ value, label }) => svg("text", { class: "tick up", x: inner.x - 7, y: this.place(across.low, value)[1] }, label)),
    );
  }
}

export function path(kind: string, lines: Spot[][], closed = false): SVGElement {
  const drawn = lines.filter((line) => line.length > 0).map((line) => `M${line.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}${closed ? "Z" : ""}`);
  return svg("path", { class: kind, d: drawn.join("") });
}

export function dots(kind: string, spots: Spot[], radius: number): SVGElement {
  return svg("g", { class: kind }, ...spots.map(([cx, cy]) => svg("circle", { cx, cy, r: radius })));
}

/** Each entry is a layer's class and its name. */
export function legend(entries: [kind: string, name: string][]): HTMLElement {
  return html("ul", { class: "legend" }, ...entries.map(([kind, name]) => html("li", {}, html("i", { class: kind }), name)));
}
