import type { Space } from "../../spaces/space.js";
import type { Restraint } from "../ties.js";
import { FaultFaces, isThere } from "./faces.js";
import type { Faults } from "./faults.js";

/** What a motion must satisfy to meet no resistance from faults that stick. */
export function faultRestraints(space: Space, faults: Faults | undefined, present?: Uint8Array): Restraint[] {
  if (!faults) return [];
  const { dim } = space.mesh;
  const faces = new FaultFaces(space, faults.list);
  const [first, second] = faces.nodes;
  const pairs = new Map<string, Int32Array>();
  for (const { firstSlot, slots } of faces.all.filter((face) => isThere(face, present))) {
    for (let slot = firstSlot; slot < firstSlot + slots; slot++)
      pairs.set(`${first[slot]} ${second[slot]}`, Int32Array.of(first[slot], second[slot]));
  }
  const alongAxes = Array.from({ length: dim }, (_, axis) => {
    const weights = new Float64Array(2 * dim);
    [weights[axis], weights[dim + axis]] = [-1, 1];
    return weights;
  });
  return [...pairs.values()].flatMap((nodes) => alongAxes.map((weights) => ({ nodes, weights })));
}
