import { createGunzip, gunzipSync } from "node:zlib";
import { LIMITS } from "../formats/limits.js";
import { badInput, pastLimit } from "../runtime/errors.js";

/** Deflate packs no more than this many bytes into one. */
const GREATEST_RATIO = 1032;
const CHUNK_BYTES = 1 << 20;

/** Keeps nothing of what it unpacks. The size that a file states is only that of its last part, modulo 4 GiB. */
async function unpacksTooFar(bytes: Uint8Array): Promise<boolean> {
  if (bytes.length * GREATEST_RATIO <= LIMITS.bytes) return false;
  let size = 0;
  for await (const chunk of createGunzip({ chunkSize: CHUNK_BYTES }).end(bytes))
    if ((size += chunk.length) > LIMITS.bytes) return true;
  return false;
}

/** The content of a file in gzip's format. Any other file passes unchanged. */
export async function unpacked(bytes: Uint8Array, path: string): Promise<Uint8Array> {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    if (!(await unpacksTooFar(bytes))) return gunzipSync(bytes);
  } catch {
    throw badInput(`cannot unpack ${path}: it is damaged or cut short.`);
  }
  throw pastLimit(`${path} unpacks to more than the limit of 2 GiB.`);
}
