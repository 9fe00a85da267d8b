/** Corrections from the problems of sets of nodes, all at once or a colour at a time (Saad 2003, 14.3). */
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import { inherited } from "../combine.js";
import { counting, type Graph } from "../graph/graph.js";
import type { Channel } from "../ranks/halo.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";
import { Restriction } from "./restriction.js";
import { colourSets, joinSets, type NodeSets } from "./sets.js";

/** Sets up the solver for a system of uncoupled local problems. */
export type LocalSolver = (arena: Arena, system: LinearSystem) => Preconditioner;

export type Direction = "forward" | "backward" | "symmetric";

class LocalProblems {
  readonly restriction: Restriction;
  readonly solver: Preconditioner;
  readonly b: F64;
  private readonly x: F64;

  constructor(arena: Arena, system: LinearSystem, sets: NodeSets, localSolver: LocalSolver) {
    this.restriction = new Restriction(arena, sets, system.matrix.height);
    this.solver = localSolver(arena, this.restriction.subsystem(arena, system));
    this.b = arena.f64(this.restriction.size);
    this.x = arena.f64(this.restriction.size);
  }

  /** Solves for `b`, and adds the solutions to x. */
  correct(x: Pointer, factor: number, weights: Pointer = 0): void {
    this.solver.apply(this.b, this.x);
    this.restriction.scatter(this.x, x, factor, weights);
  }
}

/** factor·Σ R_sᵀ W_s A_s⁻¹ R_s, where W holds a weight for each place, or ones. */
export function additiveCorrections(
  arena: Arena,
  system: LinearSystem,
  sets: NodeSets,
  localSolver: LocalSolver,
  { factor = 1, weights }: { factor?: number; weights?: F64 },
): Preconditioner {
  const { size } = system.matrix;
  const problems = new LocalProblems(arena, system, sets, localSolver);
  const vectors = new Vectors(arena, size);
  return {
    size,
    ...inherited([problems.solver]),
    symmetric: problems.solver.symmetric && !weights,
    apply(b, x) {
      problems.restriction.gather(b, problems.b);
      vectors.clear(x);
      problems.correct(x, factor, weights);
    },
  };
}

interface Sweep {
  readonly factor?: number;
  readonly direction: Direction;
  /** Across ranks: it brings the ghosts up to date between colours. */
  readonly channel?: Channel;
}

/** From x = 0, x += factor·R_sᵀ A_s⁻¹ R_s (b − A·x) for each set, a colour at a time. */
export function multiplicativeCorrections(
  arena: Arena,
  system: LinearSystem,
  { graph, sets }: { graph: Graph; sets: NodeSets },
  localSolver: LocalSolver,
  sweep: Sweep,
): Preconditioner {
  return correctionsByColour(arena, system, colourSets(graph, sets), localSolver, sweep);
}

/** The same for sets that have their colours. */
export function correctionsByColour(
  arena: Arena,
  system: LinearSystem,
  setsByColour: readonly NodeSets[],
  localSolver: LocalSolver,
  { factor = 1, direction, channel }: Sweep,
): Preconditioner {
  const { matrix } = system;
  const { size, rows, height } = matrix;
  const colours = setsByColour.map((members) => ({
    problems: new LocalProblems(arena, system, members, localSolver),
    matrixRows: arena.scope((scratch) => {
      const asOneSet = (nodes: Int32Array): Restriction =>
        new Restriction(scratch, joinSets([nodes]), height);
      return asOneSet(members.nodes).submatrices(arena, matrix, asOneSet(counting(scratch, rows).toArray()));
    }),
  }));
  const backward = [...colours].reverse();
  const order = { forward: colours, backward, symmetric: [...colours, ...backward] }[direction];
  const traits = inherited(colours.map(({ problems }) => problems.solver));
  const vectors = new Vectors(arena, size);
  const inOrder = (steps: typeof colours) => (b: Pointer, x: Pointer) => {
    vectors.clear(x);
    steps.forEach(({ problems, matrixRows }, step) => {
      problems.restriction.gather(b, problems.b);
      if (step > 0) {
        channel?.exchange(x);
        matrixRows.multiplyAdd(problems.b, -1, x, problems.b);
      }
      problems.correct(x, factor);
    });
    channel?.clear(x);
  };
  return {
    size,
    ...traits,
    symmetric: traits.symmetric && direction === "symmetric",
    details: { colours: colours.length },
    apply: inOrder(order),
    ...(system.symmetric && traits.symmetric && { applyTransposed: inOrder([...order].reverse()) }),
  };
}
