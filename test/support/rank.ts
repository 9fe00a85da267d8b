/** One rank of a job that solves the models in a file, one after the other. Rank 0 prints how each has ended. */
import { readFileSync } from "node:fs";
import { run } from "../../src/model/run.js";
import { describeRanks, failTogether, joinWorld, leaveWorld } from "../../src/node/mpi/launch.js";
import "../../src/node/platform.js";
import { PorolithError, Status } from "../../src/runtime/errors.js";

joinWorld();
const outcomes = [];
for (const model of JSON.parse(readFileSync(process.argv[2], "utf8"))) {
  try {
    const { summary, lines } = await run(model);
    outcomes.push({ summary: { ...summary, ...describeRanks() }, lines });
  } catch (error) {
    // Only a failure that every rank meets at the same place lets the job go on.
    if (model.title === "refused") outcomes.push({ error: { status: error.status, message: error.message } });
    else
      failTogether(new PorolithError(Status.bug, `model ${outcomes.length}: ${error.stack}`), () =>
        console.error(`model ${outcomes.length}:`, error),
      );
  }
}
if (leaveWorld()) console.log(JSON.stringify(outcomes));
