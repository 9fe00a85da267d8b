/** The key `deformation`, and what a solid needs beyond small strain. */
import * as z from "zod";
import type { F64, I32 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { type MatrixTerm, ruleDegree, type Term, type VectorTerm } from "../../spaces/assembly.js";
import { STRESS_COMPONENTS } from "../../spaces/source.js";
import type { Space } from "../../spaces/space.js";
import { type Moduli, State } from "../moduli.js";
import type { LinearProblem, Setting } from "../physics.js";
import { type Kinematics, SMALL_STRAIN } from "./solid.js";

export const deformationSchema = z
  .enum(["small", "finite", "large-rotation"])
  .optional()
  .describe(
    "small if left out. finite takes Hencky's strain and multiplies the plastic deformation in; large-rotation takes Green's, and adds it.",
  );

export type Deformation = z.output<typeof deformationSchema>;

export function kinematicsOf({ mesh, options }: Setting<object>, moduli: Moduli): Kinematics {
  const { deformation = "small" } = options as { deformation?: Deformation };
  if (deformation === "small") return SMALL_STRAIN;
  if (mesh.dim < 2 || moduli.state !== State.solid)
    throw badInput(`${deformation} needs plane strain or a 3D mesh.`, ["deformation"]);
  if (deformation === "finite" && !moduli.isotropic) {
    const message =
      "finite needs young and poisson in every cell. With a stiffness matrix, use large-rotation.";
    throw badInput(message, ["deformation"]);
  }
  const kernel = deformation === "finite" ? "stretchSolid" : "turnSolid";
  return {
    pointDoubles: SMALL_STRAIN.pointDoubles + STRESS_COMPONENTS,
    isLinear: false,
    scratch: ({ arena }, nodes, points) => arena.runtime.kernels.finiteStrainScratch(nodes, points),
    strain: ({ arena, count, grain, handle }, block, pass) =>
      arena.runtime.parallel(kernel, count, grain, handle, block, pass),
  };
}

/** What a load gains by following the solid, beyond its forces on the undeformed one. */
export interface Follower {
  readonly group?: string;
  readonly isSymmetric?: boolean;
  forces(displacement: F64, factor: number): VectorTerm;
  /** The derivative of those forces. */
  matrix(displacement: F64, factor: number): MatrixTerm;
}

/** Those of the normal tractions. */
export function followersOf({ arena: { runtime } }: Space, loads: LinearProblem["loads"]): Follower[] {
  return loads.flatMap(({ term: { blocks }, group, normalTraction: traction }) => {
    if (!traction || blocks.length === 0) return [];
    const termOf = <Target>(
      displacement: F64,
      factor: number,
      targets: (target: Target) => [forces: F64 | 0, matrix: I32 | 0],
    ): Term<Target> => ({
      blocks,
      coefficients: [traction],
      // The deformed area has the degree of the elements, also on a face that was flat.
      degree: (block) => ruleDegree({ ...block, geometry: block.element }, "load", [traction]),
      scratch: runtime.kernels.followerScratch,
      prepare(batch, time) {
        const { arena, count, grain, handle, block } = batch;
        const given = traction.evaluate(batch, time);
        return (target) => {
          const follower = arena.struct(given, displacement, ...targets(target));
          arena.runtime.parallel("addFollower", count, grain, handle, follower, factor * block.normalSign);
        };
      },
    });
    return {
      group,
      forces: (displacement, factor) => termOf<F64>(displacement, factor, (forces) => [forces, 0]),
      matrix: (displacement, factor) => termOf<I32>(displacement, factor, (target) => [0, target]),
    };
  });
}
