/** A porous solid and its fluid on their way through the steps. */
import type { Arena } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import type { Carry } from "../coupling/carry.js";
import type { Coupler } from "../coupling/coupler.js";
import type { Evolution, GroupTotals, NodalFields, SavedState, Step, StepReport } from "../problem.js";
import { joinStates, partOfState } from "../saved-state.js";
import { flowFields, type InitialPressures } from "./flow-fields.js";
import type { Fluid } from "./fluid.js";
import type { PorousSolid } from "./solid.js";

export interface Parts {
  readonly solid: PorousSolid;
  readonly fluid: Fluid;
  readonly coupler: Coupler;
  readonly initialPressures: InitialPressures;
  readonly transient: boolean;
}

export class BiotEvolution implements Evolution {
  readonly tracked = ["pressure"];
  private hasStepped = false;

  constructor(readonly parts: Parts) {}

  get poreKeys(): Int32Array {
    return this.parts.fluid.reservoir.poreKeys;
  }

  carryOn(before: this, carry: Carry): Promise<void> {
    return this.parts.fluid.carryOn(before.parts.fluid, carry);
  }

  /** The change of the pressure in each cell of the mesh. */
  pressuresInCells(): Float64Array {
    const { reservoir, acceptedPressures } = this.parts.fluid;
    const changes = acceptedPressures.view;
    return Float64Array.from(reservoir.unknownOfCell, (pore) => changes[pore] ?? 0);
  }

  /**
   * Loads act from t = 0⁺, so the initial state tells nothing of the first rates. Where θ would weigh those, the first
   * step is two halves of backward Euler, which keeps the order and damps what the jump sets off (Rannacher 1984).
   */
  async advance(step: Step, isLast: boolean): Promise<StepReport> {
    const { coupler } = this.parts;
    const isPlain = step.theta === 1 || this.hasStepped;
    const half = { ...step, length: step.length / 2, theta: 1 };
    const first = isPlain
      ? undefined
      : await coupler.advance({ ...half, time: step.time - half.length }, false);
    if (first?.converged === false) return first;
    const report = await coupler.advance(isPlain ? step : half, isLast);
    this.hasStepped ||= report.converged;
    return { ...report, iterations: report.iterations + (first?.iterations ?? 0) };
  }

  save(): SavedState {
    const { solid, fluid, coupler } = this.parts;
    return {
      ...solid.save(),
      ...fluid.save(),
      ...joinStates({ coupler: coupler.save() }),
      hasStepped: Uint8Array.of(Number(this.hasStepped)),
    };
  }

  async restore(saved: SavedState): Promise<void> {
    const { solid, fluid, coupler } = this.parts;
    await solid.restore(saved);
    await fluid.restore(saved);
    coupler.restore(partOfState(saved, "coupler"));
    this.hasStepped = saved.hasStepped[0] === 1;
  }

  get forget(): (() => void) | undefined {
    const { solid } = this.parts;
    return solid.forget?.bind(solid);
  }

  get faults(): Evolution["faults"] {
    return this.parts.solid.faults;
  }

  histories(): Record<string, Record<string, number>> {
    const { ledger, wells } = this.parts.fluid;
    return { fluid: { ...ledger.balance() }, ...wells.histories() };
  }

  async fields(arena: Arena, moment: Moment): Promise<NodalFields> {
    const { solid, fluid, initialPressures } = this.parts;
    const nodal = await solid.fields(arena, fluid.acceptedPressures, moment);
    const cells = { ...nodal.cells, ...(await flowFields(arena, fluid, initialPressures, moment)) };
    return solid.shown?.(arena, { ...nodal, cells }) ?? { ...nodal, cells };
  }

  finish(): void {
    const { solid, fluid, coupler } = this.parts;
    coupler.finish();
    solid.finish(fluid.acceptedPressures);
    fluid.finish();
  }

  async groupTotals(moment: Moment): Promise<GroupTotals> {
    const { solid, fluid, transient } = this.parts;
    const totals = await solid.groupTotals(moment);
    for (const [group, own] of Object.entries(fluid.ledger.groupTotals(transient)))
      totals[group] = { ...totals[group], ...own };
    return totals;
  }

  findings(): object {
    const { fluid, coupler, transient } = this.parts;
    const wells = fluid.wells.count > 0 && { wells: fluid.wells.summary(transient) };
    return { fluid: fluid.ledger.balance(), ...wells, ...coupler.findings() };
  }
}
