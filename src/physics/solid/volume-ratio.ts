/** The field of a solid at finite strain that has each cell's volume over its undeformed one. */
import { cellCount } from "../../mesh/mesh.js";
import type { F64 } from "../../runtime/arena.js";
import { integrate, type Moment, type Term } from "../../spaces/assembly.js";
import { recoveryDegree } from "../../spaces/recovery.js";
import type { Space } from "../../spaces/space.js";
import type { FieldDeclaration } from "../physics.js";
import type { CellField } from "../problem.js";
import { constantField } from "./survey.js";

export const VOLUME_RATIO_FIELD: FieldDeclaration = {
  name: "volumeRatio",
  shape: "scalar",
  location: "cell",
  when: ({ deformation = "small" }) => deformation !== "small",
};

export async function volumeRatio(space: Space, displacement: F64, moment: Moment): Promise<CellField> {
  const { runtime } = space.arena;
  const [ratios, measures] = [0, 1].map(() => new Float64Array(cellCount(space.input)));
  const term: Term<true> = {
    blocks: space.blocks,
    coefficients: [],
    degree: (block) => recoveryDegree(block, []),
    scratch: runtime.kernels.finiteStrainScratch,
    prepare: (batch) => () => {
      const found = batch.arena.f64(2 * batch.count);
      runtime.parallel("measureDeformed", batch.count, batch.grain, batch.handle, displacement, found);
      for (let item = 0, { view } = found; item < batch.count; item++) {
        measures[batch.cellOf(item)] = view[2 * item];
        ratios[batch.cellOf(item)] = 1 + view[2 * item + 1] / view[2 * item];
      }
    },
  };
  await integrate(space, [term], true, moment);
  return constantField(ratios, measures);
}
