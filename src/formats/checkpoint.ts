/**
 * The bytes of a checkpoint: a tree of plain data and typed arrays. All numbers are little-endian.
 *
 *     "porolith checkpoint\n"   20 bytes
 *     version                   4 bytes; every later version begins in the same way
 *     length of the text        8 bytes, as a double
 *     text                      the tree as JSON, with { "$array": [type, offset, length] } for each array
 *     arrays                    each from a multiple of 8 bytes, as is the first; offsets count from that
 *     hash of all before        16 hexadecimal digits
 */
import { badInput } from "../runtime/errors.js";
import { Hash } from "../runtime/hash.js";
import { joinBytes } from "./join-bytes.js";

export const CHECKPOINT_VERSION = 1;

const MAGIC = "porolith checkpoint\n";
const AT = { version: 20, textLength: 24, text: 32 };
const HASH_BYTES = 16;
const ARRAYS = { f64: Float64Array, i32: Int32Array, u8: Uint8Array };
type ArrayType = keyof typeof ARRAYS;

const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);
const hashOf = (bytes: Uint8Array): string => String(new Hash().addBytes(bytes.subarray(0, -HASH_BYTES)));

/** The array's bytes in whole words of 8: those that fill theirs, which are not copied, and the padded rest. */
function inWords({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] {
  const given = new Uint8Array(buffer, byteOffset, byteLength);
  const whole = byteOffset % 4 === 0 ? byteLength - (byteLength % 8) : 0;
  const rest = new Uint8Array(padded(byteLength - whole));
  rest.set(given.subarray(whole));
  return [given.subarray(0, whole), rest].filter(({ length }) => length > 0);
}

/** The bytes in order, as views of the tree's own arrays. A number outside an array must be finite. */
export function checkpointPieces(tree: object): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let end = 0;
  const json = JSON.stringify(tree, (_key, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const type = (Object.keys(ARRAYS) as ArrayType[]).find((name) => value instanceof ARRAYS[name])!;
    const offset = end;
    arrays.push(...inWords(value));
    end += padded(value.byteLength);
    return { $array: [type, offset, value.byteLength / ARRAYS[type].BYTES_PER_ELEMENT] };
  });
  const encoder = new TextEncoder();
  const text = encoder.encode(json);
  const head = new Uint8Array(padded(AT.text + text.length));
  const view = new DataView(head.buffer);
  head.set(encoder.encode(MAGIC));
  view.setUint32(AT.version, CHECKPOINT_VERSION, true);
  view.setFloat64(AT.textLength, text.length, true);
  head.set(text, AT.text);
  const pieces = [head, ...arrays];
  return [...pieces, encoder.encode(String(new Hash().addPieces(pieces)))];
}

export function writeCheckpoint(tree: object): Uint8Array {
  return joinBytes(checkpointPieces(tree));
}

export function damagedCheckpoint(): Error {
  return badInput("the checkpoint is damaged or cut short. Resume from a copy of it, or run from the start.");
}

export function readCheckpoint(bytes: Uint8Array): unknown {
  const textOf = (from: number, to?: number): string => new TextDecoder().decode(bytes.slice(from, to));
  if (!MAGIC.startsWith(textOf(0, AT.version))) throw badInput("this is not a checkpoint of porolith.");
  if (bytes.length < AT.text + HASH_BYTES) throw damagedCheckpoint();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const version = view.getUint32(AT.version, true);
  if (version > CHECKPOINT_VERSION) {
    throw badInput(
      `the checkpoint has version ${version}, and this program reads up to ${CHECKPOINT_VERSION}. Update porolith, or run from the start.`,
    );
  }
  if (textOf(-HASH_BYTES) !== hashOf(bytes)) throw damagedCheckpoint();
  const textEnd = AT.text + view.getFloat64(AT.textLength, true);
  const data = bytes.subarray(padded(textEnd), -HASH_BYTES);
  try {
    return JSON.parse(textOf(AT.text, textEnd), (_key, value) => {
      if (!Array.isArray(value?.$array)) return value;
      const [type, offset, length] = value.$array as [ArrayType, number, number];
      const own = new Uint8Array(data.subarray(offset, offset + length * ARRAYS[type].BYTES_PER_ELEMENT));
      return new ARRAYS[type](own.buffer, 0, length);
    });
  } catch {
    throw damagedCheckpoint();
  }
}
