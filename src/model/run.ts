/** A model in, a result out, on the calling thread and its pool. worker/anywhere.ts makes these public. */
import type { FileReader } from "../formats/files.js";
import { cellCount, pointCount } from "../mesh/mesh.js";
import { badInput } from "../runtime/errors.js";
import { Monitor, type MonitorOptions } from "../runtime/monitor.js";
import { platform } from "../runtime/platform.js";
import { openArena } from "../runtime/runtime.js";
import { AdaptiveModel } from "./adapt/adaptive-model.js";
import { runCycles } from "./adapt/cycles.js";
import { type CheckpointOptions, Checkpoints } from "./checkpoint/checkpoints.js";
import { namesDeck, OpenedDeck } from "./deck/open.js";
import type { SolveGiven } from "./given.js";
import { checkLimits, type Limits } from "./limits.js";
import { firstTime, prepare, type Prepared, type Surroundings } from "./prepare.js";
import { makeResult, type Result } from "./result.js";
import { scatterPoints } from "./scatter.js";
import type { Model } from "./schema.js";
import { type FrameListener, Simulation } from "./simulate.js";
import type { Summary } from "./summary.js";

export type FileContent = Uint8Array | ArrayBuffer | string;

/** The files that a model names, by those names. */
export type Files =
  | Readonly<Record<string, FileContent>>
  | ReadonlyMap<string, FileContent>
  | ((name: string) => FileContent | undefined);

export interface RunOptions extends MonitorOptions, CheckpointOptions {
  /** By default, the cores that there are, for a problem large enough to gain. The result is the same. */
  threads?: number;
  /** Without these, Node reads files relative to the current folder. */
  files?: Files;
  onFrame?: FrameListener;
  /** For a model from someone else: a larger one is refused with status 4. */
  limits?: Limits;
}

export function fileReader(files: Files | undefined): FileReader {
  if (!files) return (name) => platform.readFile?.(name);
  const withoutDot = (name: string): string => name.replace(/^(\.\/)+/, "");
  const listed = typeof files === "function" ? [] : files instanceof Map ? [...files] : Object.entries(files);
  const byName = new Map<string, FileContent>(listed.map(([name, content]) => [withoutDot(name), content]));
  return (name) => {
    const content = typeof files === "function" ? files(name) : byName.get(withoutDot(name));
    if (typeof content === "string") return new TextEncoder().encode(content);
    if (ArrayBuffer.isView(content))
      return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
    return content && new Uint8Array(content);
  };
}

export interface Checkup extends Pick<
  Summary,
  "physics" | "method" | "mesh" | "cut" | "unknowns" | "warnings"
> {
  /** As planned; for adaptive ones, the fewest that there can be. */
  steps: number;
  /** An estimate of the solver's memory. */
  bytes: number;
}

/** What is done with a prepared model, and with those that are given to it. */
interface Task<T> {
  perform(prepared: Prepared, monitor: Monitor): Promise<T>;
  performGiven(prepared: Prepared, monitor: Monitor): ReturnType<SolveGiven>;
  performAdaptive(adaptive: AdaptiveModel, surroundings: Surroundings): Promise<T>;
}

async function carryOut<T>(model: Model, options: RunOptions, task: Task<T>): Promise<T> {
  const limits = checkLimits(options.limits);
  const monitor = new Monitor(options, limits.iterations);
  const { world } = platform;
  const arena = openArena(options.threads ?? (world && 1), limits.bytes, world);
  const surroundings: Surroundings = {
    arena,
    monitor,
    limits,
    readFile: fileReader(options.files),
    insistOnThreads: options.threads !== undefined,
    solveEarlier: (given, inherited) =>
      arena.scopeAsync(async (own) => {
        const inner = monitor.part();
        return task.performGiven(
          await prepare(given, { ...surroundings, arena: own, monitor: inner, inherited }),
          inner,
        );
      }),
  };
  // Threads that are asked for start while the mesh is made.
  const starting = surroundings.insistOnThreads && arena.runtime.startThreads();
  let deck: OpenedDeck | undefined;
  try {
    if (namesDeck(model)) {
      await monitor.enter("mesh");
      deck = new OpenedDeck(model, surroundings);
      return await task.perform(await prepare(deck.model, { ...surroundings, deck: deck.deck }), monitor);
    }
    if (model?.adapt !== undefined && !world) {
      await monitor.enter("mesh");
      return await task.performAdaptive(new AdaptiveModel(model, surroundings), surroundings);
    }
    return await task.perform(await prepare(model, surroundings), monitor);
  } catch (error) {
    throw deck?.explain(error) ?? error;
  } finally {
    await starting;
    arena.release();
  }
}

export async function run(model: Model, options: RunOptions = {}): Promise<Result> {
  const hasSteps = namesDeck(model) || model?.time !== undefined;
  const isWanted = options.resume !== undefined || (hasSteps && options.onCheckpoint);
  const checkpoints = isWanted ? new Checkpoints(model ?? {}, fileReader(options.files), options) : undefined;
  return carryOut(
    model,
    { ...options, files: checkpoints?.readFile ?? options.files },
    {
      perform: async (prepared, monitor) =>
        makeResult(await Simulation.run(prepared, monitor, options.onFrame, checkpoints)),
      performAdaptive: async (adaptive, surroundings) => makeResult(await runCycles(adaptive, surroundings)),
      performGiven: (prepared, monitor) => Simulation.runGiven(prepared, monitor),
    },
  );
}

export interface Sampled extends Pick<Result, "summary" | "fields"> {
  readonly points: Float64Array;
  /** For each point, its coordinates and then the fields' components, which are NaN outside the mesh. */
  readonly rows: readonly (readonly number[])[];
}

/** Reads the fields as probes do, at the model's `samplePoints`, or else at points that are spread over its mesh. */
export function sample({ samplePoints, ...model }: Model, options: RunOptions = {}): Promise<Sampled> {
  return carryOut(model as Model, options, {
    async perform(prepared, monitor) {
      const points = (samplePoints as Float64Array | undefined) ?? scatterPoints(prepared.space.mesh);
      const name = prepared.sampler.addPoints(points);
      const { summary, fields, lines } = await Simulation.run(prepared, monitor);
      return { summary, fields, points, rows: lines[name].rows.map((row) => row.slice(1)) };
    },
    performAdaptive: () => Promise.reject(badInput("an adaptive model cannot be sampled.", ["adapt"])),
    performGiven: (prepared, monitor) => Simulation.runGiven(prepared, monitor),
  });
}

/** Evaluates every value that a run would, at its first and its last time. */
async function checkValues(
  { posed, timetable, steps, facts, estimatedBytes }: Prepared,
  monitor: Monitor,
): Promise<Checkup> {
  for (const time of new Set([firstTime({ timetable, steps }), timetable?.end ?? 0]))
    await posed.checkValues({ time, monitor }, !facts.given);
  const { physics, method, mesh, cut, unknowns } = facts;
  return {
    physics,
    method,
    mesh,
    ...(cut && { cut }),
    unknowns,
    steps: steps?.length ?? timetable?.landings.length ?? 1,
    bytes: Math.round(estimatedBytes),
    warnings: facts.given ? [] : monitor.warnings,
  };
}

export function check(model: Model, options: RunOptions = {}): Promise<Checkup> {
  return carryOut(model, options, {
    perform: checkValues,
    performAdaptive: async ({ model: first }, surroundings) =>
      checkValues(await prepare(first, surroundings), surroundings.monitor),
    // Nothing is solved, so ones stand in for the fields; no verdict may then rest on their values.
    async performGiven(prepared, monitor) {
      await checkValues(prepared, monitor);
      const { space, fields, cut } = prepared;
      const values = fields.map(({ name, components, location }) => [
        name,
        new Float64Array((location === "cell" ? cellCount : pointCount)(space.mesh) * components).fill(1),
      ]);
      return {
        space,
        fields,
        inputCells: cut?.parents,
        frames: [{ time: 0, values: Object.fromEntries(values) }],
      };
    },
  });
}
