/** The stress that a porous solid starts from. */
import type { Arena, F64 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import type { Moment, VectorTerm } from "../../spaces/assembly.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { interpolateSource } from "../../spaces/constraints.js";
import { recoverAtNodes } from "../../spaces/recovery.js";
import { STRESS_COMPONENTS } from "../../spaces/source.js";
import type { Space } from "../../spaces/space.js";
import { vonMises } from "../elastic-solid.js";
import type { Setting } from "../physics.js";
import { givenStress, stressTerm } from "./given-stress.js";
import { INITIAL } from "./keys.js";
import type { Pores } from "./pores.js";

/** What a model's `initial` says of the solid. */
export interface InSitu {
  readonly stress?: Coefficient;
  /** Whether that, or its absence, is the effective stress. The total one is then less by biot × the pressure. */
  readonly isEffective: boolean;
  readonly displacement?: Coefficient;
  readonly equilibrium: boolean;
  /** One for both horizontal axes, or one for each. */
  readonly ratios?: readonly Coefficient[];
}

export function inSituOf({ option, options, faults }: Setting<object>): InSitu {
  const { equilibrium = false, stressRatio } =
    (options as { initial?: { equilibrium?: boolean; stressRatio?: unknown } }).initial ?? {};
  const [total, effective, given] = (["stress", "effectiveStress", "displacement"] as const).map((key) =>
    option(["initial", key], INITIAL[key]),
  );
  const displacement = given?.isZero ? undefined : given;
  if (total && effective) throw badInput("give either stress or effectiveStress.", ["initial"]);
  if (displacement && (total || effective || equilibrium)) {
    throw badInput(
      "sets the initial stress by itself, so it does not go with stress, effectiveStress or equilibrium. Leave one of them out.",
      ["initial", "displacement"],
    );
  }
  if (stressRatio !== undefined) {
    const path = ["initial", "stressRatio"];
    if (total || effective || displacement)
      throw badInput(
        "sets the initial stress by itself, so it does not go with stress, effectiveStress or displacement. Leave one of them out.",
        path,
      );
    if (faults)
      throw badInput("needs a mesh that faults do not split. Give the stress as expressions.", path);
    const paths = Array.isArray(stressRatio) ? stressRatio.map((_, i) => [...path, i]) : [path];
    return {
      isEffective: true,
      equilibrium: true,
      ratios: paths.map((own) => option(own, INITIAL.stressRatio)!),
    };
  }
  const isEffective = !total && Boolean(effective ?? displacement ?? equilibrium);
  return { stress: total ?? effective, isEffective, displacement, equilibrium };
}

/** A pore pressure with the coefficient by which it acts. */
export interface PoreStress {
  readonly biot: Coefficient;
  readonly pressure?: Coefficient;
}

/** −∫ stress : ∇v of the total stress, which the loads must balance for nothing to move. */
export function inSituLoads(
  space: Space,
  { stress, isEffective }: InSitu,
  { biot, pressure }: PoreStress,
): VectorTerm[] {
  return [
    ...(stress ? [stressTerm(space, -1, stress)] : []),
    ...(pressure && isEffective ? [stressTerm(space, 1, pressure, biot)] : []),
  ];
}

/** stress += factor × an isotropic one, at each node. */
export function addIsotropic(stress: F64, factor: number, isotropic: F64): void {
  const [all, normal] = [stress.view, isotropic.view];
  for (let node = 0; node < normal.length; node++)
    for (let axis = 0; axis < 3; axis++) all[STRESS_COMPONENTS * node + axis] += factor * normal[node];
}

/** At the nodes: the effective stress, and biot × the pressure. */
export async function inSituAtNodes(
  arena: Arena,
  space: Space,
  { stress, isEffective }: InSitu,
  { biot, pressure }: PoreStress,
  moment: Moment,
): Promise<{ effective?: F64; pore?: F64 }> {
  const pore =
    pressure && (await recoverAtNodes(arena, space, givenStress(pressure, 1, biot), moment)).values;
  const given =
    stress && (await recoverAtNodes(arena, space, givenStress(stress, STRESS_COMPONENTS), moment)).values;
  if (isEffective || !pore) return { effective: given, pore };
  const effective = given ?? arena.f64(STRESS_COMPONENTS * space.nodeCount);
  addIsotropic(effective, 1, pore);
  return { effective, pore };
}

export async function displacementAtNodes(
  arena: Arena,
  space: Space,
  { layers: [layer] }: Coefficient,
): Promise<F64> {
  const { dim } = space.mesh;
  const values = { ...layer, nodes: numbersFrom(0, space.nodeCount), components: [...numbersFrom(0, dim)] };
  const displacement = arena.f64(dim * space.nodeCount);
  await interpolateSource(space, values, displacement, dim, 0);
  return displacement;
}

/** From the effective stress and biot × the initial pressure at the nodes, and the pores' pressures since. */
export async function stressFields(
  arena: Arena,
  pores: Pores,
  { effective, initialPore, pressures }: { effective: F64; initialPore?: F64; pressures: F64 },
  moment: Moment,
): Promise<Record<string, F64>> {
  const stress = arena.clone(effective);
  const sinceStart = pores.stressOf(pores.inCells(arena, pressures));
  const change = await recoverAtNodes(arena, pores.space, sinceStart, { ...moment, time: 0 });
  for (const pore of [change.values, initialPore]) if (pore) addIsotropic(stress, -1, pore);
  return { stress, effectiveStress: effective, vonMises: vonMises(arena, stress) };
}
