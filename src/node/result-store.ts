/**
 * How one result takes the place of another in an output folder. All its files are written under temporary names. Then
 * a list of them appears, and only then is any renamed. So a kill leaves the earlier result as it was, or else a list
 * from which the next run finishes the renaming.
 */
import { basename, join } from "node:path";
import { badInput } from "../runtime/errors.js";
import {
  clearFolder,
  type Content,
  discardStaged,
  listFolder,
  makeFolder,
  moveIfPresent,
  readFileIfPresent,
  removeFile,
  stageFiles,
  temporaryName,
  writeFiles,
} from "./files.js";

export const SERIES = "series";
/** Holds a series while it is being made, with an index of its own so that it can be watched. */
export const GROWING_SERIES = "series.partial";
/** Holds each rank's piece of the final result. */
export const PIECES = "pieces";
export const INDEX = "result.pvd";
export const PROBES = "probes.csv";
export const SUMMARY = "summary.json";

/** Names the files of the last run: the folder may hold a user's files too, and only ours may be removed. */
const RECORD = ".porolith-files.json";
const RECORD_VERSION = 1;
/** The record of a result that is whole but not yet in place, with the process that wrote it. */
const PENDING = /^\.porolith-files\.(\d+)\.json$/;
/** What a record may name: nothing outside the folder. */
const RECORDED = /^((series|pieces)\/)?[^/\\]+$/;

const GRID_FILE = /^(step-\d{5,}(-rank\d+)?\.p?vtu|result-rank\d+\.vtu)$/;
/** The temporary name of a file of a run, with the process that wrote it. */
const HALF_WRITTEN =
  /^\..+\.(?:p?vtu|pvd|csv|json|html|SMSPEC|UNSMRY|checkpoint|ranks|[01]-rank\d+)\.(\d+)\.partial$/;

/** One that is absent or damaged names no files. */
function readRecord(path: string): { version?: number; files?: unknown } {
  try {
    return JSON.parse(new TextDecoder().decode(readFileIfPresent(path))) ?? {};
  } catch {
    return {};
  }
}

function recordedFiles(path: string): string[] {
  const { version, files } = readRecord(path);
  if (version !== RECORD_VERSION || !Array.isArray(files)) return [];
  return files.filter((name) => RECORDED.exec(name)?.[0] === name);
}

/** We could not tell which files a later release wrote, and would leave them among ours. */
function refuseNewer(folder: string): void {
  const records = listFolder(folder).filter((name) => name === RECORD || PENDING.test(name));
  if (records.some((name) => Number(readRecord(join(folder, name)).version) > RECORD_VERSION))
    throw badInput(
      `${folder} holds the results of a newer porolith. Update porolith, or choose another folder with --out.`,
    );
}

/** A run in a container has the number of the one before it, so our own counts as gone. */
function isAtWork(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export class ResultStore {
  /** `dropCheckpoint` is called once the series that a checkpoint goes on from has become a result's. */
  constructor(
    private readonly folder: string,
    private readonly dropCheckpoint: () => void,
  ) {}

  /** `files` ends with the summary. `grown` has the final names of those that wait in the growing series. */
  replace(files: Iterable<[name: string, content: Content]>, grown: readonly string[]): void {
    const { folder } = this;
    const names = [...grown];
    function* inFolder(): Generator<[string, Content]> {
      for (const [name, content] of files) {
        names.push(name);
        yield [join(folder, name), content];
      }
    }
    const staged = stageFiles(inFolder());
    try {
      for (const inner of [SERIES, PIECES]) {
        if (grown.some((name) => name.startsWith(`${inner}/`))) makeFolder(join(folder, inner));
      }
      writeFiles([[this.pendingOf(process.pid), JSON.stringify({ version: RECORD_VERSION, files: names })]]);
    } catch (error) {
      discardStaged(staged);
      throw error;
    }
    this.putInPlace(process.pid);
  }

  /** Finishes the renaming that a killed run had begun, and removes what one had half written. */
  recover(warn: (message: string) => void): void {
    const { folder } = this;
    refuseNewer(folder);
    for (const pid of listFolder(folder).flatMap((name) => PENDING.exec(name)?.[1] ?? [])) {
      this.putInPlace(Number(pid));
      warn(`an earlier run was stopped while it renamed its results in ${folder}. They are now in place.`);
    }
    const orphans = [folder, join(folder, SERIES), join(folder, GROWING_SERIES)].flatMap((place) =>
      listFolder(place)
        .filter((name) => HALF_WRITTEN.test(name) && !isAtWork(Number(HALF_WRITTEN.exec(name)![1])))
        .map((name) => join(place, name)),
    );
    orphans.forEach(removeFile);
    if (orphans.length > 0)
      warn(
        `an earlier run was stopped while it wrote to ${folder}. Its unfinished files are removed; the others are whole.`,
      );
  }

  clearGrowing(): void {
    const isOurs = (name: string): boolean =>
      GRID_FILE.test(name) || HALF_WRITTEN.test(name) || name === INDEX || name === PROBES;
    clearFolder(join(this.folder, GROWING_SERIES), isOurs);
  }

  private pendingOf(pid: number): string {
    return join(this.folder, `.porolith-files.${pid}.json`);
  }

  /** Any part of this may have been done already. */
  private putInPlace(pid: number): void {
    const { folder } = this;
    const names = recordedFiles(this.pendingOf(pid));
    if (names.length === 0) return removeFile(this.pendingOf(pid));
    if (names.includes(INDEX)) this.dropCheckpoint();
    for (const name of names) {
      const path = join(folder, name);
      const hasGrown = GRID_FILE.test(basename(name));
      moveIfPresent(hasGrown ? join(folder, GROWING_SERIES, basename(name)) : temporaryName(path, pid), path);
    }
    this.clearGrowing();
    // What an earlier run left must not pass for part of this one.
    const stale = new Set(recordedFiles(join(folder, RECORD)));
    for (const name of names) stale.delete(name);
    for (const inner of [SERIES, PIECES]) {
      if ([...stale].some((name) => name.startsWith(`${inner}/`)))
        clearFolder(join(folder, inner), (name) => stale.has(`${inner}/${name}`));
    }
    clearFolder(folder, (name) => stale.has(name));
    moveIfPresent(this.pendingOf(pid), join(folder, RECORD));
  }
}
