/** Pavlov's LZMA: literals and copies of earlier output, under an adaptive binary range coder. */
import { badInput } from "./errors.js";

const PROBABILITY_BITS = 11;
const CERTAIN = 1 << PROBABILITY_BITS;
const ADAPTATION_SHIFT = 5;
const SMALLEST_RANGE = 1 << 24;

const evenOdds = (count: number): Uint16Array => new Uint16Array(count).fill(CERTAIN / 2);

class RangeDecoder {
  private range = 0xffff_ffff;
  private code = 0;
  private position = 1;

  constructor(private readonly input: Uint8Array) {
    while (this.position < 5) this.code = this.code * 256 + input[this.position++];
  }

  /** One bit, whose chance of being zero is kept in `odds[index]`. */
  bit(odds: Uint16Array, index: number): number {
    this.refill();
    const bound = (this.range >>> PROBABILITY_BITS) * odds[index];
    if (this.code < bound) {
      this.range = bound;
      odds[index] += (CERTAIN - odds[index]) >> ADAPTATION_SHIFT;
      return 0;
    }
    this.range -= bound;
    this.code -= bound;
    odds[index] -= odds[index] >> ADAPTATION_SHIFT;
    return 1;
  }

  /** A number from its highest bit down, each bit in the context of those before it. */
  tree(odds: Uint16Array, offset: number, bits: number): number {
    let node = 1;
    for (let i = 0; i < bits; i++) node = 2 * node + this.bit(odds, offset + node);
    return node - (1 << bits);
  }

  /** The same from the lowest bit up. */
  reversedTree(odds: Uint16Array, offset: number, bits: number): number {
    const reversed = this.tree(odds, offset, bits);
    let value = 0;
    for (let i = 0; i < bits; i++) value = 2 * value + ((reversed >> i) & 1);
    return value;
  }

  /** Bits at even odds. */
  plainBits(bits: number): number {
    let value = 0;
    for (let i = 0; i < bits; i++) {
      this.refill();
      this.range >>>= 1;
      const bit = this.code >= this.range ? 1 : 0;
      this.code -= bit * this.range;
      value = 2 * value + bit;
    }
    return value;
  }

  private refill(): void {
    if (this.range >= SMALLEST_RANGE) return;
    if (this.position >= this.input.length) throw badInput("it ends early");
    this.range *= 256;
    this.code = this.code * 256 + this.input[this.position++];
  }
}

/** The most values that the low bits of the output position can take. */
const PHASES = 16;

/** Lengths of 2 to 9, 10 to 17, and 18 to 273. */
class LengthModel {
  private readonly choice = evenOdds(2);
  private readonly short = evenOdds(8 * PHASES);
  private readonly medium = evenOdds(8 * PHASES);
  private readonly long = evenOdds(256);

  read(coder: RangeDecoder, phase: number): number {
    if (!coder.bit(this.choice, 0)) return 2 + coder.tree(this.short, 8 * phase, 3);
    if (!coder.bit(this.choice, 1)) return 10 + coder.tree(this.medium, 8 * phase, 3);
    return 18 + coder.tree(this.long, 0, 8);
  }
}

/** The state recalls the last few packets; below this one, the latest was a literal. */
const AFTER_COPY = 7;
const STATES = 12;
const LITERAL_ODDS = 0x300;
/** From this slot on, a distance's middle bits are plain and only the last four are modelled. */
const FIRST_FAR_SLOT = 14;

/** What the decoder has learnt so far. It lasts from one chunk to the next until the stream resets it. */
export class LzmaModel {
  private readonly contextBits: number;
  private readonly literalPhaseMask: number;
  private readonly phaseMask: number;
  private state = 0;
  /** The four latest distances, newest first. */
  private readonly distances = [1, 1, 1, 1];
  private readonly literals: Uint16Array;
  private readonly isCopy = evenOdds(STATES * PHASES);
  private readonly isRepeat = evenOdds(STATES);
  private readonly isOlder = evenOdds(STATES * 3);
  private readonly isLongRepeat = evenOdds(STATES * PHASES);
  private readonly slots = evenOdds(4 * 64);
  private readonly nearBits = evenOdds(128);
  private readonly farBits = evenOdds(16);
  private readonly copyLength = new LengthModel();
  private readonly repeatLength = new LengthModel();

  /** `properties` is (pb · 5 + lp) · 9 + lc. */
  constructor(readonly properties: number) {
    this.contextBits = properties % 9;
    const literalPhaseBits = Math.floor(properties / 9) % 5;
    const phaseBits = Math.floor(properties / 45);
    if (this.contextBits + literalPhaseBits > 4 || phaseBits > 4) throw badInput("its settings are invalid");
    this.literalPhaseMask = (1 << literalPhaseBits) - 1;
    this.phaseMask = (1 << phaseBits) - 1;
    this.literals = evenOdds(LITERAL_ODDS << (this.contextBits + literalPhaseBits));
  }

  /** Fills `output` from `begin` to its end. What lies before `begin` is the dictionary. */
  decode(input: Uint8Array, output: Uint8Array, begin: number): void {
    const coder = new RangeDecoder(input);
    for (let position = begin; position < output.length;) {
      const phase = position & this.phaseMask;
      if (!coder.bit(this.isCopy, this.state * PHASES + phase)) {
        output[position] = this.readLiteral(coder, output, position);
        position++;
        continue;
      }
      const length = coder.bit(this.isRepeat, this.state)
        ? this.readRepeat(coder, phase)
        : this.readCopy(coder, phase);
      const distance = this.distances[0];
      if (distance > position || position + length > output.length) throw badInput("a copy is out of range");
      for (const end = position + length; position < end; position++)
        output[position] = output[position - distance];
    }
  }

  private readLiteral(coder: RangeDecoder, output: Uint8Array, position: number): number {
    const previous = position > 0 ? output[position - 1] : 0;
    const context =
      ((position & this.literalPhaseMask) << this.contextBits) + (previous >> (8 - this.contextBits));
    // After a copy, the byte that would have continued it guides each bit until the two differ.
    let guided = this.state >= AFTER_COPY;
    const guide = guided ? output[position - this.distances[0]] : 0;
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const expected = (guide >> shift) & 1;
      const bit = coder.bit(
        this.literals,
        LITERAL_ODDS * context + (guided ? 256 * (1 + expected) : 0) + node,
      );
      guided &&= bit === expected;
      node = 2 * node + bit;
    }
    this.state = this.state < 4 ? 0 : this.state - (this.state < 10 ? 3 : 6);
    return node - 256;
  }

  /** A copy from a new distance. Returns its length. */
  private readCopy(coder: RangeDecoder, phase: number): number {
    const length = this.copyLength.read(coder, phase);
    const slot = coder.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    let gap = slot;
    if (slot >= 4) {
      const bits = (slot >> 1) - 1;
      gap = (2 + (slot & 1)) * (1 << bits);
      if (slot < FIRST_FAR_SLOT) gap += coder.reversedTree(this.nearBits, gap - slot, bits);
      else gap += 16 * coder.plainBits(bits - 4) + coder.reversedTree(this.farBits, 0, 4);
    }
    this.promote(3, gap + 1);
    this.state = this.state < AFTER_COPY ? 7 : 10;
    return length;
  }

  /** A copy from one of the latest distances. Returns its length. */
  private readRepeat(coder: RangeDecoder, phase: number): number {
    let age = 0;
    while (age < 3 && coder.bit(this.isOlder, 3 * this.state + age)) age++;
    const isOneByte = age === 0 && !coder.bit(this.isLongRepeat, this.state * PHASES + phase);
    this.promote(age, this.distances[age]);
    this.state = this.state >= AFTER_COPY ? 11 : isOneByte ? 9 : 8;
    return isOneByte ? 1 : this.repeatLength.read(coder, phase);
  }

  /** Makes `distance` the newest, in place of the one of this age. */
  private promote(age: number, distance: number): void {
    for (let i = age; i > 0; i--) this.distances[i] = this.distances[i - 1];
    this.distances[0] = distance;
  }
}

/** Where the header of a bare stream has its settings and its unpacked length, and how long it is. */
const HEADER = { properties: 0, length: 5, bytes: 13 };

/** A bare stream that the build has made: `dist/porolith.js` holds the kernels so. Its stated length is trusted. */
export function unpackLzma(packed: Uint8Array): Uint8Array<ArrayBuffer> {
  const output = new Uint8Array(
    new DataView(packed.buffer, packed.byteOffset).getUint32(HEADER.length, true),
  );
  new LzmaModel(packed[HEADER.properties]).decode(packed.subarray(HEADER.bytes), output, 0);
  return output;
}
