/** What passes through each group that carries a condition. */
import { Vectors } from "../linalg/vectors.js";
import type { F64 } from "../runtime/arena.js";
import { totalOverRanks } from "../runtime/communicator.js";
import { integrate, type Moment } from "../spaces/assembly.js";
import type { Space } from "../spaces/space.js";
import { settleExchanges } from "./exchanges.js";
import type { LinearProblem } from "./physics.js";
import type { GroupTotals } from "./problem.js";
import type { Stepper } from "./stepper.js";
import { addTieTotals } from "./ties.js";

/** A solution at a time, with its weight in the balance of the last step. */
export interface WeightedState extends Moment {
  readonly solution: F64;
  readonly weight: number;
}

/** What a solved step leaves behind. */
export type Balanced = Pick<Stepper, "constraints" | "residual" | "softest">;

/** The totals come from the terms of the discrete equations, so that they balance as well as those do. */
export async function groupTotals(
  space: Space,
  problem: Pick<LinearProblem, "size" | "loads" | "exchanges" | "ties" | "describeGroup">,
  stepper: Balanced,
  states: readonly WeightedState[],
): Promise<GroupTotals> {
  const { constraints, residual } = stepper;
  const { size } = problem;
  const totals = new Map<string, { reaction: number[]; load: number[] }>();
  const totalOf = (group: string): { reaction: number[]; load: number[] } => {
    if (!totals.has(group)) totals.set(group, { reaction: Array(size).fill(0), load: Array(size).fill(0) });
    return totals.get(group)!;
  };

  constraints.reactions(residual.view).forEach((sums, index) => {
    const { group } = constraints.prescriptions[index];
    if (group !== undefined) sums.forEach((sum, component) => (totalOf(group).reaction[component] += sum));
  });

  await space.arena.scopeAsync(async (scratch) => {
    const vector = scratch.f64(residual.length);
    const vectors = new Vectors(scratch, vector.length);
    const terms = [
      ...problem.loads.map((load) => ({ ...load, leaves: false, equation: undefined })),
      ...problem.exchanges.map((exchange) => ({ ...exchange, leaves: true })),
    ];
    for (const { group, term, leaves, equation } of terms) {
      if (group === undefined) continue;
      const { load } = totalOf(group);
      for (const state of states) {
        vectors.clear(vector);
        await integrate(space, [term], vector, state);
        if (leaves) vectors.multiplyEntries(vector, vector, state.solution);
        space.halo?.clear(vector.view);
        const weight = leaves ? -state.weight : state.weight;
        vector.view.forEach((value, unknown) => (load[equation ?? unknown % size] += weight * value));
      }
    }
  });
  await settleExchanges(space, problem, stepper, states[0], totalOf);
  const summed = (own: number[]): number[] =>
    own.map((value) => totalOverRanks(space.arena.runtime.communicator, value));
  const entries = new Map(
    [...totals].map(([group, { reaction, load }]) => [
      group,
      problem.describeGroup(summed(reaction), summed(load)),
    ]),
  );
  addTieTotals(
    entries,
    problem.ties ?? [],
    states[0].solution,
    states[0].time,
    space.arena.runtime.communicator,
  );
  return Object.fromEntries(entries);
}
