import { loadTerm } from "../spaces/load.js";
import type { Entries, LinearProblem } from "./physics.js";

/** The loads of the boundary keys `traction` and `normalTraction`, on a vector of `size` components. */
export function tractionLoads(
  faceConditions: Entries["faceConditions"],
  size: number,
): LinearProblem["loads"] {
  return ["traction", "normalTraction"].flatMap((key) =>
    faceConditions(key).map(({ group, blocks, value }) => ({
      group,
      term: loadTerm(blocks, value, { size, alongNormal: key === "normalTraction" }),
      ...(key === "normalTraction" && { normalTraction: value }),
    })),
  );
}
