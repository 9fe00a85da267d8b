/** The files of a run. Each appears by rename, and only once the run has a result. */
import { format, join, parse } from "node:path";
import type { Command } from "commander";
import { writeCsv } from "../formats/csv.js";
import { writeSmspec, writeUnsmry } from "../formats/eclipse/write-summary.js";
import { type SeriesStep, writePvd } from "../formats/vtk/write-pvd.js";
import { seriesWriter, writeVtu } from "../formats/vtk/write-vtu.js";
import { surfaceKindOf, surfacesOf, meshOfFrame, type ResultData, type Table } from "../model/result.js";
import { openCheckpoint } from "../model/checkpoint/checkpoints.js";
import type { FrameListener } from "../model/simulate.js";
import { meet, singleProcess } from "../runtime/communicator.js";
import { CheckpointFiles } from "./checkpoint-files.js";
import {
  type Content,
  listFolder,
  makeFolder,
  moveFile,
  readFileIfPresent,
  removeFile,
  removeIfEmpty,
  writeFiles,
} from "./files.js";
import { type GridFiles, gridFiles, type GridNames, gridNames } from "./grid-files.js";

const SERIES = "series";
/** Holds a series while it is being made, with an index of its own so that it can be watched. */
const GROWING_SERIES = "series.partial";
/** Holds each rank's piece of the final result. */
const PIECES = "pieces";
const INDEX = "result.pvd";
const PROBES = "probes.csv";
/** What `writeFiles` leaves of a step when the process is killed. */
const HALF_WRITTEN = /^\.(step-\d+(-rank\d+)?\.p?vtu|result\.pvd|probes\.csv)\.\d+\.partial$/;
const INDEX_MILLISECONDS = 1000;

/** Names the files of the last run: the folder may hold a user's files too, and only ours may be removed. */
const RECORD = ".porolith-files.json";
const RECORD_VERSION = 1;
const GRID_FILE = /^(step-\d{5,}(-rank\d+)?\.p?vtu|result-rank\d+\.vtu)$/;

function recordedFiles(folder: string): unknown[] {
  try {
    const { version, files } = JSON.parse(new TextDecoder().decode(readFileIfPresent(join(folder, RECORD))));
    return version === RECORD_VERSION && Array.isArray(files) ? files : [];
  } catch {
    return [];
  }
}

/** Removes the files that `isOurs` picks, and then the folder if they were all that it held. */
function clearFolder(folder: string, isOurs: (name: string) => boolean): void {
  for (const name of listFolder(folder)) if (isOurs(name)) removeFile(join(folder, name));
  removeIfEmpty(folder);
}

const isGrowing = (name: string): boolean =>
  GRID_FILE.test(name) || HALF_WRITTEN.test(name) || name === INDEX || name === PROBES;

const stepStem = (index: number): string => `step-${String(index).padStart(5, "0")}`;

const csvOf = ({ header, rows }: Table): Uint8Array => writeCsv(header, rows);

/** Keeps letters and digits, and writes any other character as its code, so that distinct names stay distinct. */
function safeName(name: string): string {
  return name.replace(/[^\p{L}\d_ -]/gu, (character) => `%${character.codePointAt(0)!.toString(16)}`);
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
  /** What waits in the growing series, and the folder that each is to go to. */
  private readonly waiting: { folder: string; file: string }[] = [];
  private indexedAt = -Infinity;

  /** `caseName` is for the files that other reservoir programs open. */
  constructor(
    readonly path: string,
    private readonly caseName = "CASE",
    private readonly communicator = singleProcess,
  ) {
    this.checkpoint = new CheckpointFiles(path, communicator);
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
    const grid = gridFiles(this.communicator, "result", meshOfFrame(result, result.frames.at(-1)!), {
      piecesIn: `${PIECES}/`,
    });
    this.writePieces(grid);
    for (const file of grid.pieces) this.waiting.push({ folder: PIECES, file });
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
    const written = [...files.keys(), ...this.waiting.map(({ folder, file }) => `${folder}/${file}`)];
    files.set(RECORD, JSON.stringify({ version: RECORD_VERSION, files: written }));

    const folder = this.path;
    const stale = new Set(recordedFiles(folder));
    for (const name of written) stale.delete(name);
    function* everything(): Generator<[string, Content]> {
      for (const [name, content] of files) yield [join(folder, name), content];
      yield [join(folder, "summary.json"), `${JSON.stringify(summary(), null, 2)}\n`];
    }
    for (const inner of new Set(this.waiting.map((waiting) => waiting.folder)))
      makeFolder(join(folder, inner));
    writeFiles(everything());
    if (this.frameCount > 0) this.checkpoint.remove();
    for (const { folder: inner, file } of this.waiting)
      moveFile(join(folder, GROWING_SERIES, file), join(folder, inner, file));
    clearFolder(join(folder, GROWING_SERIES), isGrowing);
    // What an earlier run left must not pass for part of this one.
    for (const inner of [SERIES, PIECES]) {
      if ([...stale].some((name) => String(name).startsWith(`${inner}/`)))
        clearFolder(join(folder, inner), (name) => stale.has(`${inner}/${name}`));
    }
    clearFolder(folder, (name) => stale.has(name));
  }

  private addStep(time: number, { name, pieces }: GridNames): void {
    this.steps.push({ time, file: name });
    for (const file of [name, ...pieces]) this.waiting.push({ folder: SERIES, file });
  }

  /** Every rank puts its piece into the growing series, which the first write clears. None returns before all have. */
  private writePieces({ own }: GridFiles): void {
    const growing = join(this.path, GROWING_SERIES);
    if (this.frameCount === 0) {
      if (this.communicator.rank === 0) clearFolder(growing, isGrowing);
      meet(this.communicator);
    }
    if (own) writeFiles([[join(growing, own[0]), own[1]]]);
    meet(this.communicator);
  }
}
