import { scramble } from "./random.js";

/** 64 bits of hash. It tells data apart and shows damage; it is no signature. */
export class Hash {
  private first = 0x3c6ef372;
  private second = 0x6a09e667;

  addWords(words: Int32Array): this {
    let { first, second } = this;
    for (let i = 0; i < words.length; i++) {
      first = scramble(first ^ words[i]);
      second = (Math.imul(second, 0x01000193) + first) | 0;
    }
    [this.first, this.second] = [first, second];
    return this;
  }

  /** With their number, so that the next bytes cannot pass for more of these. */
  addBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): this {
    const whole = byteLength - (byteLength % 4);
    const given = new Uint8Array(buffer, byteOffset, byteLength);
    const aligned = byteOffset % 4 === 0 ? given : given.slice();
    this.addWords(new Int32Array(aligned.buffer, aligned.byteOffset, whole / 4));
    return this.addWords(Int32Array.of(...given.subarray(whole), byteLength));
  }

  /** As `addBytes` of the pieces joined. Each must begin and end at a multiple of 4 bytes. */
  addPieces(pieces: readonly Uint8Array[]): this {
    for (const { buffer, byteOffset, length } of pieces)
      this.addWords(new Int32Array(buffer, byteOffset, length / 4));
    return this.addWords(Int32Array.of(pieces.reduce((sum, { length }) => sum + length, 0)));
  }

  addText(text: string): this {
    return this.addBytes(new TextEncoder().encode(text));
  }

  /** 16 hexadecimal digits. */
  toString(): string {
    const halves = [this.first, scramble(this.second)];
    return halves.map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
  }
}
