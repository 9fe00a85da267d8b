/** A reservoir and the rock around it on their way through the steps. */
import type { Arena, F64 } from "../../../runtime/arena.js";
import type { Moment } from "../../../spaces/assembly.js";
import type { Carry } from "../../coupling/carry.js";
import type { Coupler } from "../../coupling/coupler.js";
import type { PorousSolid } from "../../poroelasticity/solid.js";
import type { Evolution, GroupTotals, NodalFields, SavedState, Step, StepReport } from "../../problem.js";
import type { Production } from "../../production.js";
import { joinStates, partOfState } from "../../saved-state.js";
import { changeSince } from "../evolution.js";
import { productionOf } from "../production.js";
import type { Reservoir } from "../reservoir.js";
import { cellFields, findingsOf, historiesOf } from "../results.js";
import type { ReservoirSide } from "./flow-side.js";

export interface Parts {
  readonly reservoir: Reservoir;
  readonly flow: ReservoirSide;
  readonly solid: PorousSolid;
  readonly coupler: Coupler;
}

export class CoupledEvolution implements Evolution {
  constructor(readonly parts: Parts) {}

  get poreKeys(): Int32Array {
    return this.parts.reservoir.rock.cells;
  }

  carryOn(before: this, carry: Carry): void {
    this.parts.reservoir.carryOn(before.parts.reservoir, carry);
  }

  async advance(step: Step, isLast: boolean): Promise<StepReport> {
    const { reservoir, coupler } = this.parts;
    const earlier = reservoir.state.saturations();
    const report = await coupler.advance(step, isLast);
    return report.converged ? { ...report, change: changeSince(reservoir, earlier) } : report;
  }

  save(): SavedState {
    const { reservoir, solid, coupler } = this.parts;
    return joinStates({ reservoir: reservoir.save(), solid: solid.save(), coupler: coupler.save() });
  }

  async restore(saved: SavedState): Promise<void> {
    const { reservoir, solid, coupler } = this.parts;
    reservoir.restore(partOfState(saved, "reservoir"));
    await solid.restore(partOfState(saved, "solid"));
    coupler.restore(partOfState(saved, "coupler"));
  }

  get forget(): (() => void) | undefined {
    const { solid } = this.parts;
    return solid.forget?.bind(solid);
  }

  get faults(): Evolution["faults"] {
    return this.parts.solid.faults;
  }

  histories(): Record<string, Record<string, number>> {
    return historiesOf(this.parts.reservoir);
  }

  production(time: number): Production {
    return productionOf(this.parts.reservoir, time);
  }

  async fields(arena: Arena, moment: Moment): Promise<NodalFields> {
    const { solid, reservoir } = this.parts;
    const nodal = await solid.fields(arena, this.pressures(arena), moment);
    const cells = { ...nodal.cells, ...cellFields(reservoir, nodal.cells?.volumeRatio?.values) };
    return solid.shown?.(arena, { ...nodal, cells }) ?? { ...nodal, cells };
  }

  finish(): void {
    const { reservoir, solid, coupler } = this.parts;
    coupler.finish();
    reservoir.parts.arena.scope((scratch) => solid.finish(this.pressures(scratch)));
  }

  async groupTotals(moment: Moment): Promise<GroupTotals> {
    const totals = await this.parts.solid.groupTotals(moment);
    for (const [group, own] of Object.entries(await this.parts.reservoir.groupTotals(moment.time)))
      totals[group] = { ...totals[group], ...own };
    return totals;
  }

  findings(): object {
    return { ...findingsOf(this.parts.reservoir), ...this.parts.coupler.findings() };
  }

  private pressures(arena: Arena): F64 {
    const pressures = arena.f64(this.parts.reservoir.state.cells);
    this.parts.flow.pressures(pressures);
    return pressures;
  }
}
