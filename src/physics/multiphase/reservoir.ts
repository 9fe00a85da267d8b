/**
 * The fluids in a rock over one backward Euler step: their equations, Newton's updates, and what a step leaves.
 * A step is `begin`, then `assemble` and `update` until `isConverged`, and then `accept`.
 */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { LinearSystem } from "../../linalg/system.js";
import type { F64, Pointer } from "../../runtime/arena.js";
import { holdsOnAnyRank, totalOverRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { formatNumber } from "../../runtime/wording.js";
import type { Carry } from "../coupling/carry.js";
import type { GroupTotals, SavedState, Step } from "../problem.js";
import { Equations, type Survey } from "./equations.js";
import type { FluidSet, Phases } from "./fluids.js";
import type { Fluxes, Layout } from "./fluxes.js";
import { Ledger } from "./ledger.js";
import { inFirstRow, summed, toldBy } from "./ranks.js";
import { describeRow, NO_ROW, relativeSizes, type Rock } from "./rock.js";
import { CELLS_PER_CHUNK, type Condition, type State } from "./state.js";
import { Passage } from "./wells/passage.js";
import type { MeanState, Wells } from "./wells/wells.js";

/** A component that fills less than this part of the pores is judged against that part. */
const TRACE = 1e-4;
/** With tables, a pressure below this part of their range may still move as far as one there. */
const PRESSURE_FLOOR = 0.01;
/** Updates shrink by a step, down to the least, whenever two of them have not lowered the worst residual so far. */
const DAMPING = { step: 0.15, least: 0.4, progress: 0.8 };

export interface ReservoirParts extends Layout {
  readonly fluxes: Fluxes;
  readonly wells: Wells;
  /** The initial fluid of each row. */
  readonly starts: (row: number) => Condition;
  readonly warnings: readonly string[];
  /** By the mesh's cells, at the start; and at later times, if the model makes it change. */
  readonly permeability: Float64Array;
  readonly permeabilityAt?: (time: number) => Promise<Float64Array>;
  readonly dissolutionRate: number;
  /** Of a cell's residual, as a part of its pore volume. */
  readonly tolerance: number;
}

export class Reservoir {
  readonly rock: Rock;
  readonly state: State;
  readonly phases: Phases;
  readonly wells: Wells;
  readonly equations: Equations;
  /** Of the cells and then the wells, a block for each. */
  readonly jacobian: SparseMatrix;
  readonly unknowns: F64;
  /** Whether some cell stores no more fluid under a higher pressure. */
  readonly isRigid: boolean;
  ledger!: Ledger;
  /** Of the step at hand. */
  length = 0;
  /** Of the last assembly. */
  survey!: Survey;
  /** After an assembly: why the state at hand cannot be gone on from. */
  trouble?: string;
  private readonly passage: Passage;
  /** Those of the first cell, which give the equations their scales. */
  private readonly typical: FluidSet;
  private accepted!: SavedState;
  /** Whether the state at hand is still the accepted one. */
  private isFresh = false;
  private permeability: Float64Array;
  private conducted?: Float64Array;
  /** The worst residual before each update of this step. */
  private history: number[] = [];
  private damping = 1;

  constructor(readonly parts: ReservoirParts) {
    const { arena, rock, state, wells, fluxes } = parts;
    [this.rock, this.state, this.phases, this.wells] = [rock, state, state.laws.phases, wells];
    this.jacobian = fluxes.jacobian;
    this.unknowns = state.unknowns.part(0, this.jacobian.size);
    this.equations = new Equations(arena, rock, state, this.jacobian, parts.halo);
    this.typical = state.laws.fluids[inFirstRow(rock, state.laws.fluidRegions)];
    this.passage = new Passage(arena, this.equations);
    this.permeability = parts.permeability;
    const hasRigidPhase = state.laws.fluids.some(({ laws }) =>
      laws.some(({ isCompressible }) => !isCompressible),
    );
    this.isRigid = hasRigidPhase && holdsOnAnyRank(rock.communicator, rock.compressibilities.includes(0));
  }

  /** Of the last assembly. */
  get system(): LinearSystem {
    return { matrix: this.jacobian, symmetric: false, hints: { halo: this.parts.halo } };
  }

  /** Takes the initial state as the accepted one, with the flows that it has. */
  async start(): Promise<void> {
    const { equations, rock } = this;
    equations.scales.view.fill(1);
    equations.store(0);
    const survey = equations.survey();
    const { unsoundRow, inPlace } = survey;
    if (unsoundRow !== undefined) throw badInput(`at the start, ${this.describeUnsound(survey)}`);
    const { pressure, dissolved } = this.meanState();
    const ownVolume = rock.poreVolumes.reduce((sum, own, row) => (rock.isGhost[row] ? sum : sum + own), 0);
    const volume = totalOverRanks(rock.communicator, ownVolume);
    const traces = inPlace.map(
      (_, phase) => TRACE * volume * this.typical.shrinkage(phase, pressure, dissolved),
    );
    this.ledger = new Ledger(inPlace, traces);
    this.keep();
    await this.begin({ time: 0, length: 0 });
    this.assemble();
    this.accept();
  }

  /** Goes back to the accepted state, and takes the conditions and the controls of a step. */
  async begin(step: Pick<Step, "time" | "length">): Promise<void> {
    const { state, equations, parts } = this;
    const { boundaries, fluxes, dissolutionRate } = parts;
    if (!this.isFresh) this.restore(this.accepted);
    [this.isFresh, this.length, this.history, this.damping] = [false, step.length, [], 1];
    if (parts.permeabilityAt) this.permeability = await parts.permeabilityAt(step.time);
    if (this.permeability !== this.conducted || boundaries.multipliersVary) {
      fluxes.conduct(this.permeability, await boundaries.multipliersAt(step.time));
      const hasChanged = this.permeability !== parts.permeability;
      this.wells.factors = hasChanged
        ? relativeSizes(this.rock, this.permeability, parts.permeability)
        : undefined;
      this.conducted = this.permeability;
    }
    await this.applyBoundaries(step.time);
    equations.earlierAmounts.view.set(this.accepted.amounts);

    const mean = this.meanState();
    const scales = this.phases.names.map(
      (_, i) => 1 / this.typical.shrinkage(i, mean.pressure, mean.dissolved),
    );
    equations.scales.view.set(scales);
    if (dissolutionRate < Infinity) {
      state.ceilings.view.set(
        state.column(state.dissolvedAt(0)).map((gas) => gas + dissolutionRate * step.length),
      );
      state.describe();
    }
    fluxes.begin?.();
    this.wells.begin(step, { state, passage: this.passage }, scales, mean);
  }

  /** The residual and the Jacobian, after each well has taken the pressure and the control that suit its cells. */
  assemble(): void {
    const failed = this.wells.solve();
    this.linearise();
    const { unsoundRow } = this.survey;
    this.trouble =
      failed &&
      `well ${failed} cannot reach its rate at any pressure. Give it a bottomHolePressure as a limit.`;
    if (unsoundRow !== undefined) this.trouble = this.describeUnsound(this.survey);
  }

  /** The same with the wells' unknowns and controls as they are. */
  linearise(): void {
    const { equations, length } = this;
    equations.store(length);
    this.parts.fluxes.add(equations.handle, length);
    this.wells.assemble(this.jacobian, equations.residual, length);
    if (this.isRigid) equations.anchor();
    this.survey = equations.survey();
  }

  /** How far the last assembly is from passing: the larger of its cells' and its components' ratios to their bounds. */
  get distance(): number {
    const { worst, imbalances, inPlace } = this.survey;
    return Math.max(worst / this.parts.tolerance, this.ledger.excess(imbalances, inPlace));
  }

  /** A step has one update at least, or a flow that is slow enough would never begin. */
  isConverged(): boolean {
    return !this.trouble && this.history.length > 0 && this.distance <= 1;
  }

  /** Adds `sign` times a change to the unknowns of the cells, or less where that would go too far. */
  update(change: Pointer, sign = 1): void {
    const { history, parts } = this;
    const { worst } = this.survey;
    if (history.length > 2 && worst > parts.tolerance && worst > DAMPING.progress * history.at(-2)!)
      this.damping = Math.max(DAMPING.least, this.damping - DAMPING.step);
    else if (worst <= parts.tolerance) this.damping = 1;
    history.push(worst);
    this.move(change, sign * this.damping);
  }

  /** Adds a multiple of a change as an update would, but only to find a better start for the first one. */
  move(change: Pointer, factor: number): void {
    const { state, parts } = this;
    const ranges = state.laws.fluids.flatMap(({ laws }) => laws.map(({ range = 0 }) => range));
    const floor = PRESSURE_FLOOR * Math.max(...ranges);
    parts.arena.runtime.parallel(
      "updateCells",
      state.cells,
      CELLS_PER_CHUNK,
      state.handle,
      change,
      factor,
      floor,
    );
    state.describe();
  }

  /** The last assembly is the end of the step. */
  accept(): void {
    const { boundaries, fluxes } = this.parts;
    const { size } = this.state;
    const { net, entering } = this.wells.flows(size);
    fluxes.outflows.view.forEach((rate, i) => {
      if (this.rock.isGhost[boundaries.open[Math.floor(i / this.parts.state.size)].row]) return;
      net[i % size] -= rate;
      entering[i % size] += Math.max(-rate, 0);
    });
    for (let component = 0; component < size; component++) {
      net[component] += boundaries.supplied[component];
      entering[component] += boundaries.entering[component];
    }
    const [wholeNet, wholeEntering] = summed(this.rock, net, entering);
    this.ledger.record(this.survey.inPlace, this.length, wholeNet, wholeEntering);
    this.wells.accept(this.length);
    this.keep();
  }

  /** For a new solve within the same step, whose larger first residuals are no sign of trouble. */
  undamp(): void {
    [this.history, this.damping] = [[], 1];
  }

  /** The accepted state. */
  save(): SavedState {
    return this.accepted;
  }

  restore(saved: SavedState): void {
    for (const [name, array] of Object.entries(this.arrays)) array.view.set(saved[name]);
    this.ledger.restore(saved);
    this.wells.restore(saved);
    this.state.describe();
    [this.accepted, this.isFresh] = [saved, true];
  }

  /** Goes on from a reservoir of other cells. Those that are new keep their initial state. */
  carryOn(before: Reservoir, carry: Carry): void {
    const { size } = this.state;
    const widths = {
      unknowns: size,
      amounts: size,
      isUndersaturated: 1,
      ceilings: 1,
      poreVolumes: 1,
      extraVolumes: 1,
    };
    const earlier = before.save();
    for (const [name, width] of Object.entries(widths)) carry(earlier[name], this.arrays[name].view, width);
    this.ledger.restore(earlier);
    this.ledger.exchange(this.amountsOutside(before.rock), before.amountsOutside(this.rock));
    this.wells.restore(earlier);
    this.state.describe();
    this.keep();
  }

  /** The pressure is weighted by the pore volume that water does not fill, and the dissolved gas by the oil. */
  meanState(): MeanState {
    const { state, phases, equations, rock } = this;
    const { size } = state;
    const [unknowns, volumes, amounts] = [
      state.unknowns.view,
      equations.poreVolumes.view,
      equations.amounts.view,
    ];
    const records = state.records.view;
    let [pressure, volume, dissolved, oil] = [0, 0, 0, 0];
    for (let row = 0; row < state.cells; row++) {
      if (rock.isGhost[row]) continue;
      // The trace decides where water fills all.
      const weight =
        volumes[row] * (1 + Number.EPSILON - (phases.water ? unknowns[row * size + phases.water] : 0));
      pressure += weight * unknowns[row * size];
      volume += weight;
      dissolved += amounts[row * size] * records[state.dissolvedAt(row)];
      oil += amounts[row * size];
    }
    [[pressure, volume, dissolved, oil]] = summed(rock, [pressure, volume, dissolved, oil]);
    return { pressure: pressure / volume, dissolved: oil > 0 ? dissolved / oil : 0 };
  }

  /** The rates through each group of the boundary in the accepted state, which is that of `time`. */
  async groupTotals(time: number): Promise<GroupTotals> {
    await this.applyBoundaries(time);
    return this.parts.boundaries.groupTotals(this.accepted.outflows as Float64Array);
  }

  /** Of each component, in the cells that another rock lacks. */
  private amountsOutside({ rowOfCell }: Rock): number[] {
    const [{ size }, { amounts }] = [this.state, this.accepted];
    const sums = Array<number>(size).fill(0);
    this.rock.cells.forEach((cell, row) => {
      if (rowOfCell[cell] === NO_ROW) sums.forEach((_, i) => (sums[i] += amounts[row * size + i]));
    });
    return sums;
  }

  private applyBoundaries(time: number): Promise<void> {
    const { boundaries, state, firstOutside: first, starts } = this.parts;
    return boundaries.apply(time, { state, first, supplies: this.equations.supplies }, starts);
  }

  private get arrays(): Record<string, { view: Float64Array | Uint8Array }> {
    const { isUndersaturated, ceilings, cells } = this.state;
    const { amounts, poreVolumes, extraVolumes } = this.equations;
    return {
      unknowns: this.unknowns,
      isUndersaturated: isUndersaturated.part(0, cells),
      ceilings,
      amounts,
      poreVolumes,
      extraVolumes,
      outflows: this.parts.fluxes.outflows,
    };
  }

  private keep(): void {
    const copies = Object.entries(this.arrays).map(([name, { view }]) => [name, view.slice()]);
    this.accepted = { ...Object.fromEntries(copies), ...this.ledger.save(), ...this.wells.save() };
    this.isFresh = true;
  }

  private describeUnsound({ unsoundRow: row = 0, unsoundRank }: Survey): string {
    return toldBy(this.rock, unsoundRank, () => {
      const pressure = formatNumber(this.unknowns.view[row * this.state.size], 3);
      return `${describeRow(this.rock, row)} has a pressure of ${pressure}, at which a fluid or its pores have no volume. Check the pressures against the fluids' tables, and limit the wells' rates by a bottomHolePressure.`;
    });
  }
}
