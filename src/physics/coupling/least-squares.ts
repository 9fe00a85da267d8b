import type { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";

/** A column that the earlier ones span to this part of its length is left out. */
const DEPENDENT = 1e-10;

/** The weights c that minimise ‖target − Σ c·column‖, by Gram–Schmidt. `target` becomes that remainder. */
export function fitColumns(arena: Arena, vectors: Vectors, columns: readonly F64[], target: F64): number[] {
  return arena.scope((scratch) => {
    /** Orthonormal vectors, each with its weights on the columns. */
    const basis: { vector: F64; weights: number[] }[] = [];
    /** Takes the basis out of a vector, and returns the weights on the columns of what was taken. */
    const project = (vector: F64): number[] => {
      const taken = columns.map(() => 0);
      for (const known of basis) {
        const share = vectors.dot(known.vector, vector);
        vectors.combine(vector, 1, vector, -share, known.vector);
        known.weights.forEach((weight, k) => (taken[k] += share * weight));
      }
      return taken;
    };
    columns.forEach((column, index) => {
      const vector = scratch.clone(column);
      const taken = project(vector);
      const length = vectors.norm(vector);
      if (!(length > DEPENDENT * vectors.norm(column))) return;
      vectors.scale(vector, 1 / length, vector);
      basis.push({ vector, weights: taken.map((weight, k) => (Number(k === index) - weight) / length) });
    });
    return project(target);
  });
}
