/**
 * A solid has no rotations among its unknowns. A rotational spring resists the mean rotation θ of a part of it:
 * that of the rigid motion which fits the part's displacement best. With r measured from the part's centroid,
 * θ = J⁻¹∫ r × u and J = ∫ |r|²I − rrᵀ. The spring's moment −kθ then acts as a linear distribution of force.
 */
import { invertSmall } from "../mesh/reference/small-matrix.js";
import type { F64 } from "../runtime/arena.js";
import { badInput, pastLimit } from "../runtime/errors.js";
import { dot } from "../runtime/lists.js";
import { formatCount } from "../runtime/wording.js";
import type { MatrixTerm } from "../spaces/assembly.js";
import { batchesOf } from "../spaces/batches.js";
import { Coefficient } from "../spaces/coefficient.js";
import { loadTerm } from "../spaces/load.js";
import { type PointFunction, vectorLayout } from "../spaces/source.js";
import { type Block, nodePosition, type Space } from "../spaces/space.js";
import { Equations } from "./null-space.js";
import { rigidModes } from "./rigid-modes.js";
import { pointBlock, type Restraint, type Tie, valueOf } from "./ties.js";

/** The spring couples each of its nodes to all the others. */
const MOST_NODES = 1500;

/** ∫ φ·density for each of the nodes, of a density with a value for each axis. */
function nodalIntegrals(
  space: Space,
  blocks: readonly Block[],
  nodes: Int32Array,
  call: PointFunction,
): number[] {
  const { dim } = space.mesh;
  const density = new Coefficient([{ source: { type: "function", call }, path: [] }], {
    layout: vectorLayout(dim),
  });
  const term = loadTerm(blocks, density, { size: dim });
  return space.arena.scope((scratch) => {
    const integrals = scratch.f64(space.nodeCount * dim);
    for (const block of blocks)
      for (const batch of batchesOf(space, block, term.degree(block), term.scratch))
        term.prepare(batch, 0)(integrals);
    return [...nodes].flatMap((node) => [...integrals.part(node * dim, (node + 1) * dim).view]);
  });
}

/** For each axis of rotation e, e × v of each of some interleaved vectors. */
function turned(vectors: number[], dim: number): number[][] {
  const modes = rigidModes(dim);
  const results = Array.from({ length: modes.count - dim }, (): number[] => []);
  const [vector, values] = [new Float64Array(3), new Float64Array(modes.count * dim)];
  for (let first = 0; first < vectors.length; first += dim) {
    vector.set(vectors.slice(first, first + dim));
    modes.write(vector, values, 0);
    results.forEach((result, axis) =>
      result.push(...values.subarray((dim + axis) * dim, (dim + axis + 1) * dim)),
    );
  }
  return results;
}

/** θ about each axis, as weights on the displacements of some nodes. */
export type MeanRotation = readonly Restraint[];

/** Of faces, or of points that all count alike. */
export function meanRotation(space: Space, blocks: readonly Block[]): MeanRotation {
  const { dim } = space.mesh;
  const nodes = Int32Array.from(new Set(blocks.flatMap((block) => [...block.nodes.view])));
  if (nodes.length > MOST_NODES) {
    throw pastLimit(
      `a rotational spring couples all nodes of its group, which may have ${formatCount(MOST_NODES)} at most; this one has ${formatCount(nodes.length)}. Choose a smaller group, or use an interface.`,
    );
  }
  const origin = nodePosition(space, nodes[0]);
  const fromOrigin = (points: Float64Array): Float64Array => points.map((x, i) => x - origin[i % dim]);
  const areas = nodalIntegrals(space, blocks, nodes, (points) => points.map(() => 1));
  const moments = nodalIntegrals(space, blocks, nodes, fromOrigin);
  const total = (values: number[], axis: number): number =>
    values.reduce((sum, value, i) => (i % dim === axis ? sum + value : sum), 0);
  const centroid = origin.map((_, axis) => total(moments, axis) / total(areas, axis));

  const tests = turned(
    moments.map((moment, i) => moment - areas[i] * centroid[i % dim]),
    dim,
  );
  const positions = [...nodes].flatMap((node) =>
    nodePosition(space, node).map((x, axis) => x - origin[axis]),
  );
  const rotations = turned(positions, dim);
  const inertia = tests.map((test) => rotations.map((rotation) => dot(test, rotation)));
  const equations = new Equations(inertia.length);
  for (const row of inertia) equations.add(Float64Array.from(row));
  if (equations.solutions().length > 0) {
    throw badInput(
      `a rotational spring needs a group that can turn, and this one is ${dim === 2 ? "a point" : "a point or a straight line"}. Choose a group of faces.`,
    );
  }
  return invertSmall(inertia).map((row) => ({
    nodes,
    weights: Float64Array.from(tests[0], (_, i) =>
      row.reduce((sum, value, k) => sum + value * tests[k][i], 0),
    ),
  }));
}

export function relativeRotation(one: MeanRotation, other: MeanRotation): MeanRotation {
  const nodes = Int32Array.of(...one[0].nodes, ...other[0].nodes);
  return one.map(({ weights }, axis) => ({
    nodes,
    weights: Float64Array.of(...weights, ...other[axis].weights.map((weight) => -weight)),
  }));
}

/** Σ k·wwᵀ in the blocks that `addGivenMatrix` takes. */
function fillMatrix(matrix: F64, rotation: MeanRotation, stiffness: readonly number[], dim: number): void {
  const { view } = matrix;
  rotation.forEach(({ weights }, axis) => {
    let next = 0;
    for (let a = 0; a < weights.length; a += dim) {
      for (let column = 0; column < weights.length; column++)
        for (let i = 0; i < dim; i++) view[next++] += stiffness[axis] * (weights[a + i] * weights[column]);
    }
  });
}

/** `stiffness` is the moment per radian about each axis: z in 2D; x, y and z in 3D. */
export function rotationalSpring(
  space: Space,
  group: string,
  rotation: MeanRotation,
  stiffness: readonly number[],
): Tie {
  const [{ nodes, weights }] = rotation;
  const term: MatrixTerm = {
    blocks: [pointBlock(space, nodes, nodes.length)],
    coefficients: [],
    degree: () => 0,
    scratch: () => 0,
    prepare: (batch) => (target) => {
      const matrix = batch.arena.f64(weights.length * weights.length);
      fillMatrix(matrix, rotation, stiffness, space.mesh.dim);
      batch.arena.runtime.kernels.addGivenMatrix(batch.handle, target, 0, matrix);
    },
  };
  const normalised = (about: Restraint): Restraint => {
    const sum = about.weights.reduce((total, weight) => total + Math.abs(weight), 0);
    return { nodes, weights: about.weights.map((weight) => weight / sum) };
  };
  return {
    group,
    term,
    restraints: () => rotation.filter((_, axis) => stiffness[axis] > 0).map(normalised),
    totals: (displacement) => ({
      moment: rotation.map((about, axis) => 0 - stiffness[axis] * valueOf(about, displacement)),
    }),
  };
}
