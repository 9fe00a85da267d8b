import { expect, test } from "vitest";
import { TARGETS } from "./targets.js";
import { judge, makeInput } from "./verdict.js";

/** More for the targets whose inputs take the least time. `npm run fuzz` goes on from here. */
const SEEDS = { meshes: 600, expressions: 300, matrices: 300, links: 100, decks: 40, fractures: 40 };
const OTHER_SEEDS = 15;

test.each(Object.keys(TARGETS))("damaged %s give a result or a message", async (target) => {
  const statuses = new Set();
  for (let seed = 0; seed < (SEEDS[target] ?? OTHER_SEEDS); seed++) {
    const { status, fault } = await judge(target, seed, await makeInput(target, seed, false));
    expect(fault, `seed ${seed}`).toBeUndefined();
    statuses.add(status);
  }
  // Damage that is always refused, or never, would test little.
  expect([statuses.has(0), statuses.size > 1]).toEqual([true, true]);
});
