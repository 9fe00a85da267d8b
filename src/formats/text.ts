/** Text in the encodings that editors and other programs save. */

/** Windows-1252 from 0x80 to 0x9f; its other bytes are those of Unicode. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** How many bytes are looked at for the zeros of UTF-16. */
const SNIFFED = 256;

/** Few enough to be the arguments of one call. */
const CHUNK = 8192;

function decodeWindows1252(bytes: Uint8Array): string {
  let text = "";
  for (let begin = 0; begin < bytes.length; begin += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(begin, begin + CHUNK));
  }
  return text.replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
}

/** Which byte of each pair is the high one, if the bytes are UTF-16. Without a mark, the text must be mostly ASCII. */
function utf16HighByte(bytes: Uint8Array): 0 | 1 | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 1;
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 0;
  const pairs = Math.min(bytes.length, SNIFFED) >> 1;
  return ([1, 0] as const).find((high) => {
    let ascii = 0;
    for (let i = 0; i < 2 * pairs; i += 2) if (bytes[i + high] === 0 && bytes[i + 1 - high] >= 9) ascii++;
    return ascii > pairs / 2;
  });
}

/**
 * The bytes with no byte-order mark, and with UTF-16 turned into UTF-8, so that ASCII is one byte a character.
 * Binary files pass unchanged.
 */
export function narrowBytes(bytes: Uint8Array): Uint8Array {
  const high = utf16HighByte(bytes);
  let narrow = bytes;
  if (high !== undefined) {
    const littleEndian = high === 1 ? bytes : bytes.map((_, i) => bytes[i ^ 1]);
    narrow = new TextEncoder().encode(new TextDecoder("utf-16le").decode(littleEndian));
  }
  while (narrow[0] === 0xef && narrow[1] === 0xbb && narrow[2] === 0xbf) narrow = narrow.subarray(3);
  return narrow;
}

/** UTF-8, or Windows-1252 where the bytes are not valid UTF-8. */
export function decodeNarrow(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeWindows1252(bytes);
  }
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, with every line ended by `\n`. */
export function decodeText(bytes: Uint8Array): string {
  return decodeNarrow(narrowBytes(bytes)).replace(/\r+\n?/g, (ends) =>
    ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length),
  );
}
