/** The files of a run. Each appears by rename, and only once the run has a result. */
import { format, join, parse } from "node:path";
import type { Command } from "commander";
import { writeCsv } from "../formats/csv.js";
import { writeSmspec, writeUnsmry } from "../formats/eclipse/write-summary.js";
import { GROUP_PREFIX } from "../formats/vtk/group-arrays.js";
import { type SeriesStep, writePvd } from "../formats/vtk/write-pvd.js";
import { seriesWriter, writeVtu } from "../formats/vtk/write-vtu.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";
import { surfaceKindOf, surfacesOf, meshOfFrame, type ResultData, type Table } from "../model/result.js";
import { openCheckpoint } from "../model/checkpoint/checkpoints.js";
import type { FrameListener } from "../model/simulate.js";
import { meet, singleProcess } from "../runtime/communicator.js";
import { CheckpointFiles } from "./checkpoint-files.js";
import { type Content, listFolder, writeFiles } from "./files.js";
import { type GridFiles, gridFiles, type GridNames, gridNames } from "./grid-files.js";
import { GROWING_SERIES, INDEX, PIECES, PROBES, ResultStore, SERIES, SUMMARY } from "./result-store.js";

const INDEX_MILLISECONDS = 1000;

const stepStem = (index: number): string => `step-${String(index).padStart(5, "0")}`;

const csvOf = ({ header, rows }: Table): Uint8Array => writeCsv(header, rows);

/** Keeps letters and digits, and writes any other character as its code, so that distinct names stay distinct. */
function safeName(name: string): string {
  return name.replace(/[^\p{L}\d_ -]/gu, (character) => `%${character.codePointAt(0)!.toString(16)}`);
}

/** The last frame. A burden hides its reservoir, so the cells of both are marked for whatever shows the file. */
function finalMesh(result: ResultData): Mesh {
  const mesh = meshOfFrame(result, result.frames.at(-1)!);
  const marked = ["reservoir", "burden"];
  if (!marked.every((name) => mesh.groups.get(name)?.cells)) return mesh;
  const cellData = new Map(mesh.cellData);
  for (const name of marked) {
    const values = new Float64Array(cellCount(mesh));
    for (const cell of mesh.groups.get(name)!.cells!) values[cell] = 1;
    cellData.set(GROUP_PREFIX + name, { components: 1, values });
  }
  return { ...mesh, cellData };
}

export interface OutputFlags {
  out?: string;
  output: boolean;
}

export function withOutputFlags(command: Command): Command {
  return command
    .option("--out <dir>", "where to write; by default beside the model, with .out for its extension")
    .option("--no-output", "write no files");
}

/** Where a model's files go, unless none are wanted. */
export function outputFolderOf(modelPath: string, { out, output }: OutputFlags): string | undefined {
  const { dir, name } = parse(modelPath);
  return output ? (out ?? format({ dir, name, ext: ".out" })) : undefined;
}

export class OutputFolder {
  readonly checkpoint: CheckpointFiles;
  private readonly steps: SeriesStep[] = [];
  private frameCount = 0;
  private readonly writeFrame = seriesWriter();
  private readonly store: ResultStore;
  /** The final names of what waits in the growing series. */
  private readonly waiting: string[] = [];
  private indexedAt = -Infinity;

  /** `caseName` is for the files that other reservoir programs open. */
  constructor(
    readonly path: string,
    private readonly caseName = "CASE",
    private readonly communicator = singleProcess,
  ) {
    this.checkpoint = new CheckpointFiles(path, communicator);
    this.store = new ResultStore(path, () => this.checkpoint.remove());
  }

  /** Sets right what a killed run has left. Comes before all else. */
  recover(warn: (message: string) => void): void {
    if (this.communicator.rank === 0) this.store.recover(warn);
    meet(this.communicator);
  }

  /** The checkpoint that the folder has, if any. The series goes on from it. */
  resume(warn: (message: string) => void): Uint8Array | undefined {
    const bytes = this.checkpoint.read();
    if (!bytes) return void warn(`there is no ${this.checkpoint.path}, so the run begins at the start.`);
    const { keptTimes } = openCheckpoint(bytes).record;
    const folder = join(this.path, GROWING_SERIES);
    const present = new Set(listFolder(folder));
    this.frameCount = keptTimes.length;
    keptTimes.forEach((time, index) => {
      const names = gridNames(this.communicator, stepStem(index));
      if ([names.name, ...names.pieces].every((file) => present.has(file))) this.addStep(time, names);
    });
    if (this.steps.length < keptTimes.length)
      warn(
        `${folder} lacks ${keptTimes.length - this.steps.length} of the earlier steps, and so will the series.`,
      );
    return bytes;
  }

  readonly addFrame: FrameListener = (frame, context) => {
    const folder = join(this.path, GROWING_SERIES);
    const grid = gridFiles(this.communicator, stepStem(this.frameCount), meshOfFrame(context, frame), {
      write: this.writeFrame,
    });
    if (this.frameCount === 0 && this.communicator.rank === 0) this.checkpoint.remove();
    this.writePieces(grid);
    this.frameCount++;
    this.addStep(frame.time, grid);
    if (this.communicator.rank > 0) return;
    writeFiles([[join(folder, grid.name), grid.content()]]);
    if (performance.now() - this.indexedAt < INDEX_MILLISECONDS) return;
    writeFiles([
      [join(folder, INDEX), writePvd(this.steps)],
      [join(folder, PROBES), csvOf(context.probes)],
    ]);
    this.indexedAt = performance.now();
  };

  /** Writes the result, with `others` such as the report. The summary comes last, and is asked for last. */
  finish(result: ResultData, others: [name: string, content: Content][], summary: () => unknown): void {
    const files = new Map<string, Content>(others);
    const grid = gridFiles(this.communicator, "result", finalMesh(result), {
      piecesIn: `${PIECES}/`,
    });
    this.writePieces(grid);
    for (const file of grid.pieces) this.waiting.push(`${PIECES}/${file}`);
    if (this.communicator.rank > 0) return;
    files.set(grid.name, grid.content());
    const surfaces = surfacesOf(result);
    if (surfaces)
      files.set(`${surfaceKindOf(result)}.vtu`, writeVtu(meshOfFrame(surfaces, surfaces.frames.at(-1)!)));
    if (result.faults && this.steps.length > 0) {
      const steps = surfaces!.frames.map((frame, index) => {
        const file = `${SERIES}/faults-${stepStem(index)}.vtu`;
        files.set(file, writeVtu(meshOfFrame(surfaces!, frame)));
        return { time: frame.time, file };
      });
      files.set("faults.pvd", writePvd(steps));
    }
    files.set(PROBES, csvOf(result.probes));
    for (const [name, table] of Object.entries(result.lines))
      files.set(`line-${safeName(name)}.csv`, csvOf(table));
    for (const [name, table] of Object.entries(result.histories ?? {}))
      files.set(`${name}.csv`, csvOf(table));
    if (result.vectors) {
      files.set("vectors.csv", csvOf(result.vectors));
      files.set(`${this.caseName}.SMSPEC`, writeSmspec(result.vectors));
      files.set(`${this.caseName}.UNSMRY`, writeUnsmry(result.vectors));
    }
    const series = this.steps.map(({ time, file }) => ({ time, file: `${SERIES}/${file}` }));
    if (series.length > 0) files.set(INDEX, writePvd(series));
    function* everything(): Generator<[string, Content]> {
      yield* files;
      yield [SUMMARY, `${JSON.stringify(summary(), null, 2)}\n`];
    }
    this.store.replace(everything(), this.waiting);
  }

  private addStep(time: number, { name, pieces }: GridNames): void {
    this.steps.push({ time, file: name });
    for (const file of [name, ...pieces]) this.waiting.push(`${SERIES}/${file}`);
  }

  /** Every rank puts its piece into the growing series, which the first write clears. None returns before all have. */
  private writePieces({ own }: GridFiles): void {
    const growing = join(this.path, GROWING_SERIES);
    if (this.frameCount === 0) {
      if (this.communicator.rank === 0) this.store.clearGrowing();
      meet(this.communicator);
    }
    if (own) writeFiles([[join(growing, own[0]), own[1]]]);
    meet(this.communicator);
  }
}
