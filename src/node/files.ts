import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { badInput, pastLimit, type PorolithError } from "../runtime/errors.js";
import { useHugePages } from "./huge-pages.js";

const REASONS: Record<string, string> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a file stands where a folder is needed",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
  EFBIG: "it would pass the limit on the size of a file",
  ERR_FS_FILE_TOO_LARGE: "it is larger than 2 GiB",
};
const NO_ROOM = ["ENOSPC", "EDQUOT", "EFBIG"];

export function fileError(action: string, path: string, error: unknown): PorolithError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const text = `cannot ${action} ${path}: ${REASONS[code] ?? message}.`;
  if (NO_ROOM.includes(code))
    return pastLimit(`${text} Earlier files are whole. Make room, or write elsewhere.`);
  return code === "ERR_FS_FILE_TOO_LARGE" ? pastLimit(text) : badInput(text);
}

/** The sizes of files that go into a buffer of our own. Node reads the others, pipes among them, or refuses them. */
const OWN_BUFFER = { least: 1 << 22, most: 2 ** 31 - 1 };

function readWhole(path: string): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (size < OWN_BUFFER.least || size > OWN_BUFFER.most) {
      const bytes = readFileSync(descriptor);
      return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    const bytes = new Uint8Array(size);
    useHugePages(bytes.buffer);
    let filled = 0;
    for (let count = 1; count > 0 && filled < size; filled += count)
      count = readSync(descriptor, bytes, filled, size - filled, null);
    return bytes.subarray(0, filled);
  } finally {
    closeSync(descriptor);
  }
}

export function readFileIfPresent(path: string): Uint8Array | undefined {
  try {
    return readWhole(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw fileError("read", path, error);
  }
}

export function readFile(path: string): Uint8Array {
  const bytes = readFileIfPresent(path);
  if (!bytes) throw badInput(`cannot read ${path}: no such file.`);
  return bytes;
}

/** A file's content: text, bytes, or pieces of either. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

function attempt(action: string, path: string, perform: () => unknown): void {
  try {
    perform();
  } catch (error) {
    throw fileError(action, path, error);
  }
}

export function makeFolder(path: string): void {
  attempt("create the folder", path, () => mkdirSync(path, { recursive: true }));
}

function moveFile(from: string, to: string): void {
  attempt("write", to, () => renameSync(from, to));
}

export function moveIfPresent(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError("write", to, error);
  }
}

export function removeFile(path: string): void {
  attempt("remove", path, () => rmSync(path, { force: true }));
}

/** No names, where there is no folder to read. */
export function listFolder(path: string): string[] {
  try {
    return readdirSync(path);
  } catch {
    return [];
  }
}

/** Removes the files that `isOurs` picks, and then the folder if they were all that it held. */
export function clearFolder(folder: string, isOurs: (name: string) => boolean): void {
  for (const name of listFolder(folder)) if (isOurs(name)) removeFile(join(folder, name));
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, or is not there.
  }
}

function writePieces(path: string, content: Content): void {
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  const descriptor = openSync(path, "w");
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

type NamedContents = Iterable<readonly [path: string, content: Content]>;

/** Where a process keeps a file until it is whole. */
export function temporaryName(path: string, pid = process.pid): string {
  return join(dirname(path), `.${basename(path)}.${pid}.partial`);
}

/** Writes every file under its temporary name, or else none, and gives their paths. */
export function stageFiles(files: NamedContents): string[] {
  const paths: string[] = [];
  try {
    for (const [path, content] of files) {
      makeFolder(dirname(path));
      paths.push(path);
      writePieces(temporaryName(path), content);
    }
    return paths;
  } catch (error) {
    discardStaged(paths);
    throw (error as NodeJS.ErrnoException).code ? fileError("write", paths.at(-1)!, error) : error;
  }
}

export function discardStaged(paths: readonly string[]): void {
  for (const path of paths) rmSync(temporaryName(path), { force: true });
}

/**
 * Writes every file under a temporary name, and renames them in order once all are whole, so that a
 * failure or an interruption leaves earlier files as they were.
 */
export function writeFiles(files: NamedContents): void {
  const paths = stageFiles(files);
  try {
    for (const path of paths) moveFile(temporaryName(path), path);
  } catch (error) {
    discardStaged(paths);
    throw error;
  }
}
