/** A linear problem with the same unknowns at every node of one space, as a run sees it. */
import { integrate } from "../spaces/assembly.js";
import { cellField } from "../spaces/cell-fields.js";
import { Constraints, interpolateSource, type NodalValues } from "../spaces/constraints.js";
import type { Source } from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import { groupTotals, type WeightedState } from "./group-totals.js";
import type { Gauge, LinearProblem } from "./physics.js";
import type { Evolution, PosedProblem, Problem, SolveSettings } from "./problem.js";
import { Stepper } from "./stepper.js";

function evolution(
  space: Space,
  problem: LinearProblem,
  stepper: Stepper,
  { monitor, transient }: SolveSettings,
): Evolution {
  const { solution, residual, constraints } = stepper;
  const hasMass = problem.mass.length > 0;
  /** The last step, and for θ < 1 the solution at its start. */
  let last = { start: 0, end: 0, theta: 1 };
  let before = new Float64Array(0);

  /** Those that the balance of the last step weighs. */
  async function states(): Promise<WeightedState[]> {
    const { start, end, theta } = last;
    const atEnd = { time: end, monitor, solution, weight: theta };
    if (theta === 1) return [atEnd];
    const atStart = space.arena.f64(before);
    await constraints.impose(atStart, start);
    return [atEnd, { time: start, monitor, solution: atStart, weight: 1 - theta }];
  }

  const saving: Pick<Evolution, "save" | "restore" | "tracked"> = {
    save: () => ({
      solution: solution.toArray(),
      residual: residual.toArray(),
      before,
      step: Float64Array.of(last.start, last.end, last.theta),
    }),
    restore(state) {
      solution.view.set(state.solution);
      residual.view.set(state.residual);
      before = Float64Array.from(state.before);
      last = { start: state.step[0], end: state.step[1], theta: state.step[2] };
    },
    tracked: hasMass ? ["solution"] : [],
  };
  return {
    async advance(step) {
      last = { start: last.end, end: step.time, theta: hasMass ? step.theta : 1 };
      if (last.theta < 1) before = Float64Array.from(solution.view);
      return stepper.advance(step, last.start);
    },
    ...(transient && saving),
    get forget() {
      return stepper.remembers ? () => stepper.forget() : undefined;
    },
    fields: (arena, moment) => problem.fields(arena, solution, moment),
    async cellFields(moment) {
      const fields: Record<string, Source> = {};
      // Finite elements that fill their space gain accuracy from the mean at the nodes. At a crease it would leave the cells.
      if (!space.virtual && space.mesh.dim === space.mesh.spaceDim) return fields;
      for (const [name, quantity] of Object.entries(problem.derived?.(solution) ?? {}))
        fields[name] = await cellField(space, quantity, moment);
      return fields;
    },
    conditionNumber: () => stepper.conditionNumber(),
    finish: () => stepper.finish(),
    groupTotals: async () => groupTotals(space, problem, stepper, await states()),
  };
}

function posed(
  space: Space,
  problem: LinearProblem,
  gauge: Gauge | undefined,
  initial: readonly NodalValues[],
): PosedProblem {
  const { size, stiffness, mass, loads, prescriptions } = problem;
  return {
    checkValues: (moment, judge) =>
      space.arena.scopeAsync(async (scratch) => {
        const vector = scratch.f64(space.nodeCount * size);
        for (const values of initial) await interpolateSource(space, values, vector, size, 0);
        await integrate(space, [...stiffness, ...mass], undefined, moment);
        await new Constraints(space, size, prescriptions).impose(vector, moment.time);
        vector.view.fill(0);
        await integrate(
          space,
          loads.map(({ term }) => term),
          vector,
          moment,
        );
        if (judge) gauge?.balance(vector, moment);
      }),
    async start(settings) {
      const stepper = new Stepper(space, problem, gauge, settings);
      for (const values of initial) await interpolateSource(space, values, stepper.solution, size, 0);
      return evolution(space, problem, stepper, settings);
    },
  };
}

export function nodalProblem(space: Space, problem: LinearProblem): Problem {
  return {
    unknowns: (space.halo?.ownCount ?? space.nodeCount) * problem.size,
    hasMemory: problem.mass.length > 0,
    async pose(initial, moment) {
      const { fixed } = new Constraints(space, problem.size, problem.prescriptions);
      return posed(space, problem, await problem.checkPosed(fixed, moment), initial);
    },
  };
}
