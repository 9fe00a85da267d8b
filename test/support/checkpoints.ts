import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { run } from "../../src/index.js";

/** A solver's details may tell of all the solves that its process has made. */
const timeless = ({ summary, ...result }) => ({
  ...result,
  summary: { ...summary, seconds: undefined, solver: { ...summary.solver, details: undefined } },
});

/** Resumes a model from its first, middle and last checkpoints, and expects every bit of the whole run's result. */
export async function expectToResume(model, options = {}) {
  const all = [];
  const whole = await run(model, {
    ...options,
    checkpointSeconds: 0,
    onCheckpoint: (bytes) => all.push(bytes),
  });
  expect(all.length).toBeGreaterThan(0);
  for (const resume of new Set([all[0], all[all.length >> 1], all.at(-1)])) {
    const { summary, frames, probes, histories, vectors } = timeless(
      await run(model, { ...options, resume }),
    );
    expect(summary).toEqual(timeless(whole).summary);
    const found = [frames, probes, histories, vectors];
    const expected = [whole.frames, whole.probes, whole.histories, whole.vectors];
    // toEqual walks typed arrays entry by entry, which takes longer than the runs.
    if (!isDeepStrictEqual(found, expected)) expect(found).toEqual(expected);
  }
}
