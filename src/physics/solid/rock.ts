/** The keys of plasticity, and the laws of a solid's cells as kernels take them. */
import { cellPosition } from "../../mesh/geometry.js";
import type { I32 } from "../../runtime/arena.js";
import { holdsOnAnyRank } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { formatPoint, listNames } from "../../runtime/wording.js";
import type { Batch } from "../../spaces/batches.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { uniformValues } from "../../spaces/source.js";
import type { Space } from "../../spaces/space.js";
import { inRange, notNegative } from "../checks.js";
import { type Moduli, State } from "../moduli.js";
import type { Entries, ModelOutline, Property } from "../physics.js";

const MODELS = ["none", "mohr-coulomb", "drucker-prager"];
const isAngle = inRange("at least 0 and below 90 degrees", (angle) => angle >= 0 && angle < 90);

/** In the order of `Laws` in assembly/physics/materials/properties.ts, whose enums follow the choices. */
export const PLASTICITY_KEYS = {
  "plasticity.model": {
    description: "The yield surface of a perfectly plastic material.",
    shape: "scalar",
    choices: MODELS,
  },
  "plasticity.cohesion": {
    description: "The shear strength under no normal stress.",
    shape: "scalar",
    units: ["Pa"],
    check: notNegative,
  },
  "plasticity.frictionAngle": { description: "In degrees.", shape: "scalar", units: ["deg"], check: isAngle },
  "plasticity.dilationAngle": {
    description: "In degrees, up to the friction angle. At 0 plastic flow keeps the volume.",
    shape: "scalar",
    units: ["deg"],
    default: 0,
    check: isAngle,
  },
  "plasticity.capillaryFactor": {
    description: "With two fluids: the shear strength that a unit of capillary pressure adds.",
    shape: "scalar",
    units: ["1"],
    default: 0,
    check: notNegative,
  },
  "plasticity.cone": {
    description: "For drucker-prager: the test in which it is as strong as Mohr–Coulomb.",
    shape: "scalar",
    choices: ["compression", "extension", "plane-strain"],
  },
  "plasticity.transitionAngle": {
    description: "For mohr-coulomb: the Lode angle past which an edge is rounded. The edge is at 30 degrees.",
    shape: "scalar",
    units: ["deg"],
    default: 29.5,
    check: inRange("from 20 to 29.9 degrees", (angle) => angle >= 20 && angle <= 29.9),
  },
  "plasticity.apexRounding": {
    description:
      "For mohr-coulomb: the share of the strength in hydrostatic tension that rounding the apex takes.",
    shape: "scalar",
    units: ["1"],
    default: 0.05,
    check: inRange("at least 0 and below 1", (share) => share >= 0 && share < 1),
  },
  "plasticity.return": {
    description:
      "How a stress returns to the surface: with its consistent tangent, or with the continuum tangent.",
    shape: "scalar",
    choices: ["implicit", "cutting-plane"],
  },
} satisfies Record<string, Property>;

/** Whether a model's materials name plasticity. */
export function hasPlasticity({ materials }: ModelOutline): boolean {
  return materials.some((entry) =>
    Object.values((entry as { plasticity?: object }).plasticity ?? {}).some((value) => value !== undefined),
  );
}

export interface Rock {
  readonly moduli: Moduli;
  /** Whether any entry has `plasticity`, if only with the model none. */
  readonly isPlastic: boolean;
  /** For each cell, whether it has a yield surface. Absent if none has. */
  readonly canYield?: Uint8Array;
  /** All that `evaluate` reads, with the one that tells the materials apart first. */
  readonly coefficients: readonly Coefficient[];
  /** For each cell, the place in `materials` of the last entry that gives it a key. */
  readonly latestEntry: Entries["latestEntry"];
  /** `Laws` of assembly/physics/materials/properties.ts. */
  evaluate(batch: Batch, time: number): I32;
}

function findYielding(
  { input, arena }: Space,
  { latestEntry }: Entries,
  model: Coefficient,
): Uint8Array | undefined {
  const [models, ...needed] = ["model", "cohesion", "frictionAngle"].map((key) => ({
    key,
    entries: latestEntry(`plasticity.${key}`),
  }));
  const flags = new Uint8Array(input.cells.kinds.length);
  const isElastic = model.layers.map(({ source }) => uniformValues(source, 0)![0] === 0);
  const refuse = (cell: number, key: string, entry: number, advice: string): Error =>
    badInput(`the cell at ${formatPoint(cellPosition(input, cell))} has no ${key}. ${advice}.`, [
      "materials",
      entry,
      "plasticity",
    ]);
  for (let cell = 0; cell < flags.length; cell++) {
    const own = models.entries?.[cell] ?? -1;
    flags[cell] = Number(!isElastic[model.options.layerOfCell?.[cell] ?? 0]);
    for (const { key, entries } of needed) {
      const entry = entries?.[cell] ?? -1;
      if (flags[cell] && entry < 0) throw refuse(cell, key, own, "Add it beside the model");
      if (own < 0 && entry >= 0) throw refuse(cell, "model", entry, `Give one of: ${listNames(MODELS)}`);
    }
  }
  return holdsOnAnyRank(arena.runtime.communicator, flags.includes(1)) ? flags : undefined;
}

/** The physics must have `PLASTICITY_KEYS` among its materials. */
export function rockOf(space: Space, entries: Entries, moduli: Moduli): Rock {
  const laws = Object.entries<Property>(PLASTICITY_KEYS).map(([key, property]) =>
    entries.materialOr(key, property.default ?? 0),
  );
  const canYield = findYielding(space, entries, laws[0]);
  if (canYield && moduli.state !== State.solid) {
    const isBar = space.mesh.dim === 1;
    throw badInput(
      `plasticity is solved in plane strain and in 3D. ${isBar ? "Mesh the bar's section too" : "Leave this out, or mesh the plate's thickness"}.`,
      [isBar ? "mesh" : "plane"],
    );
  }
  const coefficients = [...moduli.coefficients, ...laws];
  const varies = coefficients.some(({ variesWithinCells }) => variesWithinCells);
  return {
    moduli,
    isPlastic: Object.keys(PLASTICITY_KEYS).some((key) => entries.latestEntry(key)),
    canYield,
    coefficients,
    latestEntry: entries.latestEntry,
    evaluate: (batch, time) =>
      batch.arena.struct(
        moduli.evaluate(batch, time),
        Number(varies),
        ...laws.map((law) => law.evaluate(batch, time)),
      ),
  };
}
