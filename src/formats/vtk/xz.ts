/** The `.xz` container as VTK writes it: one block of LZMA2 chunks, with a CRC-32 of the output. */
import { badInput } from "../../runtime/errors.js";
import { LzmaModel } from "../../runtime/lzma.js";
import { crc32 } from "./checksums.js";

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00];
const CHECK_TYPE_OFFSET = 7;
const CHECK_CRC32 = 1;
const STREAM_HEADER_BYTES = 12;

/** A chunk's first byte. From `packed` on, its low five bits belong to the unpacked size. */
const Chunk = {
  end: 0,
  storedAfresh: 1,
  stored: 2,
  packed: 0x80,
  newState: 0xa0,
  newProperties: 0xc0,
  afresh: 0xe0,
};

/** Unpacks one stream, and returns the number of bytes written to `output`. */
export function unpackXz(input: Uint8Array, output: Uint8Array): number {
  if (MAGIC.some((byte, i) => input[i] !== byte)) throw badInput("it is not an xz stream");
  let read = STREAM_HEADER_BYTES + 4 * (input[STREAM_HEADER_BYTES] + 1);
  const take = (count: number): Uint8Array => {
    if (!(read + count <= input.length)) throw badInput("it ends early");
    return input.subarray(read, (read += count));
  };
  const size = (): number => take(2).reduce((high, low) => 256 * high + low, 0) + 1;

  let model: LzmaModel | undefined;
  let dictionaryStart = 0;
  let written = 0;
  for (let chunk = take(1)[0]; chunk !== Chunk.end; chunk = take(1)[0]) {
    const end = written + (chunk >= Chunk.packed ? (chunk & 0x1f) << 16 : 0) + size();
    if (end > output.length) throw badInput("a chunk is too long");
    if (chunk === Chunk.storedAfresh || chunk >= Chunk.afresh) dictionaryStart = written;
    if (chunk <= Chunk.stored) output.set(take(end - written), written);
    else {
      const packedSize = size();
      if (chunk >= Chunk.newProperties) model = new LzmaModel(take(1)[0]);
      else if (!model || chunk < Chunk.packed) throw badInput("a chunk is invalid");
      else if (chunk >= Chunk.newState) model = new LzmaModel(model.properties);
      model.decode(take(packedSize), output.subarray(dictionaryStart, end), written - dictionaryStart);
    }
    written = end;
  }
  if (input[CHECK_TYPE_OFFSET] === CHECK_CRC32) {
    take(-read & 3);
    const stated = take(4).reduceRight((high, low) => 256 * high + low, 0);
    if (stated !== crc32(output.subarray(0, written))) throw badInput("its checksum is wrong");
  }
  return written;
}
