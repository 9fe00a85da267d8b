/** Whether this process is a rank of an MPI job. Without a launcher's variables, nothing of MPI is loaded. */
import type { Summary } from "../../model/summary.js";
import { largestOverRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { platform } from "../../runtime/platform.js";
import { loadMpi } from "./library.js";
import { type Failure, World } from "./world.js";

/** As Open MPI, MPICH's Hydra and Slurm's srun tell it. */
function launchedRanks(): { rank: number; ranks: number } | undefined {
  const { env } = process;
  const rank = env.OMPI_COMM_WORLD_RANK ?? env.PMI_RANK ?? env.PMIX_RANK;
  const ranks = env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS;
  return rank && ranks ? { rank: Number(rank), ranks: Number(ranks) } : undefined;
}

/** Every rank would do all the work of any other command, and write the same files. */
export function requireFitForLauncher(command: string): void {
  if ((launchedRanks()?.ranks ?? 1) > 1 && !["run", "check"].includes(command))
    throw badInput(
      `porolith ${command} does not run on several ranks; run and check do. Start it without mpirun.`,
    );
}

let world: World | undefined;

/** Joins the job, if there is one of several ranks. */
export function joinWorld(): World | undefined {
  const ranks = launchedRanks()?.ranks ?? 1;
  if (world || ranks === 1) return world;
  const joined = new World(loadMpi());
  if (joined.ranks === ranks) return (platform.world = world = joined);
  joined.finish();
  throw badInput(
    `the launcher started ${ranks} ranks, but the MPI library sees ${joined.ranks}: they belong to different MPIs. Set POROLITH_MPI to the launcher's library.`,
  );
}

/** For the summary. */
export function describeRanks(): Pick<Summary, "ranks" | "perRank"> {
  const ranks = launchedRanks()?.ranks;
  if (!world) return ranks ? { ranks } : {};
  const own = { ...world.traffic, peakBytes: 1024 * process.resourceUsage().maxRSS };
  const most = Object.entries(own).map(([name, count]) => [name, largestOverRanks(world!, count)]);
  return { ranks, perRank: Object.fromEntries(most) };
}

/** Ends the job, if there is one, and tells whether this process is the one to print its outcome. */
export function leaveWorld(): boolean {
  const left = world;
  left?.finish();
  platform.world = world = undefined;
  return !left?.rank;
}

/** Calls `report` on rank 0 alone. In a job, it ends every rank with the failure's status. */
export function failTogether(failure: Failure, report: (failure: Failure) => void): void {
  if (!world) return launchedRanks()?.rank ? undefined : report(failure);
  process.exit(world.abandon(failure, report).status);
}
