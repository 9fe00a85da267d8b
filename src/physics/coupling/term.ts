/**
 * The fixed-stress term: for each pore, the volume that a unit of its own pressure opens. It stands for the solid's
 * part of the Schur complement in the flow's equations (Gai 2004).
 */
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import { blockDiagonalMatrix, inverseDiagonalBlocks } from "../../linalg/diagonal.js";
import { diagonalOf } from "../../linalg/direct/scaling.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { sumOf } from "../../runtime/lists.js";
import type { Elastic } from "./elastic.js";
import type { CouplingPlan } from "./plan.js";
import type { PoreRock } from "./sides.js";

type Modulus = (lambda: number, shear: number, dim: number) => number;

const unconfined: Modulus = (lambda, shear, dim) => lambda + (2 * shear) / dim;
const confined: Modulus = (lambda, shear) => lambda + 2 * shear;

const MODULI = {
  unconfined,
  confined,
  lame: (lambda) => lambda,
  /** Halfway in compliance. Like any term of at least half the unconfined one, it makes the sweeps contract. */
  mean: (...rock) => 2 / (1 / unconfined(...rock) + 1 / confined(...rock)),
} satisfies Record<string, Modulus>;

/** Nodes within this part of the mesh's width from its end count as lying on its side. */
const ON_SIDE = 1e-6;

/** ∫ biot²·q² / modulus for each pore. */
export function complianceOf(rock: PoreRock, kind: keyof typeof MODULI): Float64Array {
  const { measures, biot, lambda, shear, dim } = rock;
  return measures.map((measure, pore) =>
    biot[pore] === 0 ? 0 : (measure * biot[pore] * biot[pore]) / MODULI[kind](lambda[pore], shear[pore], dim),
  );
}

/** Whether both ends of each horizontal axis are held along that axis. */
function isHeldSideways(arena: Arena, { system }: Elastic, dim: number): boolean {
  const { hints, matrix } = system;
  if (!hints?.coordinates || !hints.fixed) return false;
  const positions = arena.scope((scratch) => hints.coordinates!(scratch).values.toArray());
  const nodes = Array.from({ length: positions.length / dim }, (_, node) => node);
  for (let axis = 0; axis < dim - 1; axis++) {
    const along = nodes.map((node) => positions[node * dim + axis]);
    const ends = [along.reduce((a, b) => Math.min(a, b)), along.reduce((a, b) => Math.max(a, b))];
    for (const end of ends) {
      const side = nodes.filter((node) => Math.abs(along[node] - end) <= ON_SIDE * (ends[1] - ends[0]));
      const held = side.filter((node) => hints.fixed![node * matrix.height + axis]);
      if (2 * held.length <= side.length) return false;
    }
  }
  return true;
}

/** The diagonal of couplingᵀ·(the stiffness's diagonal, or its nodes' blocks)⁻¹·coupling. */
function algebraicTerm(
  arena: Arena,
  { system, coupling, divergence }: Elastic,
  byNodes: boolean,
): Float64Array {
  const { matrix } = system;
  const { height } = matrix;
  return arena.scope((scratch) => {
    const blocks = byNodes ? inverseDiagonalBlocks(scratch, matrix) : scratch.f64(matrix.size * height);
    if (!byNodes) {
      const diagonal = diagonalOf(scratch, matrix).view;
      const inverses = blocks.view;
      for (let i = 0; i < diagonal.length; i++) inverses[i * height + (i % height)] = 1 / diagonal[i];
    }
    const moved = matrixProduct(scratch, blockDiagonalMatrix(scratch, blocks, height), coupling);
    return diagonalOf(scratch, matrixProduct(scratch, divergence, moved)).toArray();
  });
}

/** The term of a run's first step, and the factor that is in it. */
export function initialTerm(
  arena: Arena,
  { schur, factor }: CouplingPlan,
  rock: PoreRock,
  elastic: Elastic | undefined,
): { values: Float64Array; factor: number } {
  const scaled = (values: Float64Array, by: number): ReturnType<typeof initialTerm> => ({
    values: values.map((value) => by * value),
    factor: by,
  });
  if (schur === "none") return scaled(new Float64Array(rock.measures.length), 1);
  if (schur === "lame" && rock.lambda.some((lambda, pore) => !(lambda > 0) && rock.biot[pore] !== 0))
    throw badInput("lame needs a positive Poisson's ratio. Use mean.", ["coupling", "schur"]);
  if (schur in MODULI) return scaled(complianceOf(rock, schur as keyof typeof MODULI), factor ?? 1);

  const bySupports = complianceOf(
    rock,
    isHeldSideways(arena, elastic!, rock.dim) ? "confined" : "unconfined",
  );
  if (schur === "adaptive") return scaled(bySupports, factor ?? 1);
  const values = algebraicTerm(arena, elastic!, schur === "blockDiagonal");
  return scaled(values, factor ?? (sumOf(bySupports) / sumOf(values) || 1));
}

/**
 * The adaptive term after a step with these changes: unconfined where the mean stress changed no more than the
 * vertical one, and confined elsewhere.
 */
export function adaptedTerm(
  elastic: Elastic,
  displacement: F64,
  pressure: F64,
  factor: number,
): Float64Array {
  const { rock } = elastic.side;
  const { measures, biot, lambda, shear, dim } = rock;
  const [volumes, verticalVolumes] = elastic.arena.scope((scratch) => {
    const upright = scratch.clone(displacement);
    const entries = upright.view;
    for (let i = 0; i < entries.length; i++) if (i % dim !== dim - 1) entries[i] = 0;
    return [displacement, upright].map((part) => {
      const out = scratch.f64(measures.length);
      elastic.divergence.apply(part, out);
      return out.toArray();
    });
  });
  const pressures = pressure.view;
  return measures.map((measure, pore) => {
    const weight = biot[pore] * measure;
    if (weight === 0) return 0;
    const moduli = [lambda[pore], shear[pore], dim] as const;
    const [strain, verticalStrain] = [volumes[pore] / weight, verticalVolumes[pore] / weight];
    const carried = biot[pore] * pressures[pore];
    const mean = unconfined(...moduli) * strain - carried;
    const vertical = lambda[pore] * strain + 2 * shear[pore] * verticalStrain - carried;
    const modulus = Math.abs(mean) <= Math.abs(vertical) ? unconfined : confined;
    return (factor * weight * biot[pore]) / modulus(...moduli);
  });
}
