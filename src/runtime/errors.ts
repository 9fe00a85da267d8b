/** Exit statuses of the command line; a `PorolithError` carries the same number. */
export const Status = { bug: 1, badInput: 2, notSolved: 3, pastLimit: 4, interrupted: 130 } as const;
export type Status = (typeof Status)[keyof typeof Status];

/** The keys and indices that lead to a value in a model: `["materials", 0, "young"]`. */
export type KeyPath = readonly (string | number)[];

/** Every failure that is not a bug. The message names the cause and, where there is one, a way out. */
export class PorolithError extends Error {
  override readonly name = "PorolithError";
  /** The summary so far, when a run failed after it had one. */
  summary?: { readonly warnings?: readonly string[] };

  /** `porolith/linalg` and the single-file builds have their own copies of this class, and any must do. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== PorolithError) return super[Symbol.hasInstance](value);
    return value instanceof Error && value.name === "PorolithError" && "status" in value;
  }

  constructor(
    readonly status: Status,
    message: string,
    /** The key of the model at fault, from which a caller can find the line. */
    readonly path?: KeyPath,
  ) {
    super(message);
  }
}

/** `materials[0].young` */
export function formatPath(path: KeyPath): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
  return steps.join("").replace(/^\./, "");
}

/** A message quotes what it found, which may be of any length. Its cause is at its start, and the way out at its end. */
const KEPT_AT_EACH_END = 2000;

function failure(status: Status, message: string, path?: KeyPath): PorolithError {
  let text = path?.length ? `${formatPath(path)}: ${message}` : message;
  if (text.length > 2 * KEPT_AT_EACH_END)
    text = `${text.slice(0, KEPT_AT_EACH_END)} … ${text.slice(-KEPT_AT_EACH_END)}`;
  // What a file holds must not steer the terminal.
  return new PorolithError(status, text.replace(/[^\P{Cc}\n\t]/gu, "?"), path);
}

export function badInput(message: string, path?: KeyPath): PorolithError {
  return failure(Status.badInput, message, path);
}

/** The problem is ill-posed, or its solve did not converge. */
export function notSolved(message: string, path?: KeyPath): PorolithError {
  return failure(Status.notSolved, message, path);
}

export function pastLimit(message: string, path?: KeyPath): PorolithError {
  return failure(Status.pastLimit, message, path);
}

export function interrupted(): PorolithError {
  return failure(Status.interrupted, "the run was interrupted.");
}

/** Runs `action`, and puts a failure that names no key down to the key at `path`. */
export function atKey<T>(path: KeyPath, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof PorolithError && !error.path) throw failure(error.status, error.message, path);
    throw error;
  }
}

/** Runs what names its keys from the top of a model, for a part of one that stands under `outer`. */
export function within<T>(outer: KeyPath, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof PorolithError)) throw error;
    const { status, message, path = [] } = error;
    throw failure(status, path.length > 0 ? message.slice(`${formatPath(path)}: `.length) : message, [
      ...outer,
      ...path,
    ]);
  }
}

export function notOnRanks(what: string, path?: KeyPath): PorolithError {
  return badInput(
    `${what} does not run on several ranks. Run the model in one process, without mpirun.`,
    path,
  );
}
