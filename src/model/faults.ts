/** A model's `faults`. They are found before the space is made, since they split the mesh. */
import * as z from "zod";
import { cellPosition } from "../mesh/geometry.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";
import { inRange, notNegative, positive } from "../physics/checks.js";
import {
  type Fault,
  type Faults,
  type FaultSummary,
  PRESSURE_RULES,
  type Sides,
} from "../physics/faults/faults.js";
import type { Property } from "../physics/physics.js";
import { badInput, formatPath, type KeyPath } from "../runtime/errors.js";
import { keys } from "../runtime/schema.js";
import { formatCount, formatPoint } from "../runtime/wording.js";
import { Coefficient } from "../spaces/coefficient.js";
import type { FaceBlock } from "../spaces/regions.js";
import { ownNodes, type Space } from "../spaces/space.js";
import { findSeams, innerBlocks, type Seam } from "./interfaces.js";
import type { CheckedModel } from "./schema.js";
import { layerOf, type ValueContext } from "./sources.js";
import { groupsSchema, scalarSchema } from "./values.js";

const faultSchema = keys({
  group: groupsSchema.describe("Inner faces, along which the mesh is split."),
  name: z
    .string()
    .min(1)
    .optional()
    .describe("Its name in the summary; that of its first group if left out."),
  friction: scalarSchema.describe("The coefficient of friction."),
  cohesion: scalarSchema.default(0).describe("The shear that it bears without compression."),
  weakening: keys({
    friction: scalarSchema.describe("The coefficient that is left."),
    distance: scalarSchema.describe("The slip over which the coefficient falls to it."),
  })
    .optional()
    .describe("Linear slip weakening."),
  pressure: scalarSchema
    .default("max")
    .describe("Of the fluid in it: the max, mean or min of the pore pressures on its two sides, or a value."),
  biot: scalarSchema
    .optional()
    .describe("The part of that pressure which relieves the contact; the rock's if left out, or else 1."),
  sealing: z.boolean().default(false).describe("Whether it stops all flow across it."),
});

export const faultsSchema = z
  .array(faultSchema)
  .optional()
  .describe("Surfaces that may open, stick and slip.");

const fromZeroToOne = inRange("from 0 to 1", (value) => value >= 0 && value <= 1);

export type FaultEntry = z.output<typeof faultSchema>;
type FaultSeam = Seam<FaultEntry>;

export function findFaults(mesh: Mesh, { faults: entries = [], output }: CheckedModel): FaultSeam[] {
  if (entries.length > 0 && output.condition)
    throw badInput("is not estimated with faults, whose matrix changes as they slip. Leave it out.", [
      "output",
      "condition",
    ]);
  if (entries.length > 0 && mesh.dim < 2) throw badInput("need a mesh in 2D or 3D.", ["faults"]);
  const seams = findSeams(mesh, "faults", entries, "a fault");
  for (const { name, faces, across, path } of seams) {
    const outer = across.filter((cell) => cell < 0).length;
    if (outer === 0) continue;
    const near = formatPoint(cellPosition(mesh, faces.cells[across.indexOf(-1)]));
    throw badInput(
      `a fault is made of inner faces, and ${formatCount(outer)} of the ${formatCount(across.length)} in "${name}" lie on the boundary, such as one of the cell at ${near}. Leave those out of the group; if they are inside the body, mesh its two sides so that they conform.`,
      [...path, "group"],
    );
  }
  return seams;
}

function sidesOf(space: Space, { faces, nodesPerCell, ...block }: FaceBlock, across: Int32Array): Sides {
  const own = ownNodes(block);
  const both = block.nodes.toArray();
  const on = (side: number): Int32Array =>
    both.filter((_, k) => Math.floor((k % nodesPerCell!) / own) === side);
  return [
    { ...block, nodes: space.arena.i32(on(0)) },
    { ...block, nodes: space.arena.i32(on(1)), cells: faces.map((face) => across[face]) },
  ];
}

function faultOf(context: ValueContext, seams: readonly FaultSeam[], faces: Sides[]): Fault {
  const [{ entry, path, name }] = seams;
  const read = (value: number | string, own: KeyPath, unit: string, check?: Property["check"]): Coefficient =>
    new Coefficient([layerOf(context, value, { shape: "scalar", units: [unit] }, [...path, ...own])], {
      check: check?.(1, context.mesh.dim),
    });
  const { weakening, pressure, biot } = entry;
  return {
    name: entry.name ?? name,
    path,
    faces,
    friction: read(entry.friction, ["friction"], "1", notNegative),
    cohesion: read(entry.cohesion, ["cohesion"], "Pa", notNegative),
    weakening: weakening && {
      friction: read(weakening.friction, ["weakening", "friction"], "1", notNegative),
      distance: read(weakening.distance, ["weakening", "distance"], "m", positive),
    },
    pressure: PRESSURE_RULES.find((rule) => rule === pressure) ?? read(pressure, ["pressure"], "Pa"),
    biot: biot === undefined ? undefined : read(biot, ["biot"], "1", fromZeroToOne),
  };
}

export function faultsOf(
  space: Space,
  context: ValueContext,
  seams: readonly FaultSeam[],
  flow: () => Faults["flow"],
): Faults | undefined {
  if (seams.length === 0) return undefined;
  const taken = new Set<number>();
  const paths = [...new Set(seams.map(({ path }) => path))];
  // A face that two entries have belongs to the later.
  const list = paths.toReversed().map((path) => {
    const own = seams.filter((seam) => seam.path === path);
    const faces = own.flatMap((seam) =>
      innerBlocks(space, seam, taken).map((block) => sidesOf(space, block, seam.across)),
    );
    if (faces.length === 0) throw badInput("later faults have all of its faces. Leave this one out.", path);
    return faultOf(context, own, faces);
  });
  list.reverse();
  for (const fault of list) {
    const first = list.find(({ name }) => name === fault.name)!;
    if (first !== fault)
      throw badInput(
        `${formatPath(first.path)} is already called "${fault.name}". Give this one a name.`,
        fault.path,
      );
  }

  const keyOf = (cell: number, other: number): number =>
    Math.min(cell, other) * cellCount(space.input) + Math.max(cell, other);
  const sealed = new Set(
    seams.flatMap(({ entry, faces, across }) =>
      entry.sealing ? Array.from(across, (other, i) => keyOf(faces.cells[i], other)) : [],
    ),
  );
  return { list, flow: flow(), seals: (cell, other) => sealed.has(keyOf(cell, other)) };
}

/** A row of the history `faults`. */
export function faultRow(summaries: Record<string, FaultSummary>): Record<string, number> {
  const columns = Object.entries(summaries).flatMap(([name, own]) => {
    const { slippedArea, openArea, moment, work, radiatedEnergy } = own;
    const extremes = { distanceToFailure: own.distanceToFailure.min, slip: own.slip.max };
    const values = { ...extremes, slippedArea, openArea, moment, work, radiatedEnergy };
    return Object.entries(values).map(([key, value]) => [`${name}.${key}`, value]);
  });
  return Object.fromEntries(columns);
}
