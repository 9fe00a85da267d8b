/** A start at rest: each phase's pressure is hydrostatic, and the capillary curves turn their differences into saturations. */
import { TIE } from "../../mesh/ties.js";
import { notNegative } from "../checks.js";
import { Column, type CurveSet } from "./curves.js";
import type { FluidSet, Phases } from "./fluids.js";
import type { EquilibriumEntry } from "./keys.js";
import { FRAME } from "../../spaces/cells/complex.js";
import type { Rock } from "./rock.js";
import type { Condition, Laws } from "./state.js";
import { interpolate, type Reader, type Rows } from "./tables.js";

/** Steps of the Runge–Kutta method over the whole range of heights. */
const STEPS = 256;
const BISECTIONS = 52;

export interface Equilibrium {
  readonly datum: number;
  readonly pressure: number;
  /** By a phase's place, from 1: the height where it meets the first phase, and its pressure less that one's there. */
  readonly contacts: readonly ({ height: number; excess: number } | undefined)[];
  /** By height. */
  readonly dissolved: { rows: Rows; isPressure: boolean };
  readonly levels: number;
}

export function equilibriumOf(entry: EquilibriumEntry, phases: Phases, reader: Reader): Equilibrium {
  const contacts: { height: number; excess: number }[] = [];
  for (const name of ["water", "gas"] as const) {
    const [height, capillary] = [`${name}Contact`, `${name}CapillaryPressure`] as const;
    if (entry[height] === undefined && entry[capillary] !== undefined)
      throw reader.at(capillary).error(`needs ${height} beside it.`);
    if (entry[height] === undefined) continue;
    if (!phases[name])
      throw reader.at(height).error(`needs ${name === "gas" ? "gas and oil" : "water"} among the fluids.`);
    contacts[phases[name]] = {
      height: reader.at(height).number(entry[height], "m"),
      excess: (name === "water" ? -1 : 1) * reader.at(capillary).number(entry[capillary] ?? 0, "Pa"),
    };
  }
  if (contacts.length > 2 && contacts[1]?.height > contacts[2].height)
    throw reader
      .at("gasContact")
      .error("lies below waterContact. Heights count upwards, so depths are negative.");

  const pressure = reader.at("pressure").number(entry.pressure, "Pa");
  const [key, second] = (["dissolvedGas", "bubblePoint"] as const).filter(
    (name) => entry[name] !== undefined,
  );
  if (second) throw reader.at(second).error(`does not go with ${key}. Give one of them.`);
  if (key && !phases.isLive) throw reader.at(key).error("needs live oil among the fluids.");
  const isPressure = key !== "dissolvedGas";
  const [given, unit] = [entry[key] ?? pressure, isPressure ? "Pa" : "1"];
  const rows = Array.isArray(given)
    ? reader.at(key).rows(given, ["m", unit], [undefined, notNegative])
    : [[0, key ? reader.at(key).number(given, unit, notNegative) : pressure]];
  return {
    datum: reader.at("datum").number(entry.datum, "m"),
    pressure,
    contacts,
    dissolved: { rows: rows.toSorted(([one], [other]) => one - other), isPressure },
    levels: entry.levels,
  };
}

/** A phase's pressure by height. */
type Profile = (height: number) => number;

/** Solves dp/dh = slope(h, p) from one point, over a range that holds it. */
function integrate(
  slope: (h: number, p: number) => number,
  height: number,
  pressure: number,
  range: number[],
): Profile {
  const advance = (h: number, p: number, length: number): number => {
    const first = slope(h, p);
    const second = slope(h + length / 2, p + (length / 2) * first);
    const third = slope(h + length / 2, p + (length / 2) * second);
    return p + (length / 6) * (first + 2 * second + 2 * third + slope(h + length, p + length * third));
  };
  const step = (range[1] - range[0]) / STEPS || 1;
  const [below, above] = [[pressure], [pressure]];
  const known = new Map<number, number>();
  return (target) => {
    if (!known.has(target)) {
      const [stations, length] = target < height ? [below, -step] : [above, step];
      const count = Math.floor((target - height) / length);
      for (let i = stations.length - 1; i < count; i++)
        stations.push(advance(height + i * length, stations[i], length));
      known.set(target, advance(height + count * length, stations[count], target - height - count * length));
    }
    return known.get(target)!;
  };
}

/** The saturation at which a function of it that does not fall passes zero, or the nearer end of the range. */
function passing(excess: (saturation: number) => number, low: number, high: number): number {
  if (excess(low) >= 0) return low;
  if (excess(high) <= 0) return high;
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (excess(middle) < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Where a curve has a capillary pressure, or its nearer end. `sign` is that of its slope. */
function saturationAt(rows: Rows, sign: number, capillary: number): number {
  const next = rows.findIndex((row) => sign * (row[Column.capillary] - capillary) >= 0);
  if (next <= 0) return rows.at(next)![0];
  const [[low, , , atLow], [high, , , atHigh]] = [rows[next - 1], rows[next]];
  return low + ((high - low) * (capillary - atLow)) / (atHigh - atLow);
}

/** One region's fluids at rest. */
class FluidColumn {
  /** By phase; absent for one that has no contact, and so stays at its lowest saturation. */
  private readonly profiles: Profile[] = [];

  constructor(
    private readonly equilibrium: Equilibrium,
    private readonly fluids: FluidSet,
    gravity: number,
    range: number[],
  ) {
    const { datum, pressure, contacts } = equilibrium;
    const start = (phase: number, height: number, value: number): void => {
      const slope = (h: number, p: number): number =>
        -gravity * fluids.density(phase, p, this.dissolvedAt(h, p));
      this.profiles[phase] = integrate(slope, height, value, range);
    };
    const { water, gas } = fluids.phases;
    let atDatum = 0;
    if (contacts[water] && datum < contacts[water].height) atDatum = water;
    if (contacts[gas] && datum > contacts[gas].height) atDatum = gas;
    start(atDatum, datum, pressure);
    const through = contacts[atDatum];
    if (through) start(0, through.height, this.profiles[atDatum](through.height) - through.excess);
    contacts.forEach((contact, phase) => {
      if (phase !== atDatum)
        start(phase, contact!.height, this.profiles[0](contact!.height) + contact!.excess);
    });
  }

  /** The pressure is that of the first phase, taken from a phase that flows there. */
  conditionAt(height: number, curves: CurveSet): Condition {
    const { phases } = this.fluids;
    const oil = this.profiles[0](height);
    const [ofWater, ofGas] = [phases.water, phases.gas].map((phase) =>
      phase ? this.profiles[phase]?.(height) : undefined,
    );
    const capillary = (name: "water" | "gas", saturation: number): number =>
      interpolate(curves[name], Column.capillary, saturation);
    const connate = curves.water[0]?.[0] ?? 0;
    let water = ofWater === undefined ? connate : saturationAt(curves.water, -1, oil - ofWater);
    let gas = ofGas === undefined ? 0 : Math.min(saturationAt(curves.gas, 1, ofGas - oil), 1 - connate);
    const hasNoOil = water + gas > 1 && ofWater !== undefined && ofGas !== undefined;
    if (hasNoOil) {
      const excess = (s: number): number => ofGas - ofWater - capillary("water", s) - capillary("gas", 1 - s);
      water = passing(excess, connate, water);
      gas = 1 - water;
    }
    let pressure = oil;
    if (ofWater !== undefined && water >= curves.water.at(-1)![0])
      pressure = ofWater + capillary("water", water);
    else if (ofGas !== undefined && (hasNoOil || gas >= Math.min(curves.gas.at(-1)![0], 1 - connate)))
      pressure = ofGas - capillary("gas", gas);
    return { pressure, water, gas, dissolved: this.dissolvedAt(height, pressure) };
  }

  private dissolvedAt(height: number, pressure: number): number {
    const { fluids } = this;
    const { dissolved, contacts } = this.equilibrium;
    if (!fluids.phases.isLive) return 0;
    if (height > (contacts[fluids.phases.gas]?.height ?? Infinity)) return fluids.solubility(pressure);
    const given = interpolate(dissolved.rows, 1, height);
    return Math.min(dissolved.isPressure ? fluids.solubility(given) : given, fluids.solubility(pressure));
  }
}

/** The condition of each row. `regions` chooses among the equilibria. */
export function atRest(
  rock: Rock,
  laws: Laws,
  equilibria: readonly Equilibrium[],
  regions: Int32Array,
): (row: number) => Condition {
  const { complex, gravity, depths, cells } = rock;
  const strength = Math.sqrt(gravity.reduce((sum, part) => sum + part * part, 0));
  const shift = complex.origin.reduce((sum, part, axis) => sum + part * gravity[axis], 0);
  const heights = depths.map((depth) => -(depth + shift) / strength);
  const own =
    heights.length === 0
      ? []
      : [Math.min, Math.max].map((pick) => heights.reduce((found, height) => pick(found, height)));
  const extent = rock.communicator.gather(own).flatMap((ends) => [...ends]);

  /** Of a box with the inertia of the cell, along its axis that is nearest to upright, or the mean over those that are. */
  const thicknessOf = (row: number): number => {
    const frame = complex.cellFrames.view.subarray(FRAME.size * cells[row]);
    const axes = Array.from({ length: complex.mesh.dim }, (_, axis) => {
      const [x, y, z, halfWidth] = frame.subarray(FRAME.axes + FRAME.axisStride * axis);
      return { cosine: Math.abs(x * gravity[0] + y * gravity[1] + z * gravity[2]) / strength, halfWidth };
    });
    const steepest = Math.max(...axes.map(({ cosine }) => cosine));
    const upright = axes.filter(({ cosine }) => cosine >= (1 - TIE) * steepest);
    return upright.reduce((sum, { cosine, halfWidth }) => sum + (2 * halfWidth) / cosine, 0) / upright.length;
  };

  const columns = new Map<number, FluidColumn>();
  return (row) => {
    const equilibrium = equilibria[regions[row]];
    const key = regions[row] * laws.fluids.length + laws.fluidRegions[row];
    if (!columns.has(key)) {
      const marks = [
        ...extent,
        equilibrium.datum,
        ...equilibrium.contacts.flatMap((contact) => contact!.height),
      ];
      const range = [Math.min(...marks), Math.max(...marks)];
      columns.set(key, new FluidColumn(equilibrium, laws.fluids[laws.fluidRegions[row]], strength, range));
    }
    const at = (height: number): Condition =>
      columns.get(key)!.conditionAt(height, laws.curves[laws.curveRegions[row]]);
    const centre = at(heights[row]);
    const { levels } = equilibrium;
    if (levels === 1) return centre;
    const thickness = thicknessOf(row);
    const slices = Array.from({ length: levels }, (_, i) =>
      at(heights[row] + thickness * ((i + 0.5) / levels - 0.5)),
    );
    const mean = (name: "water" | "gas"): number =>
      centre[name] + slices.reduce((sum, slice) => sum + (slice[name] - centre[name]), 0) / levels;
    return { ...centre, water: mean("water"), gas: mean("gas") };
  };
}
