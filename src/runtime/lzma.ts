/**
 * Unpacks an LZMA stream (Pavlov 2015) that the build has made: `dist/porolith.js` holds the kernels so, in two thirds
 * of the bytes that gzip would leave. It trusts its input, and is no reader for users' files.
 */

const HEADER = { settings: 0, length: 5, bytes: 13 };
const CHANCE_BITS = 11;
const ADAPTATION_BITS = 5;
const LEAST_RANGE = 1 << 24;
/** States below this follow a literal. */
const FIRST_MATCH_STATE = 7;
const SHORTEST_MATCH = 2;
/** Distances of these slots have their low bits modelled one by one; later ones only their last four. */
const MODELLED_SLOTS = { first: 4, end: 14 };

/** Each is the chance of a zero in some context, and learns from the bits that come. */
const chances = (count: number): Uint16Array => new Uint16Array(count).fill(1 << (CHANCE_BITS - 1));

class RangeDecoder {
  private range = 0xffffffff;
  private code = 0;
  private next = HEADER.bytes;

  constructor(private readonly packed: Uint8Array) {
    for (let i = 0; i < 5; i++) this.code = 256 * this.code + packed[this.next++];
  }

  bit(model: Uint16Array, context: number): number {
    const chance = model[context];
    const bound = (this.range >>> CHANCE_BITS) * chance;
    const isOne = this.code >= bound;
    model[context] += isOne ? -(chance >> ADAPTATION_BITS) : ((1 << CHANCE_BITS) - chance) >> ADAPTATION_BITS;
    return this.narrow(isOne, bound, isOne ? this.range - bound : bound);
  }

  evenBit(): number {
    const half = this.range >>> 1;
    return this.narrow(this.code >= half, half, half);
  }

  /** A number of so many bits, highest first. Each has those before it as its context. */
  number(model: Uint16Array, first: number, bits: number): number {
    let node = 1;
    for (let i = 0; i < bits; i++) node = 2 * node + this.bit(model, first + node);
    return node - (1 << bits);
  }

  reversedNumber(model: Uint16Array, first: number, bits: number): number {
    const number = this.number(model, first, bits);
    let reversed = 0;
    for (let i = 0; i < bits; i++) reversed = 2 * reversed + ((number >> i) & 1);
    return reversed;
  }

  private narrow(isOne: boolean, bound: number, range: number): number {
    if (isOne) this.code -= bound;
    this.range = range;
    if (range < LEAST_RANGE) {
      this.range *= 256;
      this.code = 256 * this.code + this.packed[this.next++];
    }
    return Number(isOne);
  }
}

/** Returns what reads a match's length, less the shortest, from the low bits of the position. */
function lengthReader(decoder: RangeDecoder): (position: number) => number {
  const [choice, low, middle, high] = [2, 128, 128, 256].map(chances);
  return (position) => {
    if (!decoder.bit(choice, 0)) return decoder.number(low, 8 * position, 3);
    return decoder.bit(choice, 1)
      ? 16 + decoder.number(high, 0, 8)
      : 8 + decoder.number(middle, 8 * position, 3);
  };
}

/** Returns what reads a match's distance, less one, from its length. */
function distanceReader(decoder: RangeDecoder): (length: number) => number {
  const [slots, lowBits, lastFour] = [256, 128, 16].map(chances);
  return (length) => {
    const slot = decoder.number(slots, 64 * Math.min(length, 3), 6);
    if (slot < MODELLED_SLOTS.first) return slot;
    const bits = (slot >> 1) - 1;
    let distance = (2 | (slot & 1)) << bits;
    if (slot < MODELLED_SLOTS.end) return distance + decoder.reversedNumber(lowBits, distance - slot, bits);
    for (let bit = bits - 1; bit >= 4; bit--) distance += decoder.evenBit() << bit;
    return distance + decoder.reversedNumber(lastFour, 0, 4);
  };
}

/** After a match, the byte that would have continued it is a further context, up to the first bit that differs. */
function readLiteral(
  decoder: RangeDecoder,
  model: Uint16Array,
  first: number,
  expected: number | undefined,
): number {
  let node = 1;
  for (let shift = 7, agrees = expected !== undefined; shift >= 0; shift--) {
    const likely = (expected! >> shift) & 1;
    const bit = decoder.bit(model, first + (agrees ? 256 * (1 + likely) : 0) + node);
    agrees &&= bit === likely;
    node = 2 * node + bit;
  }
  return node & 255;
}

export function unpackLzma(packed: Uint8Array): Uint8Array<ArrayBuffer> {
  const settings = packed[HEADER.settings];
  const [contextBits, literalBits, positionBits] = [
    settings % 9,
    Math.floor(settings / 9) % 5,
    Math.floor(settings / 45),
  ];
  const bytes = new Uint8Array(new DataView(packed.buffer, packed.byteOffset).getUint32(HEADER.length, true));
  const decoder = new RangeDecoder(packed);
  const literals = chances(768 << (contextBits + literalBits));
  const [isMatch, isLongRepeat] = [192, 192].map(chances);
  const [isRepeat, isOlder, isThirdOrOlder, isFourth] = [12, 12, 12, 12].map(chances);
  const [newLength, repeatLength, newDistance] = [
    lengthReader(decoder),
    lengthReader(decoder),
    distanceReader(decoder),
  ];
  const distances = [0, 0, 0, 0];

  for (let end = 0, state = 0; end < bytes.length;) {
    const position = end & ((1 << positionBits) - 1);
    const followsMatch = state >= FIRST_MATCH_STATE;
    if (!decoder.bit(isMatch, 16 * state + position)) {
      const context =
        ((end & ((1 << literalBits) - 1)) << contextBits) +
        ((end > 0 ? bytes[end - 1] : 0) >> (8 - contextBits));
      const expected = followsMatch ? bytes[end - distances[0] - 1] : undefined;
      bytes[end++] = readLiteral(decoder, literals, 768 * context, expected);
      state = Math.max(0, state - (state < 10 ? 3 : 6));
      continue;
    }
    let length: number;
    if (!decoder.bit(isRepeat, state)) {
      length = newLength(position);
      distances.copyWithin(1, 0)[0] = newDistance(length);
      state = followsMatch ? 10 : 7;
    } else {
      const age = !decoder.bit(isOlder, state)
        ? 0
        : !decoder.bit(isThirdOrOlder, state)
          ? 1
          : 2 + decoder.bit(isFourth, state);
      distances.unshift(...distances.splice(age, 1));
      const isOneByte = age === 0 && !decoder.bit(isLongRepeat, 16 * state + position);
      length = isOneByte ? 1 - SHORTEST_MATCH : repeatLength(position);
      state = followsMatch ? 11 : isOneByte ? 9 : 8;
    }
    for (const stop = end + SHORTEST_MATCH + length; end < stop; end++)
      bytes[end] = bytes[end - distances[0] - 1];
  }
  return bytes;
}
