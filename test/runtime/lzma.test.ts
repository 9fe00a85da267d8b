import fc from "fast-check";
import { compress } from "lzma1";
import { expect, it } from "vitest";
import { unpackLzma } from "../../src/runtime/lzma.js";

it("unpacks what another program has packed", () => {
  const phrases = fc.array(fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" }), {
    minLength: 1,
    maxLength: 8,
  });
  const repeating = fc
    .tuple(phrases, fc.array(fc.nat(), { minLength: 1, maxLength: 60, size: "max" }))
    .map(([known, picks]) =>
      Uint8Array.from(picks.flatMap((pick) => [...known[pick % known.length], pick % 3])),
    );
  fc.assert(
    fc.property(repeating, (bytes) => void expect(unpackLzma(compress(bytes, 1))).toEqual(bytes)),
    { seed: 1, numRuns: 12 },
  );
});
