/** What enters a reservoir other than by wells: through open faces, by inflows, and from sources. */
import type { F64 } from "../../runtime/arena.js";
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import { atKey, badInput } from "../../runtime/errors.js";
import { FRAME, meshFaceNumbers, slotsOfFace } from "../../spaces/cells/complex.js";
import { atCentroids, overComplex } from "../../spaces/cells/points.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { cellIntegrals } from "../../spaces/volumes/properties.js";
import type { Entries, Setting } from "../physics.js";
import type { GroupTotals } from "../problem.js";
import type { Phases } from "./fluids.js";
import { ROUNDED_SATURATION } from "./initial.js";
import { type Phase, PHASES } from "./keys.js";
import { summed } from "./ranks.js";
import { describeRow, NO_ROW, type Rock } from "./rock.js";
import type { Condition, State } from "./state.js";

/** One key of one entry on one group. */
interface Patch {
  readonly group: string;
  readonly value: Coefficient;
  /** One for each face. */
  readonly slots: Int32Array;
}

type BoundaryEntries = Entries & Pick<Setting<unknown, { type?: string }>, "present" | "method">;

/** A face at which a pressure is given. */
export interface OpenFace {
  readonly face: number;
  readonly row: number;
  readonly group: string;
}

/**
 * With `isBoundary`, only faces of the boundary are allowed, and those of cells with no pores are left out.
 * So are those of ghosts, unless the fluxes are nonlinear: there a ghost's boundary has a say in its other faces.
 */
function patchesOf(rock: Rock, entries: BoundaryEntries, key: string, isBoundary = true): Patch[] {
  const { complex, rowOfCell, cellHalo, communicator } = rock;
  const skipsGhosts = isBoundary && entries.method.type !== "ntpfa";
  return entries.groupValues(key).flatMap((groups) => {
    const taken = new Set<number>();
    return groups.map(({ name, path, value, faces }) => {
      const slots: number[] = [];
      const numbers = atKey(path, () => meshFaceNumbers(complex.mesh, faces()));
      for (const number of numbers.filter((face) => !taken.has(face))) {
        taken.add(number);
        for (let face = complex.pieceStart[number]; face < complex.pieceStart[number + 1]; face++) {
          const all = slotsOfFace(complex, face);
          const wet = all.filter((slot) => rowOfCell[complex.cellOfSlot[slot]] !== NO_ROW);
          if (isBoundary && wet.length > 1)
            throw badInput(
              `"${name}" has faces inside the reservoir, which take no ${key}. Use a well or a source.`,
              path,
            );
          if (wet.length === 0 || (skipsGhosts && cellHalo?.isGhost[complex.cellOfSlot[wet[0]]])) continue;
          slots.push(wet[0]);
        }
      }
      const isIdle = slots.length === 0 && !numbers.some((number) => groups.length > 1 && taken.has(number));
      if (isBoundary && !entries.present && holdsOnAllRanks(communicator, isIdle))
        throw badInput(`"${name}" has no face of a cell with pores, so its ${key} would do nothing.`, path);
      return { group: name, value, slots: Int32Array.from(slots) };
    });
  });
}

export class Boundaries {
  /** In the order of their rows. */
  readonly open: readonly OpenFace[];
  /** The faces that have an inflow. */
  readonly fed = new Set<number>();
  readonly multipliersVary: boolean;
  /** For each component, the rate of this rank's sources and inflows at the last `apply`; and the sum of those that enter. */
  supplied: number[] = [];
  entering: number[] = [];
  private readonly outside: readonly (readonly ["pressure" | "water" | "gas", Patch[]])[];
  private readonly inflows: readonly Patch[][];
  private readonly multipliers: readonly Patch[];
  private readonly sources: readonly (Coefficient | undefined)[];
  private readonly openPlaces = new Map<number, number>();
  private readonly varies: boolean;
  private inflowRates: Map<string, number[]> | undefined;

  constructor(
    private readonly rock: Rock,
    private readonly phases: Phases,
    entries: BoundaryEntries,
  ) {
    const { complex, rowOfCell } = rock;
    refuseAbsentPhases(phases, entries);
    const pressures = patchesOf(rock, entries, "pressure");
    const open = new Map<number, OpenFace>();
    for (const { group, slots } of pressures) {
      for (const slot of slots) {
        const face = complex.faceOfSlot[slot];
        open.set(face, { face, group, row: rowOfCell[complex.cellOfSlot[slot]] });
      }
    }
    this.open = [...open.values()].sort((one, other) => one.row - other.row);
    this.open.forEach(({ face }, place) => this.openPlaces.set(face, place));
    this.outside = [
      ["pressure", pressures],
      ["water", patchesOf(rock, entries, "waterSaturation")],
      ["gas", patchesOf(rock, entries, "gasSaturation")],
    ];
    this.inflows = phases.names.map((name) =>
      patchesOf(rock, entries, `${name}Inflow`).map((patch) => ({
        ...patch,
        slots: patch.slots.filter((slot) => !open.has(complex.faceOfSlot[slot])),
      })),
    );
    for (const { slots } of this.inflows.flat())
      for (const slot of slots) this.fed.add(complex.faceOfSlot[slot]);
    this.multipliers = patchesOf(rock, entries, "transmissibilityMultiplier", false);
    this.multipliersVary = this.multipliers.some(({ value }) => value.usesTime);
    this.sources = phases.names.map((name) => {
      const source = entries.material(`${name}Source`);
      return source.isZero ? undefined : overComplex(complex, source);
    });
    const patches = [...this.outside.flatMap(([, own]) => own), ...this.inflows.flat()];
    this.varies = [...patches.map(({ value }) => value), ...this.sources].some((value) => value?.usesTime);
  }

  /** The product of the multipliers of each face that has any. */
  async multipliersAt(time: number): Promise<Map<number, number>> {
    const factors = new Map<number, number>();
    await this.visit(this.multipliers, time, (face, value) =>
      factors.set(face, (factors.get(face) ?? 1) * value),
    );
    return factors;
  }

  /** Sets the rows outside, which follow from `first`, and each cell's supplies. `starts` gives a cell's initial fluid. */
  async apply(
    time: number,
    { state, first, supplies }: { state: State; first: number; supplies: F64 },
    starts: (row: number) => Condition,
  ): Promise<void> {
    if (this.inflowRates && !this.varies) return;
    const given: Partial<Condition>[] = this.open.map(() => ({}));
    for (const [name, patches] of this.outside)
      await this.visit(patches, time, (face, value) => (given[this.openPlaces.get(face)!][name] = value));
    this.open.forEach(({ row }, place) =>
      state.set(first + place, this.completed(given[place], starts(row), row)),
    );
    state.describe(first, this.open.length);
    const rates = await this.ratesAt(time);
    supplies.view.set(rates);
  }

  /** Each group's rates into the reservoir. `outflows` has those that leave by each open face. */
  groupTotals(outflows: Float64Array): GroupTotals {
    const { names } = this.phases;
    const rates = new Map([...(this.inflowRates ?? [])].map(([group, own]) => [group, [...own]]));
    for (const { group } of this.outside[0][1])
      if (!rates.has(group))
        rates.set(
          group,
          names.map(() => 0),
        );
    this.open.forEach(({ group, row }, place) => {
      if (!this.rock.isGhost[row])
        names.forEach((_, phase) => (rates.get(group)![phase] -= outflows[place * names.length + phase]));
    });
    const named = (own: number[]): Record<string, number> =>
      Object.fromEntries(names.map((name, phase) => [`${name}Inflow`, own[phase]]));
    const totals = summed(this.rock, ...rates.values());
    return Object.fromEntries([...rates.keys()].map((group, place) => [group, named(totals[place])]));
  }

  /** A saturation that is not given makes room for one that is. */
  private completed(given: Partial<Condition>, start: Condition, row: number): Condition {
    if (!this.phases.gas && given.gas !== undefined) given.water ??= 1 - given.gas;
    const water = given.water ?? Math.min(start.water, 1 - (given.gas ?? 0));
    const gas = given.gas ?? Math.min(start.gas, 1 - water);
    if (water + gas > 1 + ROUNDED_SATURATION)
      throw badInput(
        `the saturations of water and gas outside ${describeRow(this.rock, row)} add up to more than 1.`,
        ["boundaries"],
      );
    return { pressure: given.pressure!, water, gas: Math.min(gas, 1 - water), dissolved: start.dissolved };
  }

  private async ratesAt(time: number): Promise<Float64Array> {
    const { complex, cells, rowOfCell, isGhost } = this.rock;
    const size = this.phases.names.length;
    const rates = new Float64Array(cells.length * size);
    const [supplied, entering] = [0, 1].map(() => Array<number>(size).fill(0));
    const byGroup = new Map<string, number[]>();
    for (let phase = 0; phase < size; phase++) {
      const add = (row: number, rate: number): void => {
        if (isGhost[row]) return;
        rates[row * size + phase] += rate;
        supplied[phase] += rate;
        entering[phase] += Math.max(rate, 0);
      };
      if (this.sources[phase])
        (await cellIntegrals(complex, cells, this.sources[phase], time)).forEach((rate, row) =>
          add(row, rate),
        );
      for (const patch of this.inflows[phase]) {
        if (!byGroup.has(patch.group)) byGroup.set(patch.group, Array<number>(size).fill(0));
        await this.visit([patch], time, (face, value, slot) => {
          const rate = value * complex.faceFrames.view[FRAME.size * face + FRAME.measure];
          const row = rowOfCell[complex.cellOfSlot[slot]];
          add(row, rate);
          if (!isGhost[row]) byGroup.get(patch.group)![phase] += rate;
        });
      }
    }
    [this.supplied, this.entering, this.inflowRates] = [supplied, entering, byGroup];
    return rates;
  }

  private async visit(
    patches: readonly Patch[],
    time: number,
    action: (face: number, value: number, slot: number) => unknown,
  ): Promise<void> {
    const { complex } = this.rock;
    for (const { slots, value } of patches) {
      const values = await atCentroids(complex, "slots", slots, value, time);
      slots.forEach((slot, i) => action(complex.faceOfSlot[slot], values[i], slot));
    }
  }
}

function refuseAbsentPhases({ names }: Phases, entries: Entries): void {
  for (const name of PHASES.filter((phase: Phase) => !names.includes(phase))) {
    const keys = name === "oil" ? ["oilInflow"] : [`${name}Inflow`, `${name}Saturation`];
    const values = keys.flatMap((key) => entries.groupValues(key).flat()).map(({ value }) => value);
    const given = [...values, entries.material(`${name}Source`)].find(({ isZero }) => !isZero);
    if (given) throw badInput(`needs ${name} among the fluids.`, given.layers.at(-1)!.path);
  }
}
