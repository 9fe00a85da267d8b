/** A model's `stages`, which remove and add groups of cells. */
import * as z from "zod";
import { cellPosition } from "../mesh/geometry.js";
import { cellCount } from "../mesh/mesh.js";
import type { Stage, Stages } from "../physics/solid/stages.js";
import { type Communicator, holdsOnAllRanks } from "../runtime/communicator.js";
import { atKey, badInput } from "../runtime/errors.js";
import { keys } from "../runtime/schema.js";
import { formatNumber, formatPoint } from "../runtime/wording.js";
import type { CheckedModel } from "./schema.js";
import { namedGroups, partOf } from "./setting.js";
import type { ValueContext } from "./sources.js";
import { timeSchema } from "./time.js";
import { groupsSchema, scalarSchema } from "./values.js";

const stageSchema = keys({
  name: z.string().optional().describe("For messages."),
  from: scalarSchema
    .optional()
    .describe("When it begins. If left out, the first does at 0, the second at 1, and so on."),
  remove: groupsSchema
    .optional()
    .describe("Groups of cells that go, with their stiffness, stress and loads."),
  add: groupsSchema.optional().describe("Groups of cells that come, free of stress."),
  release: z
    .number()
    .min(0)
    .max(1)
    .default(1)
    .describe("The part of the unbalanced forces that acts by its end. The rest is left to the next stage."),
});

export const stagesSchema = z
  .array(stageSchema)
  .min(1)
  .optional()
  .describe("Excavation and construction. Each stage lasts until the next begins.");

export type StageEntry = z.output<typeof stageSchema>;

/** Without `time`, each stage is one step of length 1. */
export function withStageTimes(model: CheckedModel): CheckedModel {
  const { stages, time } = model;
  if (!stages || time) return model;
  if (model.physics !== "elasticity")
    throw badInput(
      "need time, since the fluid takes time to follow them. Add that, and give each stage its from.",
      ["stages"],
    );
  const timed = stages.findIndex(({ from }) => from !== undefined);
  if (timed >= 0)
    throw badInput("needs time, with its end and step. Add that, or leave from out.", [
      "stages",
      timed,
      "from",
    ]);
  return { ...model, time: timeSchema.parse({ end: stages.length, step: 1 }) };
}

/** When each begins, and then the end of the last. */
function timesOf({ scope }: ValueContext, { stages, time }: CheckedModel): number[] {
  const end = atKey(["time", "end"], () => scope.number(time!.end, ["s"]));
  let before = -Infinity;
  const starts = stages!.map(({ from }, index) =>
    atKey(["stages", index, "from"], () => {
      const start = scope.number(from ?? index, ["s"]);
      const is = `is ${formatNumber(start)}${from === undefined ? " if left out" : ""}`;
      if (start < 0) throw badInput(`${is}, and a run begins at 0.`);
      if (start <= before)
        throw badInput(`${is}, but must be after the ${formatNumber(before)} of the stage before.`);
      if (start >= end)
        throw badInput(`${is}, so the stage would never come. Raise time.end, or take the stage out.`);
      return (before = start);
    }),
  );
  return [...starts, end];
}

export function stagesOf(
  context: ValueContext,
  model: CheckedModel,
  communicator: Communicator,
): Stages | undefined {
  if (!model.stages) return undefined;
  const { mesh } = context;
  const times = timesOf(context, model);
  const isEmpty = (present: Uint8Array): boolean => holdsOnAllRanks(communicator, !present.includes(1));
  const changes = model.stages.map((entry, index) =>
    (["remove", "add"] as const).flatMap((key) =>
      namedGroups(mesh, entry[key], ["stages", index, key]).map((named) => ({
        ...named,
        flag: Number(key === "add"),
        cells: partOf(mesh, named, "cells", "a stage"),
      })),
    ),
  );
  // A cell is absent at first if it is added before it is ever removed.
  const initial = new Uint8Array(cellCount(mesh)).fill(1);
  for (const { cells, flag } of changes.flat().reverse()) for (const cell of cells) initial[cell] = 1 - flag;

  let present = initial;
  const list = model.stages.map(({ name, release }, index): Stage => {
    const before = present;
    present = before.slice();
    for (const { name: group, path, cells, flag } of changes[index]) {
      const replaced = cells.find((cell) => before[cell] > present[cell]);
      if (flag && replaced !== undefined) {
        const where = formatPoint(cellPosition(mesh, replaced));
        throw badInput(
          `"${group}" has a cell at ${where} that this stage removes. Add it in the next.`,
          path,
        );
      }
      if (
        holdsOnAllRanks(
          communicator,
          cells.every((cell) => before[cell] === flag),
        )
      )
        throw badInput(`${flag ? "all" : "none"} of "${group}" is there when this stage begins.`, path);
      for (const cell of cells) present[cell] = flag;
    }
    const path = ["stages", index];
    if (isEmpty(present)) throw badInput("leaves no cell.", path);
    return { name, path, from: times[index], until: times[index + 1], release, present };
  });
  if (list[0].from > 0) {
    if (isEmpty(initial)) throw badInput("must be 0, as no cell is there before it.", ["stages", 0, "from"]);
    list.unshift({ path: ["stages"], from: 0, until: list[0].from, release: 1, present: initial });
  }
  return { initial, list };
}
