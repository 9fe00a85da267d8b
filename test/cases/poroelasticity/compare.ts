import type { Result } from "../../../src/index.js";

/** The relative distances in the 2-norm of the pressure and of the displacement. */
export function gaps(result: Result, reference: Result) {
  return ["pressure", "displacement"].map((name) => {
    const [values, exact] = [result.field(name).values, reference.field(name).values];
    const squares = (entries: Float64Array) => entries.reduce((sum, entry) => sum + entry * entry, 0);
    return Math.sqrt(squares(values.map((value, i) => value - exact[i])) / squares(exact));
  });
}
