/** The adaptive loop: solve, estimate, mark, bisect. */
import { cellMeasures, cellPosition } from "../../mesh/geometry.js";
import { estimateError } from "../../physics/estimator/residual.js";
import { notSolved, pastLimit, PorolithError, Status } from "../../runtime/errors.js";
import { cbrt } from "../../runtime/math.js";
import { formatCount, formatNumber, formatPoint } from "../../runtime/wording.js";
import { prepare, type Surroundings } from "../prepare.js";
import type { FieldInfo, ResultData } from "../result.js";
import { Simulation } from "../simulate.js";
import type { Adaptation, Cycle } from "../summary.js";
import type { AdaptiveModel } from "./adaptive-model.js";
import { markCells } from "./marking.js";

/** Each cell's η. */
const ESTIMATE: FieldInfo = { name: "estimate", shape: "scalar", components: 1, location: "cell" };

/** A solution that varies by less than this many times the accuracy of its solve counts as constant. */
const NOISE = 100;
/** No solve is trusted to be more accurate, unless its tolerance says so. */
const ROUND_OFF = 1e-11;
/** Below this, the squares of small errors would vanish. */
const SMALLEST_SQUARE = 1e-270;

interface Outcome {
  readonly result: ResultData;
  readonly squares: Float64Array;
  readonly cycle: Cycle;
}

/** Solves on the present mesh. All that this takes of the solver's memory is free again afterwards. */
function solveAndEstimate(adaptive: AdaptiveModel, surroundings: Surroundings): Promise<Outcome> {
  const { monitor } = surroundings;
  const { mesh, simplices, hangingNodes, hangingIndex } = adaptive.leaves;
  return surroundings.arena.scopeAsync(async (arena) => {
    const prepared = await prepare(adaptive.model, { ...surroundings, arena });
    const result = await Simulation.run(prepared, monitor);
    const { summary, frames } = result;
    const solution = { mesh, simplices, u: frames[0].values.u, entries: prepared.entries };
    const { squares, energy, level } = await estimateError(arena, solution, { time: 0, monitor });

    const estimate = Math.sqrt(squares.reduce((sum, square) => sum + square, 0));
    const underflows = level < SMALLEST_SQUARE && solution.u.some((value) => value !== 0);
    if (underflows || !Number.isFinite(estimate + energy + level))
      throw notSolved("the estimate passes the range of double precision. Use other units.", ["adapt"]);
    const { cells, measure } = summary.mesh;
    const extent = mesh.dim === 2 ? Math.sqrt(measure) : cbrt(measure);
    const accuracy = Math.min(prepared.model.solver.tolerance, Math.max(summary.solver.residual, ROUND_OFF));
    const noise = (NOISE * accuracy * Math.sqrt(level)) / extent;
    const norm = Math.sqrt(energy);
    if (norm < noise && NOISE * norm > noise) {
      monitor.warn(
        "u varies too little beside its level for adapt to tell that from the solver's error, so the relative estimate is too low. Subtract the level from the data, or lower solver.tolerance.",
      );
    }
    const cycle = {
      cells,
      unknowns: summary.unknowns,
      hangingNodes,
      hangingIndex,
      iterations: summary.solver.iterations,
      estimate,
      // On a mesh too coarse to show anything of the solution, all of that is error.
      relative: estimate / (Math.max(norm, noise) || estimate || 1),
      ...(summary.errors && { errors: summary.errors }),
    };
    return { result, squares, cycle };
  });
}

/** A failure on a mesh that the user never saw says which that was. */
function inCycle(error: unknown, cycles: Cycle[]): unknown {
  if (!(error instanceof PorolithError) || error.status === Status.interrupted || cycles.length === 0)
    return error;
  const { unknowns, relative } = cycles[cycles.length - 1];
  const message = `${error.message} This was in cycle ${cycles.length + 1} of adapt; the one before, with ${formatCount(unknowns)} unknowns, had a relative estimate of ${formatNumber(relative, 3)}. Set adapt.maxUnknowns to stop there.`;
  const summary = error.summary && { ...error.summary, adapt: { cycles } };
  return Object.assign(new PorolithError(error.status, message, error.path), summary && { summary });
}

function shortfall(
  { result, squares, cycle }: Outcome,
  stopped: Adaptation["stopped"],
  tolerance: number,
): string {
  const worst = squares.reduce((best, square, cell) => (square > squares[best] ? cell : best), 0);
  const place = formatPoint(cellPosition(result.mesh, worst));
  const reason =
    stopped === "precision"
      ? `The cells at ${place} are too small to be halved`
      : `Raise adapt.${stopped}. The largest error is at ${place}`;
  const doubt = stopped === "maxUnknowns" ? "" : "; if a prescribed value jumps there, no mesh will do";
  return `adapt stopped at a relative estimate of ${formatNumber(cycle.relative, 3)}, above the tolerance of ${formatNumber(tolerance)}. ${reason}${doubt}.`;
}

function withEstimate({ result, squares }: Outcome): ResultData {
  const { summary, fields, frames, mesh } = result;
  const values = squares.map(Math.sqrt);
  const measures = cellMeasures(mesh);
  const figures = {
    min: values.reduce((least, value) => Math.min(least, value)),
    max: values.reduce((most, value) => Math.max(most, value)),
    integral: values.reduce((sum, value, cell) => sum + value * measures[cell], 0),
  };
  return {
    ...result,
    summary: { ...summary, fields: { ...summary.fields, [ESTIMATE.name]: figures } },
    fields: [...fields, ESTIMATE],
    frames: [{ ...frames[0], values: { ...frames[0].values, [ESTIMATE.name]: values } }],
  };
}

/** Takes the model to its next mesh, or says why the loop ends here. */
function advance(
  adaptive: AdaptiveModel,
  { squares, cycle }: Outcome,
  solves: number,
): Adaptation["stopped"] {
  const { tolerance, maxCycles, maxUnknowns, fraction } = adaptive.options;
  if (cycle.relative <= tolerance) return "tolerance";
  if (solves >= maxCycles) return "maxCycles";
  const marked = markCells(squares, fraction);
  if (!marked.every((cell) => adaptive.canBisect(cell))) return "precision";
  return adaptive.refine(marked, maxUnknowns - cycle.unknowns) ? undefined : "maxUnknowns";
}

export async function runCycles(adaptive: AdaptiveModel, surroundings: Surroundings): Promise<ResultData> {
  const { monitor, limits } = surroundings;
  const { tolerance } = adaptive.options;
  const cycles: Cycle[] = [];
  for (;;) {
    if (cycles.length >= (limits.steps ?? Infinity)) {
      const message = `more cycles are needed than the limit of ${formatCount(limits.steps!)} steps that is set here. Lower adapt.maxCycles.`;
      throw pastLimit(message, ["adapt"]);
    }
    monitor.cycle = { index: cycles.length + 1, relative: cycles.at(-1)?.relative };
    // What was doubtful on a coarser mesh is no news about the result.
    monitor.warnings.length = 0;
    const outcome = await solveAndEstimate(adaptive, surroundings).catch((error) => {
      throw inCycle(error, cycles);
    });
    cycles.push(outcome.cycle);

    await monitor.enter("mesh");
    const stopped = advance(adaptive, outcome, cycles.length);
    if (!stopped) continue;
    await monitor.enter("output");
    if (stopped !== "tolerance" && tolerance > 0) monitor.warn(shortfall(outcome, stopped, tolerance));
    const result = withEstimate(outcome);
    await monitor.report({ fraction: 1 });
    return {
      ...result,
      summary: {
        ...result.summary,
        adapt: { stopped, cycles },
        seconds: monitor.seconds(),
        warnings: [...monitor.warnings],
      },
    };
  }
}
