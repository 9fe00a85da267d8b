/**
 * The GenEO coarse space (Spillane and others 2014): D·v for the lowest modes of N·v = θ·D·A·D·v on each
 * subdomain. A is its part of the matrix, N is assembled from its own elements alone, and the diagonal
 * matrices D are a partition of unity.
 */
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { factorise } from "../direct/factorise.js";
import { shiftInvertLanczos, type ShiftInvertProblem } from "../eigen/lanczos.js";
import { SparseMatrix } from "../matrix.js";
import { complete } from "../steps.js";
import type { ElementSet, LinearSystem } from "../system.js";
import { Vectors } from "../vectors.js";
import type { LocalVectors } from "./coarse-level.js";
import { Restriction } from "./restriction.js";
import { type GrownSets, joinSets, membersOf, setCount } from "./sets.js";

/** Both matrices can be singular. The wanted θ lie between 0 and 1, at about the overlap over the width. */
const SHIFT = -0.01;
/** This much of A is added to N, for the fixed unknowns and for any vector that both matrices annul. */
const REGULARISATION = 1e-9;
/** A coarse space needs the span of the low modes only roughly. */
const TOLERANCE = 0.05;
/** Most θ equal 1, so the Krylov space soon runs out. What is left is round-off, which a contrast magnifies. */
const DEPENDENT = 1e-6;
export const MOST_EIGENVECTORS = 200;

/** Which modes a subdomain gives: this many, and any further ones whose θ is below the threshold. */
export interface Selection {
  readonly eigenvectors: number;
  readonly threshold: number;
}

/** The selected modes, one after the other. Twice as many are sought until one lies above the threshold. */
function selectModes(
  arena: Arena,
  problem: Pick<ShiftInvertProblem, "inverse" | "mass">,
  { eigenvectors, threshold }: Selection,
): Float64Array {
  for (let count = eigenvectors; ; count = Math.min(2 * count, MOST_EIGENVECTORS)) {
    const { values, vectors } = complete(
      shiftInvertLanczos(arena, {
        ...problem,
        shift: SHIFT,
        count,
        tolerance: TOLERANCE,
        dependent: DEPENDENT,
      }),
    );
    const below = threshold > 0 ? values.filter((value) => value < threshold).length : 0;
    if (below < count || count === MOST_EIGENVECTORS)
      return vectors.view.subarray(0, Math.max(below, eigenvectors) * problem.mass.size);
  }
}

/** A weight for each place, falling linearly to zero at the rim of its subdomain. Those of a node sum to 1. */
function partitionOfUnity({ nodes, distances }: GrownSets, overlap: number, nodeCount: number): Float64Array {
  const totals = new Float64Array(nodeCount);
  nodes.forEach((node, place) => (totals[node] += overlap - distances[place]));
  return Float64Array.from(nodes, (node, place) => (overlap - distances[place]) / totals[node] || 0);
}

class LocalEigenproblems {
  private readonly elements: (ElementSet & { connectivity: I32 })[];
  /** Each node's place in the subdomain at hand, or −1. */
  private readonly places: I32;

  constructor(
    arena: Arena,
    private readonly system: LinearSystem,
  ) {
    const elements = system.hints?.elements?.(arena, { matrices: true });
    if (!elements)
      throw badInput("geneo needs the matrices of the elements, which this system lacks. Use coarse: modes.");
    this.elements = elements.map((set) => ({ ...set, connectivity: arena.i32(set.nodes) }));
    this.places = arena.i32(system.matrix.rows);
    this.places.view.fill(-1);
  }

  /** D·v for the lowest modes, one after the other. */
  lowestModes(
    arena: Arena,
    nodes: Int32Array,
    nodeWeights: Float64Array,
    selection: Selection,
  ): Float64Array {
    const { matrix, hints } = this.system;
    const { height } = matrix;
    const mass = new Restriction(arena, joinSets([nodes]), height).submatrices(arena, matrix);
    const free = new Float64Array(mass.size).map(
      (_, i) => 1 - (hints?.fixed?.[nodes[Math.floor(i / height)] * height + (i % height)] ?? 0),
    );
    const weights = free.map((isFree, i) => isFree * nodeWeights[Math.floor(i / height)]);

    const entries = new Vectors(arena, mass.values.length);
    const shifted = new SparseMatrix(arena, mass, mass.start, mass.index, arena.clone(mass.values));
    arena.runtime.parallel("weighBothSides", mass.rows, mass.grain, mass.handle, arena.f64(weights));
    entries.combine(shifted.values, REGULARISATION, shifted.values, -SHIFT, mass.values);
    this.addNeumann(shifted, nodes, arena.f64(free));

    const inverse = factorise(
      arena,
      { matrix: shifted, symmetric: true, definite: true },
      { checkSingular: false },
    );
    return selectModes(arena, { inverse, mass }, selection).map((value, k) => value * weights[k % mass.size]);
  }

  private addNeumann(local: SparseMatrix, nodes: Int32Array, free: F64): void {
    const { addInnerElements } = local.arena.runtime.kernels;
    const places = this.places.view;
    nodes.forEach((node, place) => (places[node] = place));
    for (const { count, nodesPerElement, connectivity, matrices } of this.elements) {
      addInnerElements(count, nodesPerElement, connectivity, matrices!, this.places, free, local.handle);
    }
    for (const node of nodes) places[node] = -1;
  }
}

export function geneoVectors(
  arena: Arena,
  system: LinearSystem,
  sets: GrownSets,
  { overlap, ...selection }: Selection & { overlap: number },
): LocalVectors {
  const { rows, height } = system.matrix;
  if (!system.symmetric || system.definite === false) {
    throw badInput("geneo needs a symmetric positive definite matrix. Use coarse: modes.");
  }
  if (overlap === 0) throw badInput("geneo needs an overlap of at least 1.");
  const weights = partitionOfUnity(sets, overlap, rows);
  const modesBySet = arena.scope((scratch) => {
    const problems = new LocalEigenproblems(scratch, system);
    return Array.from({ length: setCount(sets) }, (_, set) =>
      scratch.scope((own) =>
        problems.lowestModes(own, membersOf(sets, set), weights.subarray(sets.start[set]), selection),
      ),
    );
  });
  // A subdomain with fewer modes than another is filled up with zero vectors.
  const count = modesBySet.reduce(
    (most, modes, set) => Math.max(most, modes.length / (membersOf(sets, set).length * height) || 0),
    selection.eigenvectors,
  );
  const values = arena.f64(sets.nodes.length * count * height);
  const byPlace = values.view;
  modesBySet.forEach((modes, set) => {
    for (let mode = 0, k = 0; k < modes.length; mode++) {
      for (let place = sets.start[set]; place < sets.start[set + 1]; place++) {
        for (let i = 0; i < height; i++) byPlace[(place * count + mode) * height + i] = modes[k++];
      }
    }
  });
  return { sets, count, values };
}
