/** The summary's figures of whole fields. */
import type { NodalFields } from "../physics/problem.js";
import { gatherData, singleProcess } from "../runtime/communicator.js";
import { Hash } from "../runtime/hash.js";
import type { Space } from "../spaces/space.js";
import type { FieldInfo } from "./result.js";
import { fieldValue } from "./sampling.js";
import type { Summary } from "./summary.js";

export function summariseFields(
  fields: readonly FieldInfo[],
  { values, integrals, discontinuous, cells }: NodalFields,
  { halo, cellHalo, arena }: Space,
): Summary["fields"] {
  const entries = fields.map((field) => {
    const { components } = field;
    const all = cells?.[field.name]?.values ?? values[field.name].view;
    const weights = cells?.[field.name]?.measures ?? integrals.view;
    const isGhost = (cells?.[field.name] ? cellHalo : halo)?.isGhost;
    const figures = Array.from({ length: components }, (_, component) => {
      let [min, max, integral] = [Infinity, -Infinity, 0];
      for (let node = 0; node < weights.length; node++) {
        if (isGhost?.[node]) continue;
        const value = all[node * components + component];
        // A node of no cell that is there.
        if (weights[node] === 0 && Number.isNaN(value)) continue;
        if (value < min) min = value;
        if (value > max) max = value;
        integral += weights[node] * value;
      }
      for (const [rank, own] of arena.runtime.communicator.gather([min, max, integral]).entries())
        [min, max, integral] = [
          Math.min(min, own[0]),
          Math.max(max, own[1]),
          own[2] + (rank > 0 ? integral : 0),
        ];
      // Adding zero turns −0 into the 0 that JSON would make of it.
      return { min: min + 0, max: max + 0, integral: discontinuous?.[field.name]?.integral ?? integral };
    });
    const pick = (figure: "min" | "max" | "integral"): number | number[] =>
      fieldValue(
        field,
        figures.map((own) => own[figure]),
      );
    return [field.name, { min: pick("min"), max: pick("max"), integral: pick("integral") }];
  });
  return Object.fromEntries(entries);
}

/** A hash of some arrays' bytes. */
export function digestOf(arrays: readonly Float64Array[], communicator = singleProcess): string {
  const hash = new Hash();
  for (const values of arrays)
    hash.addWords(new Int32Array(values.buffer, values.byteOffset, 2 * values.length));
  if (communicator.ranks === 1) return String(hash);
  return String(new Hash().addText(gatherData(communicator, String(hash)).join()));
}

export function summariseUnits(fields: readonly FieldInfo[]): Pick<Summary, "units"> {
  const entries = fields.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []));
  return entries.length > 0 ? { units: Object.fromEntries(entries) } : {};
}
