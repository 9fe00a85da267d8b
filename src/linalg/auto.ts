/** What `auto` stands for: plans to try in turn, from the fastest to the most robust. */
import type { Arena } from "../runtime/arena.js";
import { badInput } from "../runtime/errors.js";
import { type Choice, methods, nameOf } from "./catalogue.js";
import { type Character, characterOf, dimensionOf } from "./character.js";
import { isOfHighOrder } from "./multigrid/supervariables.js";
import { AUTO, type Plan, type SolverOptions } from "./options.js";
import type { LinearSystem } from "./system.js";

export interface Candidate extends Plan {
  /** Why `auto` takes it first. */
  readonly reason?: string;
  /** For a direct method: it is passed over if the analysis counts more operations for one triangle. */
  readonly mostOperations?: number;
  /** Whether its set-up is expected to fail for some matrices, so that this is worth no warning. */
  readonly tentative?: boolean;
}

const DEFAULT_ITERATIONS = 10_000;
/** Multigrid that has not converged by then is not going to be the fast way. */
const MULTIGRID_ITERATIONS = 500;
const UNSYMMETRIC_MULTIGRID_ITERATIONS = 60;
const INCOMPLETE_FACTOR_ITERATIONS = 1000;
const BLOCK_ITERATIONS = 1000;
/** Refinements of a direct solution. */
const DIRECT_STEPS = 20;

/**
 * Where a factorisation beats iterating: up to `operations` plus `perEntry` for each stored number. Past the
 * `unknowns` of a dimension it seldom does, and the analysis is spared. Elements of high order fill in little and
 * are slow to iterate on, so they always have the general `unknowns`.
 */
const DIRECT_FIRST = {
  definite: { operations: 3e8, perEntry: 1500, unknowns: [Infinity, 150_000, 15_000] },
  general: { operations: 1e9, perEntry: 5000, unknowns: [Infinity, 1_000_000, 40_000] },
};
/** Once multigrid has failed, a factorisation of up to this many operations comes before slower iterations. */
export const DIRECT_SECOND = 5e11;

const DESCRIPTIONS: Record<Character, string> = {
  definite: "symmetric with a positive diagonal",
  saddle: "indefinite or has zeros on its diagonal",
  general: "not symmetric positive definite",
};

/** Preconditioners with their iteration limits. */
const PRECONDITIONERS: Record<Character, [Choice, number][]> = {
  definite: [
    ["amg", MULTIGRID_ITERATIONS],
    [{ type: "amg", precision: "double", sweeps: 2 }, DEFAULT_ITERATIONS],
  ],
  general: [
    ["amg", UNSYMMETRIC_MULTIGRID_ITERATIONS],
    ["ilu0", INCOMPLETE_FACTOR_ITERATIONS],
    ["ilut", DEFAULT_ITERATIONS],
  ],
  saddle: [
    ["ilu0", INCOMPLETE_FACTOR_ITERATIONS],
    ["ilut", DEFAULT_ITERATIONS],
  ],
};

function direct(method: Choice, more: Partial<Candidate> = {}): Candidate {
  return { method, preconditioner: "none", maxIterations: DIRECT_STEPS, ...more };
}

/** The factorisations to try before any iteration. */
function directFirst(system: LinearSystem, character: Character, pivoting: string): Candidate[] {
  const reason = `the matrix is ${DESCRIPTIONS[character]}`;
  if (character === "saddle")
    return [direct(pivoting, { reason: `${reason}, which a factorisation handles best` })];
  const limits = system.isInner ? "definite" : character;
  const { operations, perEntry } = DIRECT_FIRST[limits];
  const { unknowns } = DIRECT_FIRST[isOfHighOrder(system) ? "general" : limits];
  const { size, values } = system.matrix;
  if (size > unknowns[2] && size > unknowns[Math.max(dimensionOf(system), 1) - 1]) return [];
  const mostOperations = operations + perEntry * values.length;
  const cheap = { mostOperations, reason: `${reason}, and cheap to factor` };
  if (character === "general") return [direct(pivoting, cheap)];
  return [
    direct("cholesky", { ...cheap, tentative: true }),
    direct(pivoting, {
      mostOperations,
      reason: "the matrix is symmetric but not positive definite, and cheap to factor",
    }),
  ];
}

/** Everything is left to `auto`. `iterative` are the plans that iterate. */
function withFactorisations(system: LinearSystem, character: Character, iterative: Candidate[]): Candidate[] {
  const pivoting = system.symmetric ? "ldlt" : "lu";
  const [fastest, ...slower] = iterative;
  const first = [
    ...directFirst(system, character, pivoting),
    { ...fastest, reason: `the matrix is ${DESCRIPTIONS[character]}, and costly to factor` },
  ];
  if (character === "saddle") return [...first, ...slower];
  return [...first, direct(pivoting, { mostOperations: DIRECT_SECOND }), ...slower, direct(pivoting)];
}

/** The block preconditioner, in a form that the method can use unless one is chosen. */
function blockFor(choice: Choice, needsSymmetry = false): Choice {
  const given = typeof choice === "string" ? { type: choice } : choice;
  return { ...given, form: given.form ?? (needsSymmetry ? "diagonal" : "triangular") };
}

/**
 * A coupled problem is factored while that is cheap, and else iterated on by blocks. MINRES takes twice the
 * iterations of GMRES, but little more time and far less memory, and has no restart to stall at in a long channel.
 */
function coupledPlans(system: LinearSystem, { method, maxIterations }: SolverOptions): Candidate[] {
  const krylov = method !== AUTO ? method : system.symmetric && system.blocks ? "minres" : "gmres";
  const iterative = {
    method: krylov,
    preconditioner: system.blocks
      ? blockFor("block", methods.resolve(krylov).part.needsSymmetry)
      : "field-split",
    maxIterations: maxIterations ?? DEFAULT_ITERATIONS,
  };
  if (method !== AUTO || system.hints?.halo || maxIterations !== undefined) return [iterative];
  const pivoting = system.symmetric ? "ldlt" : "lu";
  const cheap = directFirst(system, "definite", pivoting).filter((plan) => plan.method === pivoting);
  return [
    ...cheap.map((plan) => ({ ...plan, reason: "the problem is coupled, and cheap to factor" })),
    { ...iterative, maxIterations: BLOCK_ITERATIONS, reason: "the problem is coupled, and costly to factor" },
    direct(pivoting, { mostOperations: DIRECT_SECOND }),
    iterative,
  ];
}

export function plansFor(arena: Arena, system: LinearSystem, options: SolverOptions): Candidate[] {
  const { method, preconditioner, maxIterations } = options;
  const part = method === AUTO ? undefined : methods.resolve(method).part;
  const isShared = system.hints?.halo !== undefined;
  if (isShared && part?.direct)
    throw badInput(`${part.name} does not run on several ranks. Use auto, or an iterative method.`, [
      "solver",
      "method",
    ]);
  if (part?.direct || part?.stationary) {
    if (![AUTO, "none"].includes(nameOf(preconditioner))) {
      const wayOut = part.direct ? "an iterative method" : "richardson";
      throw badInput(`${part.name} as a method takes no preconditioner. Leave it out, or use ${wayOut}.`, [
        "solver",
      ]);
    }
    return [{ method, preconditioner: "none", maxIterations: maxIterations ?? DEFAULT_ITERATIONS }];
  }

  if ((system.blocks ?? system.multipliers) && preconditioner === AUTO) return coupledPlans(system, options);

  const character = characterOf(arena, system);
  const krylov = part ? method : character === "definite" ? "cg" : "gmres";
  const reason = part
    ? undefined
    : `the matrix is ${DESCRIPTIONS[character]}, and the options ask for iteration`;
  if (preconditioner !== AUTO) {
    const plan = {
      method: krylov,
      preconditioner:
        nameOf(preconditioner) === "block" ? blockFor(preconditioner, part?.needsSymmetry) : preconditioner,
      maxIterations: maxIterations ?? DEFAULT_ITERATIONS,
      reason,
    };
    if (part || krylov !== "cg") return [plan];
    return [plan, { ...plan, method: "gmres", reason: "the preconditioner is not symmetric" }];
  }

  const choices = PRECONDITIONERS[part?.needsSymmetry ? "definite" : character];
  const iterative = choices.map(([choice, limit]) => ({
    // Where multigrid works at all it needs few steps, and then BiCGStab spares the memory of a basis.
    method: !part && character === "general" && choice === "amg" ? "bicgstab" : krylov,
    preconditioner: (choice === "amg" && system.amg) || choice,
    maxIterations: maxIterations ?? limit,
    reason,
  }));
  // No factorisation can take over on ranks, where a positive diagonal has hidden an indefinite matrix.
  if (isShared && !part && character === "definite")
    return [...iterative, { ...iterative[0], method: "gmres" }];
  return part || isShared || maxIterations !== undefined
    ? iterative
    : withFactorisations(system, character, iterative);
}
