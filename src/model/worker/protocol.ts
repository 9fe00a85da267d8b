/** What a page and its solving worker say to each other. A worker has one job at a time. */
import { type KeyPath, PorolithError, type Status } from "../../runtime/errors.js";
import type { Progress } from "../../runtime/monitor.js";
import { type Frame, makeResult, type ResultData } from "../result.js";
import type { FileContent, RunOptions } from "../run.js";

/** Work that a worker can be asked for. Its input and its answer are plain data. */
export type Task = (input: never, options: RunOptions) => Promise<unknown>;

/** Where a function stood in the input. A clone keeps `holder` the same object as the one in the input. */
export interface Gap {
  readonly holder: Record<string, unknown>;
  readonly key: string;
}

export interface Job extends Pick<RunOptions, "threads" | "limits" | "resume" | "checkpointSeconds"> {
  readonly task: string;
  readonly input: unknown;
  readonly gaps: readonly Gap[];
  /** `ask` where the caller has a function for them. */
  readonly files?: ReadonlyMap<string, FileContent> | "ask";
  readonly wantsProgress: boolean;
  readonly wantsFrames: boolean;
  readonly wantsCheckpoints: boolean;
}

export type Question = { file: string } | { gap: number; arguments: unknown[] };

export type ToWorker =
  | { type: "start"; job: Job }
  | { type: "cancel" }
  | { type: "answer"; id: number; value?: unknown; failure?: string };

export type FromWorker =
  | { type: "ready" }
  | { type: "progress"; progress: Progress }
  | { type: "layout"; layout: Pick<ResultData, "mesh" | "fields"> }
  /** `probes` has only the rows that are new. */
  | { type: "frame"; frame: Frame; probes: ResultData["probes"] }
  | { type: "checkpoint"; bytes: Uint8Array; time: number }
  | { type: "question"; id: number; question: Question }
  | { type: "done"; value: unknown }
  | { type: "failed"; error: PackedError };

/** A clone of an error would lose its class and its own properties. */
export interface PackedError {
  readonly message: string;
  readonly stack?: string;
  /** Absent for a bug. */
  readonly status?: Status;
  readonly path?: KeyPath;
  readonly summary?: object;
  readonly result?: ResultData;
}

export function packError(error: unknown): PackedError {
  if (!(error instanceof PorolithError)) return { message: String(error), stack: (error as Error)?.stack };
  const { message, status, path, summary, result } = error;
  return { message, status, path, summary, result };
}

export function unpackError({ message, stack, status, path, summary, result }: PackedError): Error {
  if (status === undefined) return Object.assign(new Error(message), { stack });
  return Object.assign(
    new PorolithError(status, message, path),
    { summary },
    result && { result: makeResult(result) },
  );
}

function isPlain(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || Object.prototype.toString.call(value) === "[object Object]";
}

/** A copy that can be posted, even of a framework's reactive proxy, and the functions that it lacks. */
export function withoutFunctions(given: unknown): {
  input: unknown;
  gaps: Gap[];
  functions: ((...values: unknown[]) => unknown)[];
} {
  const gaps: Gap[] = [];
  const functions: ((...values: unknown[]) => unknown)[] = [];
  const copies = new Map<object, Gap["holder"]>();
  const copyOf = (value: unknown): unknown => {
    if (!isPlain(value)) return value;
    if (!copies.has(value)) copies.set(value, Array.isArray(value) ? [] : Object.create(null));
    return copies.get(value);
  };
  const input = copyOf(given);
  // The loop also visits what is added while it runs.
  for (const [original, holder] of copies) {
    for (const [key, value] of Object.entries(original)) {
      holder[key] = typeof value === "function" ? null : copyOf(value);
      if (typeof value !== "function") continue;
      gaps.push({ holder, key });
      functions.push(value);
    }
  }
  return { input, gaps, functions };
}

/** Smaller arrays are as quickly copied, and may be tables that the worker will need again. */
const FEWEST_TRANSFERRED_BYTES = 1 << 16;

/** The large buffers within a value, which move to the other thread instead of being copied. */
export function transferables(root: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  const pending = new Set([root]);
  for (const value of pending) {
    if (ArrayBuffer.isView(value)) {
      const { buffer } = value;
      if (buffer instanceof ArrayBuffer && buffer.byteLength >= FEWEST_TRANSFERRED_BYTES) buffers.add(buffer);
    } else if (value instanceof Map || isPlain(value)) {
      for (const inner of value instanceof Map ? value.values() : Object.values(value))
        if (typeof inner === "object") pending.add(inner);
    }
  }
  return [...buffers];
}
