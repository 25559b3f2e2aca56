// The result panel. It gathers a run's events, and redraws at most once a frame whatever they changed.

import { fill, html, part } from "../dom";
import type { Event, Explanation, Fault, Plane, Result, Step } from "../protocol";
import { drawCharts, showsCourse } from "./charts";
import { drawHeadline, ofProgress, ofResult, spoken, type Headline } from "./headline";
import { drawMap } from "./map";
import { drawExplanation, drawFault, type GoTo } from "./messages";
import { drawTable } from "./table";

type Phase = "idle" | "loading" | "solving" | "stopping" | "stopped" | "done";
type Region = "headline" | "messages" | "pictures" | "output" | "tables";
const regions: Region[] = ["headline", "messages", "pictures", "output", "tables"];

/** One of a run's solves. Only the latest is shown. */
interface Solve {
  number: number;
  steps?: Step[];
  map?: Plane;
  result?: Result;
  explanation?: Explanation;
}

interface Run {
  phase: Phase;
  began: number;
  seconds: number;
  output: string;
  warnings: Fault[];
  fault?: Fault;
  solve: Solve;
}

const fresh = (phase: Phase): Run => ({ phase, began: performance.now(), seconds: 0, output: "", warnings: [], solve: { number: 0 } });
const region = (id: string) => part(id, HTMLElement);
/** What a card's border and padding take of its width. */
const cardEdges = 26;

export class ResultView {
  private run = fresh("idle");
  private readonly changed = new Set<Region>();
  private clock: number | undefined;

  constructor(private readonly goTo: GoTo) {
    let width = 0;
    new ResizeObserver(([entry]) => {
      if (entry?.contentRect.width !== width) this.redraw("pictures");
      width = entry?.contentRect.width ?? 0;
    }).observe(region("result"));
  }

  reset(phase: "idle" | "loading" | "solving"): void {
    this.run = fresh(phase);
    region("result").classList.remove("outdated");
    this.enter(phase);
    this.redraw(...regions);
  }

  enter(phase: Phase): void {
    this.run.phase = phase;
    clearInterval(this.clock);
    const tick = () => {
      this.run.seconds = (performance.now() - this.run.began) / 1000;
      this.redraw("headline");
    };
    tick();
    if (this.busy) this.clock = window.setInterval(tick, 100);
    else if (phase !== "idle") fill(region("announcement"), `${spoken(this.headline())}. ${this.run.fault?.message ?? ""}`);
  }

  /** Says that the text is no longer the one that was run. */
  markOutdated(): void {
    region("result").classList.toggle("outdated", this.run.phase !== "idle");
  }

  hear({ solve, steps, map, result, explanation, output, warning, fault }: Event): void {
    const { run } = this;
    if (solve !== undefined && solve !== run.solve.number) {
      run.solve = { number: solve };
      this.redraw("pictures", "tables");
    }
    if (steps) run.solve.steps = steps;
    if (map) run.solve.map = map;
    if (result) run.solve.result = result;
    if (explanation) run.solve.explanation = explanation;
    if (output) run.output += output;
    if (warning) run.warnings.push(warning);
    if (fault) run.fault = fault;
    if (steps ?? map) this.redraw("pictures");
    if (result) this.redraw("tables");
    if (output) this.redraw("output");
    if (explanation ?? warning ?? fault) this.redraw("messages");
  }

  private get busy(): boolean {
    return ["loading", "solving", "stopping"].includes(this.run.phase);
  }

  private headline(): Headline {
    const { phase, seconds, fault, solve } = this.run;
    const progress = (status: string, tone: Headline["tone"]) => ofProgress(status, tone, solve.steps?.at(-1), seconds);
    let line: Headline;
    if (this.busy) line = progress(phase === "loading" ? "loading Nadir" : phase, "busy");
    else if (fault) line = progress("error", "bad");
    else if (!solve.result) line = phase === "stopped" ? progress("stopped", "doubtful") : progress("finished", "plain");
    else if (phase === "stopped") line = { ...ofResult(solve.result), status: "stopped", tone: "doubtful", message: `The last solve ended with the status ${solve.result.status}.` };
    else line = ofResult(solve.result);
    if (solve.number > 1) line.cost.unshift(`solve ${solve.number.toLocaleString("en")}`);
    return line;
  }

  private redraw(...changed: Region[]): void {
    if (this.changed.size === 0) {
      requestAnimationFrame(() => {
        const due = [...this.changed];
        this.changed.clear();
        for (const name of due) this.draw[name]();
      });
    }
    for (const name of changed) this.changed.add(name);
  }

  private readonly draw: Record<Region, () => void> = {
    headline: () => {
      if (this.run.phase === "idle") fill(region("headline"), html("p", { class: "empty" }, "Press Solve to run the model."));
      else fill(region("headline"), ...drawHeadline(this.headline()));
    },
    messages: () => {
      const { fault, warnings, solve } = this.run;
      fill(
        region("messages"),
        fault && drawFault(fault, "bad", this.goTo),
        ...warnings.map((warning) => drawFault(warning, "doubtful", this.goTo)),
        solve.explanation && drawExplanation(solve.explanation, this.goTo),
      );
    },
    pictures: () => {
      const { map, steps = [] } = this.run.solve;
      const [mapRegion, chartsRegion] = [region("map"), region("charts")];
      mapRegion.hidden = !map;
      chartsRegion.hidden = !showsCourse(steps);
      // A panel behind another tab has no width, and is drawn when it gets one.
      if (map && mapRegion.clientWidth > 0) fill(mapRegion, drawMap(map, mapRegion.clientWidth - cardEdges));
      if (chartsRegion.clientWidth > 0) fill(chartsRegion, drawCharts(steps, chartsRegion.clientWidth - cardEdges, map ? mapRegion.clientWidth + 6 : 320));
    },
    output: () => {
      const { output } = this.run;
      fill(region("output"), output && html("section", { class: "card" }, html("h2", {}, "Output"), html("pre", { tabindex: 0 }, output)));
    },
    tables: () => {
      const { result } = this.run.solve;
      if (!result) {
        fill(region("tables"));
        return;
      }
      const { objectives, variables, duals, standardErrors, feasible } = result;
      fill(
        region("tables"),
        objectives.total > 0 && drawTable("Objectives", "Value", objectives),
        variables.total > 0 && drawTable(feasible ? "Variables" : "Variables, not feasible", "Value", variables, standardErrors),
        duals.total > 0 && drawTable("Constraints", "Dual", duals),
      );
    },
  };
}
