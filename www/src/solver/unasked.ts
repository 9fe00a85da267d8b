import type { Limits } from "../../../src/model/limits.js";

/** What may be done unasked: a model may come from anyone's link. Only the Solve button lifts these. */
export const UNASKED: Limits = { cells: 200_000, order: 6, steps: 100_000, samples: 200_000, bytes: 1e9 };
