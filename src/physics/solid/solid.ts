/**
 * A solid whose stress depends on its history. It holds one state, the committed one. Every pass strains the cells
 * from there to the displacement that it is given, so a step that fails leaves nothing to undo.
 */
import { cellCount } from "../../mesh/mesh.js";
import { quadrature } from "../../mesh/reference/quadrature.js";
import type { Arena, F64, I32, Pointer, U8 } from "../../runtime/arena.js";
import { holdsOnAnyRank } from "../../runtime/communicator.js";
import type { KeyPath } from "../../runtime/errors.js";
import { integrate, type MatrixTerm, type Moment, type Term } from "../../spaces/assembly.js";
import type { Batch } from "../../spaces/batches.js";
import { type Coefficient, evaluateUnlessZero } from "../../spaces/coefficient.js";
import { recoverAtNodes, type Recovered, recoveryDegree } from "../../spaces/recovery.js";
import { STRESS_COMPONENTS } from "../../spaces/source.js";
import { type Block, nodesPerCell, type Space } from "../../spaces/space.js";
import type { CellField, SavedState } from "../problem.js";
import { type Stabilization, stabilizationIndex } from "../virtual-solid.js";
import { lockingWarning, volumeBasis } from "./locking.js";
import type { Rock } from "./rock.js";
import { plasticFields, requireAdmissible, requireSoundRock, type Survey, Trait } from "./survey.js";
import { volumeRatio } from "./volume-ratio.js";

/** How displacements strain a cell. */
export interface Kinematics {
  /** Of the state at a point, which begins as `POINT_DOUBLES` of assembly/physics/solid/block.ts says. */
  readonly pointDoubles: number;
  /** Whether the stiffness is the same at every displacement while nothing yields. */
  readonly isLinear: boolean;
  scratch(space: Space, nodes: number, points: number): number;
  /** Calls the kernel, with a `SolidBlock` and a `SolidPass`. */
  strain(batch: Batch, block: I32, pass: I32): void;
}

export const SMALL_STRAIN: Kinematics = {
  pointDoubles: STRESS_COMPONENTS + 2,
  isLinear: true,
  scratch: ({ arena }, nodes, points) => arena.runtime.kernels.smallStrainScratch(nodes, points),
  strain: ({ arena, count, grain, handle }, block, pass) =>
    arena.runtime.parallel("strainSolid", count, grain, handle, block, pass),
};

/** A stress of six components, or a multiple of the identity, times a scalar. */
export interface StressPart {
  readonly stress: Coefficient;
  readonly factor?: Coefficient;
}

export interface SolidOptions {
  readonly stabilization?: Stabilization;
  readonly kinematics?: Kinematics;
  /** If some cells come or go: those that are there at first. */
  readonly active?: Uint8Array;
}

/** `SolidPass` of assembly/physics/solid/block.ts. */
interface Pass {
  readonly displacement: F64;
  readonly forces?: F64;
  readonly target?: I32;
  readonly staysElastic?: boolean;
  readonly commits?: boolean;
  readonly yielding?: U8;
}

/** A block's share of the state, and the fields of its `SolidBlock` that never change. */
interface Part {
  readonly state: F64;
  readonly fields: readonly Pointer[];
}

/** A virtual element has one point. Coefficients add none, as each would be one more constraint on plastic flow. */
const degreeOf = (block: Block): number => recoveryDegree(block, []);

export class InelasticSolid {
  /** The committed one. */
  readonly displacement: F64;
  readonly kinematics: Kinematics;
  /** For each cell of the mesh: whether it is there. One that is not bears nothing, and a commit clears its state. */
  readonly active?: U8;
  capillary?: F64;
  /** After `initialise`: whether all plastic flow is along the normal of its yield surface. */
  isAssociated = false;
  private readonly parts = new Map<Block, Part>();
  private readonly yielding: U8;

  constructor(
    readonly space: Space,
    readonly rock: Rock,
    { stabilization, kinematics = SMALL_STRAIN, active }: SolidOptions = {},
  ) {
    const { arena, mesh, nodeCount } = space;
    this.kinematics = kinematics;
    this.active = active && arena.u8(active);
    this.displacement = arena.f64(nodeCount * mesh.dim);
    this.yielding = arena.u8(cellCount(space.input));
    for (const block of space.blocks) {
      const rule = quadrature(block.element.shape, degreeOf(block));
      const nodes = nodesPerCell(block);
      const hourglassForces = block.polytopes ? mesh.dim * (nodes + (nodes % 2)) : 0;
      const cellDoubles = rule.weights.length * kinematics.pointDoubles + hourglassForces;
      const state = arena.f64(block.cells.length * cellDoubles);
      const basis = volumeBasis(block, rule);
      const fields = [
        ...[arena.i32(block.cells), state, cellDoubles, kinematics.pointDoubles],
        ...[arena.f64(basis.flat()), basis.length, stabilizationIndex(mesh.dim, stabilization)],
      ];
      this.parts.set(block, { state, fields });
    }
  }

  /** Sets the effective stress to a sum, and refuses a material or a stress that makes no sense. `path` gave the stress. */
  async initialise(parts: readonly StressPart[], path: KeyPath, moment: Moment): Promise<void> {
    const { space } = this;
    const terms = parts.map(({ stress, factor }) =>
      this.stateTerm<true>((batch, time) => {
        const given = [stress.evaluate(batch, time), evaluateUnlessZero(factor, batch, time)] as const;
        const { arena, count, grain, handle } = batch;
        return (block) => arena.runtime.parallel("addToStresses", count, grain, handle, block, ...given);
      }),
    );
    await integrate(space, terms, true, moment);
    const survey = await this.checkRock(moment);
    if (survey) requireAdmissible(space.input, survey, path);
  }

  /** Refuses a material that makes no sense. Returns the survey that it took, if any cell can yield. */
  async checkRock(moment: Moment): Promise<Survey | undefined> {
    const { space, rock } = this;
    if (!rock.canYield) return undefined;
    const survey = await this.survey(moment);
    requireSoundRock(space.input, rock, survey);
    const isNonAssociated = survey.traits.some((traits) => traits & Trait.nonAssociated);
    this.isAssociated = !holdsOnAnyRank(space.arena.runtime.communicator, isNonAssociated);
    const warning = lockingWarning(space, rock.canYield);
    if (warning) moment.monitor.warn(warning);
    return survey;
  }

  /** Adds the internal forces at a displacement, and tells whether any point yields on the way there. */
  async addForces(displacement: F64, forces: F64, moment: Moment): Promise<boolean> {
    const { yielding } = this;
    yielding.view.fill(0);
    await integrate(this.space, [this.passTerm(() => ({ displacement, forces, yielding }))], true, moment);
    return holdsOnAnyRank(this.space.arena.runtime.communicator, yielding.view.includes(1));
  }

  /** The derivative of the forces, or the elastic stiffness. */
  stiffness(displacement: F64 | "linear"): MatrixTerm {
    const pass =
      displacement === "linear" ? { displacement: this.displacement, staysElastic: true } : { displacement };
    return this.passTerm((target) => ({ ...pass, target }));
  }

  async commit(displacement: F64, moment: Moment): Promise<void> {
    await integrate(this.space, [this.passTerm(() => ({ displacement, commits: true }))], true, moment);
    this.displacement.view.set(displacement.view);
  }

  save(): SavedState {
    const states = [...this.parts.values()].map(({ state }, index) => [
      `solidState${index}`,
      state.toArray(),
    ]);
    return { solidDisplacement: this.displacement.toArray(), ...Object.fromEntries(states) };
  }

  restore(saved: SavedState): void {
    this.displacement.view.set(saved.solidDisplacement);
    [...this.parts.values()].forEach(({ state }, index) => state.view.set(saved[`solidState${index}`]));
  }

  /** The committed effective stress at the nodes. */
  stress(arena: Arena, moment: Moment): Promise<Recovered> {
    const { scratch, prepare } = this.stateTerm<I32>(
      ({ count, grain, handle }) =>
        (block, recovery) =>
          arena.runtime.parallel("recoverSolidStress", count, grain, handle, block, recovery),
    );
    const quantity = { components: STRESS_COMPONENTS, coefficients: [], scratch, prepare };
    return recoverAtNodes(arena, this.space, quantity, moment);
  }

  /** Those of `PLASTIC_FIELDS`, and at finite strain the ratio of volumes. */
  async cellFields(moment: Moment): Promise<Record<string, CellField> | undefined> {
    const plastic = this.rock.isPlastic ? plasticFields(await this.survey(moment)) : undefined;
    return this.kinematics.isLinear
      ? plastic
      : { ...plastic, volumeRatio: await volumeRatio(this.space, this.displacement, moment) };
  }

  /** Of the committed state. */
  survey(moment: Moment): Promise<Survey> {
    return this.space.arena.scopeAsync(async (scratch) => {
      const cells = this.yielding.length;
      const [numbers, traits] = [[0, 1, 2, 3].map(() => scratch.f64(cells)), scratch.u8(cells)];
      const term = this.stateTerm<I32>(
        ({ count, grain, handle }) =>
          (block, survey) =>
            scratch.runtime.parallel("surveySolid", count, grain, handle, block, survey),
      );
      await integrate(this.space, [term], scratch.struct(...numbers, traits), moment);
      const [measures, plasticStrain, plasticVolumeStrain, distanceToYield] = numbers.map((own) =>
        own.toArray(),
      );
      return { measures, plasticStrain, plasticVolumeStrain, distanceToYield, traits: traits.toArray() };
    });
  }

  /** A term whose kernel takes a `SolidBlock`. */
  private stateTerm<Target>(
    prepare: (batch: Batch, time: number) => (block: I32, target: Target) => void,
  ): Term<Target> {
    const { space, rock } = this;
    return {
      blocks: space.blocks,
      coefficients: rock.coefficients,
      degree: degreeOf,
      scratch: space.arena.runtime.kernels.solidStateScratch,
      prepare: (batch, time) => {
        const { fields } = this.parts.get(batch.block)!;
        const byCell = [this.active ?? 0, this.capillary ?? 0];
        const block = batch.arena.struct(rock.evaluate(batch, time), ...fields, ...byCell);
        const run = prepare(batch, time);
        return (target) => run(block, target);
      },
    };
  }

  private passTerm<Target>(passFor: (target: Target) => Pass): Term<Target> {
    const term = this.stateTerm<Target>((batch) => (block, given) => {
      const { displacement, forces, target, staysElastic, commits, yielding } = passFor(given);
      const fields = [displacement, this.displacement, forces, target, staysElastic, commits, yielding];
      const pass = batch.arena.struct(...fields.map((field) => Number(field ?? 0)));
      this.kinematics.strain(batch, block, pass);
    });
    return { ...term, scratch: (nodes, points) => this.kinematics.scratch(this.space, nodes, points) };
  }
}
