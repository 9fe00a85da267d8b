import { beforeAll, describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { BRIEF, OPEN_MPI, runOnRanks } from "../support/mpi.js";
import { BY_MULTIGRID, OTHERS, REFUSED } from "./models.js";
import { OTHER_RESERVOIRS, RESERVOIRS } from "./reservoir-models.js";
import { expectSameAnswer } from "./same-answer.js";

const MODELS = { ...BY_MULTIGRID, ...OTHERS, ...RESERVOIRS, ...OTHER_RESERVOIRS };
const NAMES = Object.keys(MODELS);
const serial = new Map();
/** In seconds. On a busy machine, each exchange waits until every rank has had its turn on a core. */
const PATIENCE = 400;

/** An odd number divides nothing evenly, and four have a point that all of them share. */
describe.skipIf(!OPEN_MPI).each((process.env.POROLITH_RANKS ?? "3").split(",").map(Number))(
  "on %i ranks (needs Open MPI)",
  (ranks) => {
    let outcomes;
    beforeAll(() => {
      outcomes = runOnRanks(ranks, [...Object.values(MODELS), ...REFUSED.map(({ model }) => model)], {
        ...BRIEF,
        seconds: PATIENCE,
      });
    }, 1000 * PATIENCE);

    it.each(NAMES)("%s has the answer of one process", async (name) => {
      if (!serial.has(name)) serial.set(name, await run(MODELS[name], { threads: 1 }));
      const [whole, shared] = [serial.get(name), outcomes[NAMES.indexOf(name)]];
      expect(shared.summary.ranks).toBe(ranks);
      expectSameAnswer(shared, whole);
      if (name in BY_MULTIGRID) {
        const [{ solver }, serially] = [shared.summary, whole.summary.solver];
        expect(solver.iterations).toBeLessThanOrEqual(1.25 * serially.iterations);
        expect(solver.details?.stiffClusters).toBe(serially.details?.stiffClusters);
      }
      if (name in RESERVOIRS)
        expect(shared.summary.time.iterations).toBeLessThanOrEqual(1.25 * whole.summary.time.iterations);
    });

    it.each(REFUSED)("refuses with $message", (refused) => {
      const { error } = outcomes[NAMES.length + REFUSED.indexOf(refused)];
      expect(error).toEqual({ status: refused.status, message: expect.stringMatching(refused.message) });
    });
  },
);
