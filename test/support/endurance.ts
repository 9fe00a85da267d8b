/** Many runs in one process, of which some fail and some are cancelled, and what they leave behind. */
import { getEventListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Worker } from "node:worker_threads";
import type { Model, Result, RunOptions } from "../../src/index.js";

type Run = (model: Model, options: RunOptions) => Promise<Result>;

const plane = { box: { min: [0, 0], max: [6, 4], cells: [6, 4] } };
const [rock, pores] = [
  { young: 100, poisson: 0.3 },
  { permeability: 1, viscosity: 1 },
];
const pressed = [
  { group: "ymin", displacement: [0, 0] },
  { group: "ymax", normalTraction: "-x/6" },
];
const drained = [
  { group: "xmin", pressure: 2 },
  { group: "xmax", pressure: 1 },
];
const time = { end: 2, step: 1 };

export const heatedCube = (cells: number): Model => ({
  physics: "diffusion",
  mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [cells, cells, cells] } },
  materials: [{ source: 1 }],
  boundaries: [{ group: "xmin", value: 0 }],
  solver: { preconditioner: "amg" },
});

export const SOUND_MODELS = [
  heatedCube(12),
  {
    physics: "elasticity",
    mesh: { voronoi: { ...plane.box, cells: 25 } },
    materials: [rock],
    boundaries: pressed,
  },
  {
    physics: "elasticity",
    mesh: plane,
    materials: [
      {
        ...rock,
        plasticity: { model: "mohr-coulomb", cohesion: 0.25, frictionAngle: 25, dilationAngle: 25 },
      },
    ],
    boundaries: pressed,
  },
  {
    physics: "darcy",
    mesh: plane,
    materials: [pores],
    boundaries: drained,
    fractures: [
      {
        points: [
          [0, 1.2],
          [5, 2.9],
        ],
        aperture: 0.01,
        permeability: 100,
      },
    ],
  },
  {
    physics: "poroelasticity",
    mesh: plane,
    materials: [rock, pores],
    boundaries: [...pressed, ...drained],
    time,
  },
  {
    physics: "stokes",
    mesh: plane,
    boundaries: [
      { group: "ymin", velocity: [0, 0] },
      { group: "xmin", normalTraction: -1 },
    ],
  },
  {
    physics: "multiphase",
    mesh: plane,
    fluids: { water: { density: 1, viscosity: 1 }, oil: { density: 1, viscosity: 3 } },
    materials: [{ porosity: 0.25, permeability: 1 }],
    boundaries: [{ group: "xmin", waterInflow: 0.02 }, drained[1]],
    initial: { pressure: 1 },
    time,
  },
] as Model[];

function refuse(): never {
  throw new Error("the caller's own function fails");
}

/** By the status that each gives. Every one spoils any model, at a stage of its own. */
const MISHAPS: [number | undefined, (model: Model, options: RunOptions) => [Model, RunOptions]][] = [
  [2, (model, options) => [{ ...model, materials: [{ group: "nowhere" }] }, options]],
  [4, (model, options) => [model, { ...options, limits: { bytes: 1e5 } }]],
  [
    3,
    (_, options) => [
      { ...SOUND_MODELS[0], solver: { method: "cg", preconditioner: "none", maxIterations: 3 } },
      options,
    ],
  ],
  [
    undefined,
    (model, options) => [model, { ...options, onProgress: ({ stage }) => stage === "solve" && refuse() }],
  ],
];

function cancelledAfter(reports: number): RunOptions {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: () => --reports <= 0 && controller.abort() };
}

/** Runs with a number of threads. Each gives the digest that its model first gave, or else the failure that is due. */
export class Trials {
  private readonly digests: string[] = [];
  /** As a server would keep one for its whole life. */
  readonly signal = new AbortController().signal;

  constructor(
    private readonly run: Run,
    private readonly threads: number,
  ) {}

  /** Of five in a row, three are solved, one fails and one is cancelled. */
  async perform(index: number): Promise<void> {
    const which = index % SOUND_MODELS.length;
    const [model, options] = [SOUND_MODELS[which], { threads: this.threads, signal: this.signal }];
    const round = Math.floor(index / 5);
    if (index % 5 === 1) {
      const [status, spoil] = MISHAPS[round % MISHAPS.length];
      return this.expectFailure(status, ...spoil(model, options));
    }
    if (index % 5 === 3)
      return this.expectFailure(130, model, { ...options, ...cancelledAfter(1 + (round % 8)) });
    const { digest } = (await this.run(model, options)).summary;
    if ((this.digests[which] ??= digest) !== digest) throw new Error(`run ${index} has another digest`);
  }

  private async expectFailure(status: number | undefined, model: Model, options: RunOptions): Promise<void> {
    const failure = await this.run(model, options).then(
      () => undefined,
      (error) => error,
    );
    if (!failure || failure.status !== status)
      throw new Error(`expected the status ${status}`, { cause: failure });
  }
}

/** Counts the workers and the Wasm memories that are made from now on, for as long as they live. */
export class Census {
  readonly workers = new Set<Worker>();
  private readonly memories: WeakRef<WebAssembly.Memory>[] = [];
  private readonly Memory = WebAssembly.Memory;

  constructor() {
    process.on("worker", this.addWorker);
    WebAssembly.Memory = new Proxy(this.Memory, {
      construct: (Memory, [limits]) => {
        const memory = new Memory(limits);
        this.memories.push(new WeakRef(memory));
        return memory;
      },
    });
  }

  private readonly addWorker = (worker: Worker): void => {
    this.workers.add(worker);
    worker.once("exit", () => this.workers.delete(worker));
  };

  /** After a collection of garbage. */
  async take(
    signal: AbortSignal,
  ): Promise<Record<"heap" | "resident" | "memories" | "wasm" | "workers" | "listeners", number>> {
    setFlagsFromString("--expose-gc");
    for (let pass = 0; pass < 2; pass++) {
      await sleep(30);
      runInNewContext("gc")();
    }
    const memories = this.memories.flatMap((memory) => memory.deref() ?? []);
    const { heapUsed, rss } = process.memoryUsage();
    const onProcess = process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0);
    return {
      heap: heapUsed,
      resident: rss,
      memories: memories.length,
      wasm: memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0),
      workers: this.workers.size,
      listeners: onProcess + getEventListeners(signal, "abort").length,
    };
  }

  end(): void {
    process.off("worker", this.addWorker);
    WebAssembly.Memory = this.Memory;
  }
}
