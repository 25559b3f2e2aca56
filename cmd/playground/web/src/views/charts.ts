// The objective, the bound, the gap between them and the violation, against the iterations.

import { html } from "../dom";
import type { Step } from "../protocol";
import { dots, Frame, legend, path, roomFor, type Scale } from "./frame";
import { ticks } from "./numbers";

/** The longest series whose single steps are marked. */
const mostDots = 50;
/** Stands for 0, and for mere rounding, on a logarithmic axis. */
const smallest = 1e-12;
/** A gap or a violation below this is within the check's tolerance. */
const tolerance = 1e-6;
/** Beyond this, an axis has no room for its arithmetic. */
const largest = 1e100;

interface Series {
  kind: string;
  points: [x: number, y: number][];
}

interface Chart {
  title: string;
  series: Series[];
  up: Scale;
}

function series(kind: string, steps: Step[], value: (step: Step) => number | null): Series {
  const points = steps.map((step): [number, number] => [step.number, value(step) ?? NaN]);
  return { kind, points: points.filter(([, y]) => Math.abs(y) < largest) };
}

function range(all: Series[]): [low: number, high: number] {
  const values = all.flatMap(({ points }) => points.map(([, y]) => y));
  return [Math.min(...values), Math.max(...values)];
}

function linear(title: string, all: Series[]): Chart {
  const [least, most] = range(all);
  const margin = Math.max(0.06 * (most - least), 1e-4 * Math.abs(most)) || 1;
  const [low, high] = [least - margin, most + margin];
  return { title, series: all, up: { low, high, ticks: ticks(low, high, 5) } };
}

function logarithmic(title: string, { kind, points }: Series): Chart {
  const all: Series[] = [{ kind, points: points.map(([x, y]) => [x, Math.log10(Math.max(y, smallest))]) }];
  const [least, most] = range(all);
  const [low, high] = [Math.floor(least), Math.floor(most) + 1];
  const marks = ticks(low, high, 4, 1).map(({ value, label }) => ({ value, label: value === 0 ? "1" : `1e${label}` }));
  return { title, series: all, up: { low, high, ticks: marks } };
}

function chartsOf(steps: Step[]): Chart[] {
  const objective = [series("bound", steps, (step) => step.bound), series("objective", steps, (step) => step.objective)].filter(({ points }) => points.length > 0);
  const gap = series("bound", steps, ({ best, bound }) => (best === null || bound === null ? null : Math.abs(best - bound)));
  const violation = series("violation", steps, (step) => step.violation);
  const matters = ({ points }: Series) => points.length > 1 && points.some(([, y]) => y > tolerance);
  return [
    objective.length > 0 && linear("Objective", objective),
    matters(gap) && logarithmic("From best to bound", gap),
    matters(violation) && logarithmic("Violation", violation),
  ].filter((chart) => chart !== false);
}

/** A single step has no course to show. */
export const showsCourse = (steps: Step[]) => steps[0]?.number !== steps.at(-1)?.number && chartsOf(steps).length > 0;

/** The charts share the given height, as far as they stay legible. */
export function drawCharts(steps: Step[], width: number, height: number): HTMLElement {
  const [titleHeight, leastHeight, mostHeight] = [24, 96, 260];
  const [low, high] = [steps[0]?.number ?? 0, steps.at(-1)?.number ?? 1];
  const across = { low, high, ticks: ticks(low, high, Math.floor(width / 60), 1) };
  const charts = chartsOf(steps);
  const left = Math.max(...charts.map(({ up }) => roomFor(up)));
  const each = Math.min(Math.max(height / charts.length - titleHeight, leastHeight), mostHeight);
  const drawn = charts.flatMap(({ title, series, up }) => {
    const frame = new Frame(width, each, across, up, left);
    const layers = series.flatMap(({ kind, points }) => {
      const spots = points.map(([x, y]) => frame.place(x, y));
      return [path(`line ${kind}`, [spots]), dots(`dots ${kind}`, spots.length <= mostDots ? spots : spots.slice(-1), 2.4)];
    });
    const key = series.some(({ kind }) => kind !== "objective") && title === "Objective" && legend(series.map(({ kind }) => [`line ${kind}`, kind]));
    return [html("div", { class: "caption" }, html("h2", {}, title), key), frame.draw(`${title}, from iteration ${low} to ${high}`, frame.grid(), ...layers)];
  });
  return html("figure", { class: "card" }, ...drawn, html("div", { class: "axis-name" }, "iteration"));
}
