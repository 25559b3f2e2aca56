// A problem of two variables from above: contours, the feasible set, cuts, boxes and iterates.

import { html, svg } from "../dom";
import { planeSide, type Axis, type Contour, type Plane, type Spot } from "../protocol";
import { dots, Frame, legend, path } from "./frame";
import { figure, ticks } from "./numbers";

type Placer = (line: Spot[]) => Spot[];

function corners([from, to]: Spot[]): Spot[] {
  return from && to ? [from, [to[0], from[1]], to, [from[0], to[1]]] : [];
}

/** Writes each level once, on its longest line, clear of the rim and of the other labels. */
function labels(contours: Contour[], place: Placer): SVGElement[] {
  const [rim, spacing] = [0.07 * planeSide, 0.13 * planeSide];
  const taken: Spot[] = [];
  const free = ([x, y]: Spot) => Math.min(x, y) > rim && Math.max(x, y) < planeSide - rim && taken.every(([a, b]) => Math.hypot(x - a, y - b) > spacing);
  return contours.flatMap(({ level, lines }) => {
    const longest = lines.reduce((a, b) => (b.length > a.length ? b : a), []);
    const spot = longest.slice(longest.length / 2).find(free) ?? longest.find(free);
    if (!spot) return [];
    taken.push(spot);
    return place([spot]).map(([x, y]) => svg("text", { class: "level", x, y }, figure(level)));
  });
}

export function drawMap(plane: Plane, width: number): HTMLElement {
  const scale = ({ low, high }: Axis) => ({ low, high, ticks: ticks(low, high, Math.floor(width / 50)) });
  const frame = new Frame(width, width - 8, scale(plane.across), scale(plane.up));
  const { inner } = frame;
  const place: Placer = (line) => line.map(([x, y]) => [(x * inner.width) / planeSide, (y * inner.height) / planeSide]);
  const layers: [kind: string, name: string, lines: Spot[][]][] = [
    ["area feasible", "feasible", plane.feasible],
    ["area infeasible", "infeasible", plane.infeasible.map(corners)],
    ["area no-better", "no better", plane.noBetter.map(corners)],
    ["area open", "still open", plane.open.map(corners)],
    ["line cut", "cuts", plane.cuts],
    ["line boundary", "constraints", plane.boundaries],
  ];
  const present = layers.filter(([, , lines]) => lines.length > 0);
  const points = place(plane.points);
  // A nested picture clips what it holds.
  const inside = svg(
    "svg",
    inner,
    ...plane.contours.map(({ below }) => path("area depth", below.map(place), true)),
    // The window's own outline turns the feasible region into a hole.
    path("veil", [corners([[0, 0], [planeSide, planeSide]]), ...plane.feasible].map(place), true),
    path("line contour", plane.contours.flatMap(({ lines }) => lines).map(place)),
    ...present.map(([kind, , lines]) => path(kind, lines.map(place), kind.startsWith("area"))),
    ...labels(plane.contours, place),
    !plane.searched && path("line objective", [points]),
    dots("dots objective", points, 3),
    dots("ring", points.slice(-1), 7),
  );
  const title = `${plane.up.name} against ${plane.across.name}`;
  return html(
    "figure",
    { class: "card" },
    html("div", { class: "caption" }, html("h2", {}, html("code", {}, plane.up.name), " against ", html("code", {}, plane.across.name)), html("span", { class: "axis-name" }, "darker is lower")),
    frame.draw(`The contours, the feasible set and the iterates: ${title}`, inside, svg("rect", { ...inner, class: "rim" })),
    legend([...present.map(([kind, name]): [string, string] => [kind, name]), ["dots objective", plane.searched ? "best so far" : "iterates"], ["ring", "last"]]),
  );
}
