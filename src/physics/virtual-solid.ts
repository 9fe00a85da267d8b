/** The terms of linear elasticity on virtual elements of order 1 (Coulet 2019). */
import * as z from "zod";
import type { Space } from "../spaces/space.js";
import { finiteSolid, type Solid } from "./finite-solid.js";
import type { Moduli } from "./moduli.js";

/** In the order of `Stabilization` in assembly/physics/virtual-elasticity.ts. */
const STABILIZATIONS = ["modulus", "shear", "trace", "inverseTrace"] as const;
export type Stabilization = (typeof STABILIZATIONS)[number];

export const stabilizationSchema = z
  .enum(STABILIZATIONS)
  .optional()
  .describe(
    "For virtual elements: the stiffness against what a cell's mean strain leaves out. By default modulus in 2D and inverseTrace in 3D; shear does not lock.",
  );

/** In 3D `modulus` grows with the number of vertices, which makes a Voronoi cell several times too stiff. */
export function stabilizationFor(dim: number, chosen?: Stabilization): Stabilization {
  return chosen ?? (dim === 2 ? "modulus" : "inverseTrace");
}

/** What kernels take for it. */
export function stabilizationIndex(dim: number, chosen?: Stabilization): number {
  return STABILIZATIONS.indexOf(stabilizationFor(dim, chosen));
}

/** Stresses are those of finite elements, whose kernels see the projections of the basis functions. */
export function virtualSolid(space: Space, moduli: Moduli, stabilization?: Stabilization): Solid {
  const { runtime } = space.arena;
  const finite = finiteSolid(space, moduli);
  const choice = stabilizationIndex(space.mesh.dim, stabilization);
  return {
    ...finite,
    stiffness: {
      ...finite.stiffness,
      scratch: (nodes) => runtime.kernels.virtualElasticityScratch(nodes),
      prepare(batch, time) {
        const given = moduli.evaluate(batch, time);
        return (target) =>
          runtime.parallel(
            "addVirtualElasticity",
            batch.count,
            batch.grain,
            batch.handle,
            given,
            choice,
            target,
          );
      },
    },
  };
}
