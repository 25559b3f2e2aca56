// The messages of the Go package engine. A number that does not exist is null.

export type Request =
  | { kind: "run"; text: string; method: string }
  | { kind: "derive"; text: string; expression: string }
  | { kind: "diagnose" | "examine" | "typeset"; text: string }
  | { kind: "complete" | "hover"; text: string; offset: number }
  | { kind: "methods" };

/** A part of an answer. */
export interface Event {
  done?: true;
  fault?: Fault;
  output?: string;
  warning?: Fault;
  solve?: number;
  steps?: Step[];
  map?: Plane;
  result?: Result;
  explanation?: Explanation;
  section?: Section;
  problems?: Problem[];
  completion?: { from: number; words: Word[] };
  hover?: Hover;
  methods?: Word[];
}

export interface Fault {
  message: string;
  line?: number;
  column?: number;
}

export interface Step {
  number: number;
  objective: number | null;
  violation: number | null;
  bound: number | null;
  best: number | null;
}

export interface Column {
  names: string[];
  values: (number | null)[];
  total: number;
}

export interface Result {
  status: string;
  method: string;
  message: string;
  objective: number | null;
  bound: number | null;
  violation: number | null;
  feasible: boolean;
  iterations: number;
  seconds: number;
  objectives: Column;
  variables: Column;
  duals: Column;
  standardErrors: Column;
}

export interface Explanation {
  summary: string;
  findings: { name: string; place?: string; text: string }[] | null;
}

/** The side of the square in which a plane's spots lie. */
export const planeSide = 1000;
export type Spot = [x: number, y: number];

export interface Axis {
  name: string;
  low: number;
  high: number;
}

export interface Contour {
  level: number;
  lines: Spot[][];
  below: Spot[][];
}

export interface Plane {
  across: Axis;
  up: Axis;
  feasible: Spot[][];
  contours: Contour[];
  boundaries: Spot[][];
  cuts: Spot[][];
  noBetter: Spot[][];
  infeasible: Spot[][];
  open: Spot[][];
  points: Spot[];
  searched: boolean;
}

export interface Section {
  title: string;
  formulas: { latex: string; text: string }[];
  note: string;
}

export interface Problem {
  from: number;
  to: number;
  message: string;
  warning: boolean;
}

export interface Word {
  label: string;
  detail: string;
}

export interface Hover {
  from: number;
  to: number;
  code: string;
  text: string;
}
