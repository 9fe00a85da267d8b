/** One rank of a job whose last rank fails, while the others catch that and try again, as a step that is cut would. */
import { failTogether, joinWorld } from "../../src/node/mpi/launch.js";
import { meet } from "../../src/runtime/communicator.js";
import { notSolved } from "../../src/runtime/errors.js";

const world = joinWorld();
try {
  if (world.rank === world.ranks - 1) throw notSolved("the last rank gives up");
  try {
    meet(world);
  } catch {
    meet(world);
  }
} catch (error) {
  failTogether(error, ({ message }) => console.error(message));
}
