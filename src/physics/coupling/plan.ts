/** A model's `coupling`, checked against the problem and with nothing left to choose. */
import { methods, nameOf } from "../../linalg/catalogue.js";
import { AUTO, type SolverOptions } from "../../linalg/options.js";
import { badInput, notOnRanks } from "../../runtime/errors.js";
import type { CouplingChoice, CouplingOptions, InnerOptions } from "./options.js";

export type SchemeName = Exclude<CouplingOptions["scheme"], "auto">;
type Key = Exclude<keyof CouplingOptions, "scheme">;
type Chosen<Name extends Key> = NonNullable<CouplingOptions[Name]>;

export interface CouplingPlan extends Omit<CouplingOptions, "scheme"> {
  readonly scheme: SchemeName;
  readonly acceleration: Chosen<"acceleration">;
  readonly schur: Chosen<"schur">;
  readonly test: Chosen<"test">;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly extrapolate: boolean;
  readonly flowSteps: number;
  readonly solid: InnerOptions;
  readonly flow: InnerOptions;
}

/** What the choice of a scheme depends on. */
export interface Traits {
  readonly linearSolid: boolean;
  readonly linearFlow: boolean;
  /** Whether the flow has convergence tests of its own. */
  readonly judgesItself: boolean;
}

const COMMON: readonly Key[] = ["solid", "flow"];
const TERM: readonly Key[] = ["schur", "factor"];
const ENDING: readonly Key[] = ["test", "tolerance", "maxIterations"];
const LAGS: readonly Key[] = ["flowSteps", "every", "porosityChange"];

const KEYS: Record<SchemeName, readonly Key[]> = {
  monolithic: [...TERM, "form", "tolerance", "maxIterations"],
  fixedStress: [...TERM, ...ENDING, "extrapolate", "acceleration", "flowSteps"],
  iterative: [...TERM, ...ENDING, "extrapolate"],
  fullyCoupled: [...TERM, ...ENDING, "extrapolate", "acceleration"],
  conjugateGradient: [...ENDING, "flowSteps"],
  explicit: [...TERM, ...LAGS],
  decoupled: [...TERM, ...LAGS],
};

/** Those that read the solid's matrix or its supports. */
const ALGEBRAIC_TERMS: readonly Chosen<"schur">[] = ["blockDiagonal", "diagonal", "adaptive"];

const SWEEP_TOLERANCE = 1e-6;
const POROSITY_TOLERANCE = 1e-5;
const MOST_SWEEPS = 200;
const MOST_NEWTON_STEPS = 20;

/** Whether `solver` names a method or a preconditioner that needs the coupled problem as one matrix. */
export function wantsWholeMatrix({ method, preconditioner }: SolverOptions): boolean {
  const part = method === AUTO ? undefined : methods.resolve(method).part;
  return Boolean(part?.direct || part?.stationary) || ![AUTO, "block"].includes(nameOf(preconditioner));
}

/** The first scheme that takes every key that is given, and suits the sides. */
function automaticScheme(given: readonly Key[], { linearSolid }: Traits): SchemeName {
  const candidates: SchemeName[] = ["monolithic", "fixedStress", "explicit"];
  const takesAll = (scheme: SchemeName): boolean => given.every((key) => KEYS[scheme].includes(key));
  return candidates.slice(linearSolid ? 0 : 1).find(takesAll) ?? "fixedStress";
}

function refuse(key: keyof CouplingOptions, message: string): never {
  throw badInput(message, ["coupling", key]);
}

function checkFit(plan: CouplingPlan, { linearSolid, linearFlow }: Traits): void {
  const { scheme, schur, flowSteps } = plan;
  const needsLinear = "needs a linear elastic solid with no faults or stages";
  if (!linearSolid && ["monolithic", "fullyCoupled", "conjugateGradient"].includes(scheme))
    refuse("scheme", `${scheme} ${needsLinear}. Use fixedStress, iterative or auto.`);
  if (!linearSolid && ALGEBRAIC_TERMS.includes(schur))
    refuse("schur", `${schur} ${needsLinear}. Use mean, confined or unconfined.`);
  if (plan.test === "residual" && (!linearSolid || flowSteps > 1))
    refuse("test", `residual ${needsLinear} and a single flow step. Use stress, unknowns or porosity.`);
  if (
    scheme === "fixedStress" &&
    plan.acceleration === "bicgstab" &&
    !(linearSolid && linearFlow && flowSteps === 1)
  )
    refuse("acceleration", "bicgstab needs a linear problem and a single flow step. Use gmres.");
  if (schur === "none" && plan.factor !== undefined)
    refuse(
      "factor",
      "there is no fixed-stress term to multiply, since schur is none. Leave one of them out.",
    );
}

/** Refuses what needs one process. */
export function checkFitForRanks({ scheme, schur }: CouplingPlan, solver: SolverOptions): void {
  if (scheme === "conjugateGradient") throw notOnRanks(`the ${scheme} scheme`, ["coupling"]);
  if (ALGEBRAIC_TERMS.includes(schur)) throw notOnRanks(`the ${schur} term`, ["coupling", "schur"]);
  if (scheme === "monolithic" && wantsWholeMatrix(solver))
    throw notOnRanks("a solver of the coupled problem as one matrix", ["solver"]);
}

/** A side's solver: its own options, or else what the model's `solver` names. */
function innerOptions(own: InnerOptions | undefined, solver: SolverOptions, inherits: boolean): InnerOptions {
  if (own) return own;
  if (!inherits) return { method: AUTO, preconditioner: AUTO };
  const { method, preconditioner, maxIterations } = solver;
  return { method, preconditioner, maxIterations };
}

export function planCoupling(choice: CouplingChoice, solver: SolverOptions, traits: Traits): CouplingPlan {
  const options: CouplingOptions = typeof choice === "object" ? choice : { scheme: choice ?? AUTO };
  const given = (Object.keys(options) as (keyof CouplingOptions)[]).filter(
    (key): key is Key => key !== "scheme" && !COMMON.includes(key) && options[key] !== undefined,
  );
  const scheme = options.scheme === AUTO ? automaticScheme(given, traits) : options.scheme;
  for (const key of given.filter((key) => !KEYS[scheme].includes(key))) {
    const takers = Object.entries(KEYS).flatMap(([name, keys]) => (keys.includes(key) ? [name] : []));
    refuse(key, `the ${scheme} scheme does not take it. Leave it out, or use ${takers.join(" or ")}.`);
  }
  if (options.solid && !traits.linearSolid)
    refuse(
      "solid",
      "a solid that yields, slips, turns or has stages takes its solver from the key solver. Move it there.",
    );

  const isMonolithic = scheme === "monolithic";
  const isFreelyChosen = options.scheme === AUTO && scheme === "fixedStress";
  const test = options.test ?? (scheme === "conjugateGradient" ? "unknowns" : "stress");
  const usualTolerance = test === "porosity" ? POROSITY_TOLERANCE : SWEEP_TOLERANCE;
  const plan: CouplingPlan = {
    ...options,
    scheme,
    test,
    acceleration: options.acceleration ?? (isFreelyChosen ? "gmres" : "none"),
    schur:
      options.schur ??
      (scheme === "conjugateGradient" ? "none" : scheme === "decoupled" ? "confined" : "mean"),
    tolerance:
      options.tolerance ?? (isMonolithic && !traits.judgesItself ? solver.tolerance : usualTolerance),
    maxIterations: options.maxIterations ?? (isMonolithic ? MOST_NEWTON_STEPS : MOST_SWEEPS),
    extrapolate: options.extrapolate ?? KEYS[scheme].includes("extrapolate"),
    flowSteps: options.flowSteps ?? 1,
    solid: innerOptions(options.solid, solver, !isMonolithic),
    flow: innerOptions(options.flow, solver, !isMonolithic && traits.linearSolid),
  };
  checkFit(plan, traits);
  return plan;
}
