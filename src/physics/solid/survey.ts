/** What a solid's state says of each cell: its fields, and whether its material and its stress make sense. */
import { cellPosition } from "../../mesh/geometry.js";
import type { Mesh } from "../../mesh/mesh.js";
import { badInput, type KeyPath } from "../../runtime/errors.js";
import { formatCount, formatNumber, formatPoint } from "../../runtime/wording.js";
import type { FieldDeclaration } from "../physics.js";
import type { CellField } from "../problem.js";
import { hasPlasticity, type Rock } from "./rock.js";

/** `Trait` of assembly/physics/solid/state.ts. */
export const Trait = { nonAssociated: 1, tooDilatant: 2, strengthless: 4, anisotropic: 8 } as const;

/** An initial stress may be outside the surface by what rounding its digits explains. */
const MOST_EXCESS = 1e-6;

/** For each cell of the mesh. */
export interface Survey {
  readonly measures: Float64Array;
  readonly plasticStrain: Float64Array;
  readonly plasticVolumeStrain: Float64Array;
  readonly distanceToYield: Float64Array;
  readonly traits: Uint8Array;
}

const FIELD_NAMES = ["plasticStrain", "plasticVolumeStrain", "distanceToYield"] as const;

export const PLASTIC_FIELDS: FieldDeclaration[] = FIELD_NAMES.map((name) => ({
  name,
  shape: "scalar",
  location: "cell",
  when: hasPlasticity,
}));

/** A field of the solid that has one number in each cell. */
export function constantField(values: Float64Array, measures: Float64Array): CellField {
  return {
    values,
    inFractures: new Float64Array(0),
    measures,
    at: (cell) => [values[cell]],
    errors: (_exact, path) =>
      Promise.reject(badInput("error norms are found for the displacement and the stresses only.", path)),
  };
}

export function plasticFields(survey: Survey): Record<string, CellField> {
  return Object.fromEntries(FIELD_NAMES.map((name) => [name, constantField(survey[name], survey.measures)]));
}

const FLAWS = [
  {
    trait: Trait.tooDilatant,
    key: "dilationAngle",
    problem: "is above the friction angle",
    advice: "Lower it: such a material would give out work",
  },
  {
    trait: Trait.strengthless,
    key: "cohesion",
    problem: "and the friction angle are both 0",
    advice: "Raise either: such a material bears no shear",
  },
  {
    trait: Trait.anisotropic,
    key: "model",
    problem: "needs young and poisson in place of stiffness",
    advice: "Give those, or set model: none there",
  },
];

export function requireSoundRock(mesh: Mesh, rock: Rock, { traits }: Survey): void {
  for (const { trait, key, problem, advice } of FLAWS) {
    const cell = traits.findIndex((own) => (own & trait) !== 0);
    if (cell < 0) continue;
    const path = ["materials", rock.latestEntry(`plasticity.${key}`)![cell], "plasticity", key];
    throw badInput(`${problem} in the cell at ${formatPoint(cellPosition(mesh, cell))}. ${advice}.`, path);
  }
}

export function requireAdmissible(mesh: Mesh, { distanceToYield: distances }: Survey, path: KeyPath): void {
  let [worst, count] = [0, 0];
  distances.forEach((distance, cell) => {
    if (distance < -MOST_EXCESS) count++;
    if (distance < distances[worst]) worst = cell;
  });
  if (count === 0) return;
  const excess = -distances[worst];
  const extent = excess < 1 ? `is ${formatNumber(100 * excess, 2)}% above` : "or the tension is far above";
  throw badInput(
    `is outside the yield surface in ${formatCount(count)} cell${count > 1 ? "s" : ""}: at ${formatPoint(cellPosition(mesh, worst))} the shear ${extent} the strength. Compression is negative; bring the effective stresses closer together, or raise the cohesion or the friction angle.`,
    path,
  );
}
