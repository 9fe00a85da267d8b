/** The texts in which a script can hold the kernels. */
import { unpackLzma } from "./lzma.js";

/** The value of a character 0–9 or a–f, from its code. */
const hexDigit = (code: number): number => (code < 0x61 ? code - 0x30 : code - 0x61 + 10);

/** Hexadecimal is longer than base64 but gzips smaller, since equal bytes are always written alike. */
export function fromHex(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = 16 * hexDigit(text.charCodeAt(2 * i)) + hexDigit(text.charCodeAt(2 * i + 1));
  return bytes;
}

/** An LZMA stream in base64. */
export function fromPacked(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  return unpackLzma(new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i)));
}
