/**
 * Solvers are put together from named parts. A part is chosen by plain data: its name alone, or
 * `{ type: name, ...options }`, where options may choose further parts.
 */
import * as z from "zod";
import type { Arena, F64 } from "../runtime/arena.js";
import { keys, validate } from "../runtime/schema.js";
import type { Operator } from "./matrix.js";
import { onOwnBlock } from "./ranks/local.js";
import { isShared, sharedOverRanks } from "./ranks/shared-matrix.js";
import type { Steps } from "./steps.js";
import type { LinearSystem, Preconditioner } from "./system.js";

export type Choice = string | { type: string; [option: string]: unknown };

const SUPPLIED = "custom";

export function nameOf(choice: Choice): string {
  return typeof choice === "string" ? choice : choice.type;
}

type Options<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export interface Part<Input, Product, Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: string;
  readonly description: string;
  readonly options: Shape;
  /** For a preconditioner: whether it takes a `SharedMatrix`. The others get each rank's own block. */
  readonly spansRanks?: boolean;
  /** Everything that it allocates belongs to `arena`. Throws `Breakdown` if the matrix does not allow it. */
  create(arena: Arena, input: Input, options: Options<Shape>): Product;
}

/** The parts that can fill one role. tables.ts lists them, so that a part can refer to its own catalogue. */
export class Catalogue<Entry extends Part<never, unknown>> {
  private readonly entries = new Map<string, Entry>();
  /** The schema of a choice, for the options of other parts. */
  readonly schema = this.schemaOr();

  /** The same, with further names allowed. */
  schemaOr(...names: string[]): z.ZodType<Choice, Choice> {
    return z.lazy(() => this.choiceSchema(names)) as z.ZodType<Choice, Choice>;
  }

  add(...entries: Entry[]): void {
    for (const entry of entries) this.entries.set(entry.name, entry);
  }

  get all(): Entry[] {
    return [...this.entries.values()];
  }

  /** The chosen part, and its options with their defaults. */
  resolve(choice: Choice): { part: Entry; options: Record<string, unknown> } {
    const checked = validate(this.schema, typeof choice === "string" ? { type: choice } : choice);
    return { part: this.entries.get(nameOf(checked))!, options: checked as Record<string, unknown> };
  }

  private choiceSchema(otherNames: string[]): z.ZodType {
    const [first, ...rest] = this.all.map(({ name, description, options }) =>
      keys({ type: z.literal(name), ...options }).describe(description),
    );
    return z.union([
      z.enum([...otherNames, ...this.entries.keys()]),
      z.discriminatedUnion("type", [first, ...rest]),
    ]);
  }
}

export type PreconditionerPart<Shape extends z.ZodRawShape = z.ZodRawShape> = Part<
  LinearSystem,
  Preconditioner,
  Shape
>;

/** What a method works on: it finds `correction` with matrix · correction = residual. */
export interface Problem {
  readonly system: LinearSystem;
  readonly matrix: Operator;
  readonly preconditioner: Preconditioner;
  /** Zero at each start. */
  readonly correction: F64;
  /** Set before each start; the method may overwrite it. */
  readonly residual: F64;
}

export interface Iteration {
  /** Set-up that is long enough to be worth cancelling. If it is not called, the first `start` does it. */
  prepare?(): Steps;
  start(): void;
  /** One iteration. Returns an estimate of the residual's norm, or NaN at a breakdown. */
  step(): number;
  /** Completes `correction`, for a method that does not keep it up to date. */
  finish?(): void;
  /** Steps after which the method must be started again. */
  readonly cycleLength?: number;
  /** Whether a cycle that goes well may still raise the residual, since it minimises something else. */
  readonly erratic?: boolean;
  /** Plain facts for the report. */
  details?(): Readonly<Record<string, unknown>>;
}

export interface MethodPart<Shape extends z.ZodRawShape = z.ZodRawShape> extends Part<
  Problem,
  Iteration,
  Shape
> {
  /** The matrix and the preconditioner must both be symmetric. */
  readonly needsSymmetry?: boolean;
  /** It takes no preconditioner, and its steps (one solve, then refinements) are not counted as iterations. */
  readonly direct?: boolean;
  /** It is the stationary iteration of the preconditioner of the same name and options, and takes no other. */
  readonly stationary?: boolean;
}

export const preconditioners = new Catalogue<PreconditionerPart>();
export const methods = new Catalogue<MethodPart>();

export function definePreconditioner<Shape extends z.ZodRawShape>(
  part: PreconditionerPart<Shape>,
): PreconditionerPart {
  return part as PreconditionerPart;
}

export function defineMethod<Shape extends z.ZodRawShape>(part: MethodPart<Shape>): MethodPart {
  return part as MethodPart;
}

/** The choice of a preconditioner that is already made, such as a user's function. No model can hold one. */
export function supplied(preconditioner: Preconditioner): Choice {
  return { type: SUPPLIED, preconditioner };
}

export function createPreconditioner(arena: Arena, system: LinearSystem, choice: Choice): Preconditioner {
  if (typeof choice !== "string" && choice.type === SUPPLIED) return choice.preconditioner as Preconditioner;
  const { part, options } = preconditioners.resolve(choice);
  const shared = sharedOverRanks(arena, system);
  if (part.spansRanks || !isShared(shared)) return part.create(arena, shared, options);
  return onOwnBlock(arena, shared, (block) => part.create(arena, block, options));
}
