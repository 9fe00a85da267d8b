/** Hooke's law in each cell: from Young's modulus and Poisson's ratio, or from a stiffness matrix. */
import { cellPosition } from "../mesh/geometry.js";
import type { I32 } from "../runtime/arena.js";
import { badInput } from "../runtime/errors.js";
import { formatPoint } from "../runtime/wording.js";
import type { Batch } from "../spaces/batches.js";
import { Coefficient, evaluateUnlessZero } from "../spaces/coefficient.js";
import { type Check, constantLayer, IN_PLANE, STRESS_COMPONENTS } from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import { between, positive, positiveDefinite } from "./checks.js";
import type { Entries, Property } from "./physics.js";

/** `State` of assembly/physics/moduli.ts. */
export const State = { solid: 0, planeStress: 1, uniaxial: 2 } as const;

const ALL = [...Array(STRESS_COMPONENTS).keys()];
const IDENTITY = ALL.map((i) => ALL.map((j) => Number(i === j)));
const ACROSS_PLANE = ALL.filter((i) => !IN_PLANE.includes(i));

/** In 2D, the rows and columns of the stresses across the plane may all be zero. */
function isStiffness(components: number, dim: number): Check {
  const check = positiveDefinite(components, STRESS_COMPONENTS);
  const matrix = new Float64Array(components);
  const isEmpty = (i: number): boolean =>
    ALL.every((j) => matrix[STRESS_COMPONENTS * i + j] === 0 && matrix[STRESS_COMPONENTS * j + i] === 0);
  return (values, offset) => {
    for (let k = 0; k < components; k++) matrix[k] = values[offset + k];
    if (dim === 2 && ACROSS_PLANE.every(isEmpty))
      for (const i of ACROSS_PLANE) matrix[(STRESS_COMPONENTS + 1) * i] = 1;
    return check(matrix, 0);
  };
}

export const MODULUS_KEYS = {
  young: { description: "Young's modulus.", shape: "scalar", units: ["Pa"], check: positive },
  poisson: {
    description: "Poisson's ratio. A 1D bar needs none.",
    shape: "scalar",
    units: ["1"],
    check: between(-1, 0.5),
  },
  stiffness: {
    description:
      "In place of young and poisson: the 6 × 6 matrix from the strains xx, yy, zz, 2xy, 2yz, 2xz to the stresses. In 2D it may be 3 × 3, over xx, yy and xy.",
    shape: "stiffness",
    units: ["Pa"],
    check: isStiffness,
  },
} satisfies Record<string, Property>;

export interface Moduli {
  readonly state: number;
  /** Young's modulus and Poisson's ratio, if they hold in all cells. */
  readonly isotropic?: readonly [Coefficient, Coefficient];
  /** All that `evaluate` reads, with the one that tells the materials apart first. */
  readonly coefficients: readonly Coefficient[];
  /** `Moduli` of assembly/physics/moduli.ts. */
  evaluate(batch: Batch, time: number): I32;
}

function stateOf({ mesh: { dim, spaceDim } }: Space, plane: string | undefined): number {
  if (dim !== spaceDim) {
    throw badInput(
      `elasticity needs cells that fill their space, and this mesh has ${dim}D cells in ${spaceDim}D. Mesh the volume, or put a plane mesh at z = 0.`,
      ["mesh"],
    );
  }
  if (plane && dim !== 2)
    throw badInput(`applies to 2D meshes only, and this one is ${dim}D. Leave it out.`, ["plane"]);
  if (dim === 1) return State.uniaxial;
  return plane === "stress" ? State.planeStress : State.solid;
}

/** 1 in the cells where `stiffness` is given after the `isotropicKeys`, and 0 in the others, which need all of those. */
function anisotropyOf(
  space: Space,
  { latestEntry }: Entries,
  isotropicKeys: string[],
): Coefficient | undefined {
  const matrixEntries = latestEntry("stiffness");
  if (!matrixEntries) return undefined;
  const others = isotropicKeys.map((key) => ({ key, entries: latestEntry(key) }));
  const layerOfCell = matrixEntries.map((entry, cell) => {
    const latest = others.reduce((most, { entries }) => Math.max(most, entries?.[cell] ?? -1), -1);
    if (entry > latest) return 1;
    if (entry === latest && entry >= 0)
      throw badInput("give either stiffness, or young and poisson.", ["materials", entry]);
    const missing = others.find(({ entries }) => (entries?.[cell] ?? -1) < 0);
    if (!missing) return 0;
    throw badInput(
      `no entry gives ${missing.key} to the cell at ${formatPoint(cellPosition(space.mesh, cell))}. Add it, or give that cell a stiffness.`,
      ["materials"],
    );
  });
  return new Coefficient([0, 1].map(constantLayer), { layerOfCell });
}

export function moduliOf(space: Space, entries: Entries, plane: string | undefined): Moduli {
  const state = stateOf(space, plane);
  // A bar's kernels do not read the second modulus.
  const isBar = state === State.uniaxial;
  const anisotropy = anisotropyOf(space, entries, isBar ? ["young"] : ["young", "poisson"]);
  // Where one law holds, the values of the other are not read.
  const read = (key: string, unused: number | number[][]): Coefficient =>
    anisotropy ? entries.materialOr(key, unused) : entries.material(key);
  const young = read("young", 1);
  const poisson = isBar ? young : read("poisson", 0);
  const stiffness = anisotropy && read("stiffness", IDENTITY);
  const all = [young, poisson, stiffness, anisotropy];
  return {
    state,
    isotropic: anisotropy ? undefined : [young, poisson],
    coefficients: [stiffness, young, poisson, anisotropy].filter((one) => one !== undefined),
    evaluate: (batch, time) =>
      batch.arena.struct(
        ...all.map((one) => one?.evaluate(batch, time) ?? evaluateUnlessZero(undefined, batch, time)),
        state,
      ),
  };
}
