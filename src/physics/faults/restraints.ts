import type { Space } from "../../spaces/space.js";
import type { Restraint } from "../ties.js";
import { FaultFaces } from "./faces.js";
import type { Faults } from "./faults.js";

/** What a motion must satisfy to meet no resistance from faults that stick. */
export function faultRestraints(space: Space, faults: Faults | undefined): Restraint[] {
  if (!faults) return [];
  const { dim } = space.mesh;
  const [first, second] = new FaultFaces(space, faults.list).nodes;
  const pairs = new Map(
    Array.from(first, (node, slot) => [`${node} ${second[slot]}`, Int32Array.of(node, second[slot])]),
  );
  const alongAxes = Array.from({ length: dim }, (_, axis) => {
    const weights = new Float64Array(2 * dim);
    [weights[axis], weights[dim + axis]] = [-1, 1];
    return weights;
  });
  return [...pairs.values()].flatMap((nodes) => alongAxes.map((weights) => ({ nodes, weights })));
}
