/** Takes values from the pores of one stage to those of the next. */

type Values = Float64Array | Int32Array | Uint8Array;

/** Copies `width` numbers for each pore that both have, and leaves the rest of `to` as it is. */
export type Carry = (from: Values, to: Values, width?: number) => void;

/** A pore has the same key in every stage. */
export function carryBetween(keysBefore: Int32Array, keys: Int32Array): Carry {
  const poreOfKey = new Int32Array(1 + keysBefore.reduce((most, key) => Math.max(most, key), 0)).fill(-1);
  keysBefore.forEach((key, pore) => (poreOfKey[key] = pore));
  const sources = keys.map((key) => poreOfKey[key] ?? -1);
  return (from, to, width = 1) =>
    sources.forEach((source, pore) => {
      for (let i = 0; i < width && source >= 0; i++) to[width * pore + i] = from[width * source + i];
    });
}
