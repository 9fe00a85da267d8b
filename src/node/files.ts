import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { joinBytes } from "../formats/join-bytes.js";
import { LIMITS } from "../formats/limits.js";
import { badInput, pastLimit, type PorolithError } from "../runtime/errors.js";
import { formatBytes } from "../runtime/wording.js";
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
};
const NO_ROOM = ["ENOSPC", "EDQUOT", "EFBIG"];

export function fileError(action: string, path: string, error: unknown): PorolithError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const text = `cannot ${action} ${path}: ${REASONS[code] ?? message}.`;
  if (NO_ROOM.includes(code))
    return pastLimit(`${text} Earlier files are whole. Make room, or write elsewhere.`);
  return badInput(text);
}

/** Smaller buffers gain nothing from them. */
const LEAST_FOR_HUGE_PAGES = 1 << 22;
const PIPE_CHUNK_BYTES = 1 << 20;

/** Reads until `bytes` is full or the file ends, and returns what was filled. */
function fill(descriptor: number, bytes: Uint8Array): Uint8Array {
  let filled = 0;
  for (let count = 1; count > 0 && filled < bytes.length; filled += count)
    count = readSync(descriptor, bytes, filled, bytes.length - filled, null);
  return bytes.subarray(0, filled);
}

/** For a pipe, which has no size and may never end. */
function readChunks(descriptor: number, most: number): Uint8Array | undefined {
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= most; size += PIPE_CHUNK_BYTES) {
    chunks.push(fill(descriptor, new Uint8Array(PIPE_CHUNK_BYTES)));
    const { length } = chunks.at(-1)!;
    if (length < PIPE_CHUNK_BYTES) return size + length <= most ? joinBytes(chunks) : undefined;
  }
  return undefined;
}

/** Undefined for a file of more than `most` bytes. */
function readWhole(path: string, most: number): Uint8Array | undefined {
  const descriptor = openSync(path, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (size === 0) return readChunks(descriptor, most);
    if (size > most) return undefined;
    const bytes = new Uint8Array(size);
    if (size >= LEAST_FOR_HUGE_PAGES) useHugePages(bytes.buffer);
    return fill(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
}

export function readFileIfPresent(path: string, most: number = LIMITS.bytes): Uint8Array | undefined {
  try {
    const bytes = readWhole(path, most);
    if (bytes) return bytes;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw fileError("read", path, error);
  }
  throw pastLimit(
    `${path} is larger than the limit of ${most === LIMITS.bytes ? "2 GiB" : formatBytes(most)}.`,
  );
}

export function readFile(path: string, most?: number): Uint8Array {
  const bytes = readFileIfPresent(path, most);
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
