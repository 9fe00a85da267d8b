/**
 * A flow and a solid through stages. The solid stays, and flags its cells. Each stage has a flow of its own on the cells
 * that are there, so that a wall is a boundary like any other to every scheme, and takes over the last one's state.
 */
import type { Arena } from "../../../runtime/arena.js";
import type { Moment } from "../../../spaces/assembly.js";
import { type Carry, carryBetween } from "../../coupling/carry.js";
import type { Coupler } from "../../coupling/coupler.js";
import type { Evolution, GroupTotals, NodalFields, SavedState, Step, StepReport } from "../../problem.js";
import { presentIn, stageAt, type Stages } from "../../solid/stages.js";
import type { InelasticPorousSolid } from "../inelastic-solid.js";
import type { PorousSolid } from "../solid.js";

/** The solid with the flow of one stage. */
export interface StageEvolution extends Evolution {
  readonly parts: { readonly solid: PorousSolid; readonly coupler: Coupler };
  /** For each pore, a number that is the same in every stage. */
  readonly poreKeys: Int32Array;
  /** Takes over the state of the flow before. */
  carryOn(before: this, carry: Carry): void | Promise<void>;
  /** If the error in time of these is to steer adaptive steps. */
  pressuresInCells?(): Float64Array;
  save(): SavedState;
  restore(saved: SavedState): Promise<void>;
  histories(): Record<string, Record<string, number>>;
  findings(): object;
}

/** Builds the flow of some cells in its initial state, within an arena. The first call also starts the solid. */
export type OpenStage = (
  arena: Arena,
  present: Uint8Array,
  solid?: InelasticPorousSolid,
) => Promise<StageEvolution>;

interface Current {
  /** The stage's place in the list; −1 before the first. */
  readonly index: number;
  readonly arena: Arena;
  readonly evolution: StageEvolution;
}

export class StagedEvolution implements Evolution {
  readonly resizes = true;
  readonly tracked?: readonly string[];
  readonly production: Evolution["production"];
  private readonly solid: InelasticPorousSolid;

  private constructor(
    private readonly arena: Arena,
    private readonly stages: Stages,
    private readonly open: OpenStage,
    private current: Current,
  ) {
    const { evolution } = current;
    this.solid = evolution.parts.solid as InelasticPorousSolid;
    this.tracked = evolution.pressuresInCells && ["pressuresInCells"];
    this.production = evolution.production && ((time) => this.current.evolution.production!(time));
  }

  static async start(arena: Arena, stages: Stages, open: OpenStage): Promise<StagedEvolution> {
    const own = arena.child();
    return new StagedEvolution(arena, stages, open, {
      index: -1,
      arena: own,
      evolution: await open(own, stages.initial),
    });
  }

  async advance(step: Step, isLast: boolean): Promise<StepReport> {
    while (this.current.index < stageAt(this.stages, step)) await this.enterNext();
    return this.current.evolution.advance(step, isLast);
  }

  save(): SavedState {
    const { evolution, index } = this.current;
    const pressuresInCells = evolution.pressuresInCells?.();
    return {
      ...evolution.save(),
      ...(pressuresInCells && { pressuresInCells }),
      flowStage: Int32Array.of(index),
    };
  }

  async restore(saved: SavedState): Promise<void> {
    const [index] = saved.flowStage;
    if (index !== this.current.index) {
      this.current.arena.release();
      this.current = await this.opened(index);
    }
    await this.current.evolution.restore(saved);
  }

  forget(): void {
    this.solid.forget();
  }

  get faults(): Evolution["faults"] {
    return this.solid.faults;
  }

  histories(): Record<string, Record<string, number>> {
    return this.current.evolution.histories();
  }

  fields(arena: Arena, moment: Moment): Promise<NodalFields> {
    return this.current.evolution.fields(arena, moment);
  }

  finish(): void {
    this.current.evolution.finish();
  }

  groupTotals(moment: Moment): Promise<GroupTotals> {
    return this.current.evolution.groupTotals(moment);
  }

  findings(): object {
    return this.current.evolution.findings();
  }

  private async opened(index: number): Promise<Current> {
    const arena = this.arena.child();
    return { index, arena, evolution: await this.open(arena, presentIn(this.stages, index), this.solid) };
  }

  private async enterNext(): Promise<void> {
    const { index, arena, evolution: before } = this.current;
    before.parts.coupler.finish();
    const { evolution } = (this.current = await this.opened(index + 1));
    const carry = carryBetween(before.poreKeys, evolution.poreKeys);
    await evolution.carryOn(before, carry);
    const { pressure, volumes } = evolution.parts.coupler.carryOn(before.parts.coupler, carry);
    arena.release();
    await this.solid.enterStage(pressure, volumes);
  }
}
