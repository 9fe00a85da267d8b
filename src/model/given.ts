/** Chained problems: models that are solved first, on the same mesh, so that their fields can be coefficients. */
import * as z from "zod";
import { meanOverPieces } from "../mesh/cut/carry.js";
import { cellKind } from "../mesh/kinds.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";
import { badInput, pastLimit, PorolithError } from "../runtime/errors.js";
import type { Monitor } from "../runtime/monitor.js";
import type { Source } from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import type { FieldInfo, ResultData } from "./result.js";
import type { CheckedModel } from "./schema.js";
import type { Summary } from "./summary.js";

const MOST_GIVEN = 8;
const TRIANGLE = cellKind("triangle").code;

export const givenSchema = z
  .record(
    z.string(),
    z.looseObject({ physics: z.string().describe("Its physics, whose further keys it takes.") }),
  )
  .optional()
  .describe(
    "Named models without a mesh, solved first and in order. A material may then be { field: NAME.FIELD }.",
  );

/** Solves a model that may use the fields so far or, when only checking, makes up a result of the right form. */
export type SolveGiven = (model: object, fields: ReadonlyMap<string, Source>) => Promise<GivenResult>;

interface GivenResult extends Pick<ResultData, "fields" | "frames" | "inputCells"> {
  readonly space: Pick<Space, "input" | "mesh" | "order" | "virtual">;
  readonly summary?: Summary;
  /** Fields that a later model takes from each cell, and not from the frames. */
  readonly byCell?: Readonly<Record<string, Source>>;
}

export interface Given {
  /** By the name `NAME.FIELD`. */
  readonly fields: ReadonlyMap<string, Source>;
  readonly summaries: Record<string, Summary>;
}

function within(name: string, error: unknown): unknown {
  if (!(error instanceof PorolithError)) return error;
  const message = `given.${name}${error.path?.length ? "." : ": "}${error.message}`;
  return new PorolithError(error.status, message, ["given", name, ...(error.path ?? [])]);
}

function sourceOf(
  { space, frames, byCell, inputCells }: GivenResult,
  { name, components, location }: FieldInfo,
  mesh: Mesh,
): Source {
  const data = { components, values: frames[frames.length - 1].values[name] };
  if (inputCells)
    return { type: "cells", data: meanOverPieces({ mesh: space.mesh, parents: inputCells }, data) };
  if (location === "cell") return { type: "cells", data };
  const source = byCell?.[name] ?? { type: "points", data, cells: space.mesh.cells };
  if (source.type !== "points") return source;
  // A model that refined the mesh, or cut it up, kept its points, and is known by its values at those.
  const cells = cellCount(space.mesh) === cellCount(mesh) ? source.cells : mesh.cells;
  const isOnTriangles = space.virtual
    ? space.order > 1
    : cells === source.cells && mesh.cells.kinds.every((code) => code === TRIANGLE);
  return { ...source, cells, triangles: isOnTriangles ? source.cells : undefined };
}

export async function solveGiven(
  model: CheckedModel,
  mesh: Mesh,
  solve: SolveGiven,
  monitor: Monitor,
): Promise<Given> {
  if (Object.keys(model.given ?? {}).length > MOST_GIVEN)
    throw pastLimit(`may hold ${MOST_GIVEN} models at most.`, ["given"]);
  const fields = new Map<string, Source>();
  const summaries: [string, Summary][] = [];
  for (const [name, stage] of Object.entries(model.given ?? {})) {
    const inherited = ["mesh", "adapt", "parameters", "given"].find((key) => key in stage);
    if (inherited)
      throw badInput(
        `a given model shares the mesh, the parameters and the earlier models of the whole. Leave this key out.`,
        ["given", name, inherited],
      );
    const result = await solve(
      { ...stage, parameters: model.parameters, mesh: { ...mesh, warnings: [] } },
      fields,
    ).catch((error) => {
      throw within(name, error);
    });
    if (result.space.mesh.dim < mesh.dim)
      throw badInput("a flow without rock has no fields over the mesh. Use mesh.network for both models.", [
        "given",
        name,
      ]);
    for (const field of result.fields) fields.set(`${name}.${field.name}`, sourceOf(result, field, mesh));
    for (const warning of result.summary?.warnings ?? []) monitor.warn(`in ${name}, ${warning}`);
    if (result.summary) summaries.push([name, result.summary]);
  }
  return { fields, summaries: Object.fromEntries(summaries) };
}
