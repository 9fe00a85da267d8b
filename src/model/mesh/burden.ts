/** `mesh.burden` */
import type * as z from "zod";
import type { Scope } from "../../expression/compile.js";
import { addBurden } from "../../mesh/burden/burden.js";
import type { Blanket } from "../../mesh/burden/layers.js";
import { requireRoom } from "../../mesh/capacity.js";
import { spacedTicks } from "../../mesh/generate/spacing.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { boundaryFaces } from "../../mesh/topology.js";
import { atKey, badInput } from "../../runtime/errors.js";
import { keys } from "../../runtime/schema.js";
import { formatNumber } from "../../runtime/wording.js";
import { extentOf } from "../positions.js";
import { scalarSchema } from "../values.js";
import { countSchema, LENGTH, PLAIN, readCount, readNumber, readPositive } from "./source.js";

const DEFAULT = { layers: 4, grading: 5 };
/** While the layers are made. */
const BYTES_PER_CELL = 500;
const PATH = ["mesh", "burden"];

const layerKeys = {
  layers: countSchema.optional().describe(`Layers of cells; ${DEFAULT.layers} by default.`),
  grading: scalarSchema
    .optional()
    .describe(`The outer layer's thickness over the inner one's; ${DEFAULT.grading} by default.`),
};

const blanketSchema = keys({
  to: scalarSchema.optional().describe("The last coordinate of its level outer side."),
  thickness: scalarSchema.optional().describe("In place of to: how far that is beyond the mesh."),
  ...layerKeys,
});

export const burdenSchema = keys({
  over: blanketSchema.optional().describe("Rock above the mesh, by default up to 0."),
  under: blanketSchema.optional().describe("Rock below the mesh."),
  side: keys({ width: scalarSchema.describe("How far it reaches on every side."), ...layerKeys })
    .optional()
    .describe("Rock all around."),
}).describe("Layers of rock around a reservoir. The last coordinate points up.");

type Spec = z.output<typeof burdenSchema>;

/** Each layer is halved `refine` times. */
export function applyBurden(mesh: Mesh, spec: Spec, scope: Scope, refine: number): Mesh {
  if (mesh.dim !== mesh.spaceDim || (mesh.dim !== 2 && mesh.dim !== 3))
    throw badInput("needs a mesh that fills the plane or space.", PATH);
  if (!spec.over && !spec.under && !spec.side) throw badInput("give over, under or side.", PATH);
  const layersOf = (key: keyof Spec): number =>
    spec[key] ? readCount(scope, spec[key].layers ?? DEFAULT.layers, [...PATH, key, "layers"]) : 0;
  const fractionsOf = (key: keyof Spec): number[] => {
    const grading = readPositive(scope, spec[key]!.grading ?? DEFAULT.grading, PLAIN, [
      ...PATH,
      key,
      "grading",
    ]);
    return [...spacedTicks(0, [{ to: 1, cells: layersOf(key), grading }], 1 << refine).subarray(1)];
  };
  // As for a square reservoir with half of its boundary on top.
  const [footprint, times] = [boundaryFaces(mesh).kinds.length / 2, 1 << refine];
  const [upright, across] = [times * (layersOf("over") + layersOf("under")), times * layersOf("side")];
  const expected = cellCount(mesh) + upright * footprint + 4 * Math.sqrt(footprint) * (upright + 1) * across;
  atKey(PATH, () => requireRoom(expected, BYTES_PER_CELL, "Take fewer layers."));

  const [low, high] = extentOf(mesh).map((corner) => corner[mesh.dim - 1]);
  const blanket = (key: "over" | "under", end: number, sign: number): Blanket | undefined => {
    if (!spec[key]) return undefined;
    const path = [...PATH, key];
    const { to: given = key === "over" ? 0 : undefined, thickness } = spec[key];
    if (thickness === undefined ? given === undefined : spec[key].to !== undefined)
      throw badInput("give one of to and thickness.", path);
    const to =
      thickness === undefined
        ? readNumber(scope, given!, LENGTH, [...path, "to"])
        : end + sign * readPositive(scope, thickness, LENGTH, [...path, "thickness"]);
    if (!(sign * (to - end) > 0))
      throw badInput(
        `ends at ${formatNumber(to)}, and the mesh reaches ${formatNumber(end)}. Give a thickness, or another value of to.`,
        path,
      );
    return { to, fractions: fractionsOf(key) };
  };
  const burden = {
    over: blanket("over", high, 1),
    under: blanket("under", low, -1),
    side: spec.side && {
      width: readPositive(scope, spec.side.width, LENGTH, [...PATH, "side", "width"]),
      fractions: fractionsOf("side"),
    },
  };
  return atKey(PATH, () => addBurden(mesh, burden));
}
