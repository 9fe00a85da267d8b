/** The model's `mesh` key. */
import * as z from "zod";
import { mostCells } from "../../mesh/capacity.js";
import { edgeAlong } from "../../mesh/curved/bulge.js";
import { enrich } from "../../mesh/enrich.js";
import type { Segment } from "../../mesh/generate/region/domain.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { requireSoundPolytopes } from "../../mesh/orient.js";
import { refine as refineMesh } from "../../mesh/refine/refine.js";
import { atKey, badInput, pastLimit } from "../../runtime/errors.js";
import { keys } from "../../runtime/schema.js";
import { formatNumber } from "../../runtime/wording.js";
import { boxSchema, buildBox } from "./box.js";
import { applyBurden, burdenSchema } from "./burden.js";
import { applyCut, cutSchema } from "./cut.js";
import { applyExtrusion, extrudeSchema } from "./extrude.js";
import { buildFromFile, fileSchema, unitSchema } from "./file.js";
import { addGroups, groupsSchema } from "./groups.js";
import { applyMap, cellMapOf, mapSchema } from "./map.js";
import { buildNetwork, networkSchema } from "./network.js";
import { ownPart, partitionSchema, type Sharing } from "./partition.js";
import { buildRegion, regionSchema } from "./region.js";
import { countSchema, type MeshContext, readCount, refined, type SourceContext } from "./source.js";
import { buildVoronoi, voronoiSchema } from "./voronoi.js";

export type { MeshContext } from "./source.js";

interface Source<Schema extends z.ZodType> {
  schema: z.ZodOptional<Schema>;
  build(spec: unknown, context: SourceContext): Mesh;
}

function source<Schema extends z.ZodType>(
  schema: Schema,
  build: (spec: z.output<Schema>, context: SourceContext) => Mesh,
): Source<Schema> {
  return { schema: schema.optional(), build };
}

/** Where a mesh can come from. A model names exactly one. */
const SOURCES = {
  file: source(fileSchema, buildFromFile),
  box: source(boxSchema, buildBox),
  region: source(regionSchema, buildRegion),
  voronoi: source(voronoiSchema, buildVoronoi),
  network: source(networkSchema, buildNetwork),
};

type SourceName = keyof typeof SOURCES;
const SOURCE_NAMES = Object.keys(SOURCES) as SourceName[];

const sourceKeys = Object.fromEntries(SOURCE_NAMES.map((name) => [name, SOURCES[name].schema])) as {
  [Name in SourceName]: (typeof SOURCES)[Name]["schema"];
};

const writtenSchema = keys({
  ...sourceKeys,
  unit: unitSchema.optional(),
  cut: cutSchema.optional(),
  extrude: extrudeSchema.optional(),
  refine: countSchema.optional().describe("How many times to halve every cell, following curved boundaries."),
  map: mapSchema.optional(),
  burden: burdenSchema.optional(),
  enrich: z
    .boolean()
    .optional()
    .describe("Add a vertex in the middle of every edge, for virtual elements: triangles become hexagons."),
  groups: groupsSchema.optional(),
  partition: partitionSchema.optional(),
}).describe(`The mesh: one of ${SOURCE_NAMES.join(", ")}, and what is done to it.`);

export function isMesh(value: unknown): value is Mesh {
  const { points, cells, groups } = (value ?? {}) as Partial<Mesh>;
  return ArrayBuffer.isView(points) && ArrayBuffer.isView(cells?.nodes) && groups instanceof Map;
}

const readyOrWritten = z.union([z.custom<Mesh>(isMesh), writtenSchema]);

// No file can hold a ready mesh, so the JSON Schema shows the written form alone.
readyOrWritten._zod.toJSONSchema = () => {
  const { $schema, ...written } = z.toJSONSchema(writtenSchema, { io: "input" });
  return written;
};

/** What a model file holds under `mesh` or, through the API, a ready `Mesh`. Lazy, so that copies keep the above. */
export const meshSchema = z.lazy(() => readyOrWritten);

function sourceOf(spec: z.output<typeof writtenSchema>): SourceName {
  const given = SOURCE_NAMES.filter((name) => spec[name] !== undefined);
  if (given.length !== 1) {
    const found = given.length > 0 ? given.join(" and ") : "none";
    throw badInput(`give exactly one of ${SOURCE_NAMES.join(", ")}; found ${found}.`, ["mesh"]);
  }
  if (spec.unit !== undefined && given[0] !== "file") {
    throw badInput(`only a file takes a unit. Write the lengths of a ${given[0]} as 5 mm.`, ["mesh", "unit"]);
  }
  if (spec.cut && given[0] === "region")
    throw badInput("a region has holes, regions and lines of its own. List the paths there.", [
      "mesh",
      "cut",
    ]);
  return given[0];
}

/** Each level at least doubles the cells, so no mesh that could be held has more. */
const MOST_LEVELS = 27;

function levelsOf(spec: z.output<typeof writtenSchema>, { scope }: MeshContext, extra: number): number {
  const levels = extra + readCount(scope, spec.refine ?? 0, ["mesh", "refine"], 0);
  if (levels <= MOST_LEVELS) return levels;
  throw pastLimit(
    `no mesh that is refined more than ${MOST_LEVELS} times could be held; found ${formatNumber(levels)}. Refine fewer times.`,
    ["mesh", "refine"],
  );
}

/** A group may be as large as its mesh, so a limit on cells bounds the groups too. */
const GROUPS_AT_LIMIT = 20;

function requireFewGroups(mesh: Mesh, count: number): void {
  const most = Math.max(GROUPS_AT_LIMIT, Math.floor((GROUPS_AT_LIMIT * mostCells()) / cellCount(mesh)));
  if (count > most)
    throw pastLimit(`${count} groups are more than the limit of ${most} that is set here.`, [
      "mesh",
      "groups",
    ]);
}

function sharingFor(
  { communicator, division }: MeshContext,
  partition?: Sharing["partition"],
): Sharing | undefined {
  return (
    communicator && division && { ...division, communicator, partition: partition ?? division.partition }
  );
}

/**
 * Makes the mesh that a model describes: from its source, cut, extruded, mapped, buried, enriched, and given its new groups.
 * The source and the extrusion refine, by the model's levels and `extraLevels` more, so that new points follow
 * their curves and the map.
 */
export function buildMesh(spec: z.output<typeof meshSchema>, context: MeshContext, extraLevels = 0): Mesh {
  if (isMesh(spec)) {
    atKey(["mesh"], () => requireSoundPolytopes(spec));
    return ownPart(extraLevels > 0 ? refineMesh(spec, extraLevels) : spec, sharingFor(context, "columns"));
  }
  const sharing = sharingFor(
    context,
    spec.partition ?? (spec.extrude || spec.burden ? "columns" : undefined),
  );
  // A cut and a burden need the whole mesh. The cells of a plane become whole columns, however it is divided.
  const isLate = spec.cut || spec.burden || context.division?.needsWhole;
  const early = isLate
    ? undefined
    : sharing && { ...sharing, bonds: undefined, ...(spec.extrude && { partition: "graph" as const }) };
  const name = sourceOf(spec);
  const path = ["mesh", name];
  const levels = levelsOf(spec, context, extraLevels);
  // A corner-point grid must get its burden as it was read.
  const refinesLast = name === "file" && spec.burden !== undefined;
  const refine = refinesLast ? 0 : levels;
  let segments: readonly Segment[] = [];
  const onCurves = (found: readonly Segment[]): void => {
    segments = found;
    context.onCurves?.(found);
  };
  let mesh = atKey(path, () =>
    SOURCES[name].build(spec[name], { ...context, onCurves, path, refine, unit: spec.unit, sharing: early }),
  );
  const cut = spec.cut && applyCut(mesh, spec.cut, context.scope);
  mesh = cut?.mesh ?? mesh;
  const unfit = mesh.spaceDim > 3 && (["map", "extrude"] as const).find((key) => spec[key]);
  if (unfit) throw badInput("applies to meshes of up to three dimensions.", ["mesh", unfit]);
  if (spec.extrude) mesh = applyExtrusion(ownPart(mesh, early), spec.extrude, context.scope, refine);
  const unmapped = mesh;
  if (spec.map) {
    context.beforeMap?.(mesh);
    mesh = applyMap(mesh, spec.map, context.scope);
  }
  if (spec.burden) mesh = applyBurden(mesh, spec.burden, context.scope, refine);
  const last = {
    refine: refinesLast ? levels : 0,
    sharing: context.division?.needsWhole ? undefined : sharing,
  };
  mesh = ownPart(refined(mesh, last), sharing);
  if (spec.enrich) mesh = atKey(["mesh", "enrich"], () => enrich(mesh));
  else if (context.keepsCurves && !spec.burden) {
    const edges = mesh.spaceDim === 2 ? (cut?.edges ?? segments.map(edgeAlong)) : [];
    const map = spec.map && cellMapOf(unmapped, spec.map, context.scope);
    if (map || edges.length > 0) mesh = { ...mesh, curvature: { cells: mesh.cells, edges, map } };
  }
  requireFewGroups(mesh, Object.keys(spec.groups ?? {}).length);
  return spec.groups ? addGroups(mesh, spec.groups, context.scope, context.communicator) : mesh;
}
