/**
 * A linear elastic solid under a pore pressure. Its unknowns and the pores' pressures count from the initial state, so
 * that the weight of kilometres of rock takes no digits from a small change.
 */
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { LinearSolver } from "../../linalg/solver.js";
import type { LinearSystem } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { notSolved } from "../../runtime/errors.js";
import {
  assembleMatrix,
  elementSets,
  integrate,
  type Moment,
  termsUseTime,
  type VectorTerm,
} from "../../spaces/assembly.js";
import { cellField } from "../../spaces/cell-fields.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { clearFixed, eliminate } from "../../spaces/constraints.js";
import { spaceHints } from "../../spaces/hints.js";
import { emptyMatrix } from "../../spaces/pattern.js";
import { recoverAtNodes } from "../../spaces/recovery.js";
import type { Source } from "../../spaces/source.js";
import type { LinearSolid, PoreRock, SolidSide } from "../coupling/sides.js";
import type { FaultObserver } from "../faults/faults.js";
import { groupTotals } from "../group-totals.js";
import type { GroupTotals, NodalFields, SavedState, SolveSettings, Step } from "../problem.js";
import { porousContact } from "./faults.js";
import { displacementAtNodes, inSituAtNodes, inSituLoads, stressFields } from "./in-situ.js";
import { type Capillarity, InelasticPorousSolid } from "./inelastic-solid.js";
import type { Pores } from "./pores.js";
import { beforeStages, type Skeleton } from "./skeleton.js";
import { inSituByRatios } from "./stress-ratio.js";

/** What a run needs of a solid, beside what the coupling does. `pressures` are the pores', less their initial ones. */
export type PorousSolid = SolidSide & {
  readonly faults?: FaultObserver;
  fields(arena: Arena, pressures: F64, moment: Moment): Promise<NodalFields>;
  /** All the fields as a result has them, if that is not as they are. */
  shown?(arena: Arena, fields: NodalFields): NodalFields;
  /** After `finish`. */
  groupTotals(moment: Moment): Promise<GroupTotals>;
  /** Frees the matrices, after the last step. */
  finish(pressures: F64): void;
  save(): SavedState;
  restore(saved: SavedState): void | Promise<void>;
  /** As `Evolution.forget`. */
  forget?(): void;
};

/** The solid that a model asks for, in its initial state. `pressure` is the initial pore pressure. */
export async function startPorousSolid(
  skeleton: Skeleton,
  pores: Pores,
  pressure: Coefficient | undefined,
  settings: SolveSettings,
  capillarity?: Capillarity,
): Promise<PorousSolid> {
  const { space, inSitu } = skeleton;
  if (inSitu.ratios) {
    const settled = await (
      await ElasticPorousSolid.start(beforeStages(skeleton), pores, pressure, settings)
    ).takeSettledStress();
    const given = { ...skeleton, inSitu: await inSituByRatios(space, inSitu.ratios, settled) };
    return startPorousSolid(given, pores, pressure, settings, capillarity);
  }
  const contact = await porousContact(skeleton, pressure, { time: 0, monitor: settings.monitor });
  return skeleton.inelastic
    ? new InelasticPorousSolid(skeleton, skeleton.inelastic, pressure, { ...settings, contact }).start(
        pores,
        capillarity,
      )
    : ElasticPorousSolid.start(skeleton, pores, pressure, settings);
}

export class ElasticPorousSolid implements LinearSolid {
  readonly rock: PoreRock;
  readonly unknowns: F64;
  readonly coupling: SparseMatrix;
  system!: LinearSystem;
  private removed!: SparseMatrix;
  private readonly matrices: Arena;
  private readonly vectors: Vectors;
  private readonly fixed: Uint8Array;
  private readonly accepted: F64;
  /** The loads of `loadTime`, and what the initial state adds to those of any time. */
  private readonly loads: F64;
  private readonly initialLoads: F64;
  private loadTime?: number;
  private acceptedTime = 0;
  private time = 0;
  /** The displacement that brought the initial stress into equilibrium. */
  private settlement?: F64;
  private initial: { effective?: F64; pore?: F64 } = {};

  private constructor(
    private readonly skeleton: Skeleton,
    private readonly pores: Pores,
    private readonly settings: SolveSettings,
  ) {
    const { space, constraints, plates } = skeleton;
    const { arena } = space;
    this.fixed = plates ? constraints.fixed.map((flag, i) => flag | plates.followers[i]) : constraints.fixed;
    const size = this.fixed.length;
    [this.unknowns, this.accepted, this.loads, this.initialLoads] = [0, 1, 2, 3].map(() => arena.f64(size));
    this.vectors = new Vectors(arena, size);
    this.matrices = arena.child();
    this.rock = pores.rock;
    this.coupling = plates ? matrixProduct(arena, plates.gathering, pores.coupling) : pores.coupling;
  }

  /** In its initial state. `pressure` is the initial pore pressure. */
  static async start(
    skeleton: Skeleton,
    pores: Pores,
    pressure: Coefficient | undefined,
    settings: SolveSettings,
  ): Promise<ElasticPorousSolid> {
    const solid = new ElasticPorousSolid(skeleton, pores, settings);
    const moment = { time: 0, monitor: settings.monitor };
    const { space, inSitu, biot, blocks = space.blocks } = skeleton;
    await solid.assemble(moment);
    await solid.integrate(
      inSituLoads({ ...space, blocks }, inSitu, { biot, pressure }),
      solid.initialLoads,
      moment,
    );
    solid.initial = await inSituAtNodes(space.arena, space, inSitu, { biot, pressure }, moment);
    if (inSitu.displacement) await solid.displace(inSitu.displacement);
    if (inSitu.equilibrium) await solid.settle();
    return solid;
  }

  async begin({ time }: Step): Promise<void> {
    const { vectors, unknowns, settlement } = this;
    const { constraints } = this.skeleton;
    this.time = time;
    vectors.copy(unknowns, this.accepted);
    await constraints.impose(unknowns, time);
    if (settlement) {
      const [own, before] = [unknowns.view, settlement.view];
      for (let i = 0; i < own.length; i++) if (constraints.fixed[i]) own[i] -= before[i];
    }
    await this.updateLoads(time);
  }

  residual(pressures: F64, out: F64): void {
    this.vectors.combine(out, 1, this.loads, 1, this.initialLoads);
    this.coupling.multiplyAdd(out, 1, pressures, out);
    for (const part of [this.system.matrix, this.removed]) part.multiplyAdd(out, -1, this.unknowns, out);
  }

  accept(): void {
    this.vectors.copy(this.accepted, this.unknowns);
    this.acceptedTime = this.time;
  }

  save(): SavedState {
    return { displacement: this.accepted.toArray(), solidTime: Float64Array.of(this.acceptedTime) };
  }

  async restore({ displacement, solidTime }: SavedState): Promise<void> {
    this.accepted.view.set(displacement);
    this.unknowns.view.set(displacement);
    this.time = this.acceptedTime = solidTime[0];
    await this.updateLoads(this.time);
  }

  async fields(arena: Arena, pressures: F64, moment: Moment): Promise<NodalFields> {
    const { space, problem } = this.skeleton;
    const { pores, initial, settlement } = this;
    const atStart = { ...moment, time: 0 };
    const displacement = this.atNodes(arena, this.accepted);
    const strained = settlement ? this.atNodes(arena, settlement) : displacement;
    if (settlement) this.vectors.combine(strained, 1, strained, 1, displacement);
    const { values, integrals } = await recoverAtNodes(arena, space, problem.solid.stress(strained), atStart);
    if (initial.effective) new Vectors(arena, values.length).combine(values, 1, values, 1, initial.effective);
    const stresses = await stressFields(
      arena,
      pores,
      { effective: values, initialPore: initial.pore, pressures },
      moment,
    );
    return { values: { displacement, ...stresses }, integrals };
  }

  /** Leaves the supports' forces in `loads`. */
  finish(pressures: F64): void {
    this.matrices.scope((scratch) => {
      const lacking = scratch.f64(this.fixed.length);
      this.residual(pressures, lacking);
      this.vectors.scale(this.loads, -1, lacking);
      this.skeleton.space.halo?.clear(this.loads.view);
    });
    this.loadTime = undefined;
    this.matrices.release();
  }

  groupTotals({ monitor }: Moment): Promise<GroupTotals> {
    const { space, problem, constraints, plates } = this.skeleton;
    const time = this.acceptedTime;
    return space.arena.scopeAsync(async (scratch) => {
      const solution = this.atNodes(scratch, this.accepted);
      if (this.settlement)
        this.vectors.combine(solution, 1, solution, 1, this.atNodes(scratch, this.settlement));
      const balanced = { constraints, residual: this.loads, softest: Infinity };
      const totals = await groupTotals(space, problem, balanced, [{ time, monitor, solution, weight: 1 }]);
      plates?.addTotals(totals, this.accepted.view, { time });
      return totals;
    });
  }

  /** The effective stress of the equilibrium at the start, cell by cell. It frees the matrices. */
  takeSettledStress(): Promise<Source> {
    const { space, problem } = this.skeleton;
    this.matrices.release();
    return space.arena.scopeAsync((scratch) =>
      cellField(space, problem.solid.stress(this.atNodes(scratch, this.settlement!)), {
        time: 0,
        monitor: this.settings.monitor,
      }),
    );
  }

  /** A copy of some unknowns, with the nodes of each plate moved alike. */
  private atNodes(arena: Arena, unknowns: F64): F64 {
    const copy = arena.clone(unknowns);
    this.skeleton.plates?.spreading.apply(unknowns, copy);
    return copy;
  }

  private async assemble(moment: Moment): Promise<void> {
    const { space, problem, plates } = this.skeleton;
    const { size, modes, stiffness } = problem;
    const { matrices, fixed } = this;
    const free = emptyMatrix(
      matrices,
      space,
      size,
      stiffness.flatMap(({ blocks }) => blocks),
    );
    await assembleMatrix(space, stiffness, free, moment);
    const matrix = plates?.tie(matrices, free) ?? free;
    if (plates) free.free();
    this.removed = eliminate(matrices, matrix, fixed);
    const elements = (owner: Arena, wanted: { matrices: boolean }): ReturnType<typeof elementSets> =>
      elementSets(owner, space, stiffness, size, 0, wanted.matrices);
    // A plate couples nodes that share no cell.
    const hints = {
      ...spaceHints({ space, size, modes, fixed }),
      ...(plates ? { grid: undefined } : { elements }),
    };
    this.system = { matrix, symmetric: true, definite: true, hints, mayFold: true };
  }

  private async integrate(terms: readonly VectorTerm[], out: F64, moment: Moment): Promise<void> {
    const { space, plates } = this.skeleton;
    this.vectors.clear(out);
    await integrate(space, terms, out, moment);
    if (plates) space.arena.scope((scratch) => plates.gathering.apply(scratch.clone(out), out));
  }

  private async updateLoads(time: number): Promise<void> {
    const { problem, plates } = this.skeleton;
    const terms = problem.loads.map(({ term }) => term);
    if (this.loadTime === time || (this.loadTime !== undefined && !termsUseTime(terms) && !plates)) return;
    await this.integrate(terms, this.loads, { time, monitor: this.settings.monitor });
    plates?.addForces(this.loads, time);
    this.loadTime = time;
  }

  private async displace(given: Coefficient): Promise<void> {
    const { space, plates } = this.skeleton;
    this.vectors.copy(this.unknowns, await displacementAtNodes(this.matrices, space, given));
    if (plates) clearFixed(this.unknowns, plates.followers);
    this.accept();
  }

  /** Solves for the loads of t = 0, and takes that for the initial state. What the solver leaves never moves it. */
  private async settle(): Promise<void> {
    const { vectors, unknowns, fixed, initialLoads } = this;
    const { solver, monitor } = this.settings;
    const { arena } = this.skeleton.space;
    await this.begin({ time: 0, length: 0, theta: 1 });
    await arena.scopeAsync(async (scratch) => {
      const [none, lacking, step] = [this.coupling.columns, fixed.length, fixed.length].map((size) =>
        scratch.f64(size),
      );
      this.residual(none, lacking);
      clearFixed(lacking, fixed);
      const options = { method: "auto", preconditioner: "auto", tolerance: solver.tolerance };
      const report = await new LinearSolver(scratch, this.system, options).solve(lacking, step, monitor);
      if (!report.converged) throw notSolved(`no equilibrium was found: ${report.failure}`, ["initial"]);
      clearFixed(step, fixed);
      vectors.combine(unknowns, 1, unknowns, 1, step);
      this.residual(none, lacking);
      const [offsets, loads, reactions] = [initialLoads.view, this.loads.view, lacking.view];
      for (let i = 0; i < fixed.length; i++) offsets[i] = (fixed[i] ? reactions[i] : 0) - loads[i];
    });
    this.settlement = arena.clone(unknowns);
    vectors.clear(unknowns);
    await monitor.enter("assemble");
  }
}
