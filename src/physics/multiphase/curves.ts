/** Relative permeabilities and capillary pressures, by the saturation of water or of gas. Formulas become tables. */
import type { Arena, I32 } from "../../runtime/arena.js";
import { pow } from "../../runtime/math.js";
import { inRange, positive } from "../checks.js";
import type { Phases } from "./fluids.js";
import { type CurveEntry, fraction } from "./keys.js";
import { type Reader, type Rows, writeTable } from "./tables.js";

/** The columns of a curve. */
export const Column = { saturation: 0, own: 1, other: 2, capillary: 3 } as const;

/** Over the range in which both phases flow. A quadratic is then within 3e-7. */
const INTERVALS = 1000;

const aboveOne = inRange("above 1", (value) => value > 1);
const atLeastOne = inRange("1 or more", (value) => value >= 1);

export interface CurveSet {
  /** From the lowest saturation of each to the highest. Empty for a phase that is not there beside the first. */
  readonly water: Rows;
  readonly gas: Rows;
  /** `Curves` of assembly/physics/multiphase/curves.ts. */
  readonly handle: I32;
}

/** By the effective saturation of the phase that wets. */
type Formula = (wetting: number) => number;

/** For the curve's own phase and for the other, before their end points. */
function permeabilities(
  { relativePermeability: given }: CurveEntry,
  ownWets: boolean,
  reader: Reader,
): Formula[] {
  const inOrder = <T>(pair: T[]): T[] => (ownWets ? pair : pair.toReversed());
  if (given?.model === "van-genuchten") {
    const m = 1 - 1 / reader.at("n").number(given.n, "1", aboveOne);
    const drained = (s: number): number => pow(1 - pow(s, 1 / m), m);
    return inOrder([
      (s) => Math.sqrt(s) * pow(1 - drained(s), 2),
      (s) => Math.sqrt(1 - s) * pow(drained(s), 2),
    ]);
  }
  const exponents = (given?.exponents ?? [2, 2]).map((n, i) =>
    reader.at("exponents", i).number(n, "1", atLeastOne),
  );
  const [wetting, other] = inOrder(exponents);
  return inOrder([(s) => pow(s, wetting), (s) => pow(1 - s, other)]);
}

/** Both models are infinite where nothing wets, so the last interval goes on at the slope of the one before. */
function capillarity({ capillaryPressure: given }: CurveEntry, reader: Reader): Formula {
  if (!given) return () => 0;
  const scale = reader.at("pressure").number(given.pressure, "Pa", positive);
  let formula: Formula;
  if (given.model === "brooks-corey") {
    const lambda = reader.at("lambda").number(given.lambda, "1", positive);
    formula = (s) => scale * pow(s, -1 / lambda);
  } else {
    const n = reader.at("n").number(given.n, "1", aboveOne);
    formula = (s) => scale * pow(pow(s, n / (1 - n)) - 1, 1 / n);
  }
  if (!Number.isFinite(2 * formula(1 / INTERVALS)))
    throw reader.error("passes the range of double precision near the residual saturation. Use a table.");
  return (s) => (s > 0 ? formula(s) : 2 * formula(1 / INTERVALS) - formula(2 / INTERVALS));
}

/** `room` is the most that the phase can fill, and `oilEndPoint` the default for the other phase's. */
function tabulated(
  entry: CurveEntry,
  isWater: boolean,
  room: number,
  oilEndPoint: number,
  reader: Reader,
): Rows {
  const pair = (key: "residuals" | "endPoints", fallback: number[]): number[] =>
    (entry[key] ?? fallback).map((value, i) => reader.at(key, i).number(value, "1", fraction));
  const [lowest, left] = pair("residuals", [0, 0]);
  const endPoints = pair("endPoints", [1, oilEndPoint]);
  const span = room - lowest - left;
  if (!(span > 0))
    throw reader.at("residuals").error("leave no saturation at which both phases flow. Lower them.");
  const formulas = permeabilities(entry, isWater, reader.at("relativePermeability"));
  const capillary = capillarity(entry, reader.at("capillaryPressure"));

  const rows = Array.from({ length: INTERVALS + 1 }, (_, i) => {
    const wetting = (isWater ? i : INTERVALS - i) / INTERVALS;
    const flows = formulas.map((formula, phase) => endPoints[phase] * formula(wetting));
    return [lowest + (span * i) / INTERVALS, ...flows, capillary(wetting)];
  });
  if (!isWater && lowest > 0) rows.unshift([0, ...rows[0].slice(1)]);
  if (room > rows.at(-1)![0]) rows.push([room, ...rows.at(-1)!.slice(1)]);
  return rows;
}

function givenTable({ table, ...others }: CurveEntry, isWater: boolean, parent: Reader): Rows {
  const [clash] = Object.keys(others);
  if (clash) throw parent.at(clash).error("does not go with table, which gives it. Leave it out.");
  const reader = parent.at("table");
  const rows = reader.rows(table!, ["1", "1", "1", "Pa"], [fraction, fraction, fraction]);
  reader.requireOrder(rows, Column.saturation, "the saturation", "rise");
  reader.requireOrder(rows, Column.own, "the phase's own relative permeability", "not fall");
  reader.requireOrder(rows, Column.other, "the other phase's relative permeability", "not rise");
  reader.requireOrder(rows, Column.capillary, "the capillary pressure", isWater ? "not rise" : "not fall");
  const reason = "must be 0 in this row, or the phase would flow from cells that have none.";
  if (rows[0][Column.own] > 0) throw reader.at(0, Column.own).error(reason);
  if (rows.at(-1)![Column.other] > 0) throw reader.at(rows.length - 1, Column.other).error(reason);
  return rows;
}

/** With a row more at each end, so that the kernels find it constant beyond its range. */
function writeCurve(arena: Arena, rows: Rows): I32 | 0 {
  if (rows.length === 0) return 0;
  return writeTable(arena, [[-1, ...rows[0].slice(1)], ...rows, [2, ...rows.at(-1)!.slice(1)]]);
}

export function curveSet(
  arena: Arena,
  phases: Phases,
  entry: { water?: CurveEntry; gas?: CurveEntry },
  reader: Reader,
): CurveSet {
  const read = (name: "water" | "gas", room: number, oilEndPoint: number): Rows => {
    const given = entry[name];
    if (!phases[name] && given)
      throw reader.at(name).error(`needs ${name === "gas" ? "gas and oil" : "water"} among the fluids.`);
    if (!phases[name]) return [];
    if (given?.table) return givenTable(given, name === "water", reader.at(name));
    return tabulated(given ?? {}, name === "water", room, oilEndPoint, reader.at(name));
  };
  const water = read("water", 1, 1);
  const [connate, , oilEndPoint] = water[0] ?? [0, 0, 1];
  const gas = read("gas", 1 - connate, oilEndPoint);
  return { water, gas, handle: arena.struct(writeCurve(arena, water), writeCurve(arena, gas)) };
}
