/** A coefficient at one point of each of some cells, where no complex or space is at hand. */
import type { Mesh } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import type { Coefficient } from "../coefficient.js";
import { overCells } from "./points.js";

/** The mean of each cell's nodes. */
export function centresOf(
  { cells: { start, nodes }, points, spaceDim }: Mesh,
  cells: Int32Array,
): Float64Array {
  const centres = new Float64Array(cells.length * spaceDim);
  for (let i = 0; i < cells.length; i++) {
    const [first, end] = [start[cells[i]], start[cells[i] + 1]];
    for (let axis = 0; axis < spaceDim; axis++) {
      let sum = 0;
      for (let node = first; node < end; node++) sum += points[nodes[node] * spaceDim + axis];
      centres[i * spaceDim + axis] = sum / (end - first);
    }
  }
  return centres;
}

/** The components at each of the cells, at their centres unless there are `positions`. */
export function valuesInCells(
  arena: Arena,
  mesh: Mesh,
  coefficient: Coefficient,
  { cells, positions, time = 0 }: { cells: Int32Array; positions?: Float64Array; time?: number },
): Promise<Float64Array> {
  const components = coefficient.options.layout?.components ?? 1;
  return arena.scopeAsync(async (scratch) => {
    const all = new Float64Array(cells.length * components);
    if (all.length === 0 || coefficient.isZero) return all;
    const pending: Promise<void>[] = [];
    const centres = positions ?? centresOf(mesh, cells);
    const handle = overCells(mesh, coefficient, cells).evaluate(
      {
        arena: scratch,
        space: { mesh },
        rule: { weights: [1] },
        count: cells.length,
        cellOf: (item) => item,
        positions: scratch.f64(centres),
        positionOf: (item) => centres.subarray(item * mesh.spaceDim, (item + 1) * mesh.spaceDim),
        await: (answer, store) => void pending.push(answer.then(store)),
      },
      time,
    );
    await Promise.allSettled(pending);
    await Promise.all(pending);
    const [address, , stride] = handle.view;
    const values = arena.runtime.doubles(address >>> 0, stride * (cells.length - 1) + components);
    for (let i = 0; i < cells.length; i++)
      for (let k = 0; k < components; k++) all[i * components + k] = values[i * stride + k];
    return all;
  });
}
