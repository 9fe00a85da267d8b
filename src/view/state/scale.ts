/** The scale of a colour bar or an axis, and its labels. */
import { formatNumber } from "../../runtime/wording.js";
import type { Range } from "./subject.js";

export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly logarithmic: boolean;
}

export interface Tick {
  /** From 0 to 1. */
  readonly at: number;
  readonly label: string;
}

/** A difference smaller than this, relative to the values, means nothing. */
const ROUND_OFF = 1e-9;
/** A logarithmic scale spans no more than this ratio unless it is asked to. */
const WIDEST_RATIO = 1e12;

export function makeScale(range: Range, logarithmic: boolean, low?: number, high?: number): Scale {
  const ends = [low ?? Math.min(range.min, high ?? Infinity), high ?? Math.max(range.max, low ?? -Infinity)];
  const [min, max] = ends.sort((a, b) => a - b);
  if (max - min <= ROUND_OFF * Math.abs(max)) return { min: max, max, logarithmic: false };
  if (!logarithmic || max <= 0) return { min, max, logarithmic: false };
  const least = range.leastPositive < max ? range.leastPositive : max / 10;
  return { min: min > 0 ? min : Math.max(least, max / WIDEST_RATIO), max, logarithmic };
}

/** 0 at the scale's minimum and 1 at its maximum. */
export function placeOn({ min, max, logarithmic }: Scale, value: number): number {
  if (min === max) return Number.isNaN(value) ? NaN : 0.5;
  if (logarithmic) return Math.log(Math.max(value, min / 10) / min) / Math.log(max / min);
  return (value - min) / (max - min);
}

export const withMinus = (text: string): string => text.replaceAll("-", "−");
const superscript = (n: number): string =>
  String(n).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");

const PREFIXES: Record<number, string> = { [-9]: "n", [-6]: "µ", [-3]: "m", 3: "k", 6: "M", 9: "G" };
const TAKES_PREFIX = /^(Pa|m|N|W|J)(\/|$)/;

/** A unit in which values up to `largest` are short to write, and its size. */
export function handyUnit(largest: number, written = ""): { name: string; size: number } {
  const unit = written.replace(/\^(-?\d+)/g, (_, power) => superscript(Number(power)));
  if (largest === 0 || (largest >= 0.01 && largest < 1e4)) return { name: unit, size: 1 };
  const exponent = 3 * Math.floor(Math.log10(largest) / 3);
  const prefix = TAKES_PREFIX.test(unit) ? PREFIXES[exponent] : undefined;
  return {
    name: prefix ? prefix + unit : `×10${superscript(exponent)} ${unit}`.trim(),
    size: 10 ** exponent,
  };
}

const DAY = 86_400;
const TIME_UNITS = [
  { name: "years", size: 365.25 * DAY },
  { name: "days", size: DAY },
  { name: "h", size: 3600 },
];

export function timeUnit(end: number, hasUnits: boolean): { name: string; size: number } {
  if (!hasUnits) return { name: "", size: 1 };
  return TIME_UNITS.find(({ size }) => end >= 3 * size) ?? { name: "s", size: 1 };
}

/** `5 years` */
export function formatTime(time: number, hasUnits: boolean): string {
  const { name, size } = timeUnit(time, hasUnits);
  return `${formatNumber(time / size, 5)} ${name}`.trim();
}

export function largestOf(values: Iterable<number>): number {
  let largest = 0;
  for (const value of values) if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** Values that are read together share a unit, by the `largest` of them; and round-off beside that is 0. */
export function formatQuantity(value: number, unit?: string, largest = largestOf([value])): string {
  const handy = handyUnit(largest, unit);
  const { name, size } = handy.name.startsWith("×") ? handyUnit(0, unit) : handy;
  const shown = Math.abs(value) < ROUND_OFF * largest ? 0 : value / size;
  return `${withMinus(formatNumber(shown, 5))} ${name}`.trim();
}

/** The least of 1, 2 and 5 times a power of ten that is at least `least`. */
export function roundStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((multiple) => multiple * decade >= least) ?? 10);
}

/** About `count` round values between the ends, and the ends with one digit more. */
function linearTicks(min: number, max: number, count: number): [number, string][] {
  const step = roundStep((max - min) / count);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + ROUND_OFF));
  const fixed = (value: number, digits: number): string =>
    (Number(value.toFixed(digits)) || 0).toFixed(digits);
  const end = (value: number): [number, string] => {
    const finer = fixed(value, Math.max(0, 1 - Math.floor(Math.log10(step))));
    return [value, Number(finer) === Number(fixed(value, decimals)) ? fixed(value, decimals) : finer];
  };
  const ticks = [end(min)];
  for (let i = Math.ceil(min / step); i * step < max; i++) ticks.push([i * step, fixed(i * step, decimals)]);
  return [...ticks, end(max)];
}

function decadeTicks(min: number, max: number, count: number): [number, string][] {
  const step = Math.ceil(Math.log10(max / min) / count);
  const values = [min];
  for (let i = Math.ceil(Math.log10(min) / step); 10 ** (i * step) < max; i++) values.push(10 ** (i * step));
  return [...values, max].map((value) => [value, formatNumber(value, 3)]);
}

/** Both ends, and round values that keep `gap`, a fraction of the bar, from each other and from the ends. */
export function ticksOf(
  scale: Scale,
  unit: string | undefined,
  gap: number,
): { unit: string; ticks: Tick[] } {
  const { min, max, logarithmic } = scale;
  if (min === max) return { unit: "", ticks: [{ at: 0.5, label: formatQuantity(max, unit) }] };
  const { name, size } = handyUnit(logarithmic ? 0 : Math.max(-min, max), unit);
  const count = Math.max(1, Math.min(8, 1 / gap));
  const ticks = (logarithmic ? decadeTicks : linearTicks)(min / size, max / size, count)
    .map(([value, label]) => ({ at: placeOn(scale, value * size), label: withMinus(label) }))
    .filter(({ at }, i, all) => i === 0 || i === all.length - 1 || (at >= gap && at <= 1 - gap));
  return { unit: name, ticks };
}

export const withUnit = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);
