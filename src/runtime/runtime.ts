import { Arena } from "./arena.js";
import { type Communicator, singleProcess } from "./communicator.js";
import { badInput } from "./errors.js";
import type { Kernels } from "./generated/kernels.js";
import { CACHE_LINE, Heap, MEMORY_LIMIT, MOST_PAGES } from "./heap.js";
import { instantiate } from "./loader.js";
import { platform } from "./platform.js";
import { Pool } from "./pool.js";
import type { RangeKernel } from "./pool-protocol.js";

const INITIAL_PAGES = 2;
/** Cache lines that a thread clears at a time: a huge page. */
const LINES_PER_CHUNK = 32_768;
const MOST_THREADS = 256;
/** Sparse kernels saturate memory bandwidth at about this many threads. */
const MOST_DEFAULT_THREADS = 8;
/** A runtime that has grown past this is dropped after use, since Wasm memory never shrinks. */
const LARGEST_KEPT_BYTES = 96e6;

/** The arguments of a kernel that follow its `begin` and `end`. */
type AfterRange<Kernel> = Kernel extends (begin: number, end: number, ...rest: infer Rest) => unknown
  ? Rest
  : never;

/** y = (an operator) x, on addresses. */
export type Application = (x: number, y: number) => void;

/** One instance of the kernels with its memory and, if it has more than one thread, its pool. */
export class Runtime {
  readonly kernels: Kernels;
  readonly heap: Heap;
  communicator: Communicator = singleProcess;
  private readonly pool?: Pool;
  private starting?: Promise<void>;
  private readonly applications = new Map<number, Application>();
  private nextApplication = 1;

  /** `threads` is the most that may run; the workers wait for `startThreads`. */
  constructor(readonly threads: number) {
    const shared = threads > 1;
    const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MOST_PAGES, shared });
    // Addresses above 2 GiB arrive negative.
    this.kernels = instantiate(shared ? "threads" : "simd", memory, {
      parallel: (task, count, grain, job) => this.parallel("runTask", count, grain, task, job >>> 0),
      apply: (operator, x, y) => this.applications.get(operator)!(x >>> 0, y >>> 0),
      reduce: (values, count) => this.communicator.sum(this.doubles(values >>> 0, count)),
    });
    this.heap = new Heap(memory, this.kernels.heapBase(), (address, bytes) =>
      this.parallel("clearLines", bytes / CACHE_LINE, LINES_PER_CHUNK, address),
    );
    if (shared) this.pool = new Pool(memory, this.kernels as unknown as Record<string, RangeKernel>);
  }

  /** Starting takes some tens of milliseconds, so small problems do without. */
  async startThreads(): Promise<void> {
    await (this.starting ??= this.pool?.start(this.threads - 1));
  }

  /** Whether it has all that it began with, and so may serve another caller. */
  get isWhole(): boolean {
    return !this.pool || !(this.pool.isBroken || this.pool.isShortHanded);
  }

  get runningThreads(): number {
    return 1 + (this.pool?.workers ?? 0);
  }

  /**
   * Calls `kernel(begin, end, ...rest)` for every chunk of `grain` out of `count` items, in any order and
   * on any thread. The chunks are the same at every thread count.
   */
  parallel<Name extends keyof Kernels>(
    name: Name,
    count: number,
    grain: number,
    ...rest: AfterRange<Kernels[Name]>
  ): void {
    if (count > grain && this.pool?.workers)
      this.pool.run(name, count, grain, (rest as unknown[]).map(Number));
    else this.inTurn(name, count, grain, ...rest);
  }

  /**
   * The same in order, on this thread. An engine optimises a kernel only for its later calls, so a long loop that
   * runs once is faster in pieces.
   */
  inTurn<Name extends keyof Kernels>(
    name: Name,
    count: number,
    grain: number,
    ...rest: AfterRange<Kernels[Name]>
  ): void {
    const numbers = (rest as unknown[]).map(Number);
    const kernel = this.kernels[name] as RangeKernel;
    for (let begin = 0; begin < count; begin += grain)
      kernel(begin, Math.min(begin + grain, count), ...numbers);
  }

  /** A number by which kernels can call `application` through `host.apply`, until `arena` ends. */
  expose(arena: Arena, application: Application): number {
    const id = this.nextApplication++;
    this.applications.set(id, application);
    arena.onRelease(() => this.applications.delete(id));
    return id;
  }

  /** Runs `action` as if there were no other ranks, for work on what this one holds whole. */
  alone<T>(action: () => T): T {
    const { communicator } = this;
    this.communicator = singleProcess;
    try {
      return action();
    } finally {
      this.communicator = communicator;
    }
  }

  /** The doubles at an address; valid until the next allocation. */
  doubles(address: { valueOf(): number }, length: number): Float64Array {
    return new Float64Array(this.heap.memory.buffer, address.valueOf(), length);
  }

  stopThreads(): void {
    this.pool?.stop();
    this.starting = undefined;
  }
}

function threadCount(requested: number | undefined): number {
  if (
    requested !== undefined &&
    !(Number.isInteger(requested) && requested >= 1 && requested <= MOST_THREADS)
  ) {
    throw badInput(`threads must be a whole number from 1 to ${MOST_THREADS}; found ${requested}.`);
  }
  return platform.spawn ? (requested ?? Math.min(platform.cores(), MOST_DEFAULT_THREADS)) : 1;
}

/** At most one idle runtime of each build, kept for the next caller. */
const idle: { simd?: Runtime; threads?: Runtime } = {};

/**
 * An arena on a runtime that nobody else is using. Releasing it ends the lease.
 * `threads` defaults to the number of cores; call `arena.runtime.startThreads()` to put them to work.
 */
export function openArena(threads?: number, mostBytes = Infinity, communicator = singleProcess): Arena {
  const count = threadCount(threads);
  const build = count > 1 ? "threads" : "simd";
  let runtime = idle[build];
  idle[build] = undefined;
  if (runtime?.threads !== count || !runtime.isWhole) {
    runtime?.stopThreads();
    runtime = new Runtime(count);
  }
  runtime.heap.limit = Math.min(mostBytes, MEMORY_LIMIT);
  runtime.communicator = communicator;
  const arena = new Arena(runtime);
  arena.onRelease(() => {
    const { heap, isWhole } = arena.runtime;
    if (heap.peak > LARGEST_KEPT_BYTES || !isWhole || idle[build]) arena.runtime.stopThreads();
    else idle[build] = arena.runtime;
  });
  return arena;
}

/** Runs `action` with an arena on one thread. */
export function withArena<T>(action: (arena: Arena) => T): T {
  const arena = openArena(1);
  try {
    return action(arena);
  } finally {
    arena.release();
  }
}

let utility: Runtime | undefined;

/** A runtime for scalar functions and other calls that need next to no memory. */
export function utilityRuntime(): Runtime {
  return (utility ??= new Runtime(1));
}
