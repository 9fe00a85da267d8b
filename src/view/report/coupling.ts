import type { Summary } from "../../model/summary.js";
import { formatCount } from "../../runtime/wording.js";

/** The scheme and its counts, in one line. */
export function describeCoupling(coupling: NonNullable<Summary["coupling"]>): string {
  const { scheme, acceleration, iterations, linearIterations, solidSolves } = coupling;
  const counted = (count: number, noun: string): string[] =>
    count > 0 ? [`${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`] : [];
  return [
    acceleration === "none" ? scheme : `${scheme} under ${acceleration}`,
    ...counted(iterations, "iteration"),
    ...counted(linearIterations, "linear iteration"),
    ...counted(solidSolves, "solid solve"),
  ].join(", ");
}
