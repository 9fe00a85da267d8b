/** The files of a run. Each appears by rename, and only once the run has a result. */
import { format, join, parse } from "node:path";
import type { Command } from "commander";
import { writeCsv } from "../formats/csv.js";
import { writeSmspec, writeUnsmry } from "../formats/eclipse/write-summary.js";
import { type SeriesStep, writePvd } from "../formats/vtk/write-pvd.js";
import { writeVtu } from "../formats/vtk/write-vtu.js";
import { surfaceKindOf, surfacesOf, meshOfFrame, type ResultData, type Table } from "../model/result.js";
import { openCheckpoint } from "../model/checkpoint/checkpoints.js";
import type { FrameListener } from "../model/simulate.js";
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

const SERIES = "series";
/** Holds a series while it is being made, with an index of its own so that it can be watched. */
const GROWING_SERIES = "series.partial";
const INDEX = "result.pvd";
const PROBES = "probes.csv";
const CHECKPOINT = "porolith.checkpoint";
/** What `writeFiles` leaves of a checkpoint or a step when the process is killed. */
const HALF_WRITTEN = /^\.(porolith\.checkpoint|step-\d+\.vtu|result\.pvd|probes\.csv)\.\d+\.partial$/;
const INDEX_MILLISECONDS = 1000;

/** Names the files of the last run: the folder may hold a user's files too, and only ours may be removed. */
const RECORD = ".porolith-files.json";
const RECORD_VERSION = 1;
const STEP_FILE = /^step-\d{5,}\.vtu$/;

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
  STEP_FILE.test(name) || HALF_WRITTEN.test(name) || name === INDEX || name === PROBES;

const stepFile = (index: number): string => `step-${String(index).padStart(5, "0")}.vtu`;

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
  private steps: SeriesStep[] = [];
  private frameCount = 0;
  private indexedAt = -Infinity;

  /** `caseName` is for the files that other reservoir programs open. */
  constructor(
    readonly path: string,
    private readonly caseName = "CASE",
  ) {}

  get checkpointPath(): string {
    return join(this.path, CHECKPOINT);
  }

  readonly addCheckpoint = (bytes: Uint8Array): void => writeFiles([[this.checkpointPath, bytes]]);

  /** The checkpoint that the folder has, if any. The series goes on from it. */
  resume(warn: (message: string) => void): Uint8Array | undefined {
    const bytes = readFileIfPresent(this.checkpointPath);
    if (!bytes) return void warn(`there is no ${this.checkpointPath}, so the run begins at the start.`);
    const { keptTimes } = openCheckpoint(bytes).record;
    const folder = join(this.path, GROWING_SERIES);
    const present = new Set(listFolder(folder));
    this.frameCount = keptTimes.length;
    this.steps = Array.from(keptTimes, (time, index) => ({ time, file: stepFile(index) })).filter(
      ({ file }) => present.has(file),
    );
    if (this.steps.length < keptTimes.length)
      warn(
        `${folder} lacks ${keptTimes.length - this.steps.length} of the earlier steps, and so will the series.`,
      );
    return bytes;
  }

  private removeCheckpoint(): void {
    for (const name of listFolder(this.path))
      if (name === CHECKPOINT || HALF_WRITTEN.test(name)) removeFile(join(this.path, name));
  }

  readonly addFrame: FrameListener = (frame, context) => {
    const folder = join(this.path, GROWING_SERIES);
    if (this.frameCount === 0) {
      this.removeCheckpoint();
      clearFolder(folder, isGrowing);
    }
    const file = stepFile(this.frameCount++);
    this.steps.push({ time: frame.time, file });
    writeFiles([[join(folder, file), writeVtu(meshOfFrame(context, frame))]]);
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
    files.set("result.vtu", writeVtu(meshOfFrame(result, result.frames[result.frames.length - 1])));
    const surfaces = surfacesOf(result);
    if (surfaces)
      files.set(`${surfaceKindOf(result)}.vtu`, writeVtu(meshOfFrame(surfaces, surfaces.frames.at(-1)!)));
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
    const written = [...files.keys(), ...series.map(({ file }) => file)];
    files.set(RECORD, JSON.stringify({ version: RECORD_VERSION, files: written }));

    const folder = this.path;
    const stale = new Set(recordedFiles(folder));
    for (const name of written) stale.delete(name);
    function* everything(): Generator<[string, Content]> {
      for (const [name, content] of files) yield [join(folder, name), content];
      yield [join(folder, "summary.json"), `${JSON.stringify(summary(), null, 2)}\n`];
    }
    if (series.length > 0) makeFolder(join(folder, SERIES));
    writeFiles(everything());
    if (this.frameCount > 0) this.removeCheckpoint();
    for (const { file } of this.steps)
      moveFile(join(folder, GROWING_SERIES, file), join(folder, SERIES, file));
    clearFolder(join(folder, GROWING_SERIES), isGrowing);
    // What an earlier run left must not pass for part of this one.
    if (stale.has(INDEX) || series.length > 0)
      clearFolder(join(folder, SERIES), (name) => stale.has(`${SERIES}/${name}`));
    clearFolder(folder, (name) => stale.has(name));
  }
}
