/** What tells one model from another, with the files that it reads. */
import type { FileReader } from "../../formats/files.js";
import { Hash } from "../../runtime/hash.js";

/** Keys at the top of a model that change no result. */
const LABELS = ["$schema", "version", "title", "description"];

/** The order of keys counts only where it numbers things, as that of probes and wells does. */
const ORDERED = ["probes", "lines", "wells", "given", "groups"];

function addValue(hash: Hash, value: unknown, isOrdered = false): void {
  if (ArrayBuffer.isView(value)) return void hash.addBytes(value);
  if (typeof value !== "object" || value === null) {
    // What a function will return cannot be known.
    return void hash.addText(typeof value === "function" ? "function" : `${typeof value} ${value}`);
  }
  const entries = (value instanceof Map ? [...value] : Object.entries(value)).filter(
    ([, own]) => own !== undefined,
  );
  if (!isOrdered && !Array.isArray(value)) entries.sort(([a], [b]) => (a < b ? -1 : 1));
  hash.addText(`${entries.length} entries`);
  for (const [key, own] of entries) addValue(hash.addText(String(key)), own, ORDERED.includes(key));
}

/** A hash for each key of the model, and for each file. */
export interface Fingerprint {
  readonly keys: Record<string, string>;
  readonly files: Record<string, string>;
}

/** The fingerprint gains each file that the returned reader is asked for. */
export function fingerprintOf(model: object, readFile: FileReader): [Fingerprint, FileReader] {
  const keys = Object.entries(model)
    .filter(([key, value]) => value !== undefined && !LABELS.includes(key))
    .map(([key, value]) => {
      const hash = new Hash();
      addValue(hash, value, ORDERED.includes(key));
      return [key, String(hash)];
    });
  const fingerprint: Fingerprint = { keys: Object.fromEntries(keys), files: {} };
  const reader: FileReader = (name) => {
    const bytes = readFile(name);
    if (bytes) fingerprint.files[name] = String(new Hash().addBytes(bytes));
    return bytes;
  };
  return [fingerprint, reader];
}

/** The names that have different hashes, or that only one of the two has. */
export function differences(one: Record<string, string>, other: Record<string, string>): string[] {
  return Object.keys({ ...one, ...other }).filter((name) => one[name] !== other[name]);
}
