/**
 * A solid whose cells come and go. When a stage begins, what the change leaves unbalanced is held by forces on the
 * nodes. These fade over the stage, so that a step can be cut back like any other.
 */
import { clearFixed } from "../../linalg/fixed.js";
import type { NonlinearReport } from "../../linalg/nonlinear/driver.js";
import { cellMeasures } from "../../mesh/geometry.js";
import { PRESENT } from "../../mesh/presence.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { KeyPath } from "../../runtime/errors.js";
import { assembleMatrix, integrate, type VectorTerm } from "../../spaces/assembly.js";
import { Constraints } from "../../spaces/constraints.js";
import { emptyMatrix } from "../../spaces/pattern.js";
import { Presence } from "../../spaces/presence.js";
import { constantLayer } from "../../spaces/source.js";
import type { Space } from "../../spaces/space.js";
import type { Faults } from "../faults/faults.js";
import { faultRestraints } from "../faults/restraints.js";
import type { FieldDeclaration, LinearProblem } from "../physics.js";
import type { Plates } from "../poroelasticity/plates.js";
import type { CellField, NodalFields, SavedState, Step } from "../problem.js";
import { requireSupport } from "../support.js";
import type { Tie } from "../ties.js";
import { Equilibrium, type EquilibriumSettings } from "./equilibrium.js";
import type { InelasticSolid } from "./solid.js";
import { constantField } from "./survey.js";

export interface Stage {
  readonly name?: string;
  readonly path: KeyPath;
  readonly from: number;
  readonly until: number;
  /** The part of the holding forces that is gone by its end. */
  readonly release: number;
  /** A flag for each cell. */
  readonly present: Uint8Array;
}

export interface Stages {
  /** The cells that are there before the first, which begins at 0. */
  readonly initial: Uint8Array;
  readonly list: readonly Stage[];
}

/** The place in the list of the stage in which a step lies; −1 before the first. */
export function stageAt({ list }: Stages, { time, length }: Step): number {
  return list.findLastIndex(({ from }) => from < time - length / 2);
}

export const presentIn = ({ initial, list }: Stages, index: number): Uint8Array =>
  list[index]?.present ?? initial;

export const PRESENT_FIELD: FieldDeclaration = {
  name: PRESENT,
  shape: "scalar",
  location: "cell",
  when: ({ stages }) => stages !== undefined,
};

function tieWithin(arena: Arena, presence: Presence, tie: Tie): Tie {
  const blocks = presence.within(arena, tie.term.blocks);
  if (blocks.length > 0) return tie.on?.(blocks) ?? tie;
  return { ...tie, term: { ...tie.term, blocks }, restraints: () => [], totals: () => ({}) };
}

/** The loads and ties of the cells that are there. The nodes of no such cell are held at zero. */
export function problemWithin<Own extends LinearProblem>(
  arena: Arena,
  presence: Presence,
  problem: Own,
): Own {
  const nodes = Int32Array.from(presence.nodes.keys()).filter((node) => !presence.nodes[node]);
  const pins = Array.from({ length: problem.size }, (_, axis) => ({
    ...constantLayer(0),
    nodes,
    components: [axis],
  }));
  return {
    ...problem,
    loads: problem.loads.map((load) => ({
      ...load,
      term: { ...load.term, blocks: presence.within(arena, load.term.blocks) },
    })),
    ties: problem.ties?.map((tie) => tieWithin(arena, presence, tie)),
    prescriptions: [...problem.prescriptions, ...pins],
  };
}

/** Throws with status 3 if a stage leaves a part free to move. */
export function requireSupportedStages(
  space: Space,
  problem: LinearProblem,
  { list }: Stages,
  { faults, plates }: { faults?: Faults; plates?: Plates },
): void {
  for (const { path, present, until } of list) {
    space.arena.scope((scratch) => {
      const presence = new Presence(space, present);
      plates?.requireAmong(presence.nodes);
      const { prescriptions, ties = [] } = problemWithin(scratch, presence, problem);
      const { fixed } = new Constraints(space, problem.size, prescriptions);
      const restraints = [
        ...ties.flatMap((tie) => tie.restraints(until)),
        ...faultRestraints(space, faults, present),
        ...(plates?.restraints() ?? []),
      ];
      requireSupport(space, fixed, restraints, { present, path });
    });
  }
}

const nodesOf = ({ term }: Tie): Set<number> => new Set(term.blocks.flatMap(({ nodes }) => [...nodes.view]));

export class StagedEquilibrium extends Equilibrium {
  /** Gives the `furtherLoads` of a solve as they are when a stage begins, on its cells. */
  furtherLoadsNow?: () => F64 | Promise<F64>;
  /** Those of the initial loads that act on each cell whenever it is there, such as that of a pore pressure. */
  cellLoads: readonly VectorTerm[] = [];
  /** The stage's place in the list; −1 before the first. */
  private index = -1;
  /** What belongs to it. */
  private own!: { arena: Arena; presence: Presence; ties: readonly Tie[] };
  /** The forces that held the solid when it began. */
  private readonly holding: F64;
  /** By how much the `cellLoads` and the forces of the faults' initial tractions have changed with the cells. */
  private readonly shift: F64;
  /** What those two and the ties' places of rest add to the loads of the step; and with the caller's. */
  private readonly stageLoads: F64;
  private readonly allLoads: F64;
  /** For each tie, the displacement at which it bears nothing: that of its nodes when it came. */
  private readonly rests: F64[];

  constructor(
    solid: InelasticSolid,
    private readonly whole: LinearProblem,
    settings: EquilibriumSettings,
    private readonly stages: Stages,
  ) {
    super(solid, whole, settings);
    const { arena } = solid.space;
    [this.holding, this.shift, this.stageLoads, this.allLoads] = [0, 1, 2, 3].map(() => arena.f64(this.size));
    this.rests = (whole.ties ?? []).map(() => arena.f64(this.size));
    this.takeCells(-1);
  }

  override start(initialLoads: readonly VectorTerm[]): Promise<void> {
    return super.start(initialLoads.map((term) => this.within(this.own.arena, term)));
  }

  override within(arena: Arena, term: VectorTerm): VectorTerm {
    return { ...term, blocks: this.own.presence.within(arena, term.blocks) };
  }

  override async begin(step: Step): Promise<void> {
    const index = stageAt(this.stages, step);
    while (this.index < index) await this.enterNext();
    await super.begin(step);
    if (index < 0) return;
    const { from, until, release } = this.stages.list[index];
    const held = 1 - (release * (step.time - from)) / (until - from);
    await this.findStageLoads(held);
  }

  /** Changes the cells, and finds the forces that then hold the solid. */
  async enterNext(): Promise<void> {
    const { solid, holding, rests, faults } = this;
    const index = this.index + 1;
    const { dim } = solid.space.mesh;
    const before = this.own.presence.nodes;
    const tied = this.own.ties.map(nodesOf);
    const bearing = faults?.contact.bearing;
    await this.addToShift(-1);
    this.takeCells(index);
    await this.addToShift(1);

    // The results count displacement from the settlement.
    const [displacement, settlement] = [solid.displacement.view, this.settlement?.view];
    const { nodes } = this.own.presence;
    displacement.forEach((_, unknown) => {
      const node = Math.floor(unknown / dim);
      if (!nodes[node]) displacement[unknown] = 0;
      else if (!before[node]) displacement[unknown] = settlement?.[unknown] ?? 0;
    });
    this.own.ties.forEach((tie, k) => {
      for (const node of nodesOf(tie))
        if (!tied[k].has(node))
          rests[k].view.set(displacement.subarray(node * dim, (node + 1) * dim), node * dim);
    });
    await super.begin({ time: this.stages.list[index].from, length: 1, theta: 1 });
    await solid.commit(solid.displacement, this.moment);
    await this.findStageLoads(0);
    await this.imbalance(this.withStageLoads(await this.furtherLoadsNow?.()), holding);
    faults?.restart(bearing!, this.displacement, holding);
    clearFixed(holding, this.fixed);
  }

  override async solve(furtherLoads?: F64): Promise<NonlinearReport> {
    const report = await super.solve(this.withStageLoads(furtherLoads));
    const name = this.stages.list[this.index]?.name;
    return report.converged || !name
      ? report
      : { ...report, failure: `in stage "${name}", ${report.failure}` };
  }

  override save(): SavedState {
    return {
      ...super.save(),
      ...Object.fromEntries(this.rests.map((rest, tie) => [`stageRest${tie}`, rest.toArray()])),
      stage: Int32Array.of(this.index),
      stageHolding: this.holding.toArray(),
      stageShift: this.shift.toArray(),
    };
  }

  override restore(saved: SavedState): void {
    if (saved.stage[0] !== this.index) this.takeCells(saved.stage[0]);
    super.restore(saved);
    this.holding.view.set(saved.stageHolding);
    this.shift.view.set(saved.stageShift);
    this.rests.forEach((rest, tie) => rest.view.set(saved[`stageRest${tie}`]));
  }

  /** The fields with NaN where there is nothing, and with the one that tells where. */
  override shown(arena: Arena, fields: NodalFields): NodalFields {
    const { space } = this.solid;
    const { presence } = this.own;
    const blanked = (field: F64): F64 => {
      const copy = arena.clone(field);
      const [values, components] = [copy.view, field.length / space.nodeCount];
      presence.nodes.forEach(
        (isThere, node) => isThere || values.fill(NaN, node * components, (node + 1) * components),
      );
      return copy;
    };
    const measures = cellMeasures(space.input).map((measure, cell) => measure * presence.cells[cell]);
    const blankedInCells = (field: CellField): CellField => {
      const components = field.values.length / measures.length;
      const values = field.values.map((value, i) =>
        presence.cells[Math.floor(i / components)] ? value : NaN,
      );
      return { ...field, values, measures };
    };
    const cells = Object.entries(fields.cells ?? {}).map(([name, field]) => [name, blankedInCells(field)]);
    return {
      ...fields,
      values: Object.fromEntries(
        Object.entries(fields.values).map(([name, field]) => [name, blanked(field)]),
      ),
      cells: {
        ...Object.fromEntries(cells),
        [PRESENT]: constantField(Float64Array.from(presence.cells), measures),
      },
      space: { ...space, blocks: presence.within(arena, space.blocks) },
    };
  }

  private takeCells(index: number): void {
    const { solid, stages, rests } = this;
    const { space } = solid;
    const presence = new Presence(space, presentIn(stages, index));
    this.own?.arena.release();
    const arena = space.arena.child();
    const problem = problemWithin(arena, presence, this.whole);
    const ties = (problem.ties ?? []).map((tie, k): Tie => ({
      ...tie,
      totals(displacement, time) {
        const rest = rests[k].view;
        return tie.totals(
          displacement.map((value, i) => value - rest[i]),
          time,
        );
      },
    }));
    this.index = index;
    this.own = { arena, presence, ties };
    solid.active!.view.set(presence.cells);
    this.pose({ ...problem, ties });
    this.faults?.keep(presence.cells);
  }

  private addToShift(sign: number): Promise<void> {
    const { space } = this.solid;
    return space.arena.scopeAsync(async (scratch) => {
      const loads = scratch.f64(this.size);
      const terms = this.cellLoads.map((term) => this.within(scratch, term));
      await integrate(space, terms, loads, { ...this.moment, time: 0 });
      this.faults?.addInitialForces(loads, -1);
      this.vectors.combine(this.shift, 1, this.shift, sign, loads);
    });
  }

  /** `held` is the part of the holding forces that is left. */
  private findStageLoads(held: number): Promise<void> {
    this.vectors.combine(this.stageLoads, 1, this.shift, held, this.holding);
    return this.addRestForces(this.stageLoads);
  }

  private withStageLoads(furtherLoads?: F64): F64 {
    if (!furtherLoads) return this.stageLoads;
    this.vectors.combine(this.allLoads, 1, this.stageLoads, 1, furtherLoads);
    return this.allLoads;
  }

  /** A tie's force is its stiffness times the displacement, less these. */
  private async addRestForces(forces: F64): Promise<void> {
    const { space } = this.solid;
    for (const [k, { term }] of this.own.ties.entries()) {
      if (this.rests[k].view.every((value) => value === 0)) continue;
      await space.arena.scopeAsync(async (scratch) => {
        const stiffness = emptyMatrix(scratch, space, space.mesh.dim, term.blocks);
        await assembleMatrix(space, [term], stiffness, this.moment);
        stiffness.multiplyAdd(forces, 1, this.rests[k], forces);
      });
    }
  }
}
