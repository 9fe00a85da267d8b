/** Whether a model's problem fits the solver's memory. */
import { cellCount, type Mesh } from "../mesh/mesh.js";
import type { Runtime } from "../runtime/runtime.js";
import { pastLimit, PorolithError } from "../runtime/errors.js";
import { formatBytes, formatCount } from "../runtime/wording.js";
import type { SizeEstimate } from "../spaces/estimate.js";
import type { CheckedModel } from "./schema.js";

/** A small mesh has more of its nodes on its boundary, so what it tells of a large one may be too high by this factor. */
const DOUBT = 2;

function neededBytes({ solver }: CheckedModel, { bytes, matrixBytes }: SizeEstimate): number {
  return solver.preconditioner === "auto" ? bytes : matrixBytes;
}

export function requireMemory(model: CheckedModel, estimate: SizeEstimate, runtime: Runtime): void {
  const { heap, communicator } = runtime;
  if (neededBytes(model, estimate) <= heap.limit) return;
  const ranks = communicator.ranks > 1 ? "more ranks" : "several ranks with mpirun";
  throw pastLimit(
    `about ${formatCount(estimate.unknowns)} unknowns would need some ${formatBytes(estimate.bytes)}, and ${heap.describeLimit()}. Use a coarser mesh or a lower order, or ${ranks}.`,
  );
}

/** Refuses a mesh before it is built, if a small one of the same cells shows that its problem is far too large. */
export function forecastMemory(
  model: CheckedModel,
  estimateOn: (mesh: Mesh) => SizeEstimate,
  runtime: Runtime,
): (cells: number, miniature: () => Mesh) => void {
  const scaled = (cells: number, small: Mesh): SizeEstimate | undefined => {
    try {
      const { unknowns, matrixBytes, bytes } = estimateOn(small);
      const times = cells / cellCount(small);
      return {
        unknowns: Math.round(times * unknowns),
        matrixBytes: times * matrixBytes,
        bytes: times * bytes,
      };
    } catch (error) {
      // The method need not suit a mesh that is yet to be extruded or cut.
      if (error instanceof PorolithError) return undefined;
      throw error;
    }
  };
  return (cells, miniature) => {
    // Ranks share the cells, and a flow without rock is solved on its fractures alone.
    if (runtime.communicator.ranks > 1 || model.fractures?.length) return;
    const estimate = scaled(cells, miniature());
    if (estimate && neededBytes(model, estimate) > DOUBT * runtime.heap.limit)
      requireMemory(model, estimate, runtime);
  };
}
