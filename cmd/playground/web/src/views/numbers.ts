// Numbers as a person reads them.

export function figure(value: number | null | undefined, digits = 7): string {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 10 ** Math.max(digits, 6)) return String(value).replace("-", "−");
  const rounded = Number(value.toPrecision(digits));
  const text = size < 1e-4 || size >= 10 ** Math.max(digits, 6) ? rounded.toExponential().replace("e+", "e") : String(rounded);
  return text.replaceAll("-", "−");
}

export function count(n: number, thing: string): string {
  return `${n.toLocaleString("en")} ${thing}${n === 1 ? "" : "s"}`;
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${seconds.toFixed(1)} s`;
}

export interface Tick {
  value: number;
  label: string;
}

/** Round values between low and high: at most about `most`, and `least` or more apart. */
export function ticks(low: number, high: number, most: number, least = 0): Tick[] {
  const rough = Math.max((high - low) / most, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const spacing = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / spacing);
  const digits = Math.min(Math.max(Math.ceil(Math.log10(Math.max(-low, high) / spacing)) + 1, 1), 15);
  const values = Array.from({ length: Math.min(Math.floor(high / spacing) - first + 1, most + 1) }, (_, k) => (first + k) * spacing + 0);
  return values.map((value) => ({ value, label: figure(value, digits) }));
}
